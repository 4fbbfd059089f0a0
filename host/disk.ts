/** Reads the file that a shape names from disk, where there is one. */
import { printable } from "../engine/problem/wording.ts";
import { nodeModule } from "./platform.ts";
import { malformed } from "./readers/faults.ts";
import { checkFileSize, SHAPE_FILE_MEBIBYTES } from "./readers/file-size.ts";

function refuse(error: NodeJS.ErrnoException): never {
  throw malformed(
    error.code === "ENOENT" ? "there is no such file" : `the file cannot be read: ${printable(error.message)}`,
  );
}

/** Relative to the working folder. Only an ordinary file is opened, since a pipe or a device may never end. */
export async function readFromDisk(path: string): Promise<Uint8Array> {
  const files = nodeModule("node:fs/promises");
  if (!files) throw malformed('there is no disk to read here; give the file\'s text or bytes as "contents"');
  const stats = await files.stat(path).catch(refuse);
  if (!stats.isFile()) throw malformed(stats.isDirectory() ? "this is a folder" : "this is not an ordinary file");
  checkFileSize(stats.size, SHAPE_FILE_MEBIBYTES);
  return files.readFile(path).catch(refuse);
}
