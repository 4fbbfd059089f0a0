/**
 * Looks for a WebGPU adapter in a child process. On Linux, Dawn prints warnings and source locations straight to
 * standard error for each Vulkan driver that it rejects, and only another process's output can be held back.
 */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { BromwichError } from "../../engine/errors.ts";
import { openDevice } from "../gpu/device.ts";
import { messageOf } from "./failures.ts";

/** The hidden subcommand that the child runs. */
export const PROBE_COMMAND = "probe-adapter";

type Finding = { readonly isSoftware: boolean } | { readonly reason: string };

export async function runProbe(): Promise<void> {
  let finding: Finding;
  try {
    const { device, close } = await openDevice(true);
    finding = { isSoftware: device.adapterInfo?.isFallbackAdapter === true };
    close();
  } catch (error) {
    finding = { reason: messageOf(error) };
  }
  process.stdout.write(JSON.stringify(finding));
}

/** Rejects with `no-gpu` if it is already clear that `openDevice` would. */
export async function requireAdapter(allowSoftware: boolean, signal: AbortSignal): Promise<void> {
  if (process.platform !== "linux") return;
  let finding: Finding;
  let warning: string | undefined;
  try {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [process.argv[1], PROBE_COMMAND], {
      signal,
    });
    finding = JSON.parse(stdout);
    warning = /^Warning: (.+)/m.exec(stderr)?.[1];
  } catch {
    // A probe that could not run proves nothing, so the solver is left to look for itself.
    return signal.throwIfAborted();
  }
  if ("reason" in finding) {
    throw new BromwichError("no-gpu", warning ? `${finding.reason} The driver says: ${warning}` : finding.reason);
  }
  if (finding.isSoftware && !allowSoftware) throw new BromwichError("no-gpu", "The only adapter is a software one.");
}
