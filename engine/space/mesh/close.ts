import { invalidInput } from "../../errors.ts";
import type { MeshShape } from "../../problem/types.ts";
import type { ClosedMesh } from "./types.ts";

export function closeMesh(_shape: MeshShape, field: string): ClosedMesh {
  throw invalidInput(field, "meshes are not supported");
}
