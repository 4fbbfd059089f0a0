/** A solution's boundary values on refined curves, as the sources of its field. */
import { complex, divide, interleave } from "../numerics/complex.ts";
import { resample } from "../numerics/periodic.ts";
import { createNodes } from "../operator/batch.ts";
import type { Nodes } from "../operator/types.ts";
import { onCurve, sampleMesh } from "../quadrature/mesh.ts";
import { ALONG_LEVEL, alongCurve, type Interpolation, type TargetPlan } from "../quadrature/near-field.ts";
import { type Boundary, sampleBoundary } from "./boundary.ts";
import type { Setting } from "./setting.ts";
import type { WindowSolution } from "./window.ts";

/** One curve at one level of refinement. */
interface Trace {
  readonly boundary: Boundary;
  /** For each frequency, the complex unknown at the nodes. */
  readonly unknowns: readonly Float64Array[];
}

export class Traces {
  private readonly setting: Setting;
  private readonly solved: WindowSolution;
  private readonly drive: number;
  private readonly solution: Float64Array;
  /** 1/s, the transform of the data's switching on. */
  private readonly steps: Float64Array;
  private readonly finest = new Map<number, Trace>();

  constructor(setting: Setting, solved: WindowSolution, drive: number, solution: Float64Array) {
    this.setting = setting;
    this.solved = solved;
    this.drive = drive;
    this.solution = solution;
    this.steps = interleave(solved.plan.contour.nodes.map((node) => divide(complex(1), node)));
  }

  /** The scattered field is −S q + K u: monopoles −q and dipoles u. */
  sources(plan: TargetPlan): { sources: Nodes; strengths: Float64Array } {
    const sources = createNodes(plan.sourceCount);
    const strengths = new Float64Array(2 * this.steps.length * sources.count);
    for (const { curve, level } of plan.layers.toSorted((a, b) => b.level - a.level)) this.atLeast(curve, level);
    for (const { curve, level, start, count } of plan.layers) {
      const trace = this.atLeast(curve, level);
      const { mesh } = trace.boundary;
      const stride = mesh.count / count;
      for (let at = 0, node = 0; at < count; at++, node += stride) {
        sources.weights[start + at] = stride * mesh.weights[node];
        for (let axis = 0; axis < 2; axis++) {
          sources.positions[2 * (start + at) + axis] = mesh.positions[2 * node + axis];
          sources.vectors[2 * (start + at) + axis] = stride * mesh.weights[node] * mesh.normals[2 * node + axis];
        }
        this.accumulate(trace, node, 0, -1, strengths, 4 * (start + at), 4 * sources.count);
        this.accumulate(trace, node, 1, 0, strengths, 4 * (start + at) + 2, 4 * sources.count);
      }
    }
    return { sources, strengths };
  }

  /** Complex [frequency][interpolation]: what the value and slope at each foot contribute. */
  atFeet(interpolations: readonly Interpolation[]): Float64Array {
    const transforms = new Float64Array(this.steps.length * interpolations.length);
    interpolations.forEach(({ curve, angle, onValue, onSlope }, index) => {
      const trace = this.atLeast(curve, ALONG_LEVEL);
      const { nodes, weights } = alongCurve(trace.boundary.mesh.angles, angle);
      nodes.forEach((node, at) => {
        this.accumulate(
          trace,
          node,
          onValue * weights[at],
          onSlope * weights[at],
          transforms,
          2 * index,
          2 * interpolations.length,
        );
      });
    });
    return transforms;
  }

  /** Adds onValue u + onSlope q at a node to `out`, from `first` on and `stride` apart for each frequency. */
  private accumulate(
    trace: Trace,
    node: number,
    onValue: number,
    onSlope: number,
    out: Float64Array,
    first: number,
    stride: number,
  ): void {
    const { unknown, given } = trace.boundary;
    const { steps } = this;
    const onUnknown = onValue * unknown.values[node] + onSlope * unknown.slopes[node];
    const onStep = onValue * given[this.drive].values[node] + onSlope * given[this.drive].slopes[node];
    if (onUnknown === 0 && onStep === 0) return;
    for (let frequency = 0, at = first; frequency < trace.unknowns.length; frequency++, at += stride) {
      out[at] += onUnknown * trace.unknowns[frequency][2 * node] + onStep * steps[2 * frequency];
      out[at + 1] += onUnknown * trace.unknowns[frequency][2 * node + 1] + onStep * steps[2 * frequency + 1];
    }
  }

  /** Only each curve's finest trace is kept, since its nodes include those of the coarser ones. */
  private atLeast(curve: number, level: number): Trace {
    const known = this.finest.get(curve);
    if (known && known.boundary.mesh.count >= this.solved.grids[curve].count * 2 ** level) return known;
    const trace = this.sample(curve, 2 ** level);
    this.finest.set(curve, trace);
    return trace;
  }

  private sample(curve: number, refinement: number): Trace {
    const { mesh } = this.solved.boundary;
    const boundary = sampleBoundary(this.setting, sampleMesh([this.solved.grids[curve]], refinement), [curve]);
    const unknowns = this.solved.plan.contour.nodes.map((_, frequency) => {
      const own = this.solution.subarray(2 * frequency * mesh.count, 2 * (frequency + 1) * mesh.count);
      return resample(onCurve(mesh, curve, own), boundary.mesh.count);
    });
    return { boundary, unknowns };
  }
}
