/** A `file` shape to a `path` or a `mesh`. Only the readers of that kind are loaded. */
import { fileShapeSchema } from "../../engine/problem/file-shape.ts";
import { check } from "../../engine/problem/schema.ts";
import type { MeshShape, PathShape } from "../../engine/problem/types.ts";
import { endingOf, isMeshEnding } from "./formats.ts";
import type { ReadFile } from "./resolve-files.ts";
import { blamingFile } from "./text-file.ts";

/** Checks a `file` shape, which lies at `field` in its problem, and reads it. */
export async function loadFileShape(shape: unknown, field: string, read: ReadFile): Promise<PathShape | MeshShape> {
  const { path, contents } = check(fileShapeSchema, shape, field);
  return blamingFile(path, field, async () => {
    const ending = endingOf(path);
    const own = contents ?? (await read(path));
    if (isMeshEnding(ending)) return (await import("./mesh/read.ts")).readMesh(ending, own);
    return (await import("./outline.ts")).readOutline(ending, own);
  });
}
