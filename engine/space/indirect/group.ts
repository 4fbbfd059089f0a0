/** Some of a wave's nodes, solved for the layer density one degree of spherical harmonics at a time. */
import type { Compute } from "../../backend.ts";
import { largest, plus } from "../../numerics/arrays.ts";
import { add, type Complex, complex, conjugate, divide, multiply, scale, subtract } from "../../numerics/complex.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Spot } from "../../wave/scene.ts";
import type { Node } from "../../wave/schedule.ts";
import type { Group } from "../../wave/spectrum.ts";
import type { Ball } from "../geometry/ball.ts";
import { toRegion } from "../geometry/frame.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Law } from "../green/basis.ts";
import { type Drive, mixTerms, termsAt } from "../green/drive.ts";
import { byFrequency } from "../green/equations.ts";
import { legendreTable, SphereGrid, Synthesis } from "../spectral/harmonics.ts";
import { along, between, lengthOf, onSphere, unit, vectorAt } from "../vectors.ts";
import { driveOf, type Stage, type Where } from "../wave/groups.ts";
import { outgoingDecay, outgoingRatios, regularRatios } from "./ratios.ts";
import type { Equation } from "./read.ts";

/** One part of the density, in the direction of a position from the centre. */
export interface DensitySpot extends Spot {
  readonly position: SpacePoint;
  readonly part: keyof Complex;
}

/** One node. The lists are by degree. */
interface Modes {
  readonly z: Complex;
  readonly outgoing: readonly Complex[];
  readonly eigenvalues: readonly Complex[];
  /** The density's harmonics. */
  readonly density: Float64Array;
  /** Takes them to those of the equation with the conjugate coupling, which holds on the contour's other half. */
  readonly mirror: readonly Complex[];
}

const FEWEST_RINGS = 8;
const MOST_RINGS = 128;
const GROWTH = 1.3;
/** The series are checked against the data on this grid of angles, which no rule shares. */
const CHECKED = [11, 13].map((count, axis) =>
  Array.from({ length: count }, (_, at) => ((axis + 1) * Math.PI * (at + 0.382)) / count),
);

/** Visits each pair of harmonics, in their order. */
function eachPair(count: number, visit: (pair: number, degree: number, order: number) => void): void {
  for (let order = 0, pair = 0; order < count; order++)
    for (let degree = order; degree < count; degree++) visit(pair++, degree, order);
}

function solveModes(equation: Equation, z: Complex, count: number, data: Float64Array): Modes {
  const [regular, outgoing] = [regularRatios(count, z), outgoingRatios(count, z)];
  const eigenvaluesFor = (turn: (coupling: Complex) => Complex): Complex[] =>
    regular.map((ratio, n) => {
      const single = divide(complex(1), add(ratio, outgoing[n]));
      if (equation === "single-layer") return single;
      return multiply(single, add(add(complex(n), ratio), equation.coupling === "s/c" ? z : turn(equation.coupling)));
    });
  const eigenvalues = eigenvaluesFor((own) => own);
  const density = new Float64Array(data.length);
  eachPair(count, (pair, degree) => {
    for (let at = 4 * pair; at < 4 * pair + 4; at += 2) {
      const { re, im } = divide(complex(data[at], data[at + 1]), eigenvalues[degree]);
      [density[at], density[at + 1]] = [re, im];
    }
  });
  const mirror = eigenvaluesFor(conjugate).map((own, n) => add(complex(1), divide(subtract(eigenvalues[n], own), own)));
  return { z, outgoing, eigenvalues, density, mirror };
}

/** [pair][cos, sin] */
function harmonicsAt(count: number, [x, y, z]: SpacePoint): Float64Array {
  const [legendre, phi] = [legendreTable(count, [Math.atan2(Math.hypot(x, y), z)]), Math.atan2(y, x)];
  const waves = Array.from({ length: count }, (_, order) => [Math.cos(order * phi), Math.sin(order * phi)]);
  const values = new Float64Array(2 * legendre.length);
  eachPair(count, (pair, _, order) => {
    values[2 * pair] = legendre[pair] * waves[order][0];
    values[2 * pair + 1] = legendre[pair] * waves[order][1];
  });
  return values;
}

/** Σ factor × coefficient × harmonic, with a factor for each degree. */
function sumSeries(coefficients: Float64Array, harmonics: Float64Array, factors: readonly Complex[]): Complex {
  let [re, im] = [0, 0];
  for (let order = 0, at = 0; order < factors.length; order++) {
    for (let degree = order; degree < factors.length; degree++, at += 2) {
      const a = harmonics[at] * coefficients[2 * at] + harmonics[at + 1] * coefficients[2 * at + 2];
      const b = harmonics[at] * coefficients[2 * at + 1] + harmonics[at + 1] * coefficients[2 * at + 3];
      re += a * factors[degree].re - b * factors[degree].im;
      im += a * factors[degree].im + b * factors[degree].re;
    }
  }
  return complex(re, im);
}

export class SphereGroup implements Group<Where | DensitySpot> {
  readonly nodes: readonly Node[];
  readonly nearZone = 0;
  unknowns = 0;
  shortfall: string | undefined;
  private readonly stage: Stage;
  private readonly ball: Ball;
  private readonly drive: Drive;
  private modes: Modes[] = [];
  /** Of the data's series, over the accuracy. */
  private error = Infinity;

