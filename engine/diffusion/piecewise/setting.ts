/** A diffusion problem on any boundary, in the region's units, in which the diffusivity is 1. */
import { invalidInput } from "../../errors.ts";
import { alongEdge, probe } from "../../geometry/breaks.ts";
import { createDomain, type Domain, placeSource } from "../../geometry/cells.ts";
import { rescale } from "../../geometry/region.ts";
import { createRings } from "../../geometry/rings.ts";
import { createProfile, type Profile } from "../../initial/profile.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { type Complex, complex, exp, multiply, scale } from "../../numerics/complex.ts";
import { LayoutMaker } from "../../panels/layout.ts";
import { type Boundary, cutBoundary, findCarriers, type Law } from "../../panels/pieces.ts";
import { describeEnclosure, type Enclosure } from "../../plans/enclosure.ts";
import { geometric } from "../../plans/heat-plan.ts";
import type { LocalCondition } from "../../problem/model.ts";
import { LOOSEST_AIM } from "../../unresolved.ts";
import { type Source, timeFactorOf } from "../setting.ts";
import type { DiffusionModel } from "../types.ts";
import { type Separation, type Snapshot, scaledData, separate } from "./separation.ts";

/** The columns of boundary data: the steady data, the capture map's, then the terms of formulas and of transforms. */
export const STEADY_COLUMN = 0;
export const MAP_COLUMN = 1;
export const FIRST_TERM_COLUMN = 2;

export interface Setting {
  readonly boundary: Boundary;
  readonly maker: LayoutMaker;
  readonly sources: readonly (Source & { readonly cell: number })[];
  readonly profile?: Profile;
  readonly formulas: Separation;
  readonly transforms: Separation;
  readonly timeFactor: number;
  readonly tolerance: number;
}

const EVEN_SNAPSHOTS = 200;
/** Along these rays the contours run. */
const SNAPSHOT_ANGLES = [0.2, 1.2, 2, 2.4];

export function atTime(time: number, timeFactor: number): Snapshot {
  return (signal) => (place) => (signal.type === "formula" ? signal.value(place, time / timeFactor) : 0);
}

/** One part of s F(s), which has the size of the signal. */
export function atFrequency(frequency: Complex, part: keyof Complex, timeFactor: number): Snapshot {
  const own = scale(frequency, timeFactor);
  return (signal) => (place) => (signal.type === "transform" ? multiply(own, signal.value(place, own))[part] : 0);
}

function separateSignals(
  domain: Domain,
  model: DiffusionModel,
  timeFactor: number,
  target: number,
): Pick<Setting, "formulas" | "transforms"> {
  const carriers = findCarriers(domain, model.boundaries, target);
  const last = timeFactor * largest(model.times) || 1;
  const first =
    timeFactor * model.times.reduce((least, time) => (time > 0 ? Math.min(least, time) : least), last / timeFactor);
  const times = [
    ...geometric(first / 100, last, 24),
    ...Array.from({ length: EVEN_SNAPSHOTS }, (_, at) => (last * (at + 0.618)) / EVEN_SNAPSHOTS),
  ];
  const frequencies = geometric(0.5 / last, 40 / first, 6).flatMap((size) =>
    SNAPSHOT_ANGLES.map((angle) => scale(exp(complex(0, angle)), size)),
  );
  const parts = frequencies.flatMap((frequency) =>
    (["re", "im"] as const).map((part) => atFrequency(frequency, part, timeFactor)),
  );
  return {
    formulas: separate(
      domain,
      carriers,
      "formula",
      times.map((time) => atTime(time, timeFactor)),
      target / 100,
    ),
    transforms: separate(domain, carriers, "transform", parts, target / 100),
  };
}

export function columnCount({ formulas, transforms }: Pick<Setting, "formulas" | "transforms">): number {
  return FIRST_TERM_COLUMN + formulas.witnesses.length + transforms.witnesses.length;
}

export function createSetting(model: DiffusionModel): Setting {
  const tolerance = Math.min(model.tolerance, LOOSEST_AIM);
  const domain = createDomain(createRings(model.boundaries, tolerance, model.initial?.within), model.boundaries);
  const timeFactor = timeFactorOf(model, domain);
  const sources = model.sources.map(({ at, strength }, index) => ({
    ...placeSource(domain, at, `sources[${index}].at`),
    strength,
  }));
  if (model.initial && domain.cells.filter(({ isActive }) => isActive).length > 1) {
    throw invalidInput("initial", "the region falls into several parts; solve each as a problem of its own.");
  }
  const signals = separateSignals(domain, model, timeFactor, tolerance);
  const lawOf = (condition: LocalCondition, index: number): Law => {
    const coefficient = rescale(domain, condition.coefficient, 1);
    const certain = condition.type === "dirichlet" ? (): number => 1 : coefficient;
    const steady = [
      scaledData(domain, condition, condition.data),
      model.captureMap?.includes(index) ? certain : undefined,
    ];
    return {
      type: condition.type,
      coefficient,
      data: [...steady, ...signals.formulas.patterns(condition), ...signals.transforms.patterns(condition)],
    };
  };
  return {
    boundary: cutBoundary(domain, model.boundaries, lawOf, tolerance),
    maker: new LayoutMaker(columnCount(signals), tolerance),
    sources: sources.filter(({ strength }) => strength !== 0),
    profile: model.initial && createProfile(domain, model.initial, tolerance / 10),
    ...signals,
    timeFactor,
    tolerance,
  };
}

export function carries({ boundary }: Setting, column: number): boolean {
  return boundary.pieces.some(({ law }) => law.data[column]);
}

/** The bounded part of the region that holds mass and loses it most slowly. */
export function enclosureOf({ boundary: { domain, pieces }, sources, profile }: Setting): Enclosure | undefined {
  const holders = profile ? pieces.map(({ cells }) => cells[0]) : sources.map(({ cell }) => cell);
  const enclosures = [...new Set(holders)]
    .filter((cell) => cell > 0)
    .map((cell) => {
      const holes = domain.rings.filter((_, ring) => domain.parents[ring] === cell - 1);
      const outlets = pieces
        .filter(({ cells }) => cells[0] === cell)
        .map(({ edge, facing, law }) => {
          const length = mean(probe((t) => Math.hypot(...edge.tangent(t))));
          const coefficient = law.type === "robin" && law.coefficient;
          const own = coefficient ? length * mean(probe(alongEdge(edge, facing, coefficient)).map(Math.abs)) : 0;
          return { length, absorption: law.type === "dirichlet" ? Infinity : own };
        });
      return describeEnclosure(domain.rings[cell - 1].area - sum(holes.map(({ area }) => area)), outlets);
    });
  return enclosures.sort((a, b) => a.slowest[0] - b.slowest[0]).find(({ slowest }) => slowest[1] > 0);
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The mass against which errors are measured. */
export function massScale({ sources, profile }: Setting): number {
  return Math.max(largest(sources.map(({ strength }) => strength)), profile?.absoluteMass ?? 0);
}
