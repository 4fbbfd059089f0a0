/** Runs the kernel checks on a WebGPU device with the default limits. Bundled for Chromium and Deno. */
import { referenceBackend } from "../../engine/reference/backend.ts";
import { CpuBackend } from "../../host/cpu/backend.ts";
import { Pool } from "../../host/cpu/pool.ts";
import { describeAdapter } from "../../host/gpu/device.ts";
import { startBackend } from "../../host/gpu/start.ts";
import { withScaling } from "../../host/scheduler/scaling.ts";
import { CHECKS } from "./checks.ts";

/** Small and lopsided workgroups, which would show a race or a stride that the usual ones hide. */
const TILINGS = {
  usual: undefined,
  small: { panel: 8, rowLanes: 2, lanes: 4, tile: 2 },
  tall: { panel: 16, rowLanes: 16, lanes: 8, tile: 8 },
};

export const OTHER_TILINGS = ["small", "tall"];
export const TILED_CHECKS = Object.keys(CHECKS).filter((name) =>
  /size (2|31|64),|matrix products|assembly in plane|held operator/.test(name),
);

const cpu = new CpuBackend(new Pool(2));
const backends = {};
let device: GPUDevice;

export async function open() {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error("There is no WebGPU adapter.");
  device = await adapter.requestDevice();
  return { adapter: describeAdapter(adapter.info), binding: device.limits.maxStorageBufferBindingSize };
}

/** As text, since JSON has no NaN. */
export async function measureGpu(name: string, peer: "cpu" | "reference", tiling = "usual") {
  backends[tiling] ??= withScaling(await startBackend(device, { tiling: TILINGS[tiling] }));
  return String(await CHECKS[name].measure(backends[tiling], "single", peer === "cpu" ? cpu : referenceBackend));
}

export async function measureCpu(name: string, precision) {
  return String(await CHECKS[name].measure(cpu, precision, referenceBackend));
}
