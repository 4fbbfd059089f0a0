/** Puts what each file holds in its place, since the engine reads no files. The readers load only if there is one. */
import { MAX_BOUNDARIES } from "../../engine/problem/limits.ts";
import { isRecord } from "../../engine/problem/wording.ts";

/** The bytes of a file that a problem names. A file that cannot be had throws a `BromwichError` saying why. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

/** The problem is never changed. Whatever else is wrong with it is left for the engine to report. */
export async function resolveFiles<Problem>(problem: Problem, read: ReadFile): Promise<Problem> {
  if (!isRecord(problem)) return problem;
  async function resolve(holder: unknown, key: string, field: string): Promise<unknown> {
    if (!isRecord(holder)) return holder;
    const shape = holder[key];
    if (!isRecord(shape) || shape.type !== "file") return holder;
    const { loadFileShape } = await import("./shape-file.ts");
    return { ...holder, [key]: await loadFileShape(shape, `${field}.${key}`, read) };
  }
  const changes: Record<string, unknown> = {};
  if (Array.isArray(problem.boundaries) && problem.boundaries.length <= MAX_BOUNDARIES) {
    const boundaries: unknown[] = [];
    for (const [index, boundary] of problem.boundaries.entries()) {
      boundaries.push(await resolve(boundary, "shape", `boundaries[${index}]`));
    }
    changes.boundaries = boundaries;
  }
  if (problem.initial !== undefined) changes.initial = await resolve(problem.initial, "within", "initial");
  const { kind, data, receivers } = problem;
  const isNamed = isRecord(data) && (data.path !== undefined || data.contents !== undefined);
  if (kind === "inverse-scattering" && isNamed && Array.isArray(receivers) && receivers.length > 0) {
    const { loadTraces } = await import("./traces/file.ts");
    Object.assign(changes, await loadTraces(problem, receivers.length, read));
  }
  return { ...problem, ...changes };
}
