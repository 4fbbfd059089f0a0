/** A body's echoes, and their derivatives with respect to its shape, from one LU at each frequency. */
import { type Compute, REGULAR } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { type RealMatrix, zeroMatrix } from "../numerics/real-matrix.ts";
import { concatenate, ranges } from "../operator/batch.ts";
import { mapParts } from "../operator/columns.ts";
import { widestPhase } from "../quadrature/zeta.ts";
import type { Band } from "./band.ts";
import { incidentJumps, shapeJumps } from "./jumps.ts";
import type { Scene } from "./scene.ts";
import { degreeOf, encloses, RADIUS, radiusAt, type Star, starMesh, surveyMesh } from "./star.ts";
import { createOperators } from "./system.ts";

/** Transforms have the rows [frequency][re, im], as a band's mixing needs them. */
export interface Echoes {
  /** Columns [receiver]. NaN if a system was singular. */
  readonly values: RealMatrix;
  /** Columns [receiver][parameter]. None unless they were asked for. */
  readonly derivatives: RealMatrix;
}

const FEWEST_NODES = 24;
/** Of the mean radius: no curve comes closer to its centre. */
const LEAST_RADIUS = 0.08;

/** Copies complex [frequency][column] into rows from frequency `first` on. */
function storeRows({ columns, entries }: RealMatrix, first: number, values: Float64Array): void {
  for (let at = 0; 2 * at < values.length; at++) {
    const to = 2 * (first + Math.floor(at / columns)) * columns + (at % columns);
    entries[to] = values[2 * at];
    entries[to + columns] = values[2 * at + 1];
  }
}

/** Counts the work of all the bodies that are tried. */
export interface Work {
  unknowns: number;
  frequencies: number;
}

export class Scatterer {
  readonly compute: Compute;
  readonly scene: Scene;
  readonly band: Band;
  readonly work: Work;

  constructor(compute: Compute, scene: Scene, band: Band, work: Work = { unknowns: 0, frequencies: 0 }) {
    this.compute = compute;
    this.scene = scene;
    this.band = band;
    this.work = work;
  }

  /**
   * How many nodes resolve the waves, the curve's bends and necks, and the receivers and the source beside it. Infinite
   * for a curve that holds one of those, or whose radius is not well above 0.
   */
  nodesFor(star: Star): number {
    const { receivers, incident, slowness } = this.scene;
    const { accuracy, top } = this.band;
    const { angles, speeds, curvatures, positions } = surveyMesh(star);
    const radii = angles.map((angle) => radiusAt(star, angle)[0]);
    const outsiders = "source" in incident ? [...receivers, incident.source] : receivers;
    if (!radii.every((radius) => radius > LEAST_RADIUS * Math.abs(star[RADIUS]))) return Infinity;
    if (outsiders.some((point) => encloses(star, point))) return Infinity;
    // The trapezoid rule's error is about exp(−nodes × δ), for a singularity at a distance δ from the real θ.
    const rates = speeds.map((speed, node) => {
      let nearest = Infinity;
      for (const [x, y] of outsiders)
        nearest = Math.min(nearest, (x - positions[2 * node]) ** 2 + (y - positions[2 * node + 1]) ** 2);
      return speed * Math.max(Math.abs(curvatures[node]), 1 / radii[node], 1 / Math.sqrt(nearest));
    });
    const forShape = Math.max((1 - 0.7 * Math.log(accuracy)) * largest(rates), 3 * degreeOf(star) + 8);
    const forWaves = (2 * Math.PI * largest(speeds) * top * Math.max(1, slowness)) / widestPhase(1e3 * accuracy);
    return 8 * Math.ceil(Math.max(FEWEST_NODES, forShape, forWaves) / 8);
  }

  async echoes(star: Star, nodes: number, withDerivatives: boolean): Promise<Echoes> {
    const { compute, scene, band, work } = this;
    const request = { precision: band.precision };
    const mesh = starMesh(star, nodes);
    const width = withDerivatives ? star.length : 0;
    // The derivatives and their view each hold a complex number for every frequency, receiver and parameter.
    if (2 * band.frequencies.length * scene.receivers.length * width > compute.largestSystem("double") ** 2)
      throw tooLarge(
        "receivers",
        'their derivatives do not fit in "memoryLimit"; raise it, or use fewer, or a lower "degree"',
      );
    const [values, derivatives] = [1, width].map((own) =>
      zeroMatrix(2 * band.frequencies.length, own * scene.receivers.length),
    );
    const jumpsOf = shapeJumps(scene, mesh, width);
    // The right sides and what comes of them take room beside each matrix.
    const room = { count: 1, rows: 2 * nodes + scene.receivers.length, columns: 2 * nodes + 4 * width };
    for (const [from, to] of ranges(band.frequencies.length, compute.batchLength(room, band.precision))) {
      await compute.pause();
      const frequencies = band.frequencies.slice(from, to);
      const operators = createOperators(scene, mesh, frequencies, 1e-6 * band.accuracy);
      const half = (densities: Float64Array, which: 0 | 1, columns: number): Float64Array =>
        mapParts(densities, to - from, nodes * columns, (own) =>
          own.subarray((which * own.length) / 2, ((which + 1) * own.length) / 2),
        );
      const receive = async (matrix: RealMatrix, densities: Float64Array, columns: number): Promise<void> => {
        const outer = { width: columns, values: half(densities, 1, columns) };
        storeRows(matrix, from, await compute.multiply(operators.receivers, outer, request));
      };
      const factors = await compute.factor(operators.jumps, request);
      const differentiate = async (densities: Float64Array): Promise<void> => {
        const traces = await compute.multiply(operators.traces, { width: 1, values: half(densities, 0, 1) }, request);
        const jumps = mapParts(traces, to - from, 2 * nodes * width, (own, at) => jumpsOf(frequencies[at], own));
        await receive(derivatives, await factors.solve({ width, values: jumps }, false), width);
      };
      try {
        if (factors.status.some((status) => status !== REGULAR)) {
          values.entries.fill(Number.NaN);
          break;
        }
        const incident = frequencies.map((s, at) => incidentJumps(scene, mesh, s, band.amplitudes[from + at]));
        const densities = await factors.solve({ width: 1, values: concatenate(incident) }, false);
        await Promise.all([receive(values, densities, 1), withDerivatives && differentiate(densities)]);
      } finally {
        factors.dispose();
      }
    }
    work.unknowns = Math.max(work.unknowns, 2 * nodes);
    work.frequencies += band.frequencies.length;
    return { values, derivatives };
  }
}
