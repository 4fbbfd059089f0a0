/** Reads the problem from a file or from standard input. */
import { type BigIntStats, createReadStream, fstatSync, statSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import { BromwichError } from "../../engine/errors.ts";
import { checkFileSize, readProblemFile } from "../readers/problem-file.ts";
import { messageOf } from "./failures.ts";

export interface Input {
  readonly problem: unknown;
  /** Identifies the file, so that no output replaces it. */
  readonly stats: BigIntStats;
}

async function readBytes(path: string, signal: AbortSignal): Promise<Buffer> {
  const stream = path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of addAbortSignal(signal, stream)) {
    length += chunk.length;
    checkFileSize(length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readInput(path: string, signal: AbortSignal): Promise<Input> {
  try {
    const stats = path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    if (stats.isDirectory()) throw new Error("this is a folder, not a problem file");
    checkFileSize(Number(stats.size));
    return { problem: readProblemFile(await readBytes(path, signal)), stats };
  } catch (error) {
    const code = error instanceof BromwichError ? error.code : "invalid-input";
    throw new BromwichError(code, `${path === "-" ? "standard input" : path}: ${messageOf(error)}`);
  }
}
