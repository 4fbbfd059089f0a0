/** A wave's result, in either dimension and by any method. */
import type { Compute, JobOptions, JobRunner } from "../backend.ts";
import { ranges } from "../operator/batch.ts";
import { type Solved, Viewer, type Wanted } from "./fields.ts";
import type { Spot } from "./scene.ts";
import type { WaveResult } from "./types.ts";

/** Reads what `evaluate` and `frames` are asked for. With `isWhole`, it must fit in one output. */
export type RequestReader<Where> = (
  request: unknown,
  isWhole: boolean,
) => { places: Wanted<Where>; times: Float64Array };

/** The solves' share of the progress, for this many places. */
export function solvingShare(count: number): number {
  return 0.95 / (1 + count / 5000);
}

export async function waveResult<Where extends Spot>(
  compute: Compute,
  run: JobRunner,
  solved: Solved<Where>,
  wanted: Wanted<Where>,
  readRequest: RequestReader<Where>,
): Promise<Omit<WaveResult, "warnings" | "backend">> {
  const share = solvingShare(wanted.count);
  const fields = await new Viewer(solved, wanted, false).fields(compute, solved.scene.model.times.slice(), (fraction) =>
    compute.report(share + (1 - share) * fraction, "evaluating"),
  );
  compute.report(1, "done");
  return {
    kind: "wave" as const,
    ...fields,
    work: solved.solution.work(),
    async evaluate(request: unknown, own: JobOptions = {}) {
      const { places, times } = readRequest(request, true);
      return run(own, async (again) => {
        const found = await new Viewer(solved, places, false).fields(again, times, (done) =>
          again.report(done, "evaluating"),
        );
        again.report(1, "done");
        return found;
      });
    },
    async *frames(request: unknown, own: JobOptions = {}) {
      const { places, times } = readRequest(request, false);
      const viewer = new Viewer(solved, places, true);
      for (const [from, to] of ranges(times.length, viewer.pieceLength)) {
        yield await run(own, (again) =>
          viewer.fields(again, times.slice(from, to), (done) =>
            again.report((from + done * (to - from)) / times.length, "evaluating"),
          ),
        );
      }
    },
  };
}
