#!/usr/bin/env node
/** The `bromwich` command: runs a subcommand, and turns its outcome into one message and an exit status. */
import { constants, devNull } from "node:os";
import { CommanderError } from "commander";
import { BromwichError } from "../../engine/errors.ts";
import { printable } from "../../engine/problem/wording.ts";
import { messageOf } from "./failures.ts";
import { createProgram } from "./program.ts";

const FAILED = 1;
const BAD_INPUT = 2;
const GRACE_MILLISECONDS = 2000;

/** The first signal cancels the work and sets the shell's usual status for it. A second one ends the process. */
function cancelOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort();
      // A read or write that is blocked on a pipe cannot be cancelled, and would keep the process alive.
      setTimeout(() => process.kill(process.pid, name), GRACE_MILLISECONDS).unref();
    });
  }
  return controller.signal;
}

function complain(message: string): void {
  process.stderr.write(`bromwich: ${printable(message)}\n`);
}

function report(error: unknown): number {
  if (!(error instanceof CommanderError)) {
    complain(messageOf(error));
    return error instanceof BromwichError && ["invalid-input", "too-large"].includes(error.code) ? BAD_INPUT : FAILED;
  }
  if (error.exitCode === 0) return 0;
  if (error.code !== "commander.help") complain(error.message.replace(/^error: /, "").replace("\n(Did", " (Did"));
  return BAD_INPUT;
}

// Mesa's drivers print an error if they have nowhere to look for a display. None is needed, and none is found there.
process.env.XDG_RUNTIME_DIR ||= devNull;
// Each write learns of its own failure; unheard, the event would end the process with a stack trace.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

const signal = cancelOnSignals();
try {
  await createProgram(signal).parseAsync();
} catch (error) {
  if (!signal.aborted) process.exitCode = report(error);
  // Output that a stalled reader has not taken would hold up the exit.
  else if (process.stdout.writableLength > 0) process.exit();
}
