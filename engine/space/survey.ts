/** Looks at a sweep's drives on the boundaries before anything is solved: how large they are, and how fine. */
import { largest, sum, thin } from "../numerics/arrays.ts";
import { type Complex, complexAt, modulus } from "../numerics/complex.ts";
import { gaussRule } from "../numerics/legendre.ts";
import type { SpacePoint } from "../problem/types.ts";
import { type Element, transformValues } from "./elements/element.ts";
import { facesOn } from "./elements/junctions.ts";
import { frontOf } from "./geometry/domain.ts";
import type { Pair } from "./geometry/face.ts";
import { gaussRuleOn, type Patch, RULE_FIELDS } from "./geometry/patch.ts";
import {
  absorptionAt,
  type Drive,
  incidentAt,
  kappasIn,
  mixTerms,
  placeOf,
  plannedSources,
  positionOf,
  type Setting,
  SURVEY_ORDER,
  type Survey,
  type Sweep,
  termsAt,
} from "./green/drive.ts";

/** On all the boundaries. Data are a user's, and may be finer than any incident field. */
const DATA_POINTS = 8000;
const FIELD_POINTS = 600;
/** The part of a pattern's variation, in the mean square, that a first discretisation may leave out. */
const UNSEEN = 0.2;
/** A variation below this, over the pattern's peak, is not looked for. */
const FAINT = 1e-6;
/** With fewer points on a face, its own nodes see about as much as the survey does. */
const LEAST_ORDER = 10;
/** Even a plain slope is this many times narrower than its face. */
const WIDTHS_OF_A_SLOPE = 3;

function orderFor(points: number, setting: Setting): number {
  const count = sum(setting.domain.shells.map((_, shell) => facesOn(setting, shell).length));
  return Math.min(SURVEY_ORDER, Math.ceil(Math.sqrt(points / count)));
}

/** Along u and v: those of a polynomial that holds most of the variation. */
function degreesOf(values: Float64Array, order: number, faint: number): Pair {
  const { toSeries } = gaussRule(order);
  const series = transformValues([order, order], toSeries, toSeries, values, 0);
  const squares = [0, 1].map(() => new Float64Array(order));
  for (let at = 1; at < order * order; at++) {
    const [row, column] = [Math.floor(at / order), at % order];
    const square = (series[2 * at] ** 2 + series[2 * at + 1] ** 2) / ((2 * row + 1) * (2 * column + 1));
    squares[0][row] += square;
    squares[1][column] += square;
  }
  const allowed = Math.max(faint ** 2, UNSEEN * sum(squares[0]));
  const [rows, columns] = squares.map((own) => own.findIndex((_, degree) => sum(own.subarray(degree + 1)) <= allowed));
  // What the survey itself hardly resolves needs all that it had.
  return Math.max(rows, columns) > order / 2 ? [order, order] : [rows, columns];
}

/** Of the pattern's departure from its mean: the side of a square with the same peak and mean square. */
function widthOf(values: Float64Array, points: Float64Array, faint: number): number {
  const weights = thin(points.subarray(3), RULE_FIELDS, new Float64Array(values.length / 2));
  const mean = [0, 1].map(
    (part) => sum(weights.map((weight, node) => weight * values[2 * node + part])) / sum(weights),
  );
  const squares = weights.map((_, node) => (values[2 * node] - mean[0]) ** 2 + (values[2 * node + 1] - mean[1]) ** 2);
  const peak = largest(squares);
  return peak > faint ** 2 ? Math.sqrt(sum(weights.map((weight, node) => weight * squares[node])) / peak) : Infinity;
}

