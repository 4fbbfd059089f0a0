/** A list of frequencies, and what drives the field at each. Lengths are in the region's units. */
import { type Complex, complex, exp, modulus, multiply, scale } from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { type BoundaryFunction, type LocalCondition, partsOf } from "../../problem/model.ts";
import type { BoundaryPlace, SpacePoint } from "../../problem/types.ts";
import type { Domain, Location } from "../geometry/domain.ts";
import { type Face, type Pair, pointOn } from "../geometry/face.ts";
import { toUser } from "../geometry/frame.ts";
import { type Patch, RULE_FIELDS } from "../geometry/patch.ts";
import { partAt } from "../geometry/shell.ts";
import type { SolidBoundary } from "../model.ts";
import { between, lengthOf, stretch } from "../vectors.ts";
import type { Law } from "./basis.ts";

export type Pattern = BoundaryFunction<number | Complex>;

export interface Setting {
  readonly domain: Domain;
  readonly boundaries: readonly SolidBoundary<number | Complex>[];
  /** For each cell, its wavenumber over the outer one. */
  readonly slowness: readonly number[];
  /** If the user fixed the discretisation. */
  readonly degree?: number;
  /** If the user asked for that rule on smooth surfaces. */
  readonly hasWienertRule?: boolean;
}

/** Its field is strength × exp(κ lead) × G. The lead keeps a distant source's damped field in range. */
export interface PointSource extends Location {
  readonly strengths: readonly Complex[];
  readonly lead: number;
}

/** Fields are complex [frequency]. */
export interface Drive {
  /** Boundary data in the user's units, as a sum of patterns times amplitudes [frequency][term]. */
  readonly data?: {
    patterns(condition: LocalCondition<number | Complex>): readonly (Pattern | undefined)[];
    readonly amplitudes: readonly (readonly Complex[])[];
  };
  readonly sources?: readonly PointSource[];
  /** An incident field, which solves the equation of its cell wherever that does not reach. */
  readonly incident?: {
    readonly cell: number;
    at(position: SpacePoint): Float64Array;
    /** If it is the potential of a density: a source that lights the boundaries much alike; and its masses by distance. */
    readonly likeness?: PointSource;
    around?(center: SpacePoint, visit: (distance: number, mass: number) => void): void;
  };
  /** A field that is part of the total one in its cell, but solves no equation; and its slope along a vector. */
  readonly lift?: { readonly cell: number; at(position: SpacePoint, along: SpacePoint): readonly Float64Array[] };
}

/** A case is one drive at one frequency. Lists of cases are [drive][frequency]. */
export interface Sweep {
  /** Of the outer medium. */
  readonly kappas: readonly Complex[];
  readonly drives: readonly Drive[];
}

/** The most points along a face at which data are looked at. */
export const SURVEY_ORDER = 32;

export interface Survey {
  /** For each case, about how large its drive is on the boundaries. */
  readonly sizes: Float64Array;
  /** For the faces that have data, as `facesOn` gives them: the least degrees at which those can be seen. */
  readonly degrees: ReadonlyMap<Patch, Pair>;
}

export interface Task extends Sweep, Survey {
  /** For each case, the error that the field may have. */
  readonly allowances: Float64Array;
  /** If some output magnifies the iteration's error: how many allowances the outputs may err by. */
  readonly slack?: number;
}

const LOOSEST = 1e-2;
const TIGHTEST = 1e-15;

/** For each frequency, the relative accuracy that its most demanding case needs. */
export function accuraciesOf({ kappas, drives, sizes, allowances }: Task): number[] {
  return kappas.map((_, frequency) => {
    const own = drives.map(
      (__, drive) => allowances[drive * kappas.length + frequency] / sizes[drive * kappas.length + frequency] || 1,
    );
    return Math.max(TIGHTEST, Math.min(LOOSEST, ...own));
  });
}

export function kappasIn({ slowness }: Setting, cell: number, kappas: readonly Complex[]): Complex[] {
  return kappas.map((kappa) => scale(kappa, slowness[cell]));
}

export function asComplex(value: number | Complex): Complex {
  return typeof value === "number" ? complex(value) : value;
}

/** The condition at a point of a face. */
export function lawOn({ domain, boundaries }: Setting, shell: number, face: Face, [u, v]: Pair): Law {
  const { boundary } = domain.shells[shell];
  const { condition } = boundaries[boundary];
  if (condition.type !== "list") return condition;
  const parts = partsOf(condition);
  return parts[face.part ?? partAt(parts, toUser(domain, pointOn(face, u, v).position), `boundaries[${boundary}]`)];
}

export function positionOf(points: Float64Array, node: number): SpacePoint {
  return [points[RULE_FIELDS * node], points[RULE_FIELDS * node + 1], points[RULE_FIELDS * node + 2]];
}

