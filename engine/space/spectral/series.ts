/** A smooth shell as spherical harmonics, which can be turned about cheaply; and its symmetry. */
import { largest } from "../../numerics/arrays.ts";
import { parkMiller } from "../../numerics/random.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Shell } from "../geometry/shell.ts";
import { type Atlas, pointAt } from "../geometry/smooth-faces.ts";
import { between, lengthOf, onSphere, stretch } from "../vectors.ts";
import { firstPair, SphereGrid, writeLegendre } from "./harmonics.ts";

/** The position, and the normal times the area for each unit of solid angle. */
export const SERIES_FIELDS = 6;

export interface Series {
  readonly atlas: Atlas;
  /** The orders that count: [degree − order][cos, sin][field]. */
  readonly terms: readonly { readonly order: number; readonly coefficients: Float64Array }[];
  /** `revolution`: a step in φ moves it rigidly, and so does its reversal. `sphere`: so does any turn of the parameters. */
  readonly symmetry: "sphere" | "revolution" | "none";
  /** Of the sphere with its area. */
  readonly radius: number;
  /** The greatest and least that a step on the unit sphere is stretched, roughly. */
  readonly stretches: readonly [least: number, greatest: number];
}

const COUNTS = [4, 12, 24, 48, 96, 128];
const PROBES = 24;
const FINEST_TARGET = 3e-12;

export function fieldsAt(atlas: Atlas, theta: number, phi: number): number[] {
  const [position, normal] = pointAt(atlas, theta, phi);
  return [...position, ...stretch(normal, 1 / Math.sin(theta))];
}

const FIELDS = SERIES_FIELDS;
const legendre = /* @__PURE__ */ new Float64Array(128);

/** Writes [term][α, β][field]: turned about the axis by a, the point has the fields Σ α cos la + β sin la. */
export function writeWaves({ terms }: Pick<Series, "terms">, x: number, y: number, z: number, out: Float64Array): void {
  const [sine, phi] = [Math.sqrt(x * x + y * y), Math.atan2(y, x)];
  for (let term = 0; term < terms.length; term++) {
    const { order, coefficients } = terms[term];
    const length = coefficients.length / (2 * FIELDS);
    const [cosine, turned] = [Math.cos(order * phi), Math.sin(order * phi)];
    writeLegendre(order, length, z, sine, legendre, 0);
    for (let field = 0, to = 2 * FIELDS * term; field < FIELDS; field++, to++) {
      let even = 0;
      let odd = 0;
      for (let at = 0, from = field; at < length; at++, from += 2 * FIELDS) {
        even += legendre[at] * coefficients[from];
        odd += legendre[at] * coefficients[from + FIELDS];
      }
      out[to] = even * cosine + odd * turned;
      out[to + FIELDS] = odd * cosine - even * turned;
    }
  }
}

function expand(atlas: Atlas, count: number, floors: readonly number[]): Series["terms"] {
  const grid = new SphereGrid(count);
  const samples = Array.from(grid.thetas).flatMap((theta) =>
    Array.from(grid.phis, (phi) => fieldsAt(atlas, theta, phi)),
  );
  // Two real fields make one complex one.
  const pairs = [0, 2, 4].map((field) =>
    grid.analyse(Float64Array.from(samples.flatMap((own) => own.slice(field, field + 2)))),
  );
  return Array.from({ length: count }, (_, order) => {
    const all = new Float64Array(2 * SERIES_FIELDS * (count - order)).map((_, at) => {
      const field = at % SERIES_FIELDS;
      return pairs[field >> 1][2 * (2 * firstPair(count, order) + Math.floor(at / SERIES_FIELDS)) + (field % 2)];
    });
    const last = all.findLastIndex((value, at) => Math.abs(value) > floors[at % SERIES_FIELDS] / 20);
    return { order, coefficients: all.slice(0, 2 * SERIES_FIELDS * Math.ceil((last + 1) / (2 * SERIES_FIELDS))) };
  }).filter(({ coefficients }) => coefficients.length > 0);
}

type Angles = readonly [theta: number, phi: number];

function describe(
  atlas: Atlas,
  terms: Series["terms"],
  probes: readonly Angles[],
  radius: number,
  slack: number,
): Series {
  const at = ([theta, phi]: Angles, turn = 0): SpacePoint => pointAt(atlas, theta, (phi + turn) % (2 * Math.PI))[0];
  const pairs = probes.map((own, index) => [own, probes[(index + 1) % probes.length]]);
  const chord = ([a, b]: readonly Angles[], turn = 0): number => lengthOf(between(at(a, turn), at(b, turn)));
  const unitChord = ([a, b]: readonly Angles[]): number => lengthOf(between(onSphere(...a), onSphere(...b)));
  const isSphere = pairs.every((pair) => Math.abs(chord(pair) - radius * unitChord(pair)) < slack);
  const isRound = pairs.every(
    (pair, index) =>
      Math.abs(
        chord(pair) -
          chord(
            pair.map(([theta, phi]) => [theta, 2 * Math.PI - phi]),
            1 + index,
          ),
      ) < slack,
  );
  const steps = probes.flatMap(([theta, phi]): Angles[][] => [
    [
      [theta, phi],
      [theta + 0.01, phi],
    ],
    [
      [theta, phi],
      [theta, phi + 0.01],
    ],
  ]);
  const stretches = steps.map((pair) => chord(pair) / unitChord(pair));
  const symmetry = isSphere ? "sphere" : isRound ? "revolution" : "none";
  return { atlas, terms, symmetry, radius, stretches: [Math.min(...stretches), Math.max(...stretches)] };
}

function createSeries({ atlas, area }: Shell, target: number): Series | undefined {
  if (!atlas?.faces[0].poles[0]) return undefined;
  const radius = Math.sqrt(area / (4 * Math.PI));
  const own = Math.max(target, FINEST_TARGET);
  const floors = [1, 1, 1, 2, 2, 2].map((power) => own * radius ** power);
  const random = parkMiller(2718);
  const probes = Array.from(
    { length: PROBES },
    (): Angles => [(Math.PI / 2) * (1 + 0.99 * random()), Math.PI * (1 + 0.99 * random())],
  );
  for (const count of COUNTS) {
    const terms = expand(atlas, count, floors);
    const waves = new Float64Array(2 * SERIES_FIELDS * terms.length);
    const misfits = probes.flatMap((angles) => {
      writeWaves({ terms }, ...onSphere(...angles), waves);
      return fieldsAt(atlas, ...angles).map(
        (value, field) =>
          terms.reduce((rest, _, term) => rest - waves[2 * SERIES_FIELDS * term + field], value) / floors[field],
      );
    });
    if (largest(misfits) <= 3) return describe(atlas, terms, probes, radius, Math.max(own / 30, 1e-13) * radius);
  }
  return undefined;
}

const known = new WeakMap<Shell, Series | undefined>();

/** Absent unless the shell is a smooth image of the sphere. `target` is the relative error allowed. */
export function seriesOf(shell: Shell, target: number): Series | undefined {
  if (!known.has(shell)) known.set(shell, createSeries(shell, target));
  return known.get(shell);
}
