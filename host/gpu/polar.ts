/** Dispatches the kernels of a polar strip. The rows of several matrices lie side by side in each line. */
import { ranges } from "../../engine/operator/batch.ts";
import { createBundler, longestStage, tabulateTurns } from "../../engine/operator/polar-layout.ts";
import { sliceStrip } from "../../engine/operator/strips.ts";
import type { PolarBatch } from "../../engine/operator/types.ts";
import { POLAR_MAP, POLAR_SAMPLE, POLAR_TURN } from "../../shaders/strips.ts";
import { DISPATCH_COST, type Slab, tableBytes, tabulate, windowOf } from "./assembly.ts";
import { MOST_GROUPS } from "./context.ts";
import { GpuCapacity } from "./failures.ts";
import type { Recorder } from "./recorder.ts";

/** Real operations. */
const SAMPLE_COST = 60;
const TURN_COST = 20;
/** Enough lines to fill a GPU. */
const USUAL_WORK_BYTES = 2 ** 25;
const bundle = createBundler(4, "single");

/** Writes matrices `from` up to `to` of each range. The slabs' tops count from the strip's. */
export function writePolar(
  recorder: Recorder,
  batch: PolarBatch,
  runs: readonly [from: number, to: number][],
  slabs: readonly Slab[],
): void {
  const { rows, columns } = batch;
  const points = batch.distances.length / rows;
  const longest = longestStage(batch);
  if (longest > 8 * MOST_GROUPS)
    throw new GpuCapacity(`A polar rule on the GPU has at most ${8 * MOST_GROUPS} points.`);
  const samples = [batch.distances, batch.weights].map((values) => recorder.upload(new Float32Array(values)));
  const maps = batch.maps.map(bundle).map((own) => ({
    bundles: own.starts.length - 1,
    rowCost: 4 * own.values.length,
    buffers: [own.starts, own.rows, own.columns, own.values as Float32Array].map((part) => recorder.upload(part)),
  }));
  const turns = tabulateTurns(batch);
  const phases = [turns.slots, new Float32Array(turns.phases)].map((part) => recorder.upload(part));
  const matrixBytes = 8 * longest * (rows + 1);
  const matrixCost = rows * Math.max(SAMPLE_COST * points, ...maps.map(({ rowCost }) => rowCost));
  const fitting = recorder.context.capacity(Math.max(matrixBytes, tableBytes(batch.kernel)));
  const together = Math.max(
    1,
    Math.floor(Math.min(batch.count, fitting, USUAL_WORK_BYTES / matrixBytes, DISPATCH_COST / matrixCost)),
  );
  const work = [0, 1].map(() => recorder.zeros(together * matrixBytes));

  for (const [from, to] of cutRuns(runs, together)) {
    const count = to - from;
    const width = Math.ceil((count * rows) / 2);
    recorder.dispatch({
      kernel: POLAR_SAMPLE,
      parameters: [rows, points, 2 * width, Number(batch.layer === "double")],
      buffers: [...tabulate(recorder, 3, sliceStrip(batch, from, to).kernel), ...samples, work[0]],
      groups: [Math.ceil(rows / 16), Math.ceil(points / 8), count],
      cost: SAMPLE_COST * count * rows * points,
    });
    for (const [stage, { bundles, rowCost, buffers }] of maps.entries()) {
      recorder.dispatch({
        kernel: POLAR_MAP,
        parameters: [bundles, width],
        buffers: [...buffers, work[stage % 2], work[1 - (stage % 2)]],
        groups: [Math.ceil(width / 16), Math.ceil(bundles / 8), 1],
        cost: count * rows * rowCost,
      });
    }
    for (const slab of slabs) {
      const { height, words } = windowOf(slab, columns, { matrix: from, row: 0, column: 0, rows });
      recorder.dispatch({
        kernel: POLAR_TURN,
        parameters: [...words, rows, 2 * width, turns.width],
        buffers: [...phases, work[maps.length % 2], slab.buffer],
        groups: [Math.ceil(columns / 32), Math.ceil(height / 8), count],
        cost: TURN_COST * count * height * columns,
      });
    }
  }
}

/** The same matrices, in ranges of at most `longest`. */
export function cutRuns(runs: readonly [from: number, to: number][], longest: number): [from: number, to: number][] {
  return runs.flatMap(([start, end]) =>
    ranges(end - start, longest).map(([from, to]): [number, number] => [start + from, start + to]),
  );
}