/** Raises `sizes` to those of the data on one shell, and `degrees` to what they need. A slope counts for the field that it causes. */
function surveyData(
  setting: Setting,
  shell: number,
  drive: Drive,
  kappas: readonly Complex[],
  sizes: Float64Array,
  degrees: Map<Patch, Pair>,
): void {
  const { domain } = setting;
  const order = orderFor(DATA_POINTS, setting);
  const isDriven = ({ law }: Element): boolean =>
    law.type !== "penetrable" && !!drive.data?.patterns(law).some((pattern) => pattern);
  const samples = facesOn(setting, shell)
    .filter(isDriven)
    .map(({ patch, law }) => {
      const { points } = gaussRuleOn(patch.face, patch.box, [order, order]);
      return { patch, law, points, terms: termsAt(domain, drive, shell, points, () => law) };
    });
  const peaks = new Map<number, number>();
  for (const { terms } of samples)
    for (const [term, values] of terms) peaks.set(term, Math.max(peaks.get(term) ?? 0, largest(values)));
  for (const { patch, law, points, terms } of samples) {
    const middle = (order * order) >> 1;
    const stiffness =
      1 / domain.shells[shell].radius +
      modulus(absorptionAt(domain, law, () => placeOf(domain, shell, points, middle)));
    mixTerms(drive, terms)?.forEach((values, at) => {
      const reach = law.type === "robin" ? stiffness + modulus(kappas[at]) : 1;
      for (let node = 0; node < order * order; node++)
        sizes[at] = Math.max(sizes[at], modulus(complexAt(values, node)) / reach);
    });
    for (const [term, values] of order >= LEAST_ORDER ? terms : []) {
      const faint = FAINT * (peaks.get(term) ?? 0);
      // Polynomials crowd their nodes at a face's sides, and so make little of a narrow spot there.
      const width = widthOf(values, points, faint);
      const [rows, columns] = degreesOf(values, order, faint).map((own, axis) =>
        Math.max(
          own,
          degrees.get(patch)?.[axis] ?? 0,
          Math.min(order, Math.floor((2 * patch.halves[axis]) / width) - WIDTHS_OF_A_SLOPE),
        ),
      );
      degrees.set(patch, [rows, columns]);
    }
  }
}

function surveyFields(
  setting: Setting,
  cell: number,
  drive: Drive,
  kappas: readonly Complex[],
  sizes: Float64Array,
): void {
  const feet = plannedSources(drive).flatMap((source) =>
    source.cell === cell && source.foot ? [source.foot.position] : [],
  );
  if (feet.length === 0 && drive.incident?.cell !== cell && drive.lift?.cell !== cell) return;
  const order = orderFor(FIELD_POINTS, setting);
  const places = setting.domain.sides[cell].flatMap(({ shell }) => {
    const faces = facesOn(setting, shell);
    return faces
      .filter((_, at) => at % Math.ceil(faces.length / FIELD_POINTS) === 0)
      .flatMap(({ patch }) => {
        const { points } = gaussRuleOn(patch.face, patch.box, [order, order]);
        return Array.from({ length: order * order }, (_, node): SpacePoint => positionOf(points, node));
      });
  });
  for (const position of [...feet, ...places]) {
    const lifted = drive.lift?.cell === cell ? drive.lift.at(position, [0, 0, 0])[0] : undefined;
    for (const values of [incidentAt(drive, cell, kappas, position), lifted]) {
      for (let at = 0; values && at < kappas.length; at++)
        sizes[at] = Math.max(sizes[at], modulus(complexAt(values, at)));
    }
  }
}

export function survey(setting: Setting, { kappas, drives }: Sweep): Survey {
  const { domain } = setting;
  const sizes = new Float64Array(drives.length * kappas.length);
  const degrees = new Map<Patch, Pair>();
  drives.forEach((drive, index) => {
    const own = sizes.subarray(index * kappas.length);
    for (const shell of domain.shells.keys())
      surveyData(setting, shell, drive, kappasIn(setting, frontOf(domain, shell), kappas), own, degrees);
    for (const cell of domain.cells.keys()) surveyFields(setting, cell, drive, kappasIn(setting, cell, kappas), own);
  });
  return { sizes, degrees };
}
