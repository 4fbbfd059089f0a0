/** A solution's boundary values on refined curves, as the sources of its field. */
import { createNodes } from "../operator/batch.ts";
import type { FieldBatch } from "../operator/types.ts";
import type { Mesh } from "./mesh.ts";
import { ALONG_LEVEL, alongCurve, type CellCurves, type Interpolation, type Layer } from "./near-field.ts";

/** One curve at one level of refinement. */
export interface Trace {
  readonly mesh: Mesh;
  /** Complex [frequency][node][u, q], where q is the derivative along the normal into the field's cell. */
  readonly values: Float64Array;
}

export interface CurveSolution extends CellCurves {
  /** Complex κ for each frequency. */
  readonly wavenumbers: Float64Array;
  sample(curve: number, refinement: number): Trace;
}

export class Traces {
  private readonly solution: CurveSolution;
  private readonly frequencies: number;
  private readonly finest = new Map<number, Trace>();

  constructor(solution: CurveSolution) {
    this.solution = solution;
    this.frequencies = solution.wavenumbers.length / 2;
  }

  /** The scattered field is −S q + K u: monopoles −q and dipoles u. */
  sources(layers: readonly Layer[]): Pick<FieldBatch, "sources" | "strengths"> {
    const sources = createNodes(layers.reduce((total, { count }) => total + count, 0));
    const strengths = new Float64Array(4 * this.frequencies * sources.count);
    for (const { curve, level } of layers.toSorted((a, b) => b.level - a.level)) this.atLeast(curve, level);
    for (const { curve, patch, level, start, count } of layers) {
      const { mesh, values } = this.atLeast(curve, level);
      const spacing = mesh.count / this.solution.grids[curve].count;
      const stride = spacing / 2 ** level;
      const shares = patch.shares?.(level);
      const nodes = new Int32Array(count);
      const side = this.solution.sides[curve];
      for (let at = 0, node = (patch.first * spacing + mesh.count) % mesh.count; at < count; at++) {
        const to = start + at;
        const weight = stride * mesh.weights[node] * (shares ? shares[at] : 1);
        sources.weights[to] = weight;
        sources.positions[2 * to] = mesh.positions[2 * node];
        sources.positions[2 * to + 1] = mesh.positions[2 * node + 1];
        sources.vectors[2 * to] = side * weight * mesh.normals[2 * node];
        sources.vectors[2 * to + 1] = side * weight * mesh.normals[2 * node + 1];
        nodes[at] = node;
        node = node + stride < mesh.count ? node + stride : 0;
      }
      for (let frequency = 0; frequency < this.frequencies; frequency++) {
        for (let at = 0, to = 4 * (frequency * sources.count + start); at < count; at++, to += 4) {
          const from = 4 * (frequency * mesh.count + nodes[at]);
          strengths[to] = -values[from + 2];
          strengths[to + 1] = -values[from + 3];
          strengths[to + 2] = values[from];
          strengths[to + 3] = values[from + 1];
        }
      }
    }
    return { sources, strengths };
  }

  /** Complex [frequency][interpolation]: what the value and slope at each foot contribute. */
  atFeet(interpolations: readonly Interpolation[]): Float64Array {
    const shares = new Float64Array(2 * this.frequencies * interpolations.length);
    interpolations.forEach(({ curve, angle, onValue, onSlope }, index) => {
      const { mesh, values } = this.atLeast(curve, ALONG_LEVEL);
      const { nodes, weights } = alongCurve(mesh.angles, angle);
      nodes.forEach((node, at) => {
        for (let to = 2 * index, from = 4 * node; to < shares.length; to += 2 * interpolations.length) {
          shares[to] += weights[at] * (onValue * values[from] + onSlope * values[from + 2]);
          shares[to + 1] += weights[at] * (onValue * values[from + 1] + onSlope * values[from + 3]);
          from += 4 * mesh.count;
        }
      });
    });
    return shares;
  }

  /** Only each curve's finest trace is kept, since its nodes include those of the coarser ones. */
  private atLeast(curve: number, level: number): Trace {
    const known = this.finest.get(curve);
    if (known && known.mesh.count >= this.solution.grids[curve].count * 2 ** level) return known;
    const trace = this.solution.sample(curve, 2 ** level);
    this.finest.set(curve, trace);
    return trace;
  }
}
