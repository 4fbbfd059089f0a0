/** Puts a path in place of each file shape, since the engine reads no files. The readers load only if there is one. */
import { MAX_BOUNDARIES } from "../../engine/problem/limits.ts";
import { isRecord } from "../../engine/problem/wording.ts";

/** The bytes of the file that a shape names. A file that cannot be had throws a `BromwichError` saying why. */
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
  return { ...problem, ...changes };
}
