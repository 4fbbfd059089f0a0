/** A diffusion problem in space, in the region's units, in which the diffusivity is 1. */
import type { Compute } from "../../backend.ts";
import {
  MAP_COLUMN,
  type Programme,
  type Snapshot,
  STEADY_COLUMN,
  type Surroundings,
  separateSignals,
  type Witness,
} from "../../diffusion/programme.ts";
import { timeFactorOf } from "../../diffusion/setting.ts";
import { sum } from "../../numerics/arrays.ts";
import { type Complex, complex, divide, sqrt } from "../../numerics/complex.ts";
import type { Enclosure } from "../../plans/enclosure.ts";
import { type LocalCondition, partsOf, type Signal } from "../../problem/model.ts";
import { LOOSEST_AIM } from "../../unresolved.ts";
import { createDomain, type Location, placeSource } from "../geometry/domain.ts";
import { WHOLE } from "../geometry/face.ts";
import { gaussRuleOn, RULE_FIELDS } from "../geometry/patch.ts";
import { absorptionAt, type Drive, lawOn, type Pattern, placeOf, type Setting } from "../green/drive.ts";
import type { Profile } from "../initial/profile.ts";
import type { SpaceDiffusionModel } from "../model.ts";
import { createSetting } from "../setting.ts";
import { spreadPlaces } from "../spread.ts";

export interface HeatSetting extends Setting, Programme {
  readonly model: SpaceDiffusionModel;
  readonly sources: readonly (Location & { readonly strength: number })[];
  readonly profile?: Profile;
}

const PLACES = 400;
/** The share of the tolerance that an initial density's quadrature aims for. */
const PROFILE_SHARE = 0.05;

export async function createHeatSetting(compute: Compute, model: SpaceDiffusionModel): Promise<HeatSetting> {
  const setting = { ...createSetting(createDomain(model), model), hasWienertRule: model.method === "wienert" };
  const { domain } = setting;
  const tolerance = Math.min(model.tolerance, 10 * LOOSEST_AIM);
  const timeFactor = timeFactorOf(model, domain);
  const sources = model.sources.map(({ at, strength }, index) => ({
    ...placeSource(domain, at, `sources[${index}].at`),
    strength,
  }));
  const placesOf = (type: Signal["type"]): Witness[] =>
    spreadPlaces(setting, type, PLACES, 0.382, domain.unit ** 3).map(
      ({ condition: { signal }, valueHere }) =>
        (snapshot: Snapshot) =>
          valueHere(signal && snapshot(signal)),
    );
  const signals = separateSignals(placesOf, model.times, timeFactor, tolerance);
  const profile =
    model.initial &&
    (await (
      await import("../initial/profile.ts")
    ).createProfile(compute, domain, model, model.initial, Math.max(1e-14, PROFILE_SHARE * tolerance)));
  return {
    ...setting,
    profile,
    ...signals,
    model,
    dimension: 3,
    sources: sources.filter(({ strength }) => strength !== 0),
    timeFactor,
    tolerance,
  };
}

/** The data of one column, for a condition of this problem. */
function patternOf(
  { model, formulas, transforms }: HeatSetting,
  condition: LocalCondition,
  column: number,
): Pattern | undefined {
  if (column === STEADY_COLUMN) return condition.data;
  if (column > MAP_COLUMN)
    return [...formulas.patterns(condition), ...transforms.patterns(condition)][column - MAP_COLUMN - 1];
  const counts = model.captureMap?.some((boundary) =>
    partsOf(model.boundaries[boundary].condition).includes(condition),
  );
  return counts ? (condition.type === "dirichlet" ? () => 1 : condition.coefficient) : undefined;
}

/** A step in one column of data. The steady column also releases the sources and the initial density. */
export function driveOf(setting: HeatSetting, column: number, nodes: readonly Complex[]): Drive {
  const size = complex(column === MAP_COLUMN ? 1 : setting.domain.unit ** 3);
  const sources = column === STEADY_COLUMN ? setting.sources : [];
  return {
    data: {
      patterns: (condition) => [patternOf(setting, condition as LocalCondition, column)],
      amplitudes: nodes.map((node) => [divide(size, node)]),
    },
    sources: sources.map((source) => ({ ...source, strengths: nodes.map(() => complex(source.strength)), lead: 0 })),
    ...(column === STEADY_COLUMN && setting.profile?.drive(nodes.map(sqrt))),
  };
}

/** A shell's area that is Dirichlet, and the integral of its Robin coefficient. */
function outletOf(setting: HeatSetting, shell: number): { area: number; absorption: number } {
  const { domain } = setting;
  const { patches } = domain.shells[shell];
  const order = patches.length > 100 ? 1 : 8;
  let [area, absorption] = [0, 0];
  for (const { face } of patches) {
    const { us, vs, points } = gaussRuleOn(face, WHOLE, [order, order]);
    for (let node = 0; node < order * order; node++) {
      const law = lawOn(setting, shell, face, [us[Math.floor(node / order)], vs[node % order]]);
      if (law.type === "dirichlet") area += points[RULE_FIELDS * node + 3];
      absorption +=
        points[RULE_FIELDS * node + 3] * absorptionAt(domain, law, () => placeOf(domain, shell, points, node)).re;
    }
  }
  return { area, absorption };
}

/** The upper rate is the Rayleigh quotient of a constant; the lower is a generous guess from each outlet's capacity. */
function enclosureOf(setting: HeatSetting, cell: number): Enclosure {
  const { sides, shells } = setting.domain;
  const volume = sum(sides[cell].map(({ shell, sign }) => sign * shells[shell].volume));
  const outlets = sides[cell].map(({ shell }) => outletOf(setting, shell));
  const conductances = outlets.map(
    ({ area, absorption }) => 0.3 * Math.sqrt(area) + Math.min(absorption, Math.sqrt(absorption)) / 4,
  );
  const fastest = sum(outlets.map(({ area, absorption }) => (area > 0 ? Infinity : absorption)));
  return { area: volume, slowest: [Math.max(...conductances) / volume, fastest / volume] };
}

export function surroundingsOf(setting: HeatSetting): Surroundings {
  const { model, sources, profile } = setting;
  const conditions = model.boundaries.flatMap(({ condition }) => partsOf(condition));
  const enclosures = [...new Set([...sources, ...(profile ? [profile] : [])].map(({ cell }) => cell))]
    .filter((cell) => cell > 0)
    .map((cell) => enclosureOf(setting, cell));
  return {
    hasBoundary: conditions.length > 0,
    carries: (column) => conditions.some((condition) => patternOf(setting, condition, column)),
    enclosure: enclosures.sort((a, b) => a.slowest[0] - b.slowest[0]).find(({ slowest }) => slowest[1] > 0),
  };
}
