/** Writes text or bytes as they are produced, never faster than they are taken. */
import { chmodSync, closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { BromwichError } from "../../engine/errors.ts";
import { abortable } from "../abort.ts";
import { nextTurn } from "../platform.ts";
import { codeOf, messageOf } from "./failures.ts";
import { type Target, temporaryIn } from "./targets.ts";

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** Each write is followed by a turn of the event loop, without which Ctrl-C would go unheard. */
async function pour(
  chunks: Chunks,
  write: (chunk: string | Uint8Array) => unknown,
  signal: AbortSignal,
): Promise<void> {
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    await write(chunk);
    await nextTurn();
  }
  signal.throwIfAborted();
}

function writeStream(stream: NodeJS.WriteStream, chunks: Chunks, signal: AbortSignal): Promise<void> {
  const write = (chunk: string | Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));
  return abortable(pour(chunks, write, signal), signal);
}

/** The file is either untouched or complete. One that exists keeps its permissions. */
async function replaceFile({ path, stats }: Target, chunks: Chunks, signal: AbortSignal): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = temporaryIn(dirname(path));
  const descriptor = openSync(temporary, "wx");
  try {
    try {
      if (stats) chmodSync(temporary, Number(stats.mode) & 0o777);
      await pour(chunks, (chunk) => writeFileSync(descriptor, chunk), signal);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

async function explained(name: string, writing: Promise<void>): Promise<void> {
  try {
    await writing;
  } catch (error) {
    // A reader that closes the pipe, as `head` does, has all that it wants.
    if (codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET") return;
    if (error instanceof BromwichError) throw error;
    throw new Error(`cannot write ${name}: ${messageOf(error)}`);
  }
}

export function print(stream: NodeJS.WriteStream, chunks: Chunks, signal: AbortSignal): Promise<void> {
  return explained(
    stream === process.stdout ? "standard output" : "standard error",
    writeStream(stream, chunks, signal),
  );
}

export function writeTarget(target: Target, chunks: Chunks, signal: AbortSignal): Promise<void> {
  const { name, path, stats, stream } = target;
  if (stream) return print(stream, chunks, signal);
  const isDeviceOrPipe = stats !== undefined && !stats.isFile();
  return explained(name, isDeviceOrPipe ? writeFile(path, chunks, { signal }) : replaceFile(target, chunks, signal));
}
