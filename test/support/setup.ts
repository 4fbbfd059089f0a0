import { devNull } from "node:os";
import { findSwiftShader } from "../../harness/chromium.ts";

/** Gives Node's WebGPU a software adapter on Linux. Elsewhere it finds the system's own. */
export default async function setup() {
  const driver = process.platform === "linux" ? await findSwiftShader() : undefined;
  if (driver) process.env.VK_ICD_FILENAMES ??= driver;
  process.env.XDG_RUNTIME_DIR ||= devNull;
}
