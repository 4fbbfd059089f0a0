import type { FileContents, MeshShape } from "../../../engine/problem/types.ts";
import { checkFileSize, SHAPE_FILE_MEBIBYTES } from "../file-size.ts";
import type { MeshEnding } from "../formats.ts";
import { readGmsh } from "./gmsh/file.ts";
import { readObj } from "./obj.ts";
import { readStl } from "./stl.ts";

const READERS = { ".stl": readStl, ".obj": readObj, ".msh": readGmsh };

/** The mesh as the file has it. It is checked and repaired when a problem is read. */
export function readMesh(ending: MeshEnding, contents: FileContents): MeshShape {
  const own = contents instanceof ArrayBuffer ? new Uint8Array(contents) : contents;
  checkFileSize(own.length, SHAPE_FILE_MEBIBYTES);
  return READERS[ending](own);
}
