/** A diffusion problem on any boundary, in the region's units, in which the diffusivity is 1. */
import { invalidInput } from "../../errors.ts";
import { alongEdge, probe } from "../../geometry/breaks.ts";
import { createDomain, type Domain, placeSource } from "../../geometry/cells.ts";
import { rescale } from "../../geometry/region.ts";
import { createRings } from "../../geometry/rings.ts";
import type { Profile } from "../../initial/profile.ts";
import { sum } from "../../numerics/arrays.ts";
import { LayoutMaker } from "../../panels/layout.ts";
import { type Boundary, type Carrier, cutBoundary, findCarriers, type Law } from "../../panels/pieces.ts";
import { describeEnclosure, type Enclosure } from "../../plans/enclosure.ts";
import type { BoundaryFunction, LocalCondition, Signal } from "../../problem/model.ts";
import type { CurveFunction } from "../../quadrature/mesh.ts";
import { LOOSEST_AIM } from "../../unresolved.ts";
import {
  columnCount,
  type Programme,
  type Snapshot,
  type Surroundings,
  separateSignals,
  type Witness,
} from "../programme.ts";
import { type Source, timeFactorOf } from "../setting.ts";
import type { DiffusionModel } from "../types.ts";

export interface Setting extends Programme {
  readonly boundary: Boundary;
  readonly maker: LayoutMaker;
  readonly sources: readonly (Source & { readonly cell: number })[];
  readonly profile?: Profile;
}

const PLACES = 240;

function scaledData(
  domain: Domain,
  { type }: LocalCondition,
  own: BoundaryFunction | undefined,
): CurveFunction | undefined {
  return rescale(domain, own, type === "dirichlet" ? 2 : 3);
}

function placesWith(domain: Domain, carriers: readonly Carrier[], type: Signal["type"]): Witness[] {
  const own = carriers.filter(({ condition }) => condition.signal?.type === type);
  const count = Math.max(4, Math.ceil(PLACES / own.length));
  return own.flatMap(({ piece, condition }) =>
    Array.from({ length: count }, (_, at) => (snapshot: Snapshot): number => {
      const pattern = scaledData(domain, condition, condition.signal && snapshot(condition.signal));
      return pattern ? alongEdge(piece.edge, piece.facing, pattern)((at + 0.382) / count) : 0;
    }),
  );
}

export async function createSetting(model: DiffusionModel): Promise<Setting> {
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
  const carriers = findCarriers(domain, model.boundaries, tolerance);
  const signals = separateSignals((type) => placesWith(domain, carriers, type), model.times, timeFactor, tolerance);
  const patternsOf = (condition: LocalCondition): (CurveFunction | undefined)[] =>
    [signals.formulas, signals.transforms].flatMap(({ patterns }) =>
      patterns(condition).map((own) => scaledData(domain, condition, own)),
    );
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
      data: [...steady, ...patternsOf(condition)],
    };
  };
  return {
    dimension: 2,
    boundary: cutBoundary(domain, model.boundaries, lawOf, tolerance),
    maker: new LayoutMaker(columnCount(signals), tolerance),
    sources: sources.filter(({ strength }) => strength !== 0),
    profile:
      model.initial && (await import("../../initial/profile.ts")).createProfile(domain, model.initial, tolerance / 10),
    ...signals,
    timeFactor,
    tolerance,
  };
}

export function carries({ boundary }: Setting, column: number): boolean {
  return boundary.pieces.some(({ law }) => law.data[column]);
}

export function surroundingsOf(setting: Setting): Surroundings {
  const hasBoundary = setting.boundary.pieces.length > 0;
  return { hasBoundary, carries: (column) => carries(setting, column), enclosure: enclosureOf(setting) };
}

function enclosureOf({ boundary: { domain, pieces }, sources, profile }: Setting): Enclosure | undefined {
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