/** The unit normal times `sign`. */
export function normalOf(points: Float64Array, node: number, sign = 1): SpacePoint {
  const at = RULE_FIELDS * node;
  return stretch([points[at + 4], points[at + 5], points[at + 6]], sign / points[at + 3]);
}

/** A node of a shell, as the user's formulas see it. */
export function placeOf(domain: Domain, shell: number, points: Float64Array, node: number): BoundaryPlace {
  const [x, y, z] = toUser(domain, positionOf(points, node));
  const [nx, ny, nz] = normalOf(points, node, domain.holdsBody[shell] ? -1 : 1);
  return { x, y, z, nx, ny, nz };
}

/** Complex [frequency], for the cell's own wavenumbers. Absent if the drive has no such field there. */
export function incidentAt(
  { sources = [], incident }: Drive,
  cell: number,
  kappas: readonly Complex[],
  position: SpacePoint,
): Float64Array | undefined {
  let values = incident?.cell === cell ? incident.at(position) : undefined;
  for (const source of sources) {
    if (source.cell !== cell) continue;
    values ??= new Float64Array(2 * kappas.length);
    const distance = lengthOf(between(source.position, position));
    for (let at = 0; at < kappas.length; at++) {
      const { re, im } = multiply(source.strengths[at], exp(scale(kappas[at], source.lead - distance)));
      values[2 * at] += re / (4 * Math.PI * distance);
      values[2 * at + 1] += im / (4 * Math.PI * distance);
    }
  }
  return values;
}

/** For each term that there is, complex [node]: the patterns of the data, with slopes in the region's units. */
export function termsAt(
  domain: Domain,
  { data }: Drive,
  shell: number,
  points: Float64Array,
  lawAt: (node: number) => Law,
): Map<number, Float64Array> {
  const count = points.length / RULE_FIELDS;
  const terms = new Map<number, Float64Array>();
  const known = new Map<Law, readonly (Pattern | undefined)[]>();
  for (let node = 0; data && node < count; node++) {
    const law = lawAt(node);
    if (law.type === "penetrable") continue;
    const patterns = known.get(law) ?? data.patterns(law);
    known.set(law, patterns);
    for (const [term, pattern] of patterns.entries()) {
      if (!pattern) continue;
      const values = terms.get(term) ?? new Float64Array(2 * count);
      const { re, im } = scale(
        asComplex(pattern(placeOf(domain, shell, points, node))),
        law.type === "robin" ? domain.unit : 1,
      );
      [values[2 * node], values[2 * node + 1]] = [re, im];
      terms.set(term, values);
    }
  }
  return terms;
}

/** For each frequency, complex [node]. Absent if there is no term. */
export function mixTerms({ data }: Drive, terms: ReadonlyMap<number, Float64Array>): Float64Array[] | undefined {
  const [first] = terms.values();
  return (
    first &&
    data?.amplitudes.map((amplitudes) => {
      const values = new Float64Array(first.length);
      for (const [term, own] of terms) addMultiple(values, amplitudes[term], own);
      return values;
    })
  );
}

/** The Robin coefficient at a node, less its part that grows with κ, in the region's units. */
export function absorptionAt(domain: Domain, law: Law, place: () => BoundaryPlace): Complex {
  return law.type === "robin" && law.coefficient ? scale(asComplex(law.coefficient(place())), domain.unit) : complex(0);
}

/** Those for which a discretisation is planned. */
export function plannedSources({ sources = [], incident }: Drive): readonly PointSource[] {
  return incident?.likeness ? [...sources, incident.likeness] : sources;
}

export interface Footprint {
  readonly position: SpacePoint;
  /** Of the spot that it lights on a surface this far away; infinite if it is too faint there to count. */
  width(distance: number): number;
}

/** Of the sources in these cells. A damped field lights a spot that is narrower than its distance. */
export function footprintsOf(
  { slowness }: Setting,
  { kappas, drives, allowances }: Task,
  cells: readonly number[],
): Footprint[] {
  return drives.flatMap((own, drive) =>
    plannedSources(own)
      .filter(({ cell }) => cells.includes(cell))
      .map(({ position, cell, strengths, lead }) => ({
        position,
        width(distance) {
          const widths = kappas.map(({ re }, at) => {
            const decay = re * slowness[cell];
            const size = (modulus(strengths[at]) * Math.exp(decay * (lead - distance))) / (4 * Math.PI * distance);
            return size > allowances[drive * kappas.length + at]
              ? distance / Math.sqrt(1 + (decay * distance) / 2)
              : Infinity;
          });
          return Math.min(...widths);
        },
      })),
  );
}
