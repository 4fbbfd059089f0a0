/** The wave problems of the benchmarks, and the measures that have no peer. */
import type { WaveProblem } from "bromwich";
import { prepareInPlane } from "../engine/wave/plane.ts";
import { readWave } from "../engine/wave/read.ts";
import { createScene } from "../engine/wave/scene.ts";
import { Job } from "../host/scheduler/job.ts";
import { withResources } from "../host/scheduler/resources.ts";
import { waveCase } from "../test/support/pulses.ts";
import { type Comparison, solveAlone } from "./comparison.ts";

const RECEIVERS = 60;

/** The scene of Qu and Ma (2025), whose kite is a sixth of the usual one. */
export function kiteProblem(size: number, times = 129): WaveProblem {
  const radius = size < 1 ? 2 : 2.5;
  const angles = Array.from({ length: RECEIVERS }, (_, at) => (2 * Math.PI * at) / RECEIVERS);
  return {
    kind: "wave",
    boundaries: [
      {
        shape: { type: "curve", x: `${size}*(cos(t) + 0.65*cos(2*t) - 0.65)`, y: `${size}*1.5*sin(t)` },
        condition: { penetrable: { speed: 0.7, ratio: 2 } },
      },
    ],
    incident: { source: [3 * Math.SQRT1_2, 3 * Math.SQRT1_2], signal: "sin(4*t)*exp(-1.6*(t - 3)^2)" },
    times: { from: 0, to: 15, count: times },
    points: angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]),
  };
}

/** The frequencies damping + 2πi l/period, for l below `count`, that the solver takes on the CPU. */
export function frequenciesOf(problem: WaveProblem): Promise<{ damping: number; period: number; count: number }> {
  return withResources({ backend: "cpu" }, async (resources) => {
    const scene = createScene(readWave(problem));
    const prepared = await prepareInPlane(new Job(resources, {}), scene);
    if (!prepared) throw new Error("The pulse does not arrive.");
    const { step, count, decay } = prepared.spectra.plan;
    return {
      damping: (scene.timeFactor * decay) / step,
      period: (step * count) / scene.timeFactor,
      count: prepared.nodes.length,
    };
  });
}

/** The peer is the same solve with a tenth of the times, so the target is the reciprocal of 1.5. */
export async function measureMoreTimes(): Promise<Comparison> {
  const few = await solveAlone(kiteProblem(1, 129), "none", 9, 10);
  const { seconds, values: _, ...details } = await solveAlone(kiteProblem(1, 1290), "none", 9, 10);
  return { name: "the kite at 1,290 times against 129", seconds, peerSeconds: few.seconds, target: 1 / 1.5, details };
}

export async function measureFilm(): Promise<Comparison> {
  const problem = {
    ...waveCase("modified-cq-ellipses-crescent-1").problem,
    times: { from: 0, to: 10, count: 200 },
    grid: { min: [-3, -3], max: [3, 3], size: [128, 128] },
  };
  const { seconds, values: _, ...details } = await solveAlone(problem, "none", 1, 0);
  return { name: "the crescent, 128 × 128 × 200", seconds, mostMegabytes: 1000, details };
}