  constructor(stage: Stage, ball: Ball, nodes: readonly Node[]) {
    this.stage = stage;
    this.ball = ball;
    this.nodes = nodes;
    this.drive = driveOf(stage, nodes);
  }

  get solves(): number {
    return this.nodes.length;
  }

  /** Raises the degree until the series are the data. */
  async solve(compute: Compute, equation: Equation): Promise<void> {
    const { degree } = this.stage.setting;
    const truths = this.dataOn(CHECKED[0], CHECKED[1]);
    for (let count = degree === undefined ? FEWEST_RINGS : degree + 1; ; ) {
      await compute.pause();
      const [grid, check] = [new SphereGrid(count), new Synthesis(count, CHECKED[0], CHECKED[1])];
      const series: Float64Array[] = [];
      for (const values of this.dataOn(grid.thetas, grid.phis)) {
        await compute.pause();
        series.push(grid.analyse(values));
      }
      const misfits = series.map((own, at) => {
        let tail = 0;
        eachPair(count, (pair, n) => {
          if (n >= count - 2) tail = Math.max(tail, largest(own.subarray(4 * pair, 4 * pair + 4)));
        });
        return Math.max(2 * largest(plus(check.synthesise(own), truths[at], -1)), tail * count);
      });
      this.error = degree === undefined ? largest(misfits.map((own, at) => own / this.nodes[at].accuracy)) : 0;
      const isResolved = misfits.every((own, at) => own <= Math.max(this.nodes[at].accuracy, 2e-14 * count ** 1.5));
      if (isResolved || degree !== undefined || count === MOST_RINGS) {
        if (!isResolved && this.error > 1) this.shortfall = `the data need harmonics of a degree above ${count - 1}`;
        this.unknowns = count ** 2;
        this.modes = series.map((own, at) =>
          solveModes(equation, scale(this.nodes[at].frequency, this.ball.radius), count, own),
        );
        return;
      }
      count = Math.min(MOST_RINGS, Math.ceil(GROWTH * count));
    }
  }

  async evaluate(
    compute: Compute,
    wanted: readonly (Where | DensitySpot)[],
    rowOf: (node: Node) => Float64Array,
  ): Promise<number> {
    const rows = this.nodes.map(rowOf);
    for (const [column, place] of wanted.entries()) {
      if (column % 16 === 0) await compute.pause();
      this.valuesAt(place).forEach(({ re, im }, at) => {
        rows[at][2 * column] = this.nodes[at].filtered * re;
        rows[at][2 * column + 1] = this.nodes[at].filtered * im;
      });
    }
    return this.error;
  }

  /** For each node, complex [θ][φ]: the scattered field on the sphere. */
  private dataOn(thetas: ArrayLike<number>, phis: ArrayLike<number>): Float64Array[] {
    const { ball, drive, nodes } = this;
    const { domain, boundaries } = this.stage.setting;
    const normals = Array.from(thetas).flatMap((theta) => Array.from(phis, (phi) => onSphere(theta, phi)));
    const positions = normals.map((normal) => along(ball.center, normal, ball.radius));
    const points = new Float64Array(RULE_FIELDS * normals.length);
    for (const [at, normal] of normals.entries()) points.set([...positions[at], 1, ...normal], RULE_FIELDS * at);
    const given = mixTerms(
      drive,
      termsAt(domain, drive, 0, points, () => boundaries[0].condition as Law),
    );
    const none = new Float64Array(2 * nodes.length);
    const incident = byFrequency(
      normals.length,
      [...nodes.keys()],
      (at) => drive.lift?.at(positions[at], normals[at])[0] ?? none,
    );
    return incident.map((own, at) => plus(given?.[at] ?? new Float64Array(own.length), own, -1));
  }

  /** For each node. */
  private valuesAt(place: Where | DensitySpot): Complex[] {
    const { center, radius } = this.ball;
    const isVertex = "tessellation" in place;
    const position = isVertex
      ? toRegion(
          this.stage.setting.domain,
          vectorAt(place.tessellation.vertices.data, place.column % place.tessellation.count),
        )
      : place.position;
    const offset = between(center, position);
    const harmonics = harmonicsAt(this.modes[0].eigenvalues.length, offset);
    const isSlope = isVertex && place.column >= place.tessellation.count;
    const incident = isVertex
      ? this.drive.lift?.at(position, unit(between(position, center)))[Number(isSlope)]
      : undefined;
    const factorsOf = ({ z, outgoing, eigenvalues, mirror }: Modes): readonly Complex[] => {
      if ("part" in place)
        return mirror.map((own) =>
          place.part === "re"
            ? scale(add(complex(1), own), 0.5)
            : multiply(subtract(complex(1), own), complex(0, -0.5)),
        );
      // Outside, either layer of a harmonic is its value on the sphere times k_n(κr)/k_n(z). Slopes are out of the region.
      const radial = isSlope
        ? outgoing.map((ratio, n) => scale(subtract(ratio, complex(n)), 1 / radius))
        : outgoingDecay(outgoing, z, Math.max(1, lengthOf(offset) / radius));
      return radial.map((own, n) => multiply(own, eigenvalues[n]));
    };
    return this.modes.map((modes, at) => {
      const value = sumSeries(modes.density, harmonics, factorsOf(modes));
      return incident ? add(value, complex(incident[2 * at], incident[2 * at + 1])) : value;
    });
  }
}
