/** Reads the problem from a file or from standard input, and the shape files that it names. */
import { type BigIntStats, createReadStream, fstatSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { addAbortSignal } from "node:stream";
import { BromwichError } from "../../engine/errors.ts";
import { readFromDisk } from "../disk.ts";
import { checkFileSize, PROBLEM_FILE_MEBIBYTES } from "../readers/file-size.ts";
import { readProblemFile } from "../readers/problem-file.ts";
import { resolveFiles } from "../readers/resolve-files.ts";
import { messageOf } from "./failures.ts";

export interface Input {
  /** With its shape files read. */
  readonly problem: unknown;
  /** These identify the files, so that no output replaces one. */
  readonly stats: BigIntStats;
  readonly shapeStats: readonly BigIntStats[];
}

async function readBytes(path: string, signal: AbortSignal): Promise<Buffer> {
  const stream = path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of addAbortSignal(signal, stream)) {
    length += chunk.length;
    checkFileSize(length, PROBLEM_FILE_MEBIBYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readProblem(path: string, signal: AbortSignal): Promise<Omit<Input, "shapeStats">> {
  try {
    const stats = path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    if (stats.isDirectory()) throw new Error("this is a folder, not a problem file");
    checkFileSize(Number(stats.size), PROBLEM_FILE_MEBIBYTES);
    return { problem: readProblemFile(await readBytes(path, signal)), stats };
  } catch (error) {
    const code = error instanceof BromwichError ? error.code : "invalid-input";
    throw new BromwichError(code, `${path === "-" ? "standard input" : path}: ${messageOf(error)}`);
  }
}

/** Shape files lie relative to the problem file, or for standard input to the working folder. */
export async function readInput(path: string, signal: AbortSignal): Promise<Input> {
  const { problem, stats } = await readProblem(path, signal);
  const shapeStats: BigIntStats[] = [];
  async function readShapeFile(name: string): Promise<Uint8Array> {
    const file = resolve(dirname(path), name);
    const bytes = await readFromDisk(file);
    shapeStats.push(statSync(file, { bigint: true }));
    return bytes;
  }
  return { problem: await resolveFiles(problem, readShapeFile), stats, shapeStats };
}
