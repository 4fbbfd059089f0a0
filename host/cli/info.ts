/** `bromwich info`: what this machine offers the solver. */

import { printable } from "../../engine/problem/wording.ts";
import { abortable } from "../abort.ts";
import { describeAdapter, type OpenDevice, openDevice } from "../gpu/device.ts";
import { startBackend } from "../gpu/start.ts";
import { withResources } from "../scheduler/resources.ts";
import { FORMAT_VERSION } from "../writers/json.ts";
import { listFacts } from "../writers/summary.ts";
import { requireAdapter } from "./adapter-probe.ts";
import { messageOf } from "./failures.ts";
import { print } from "./output.ts";

const LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxComputeWorkgroupStorageSize",
  "maxComputeInvocationsPerWorkgroup",
] as const;

const ADVICE =
  "A GPU needs the optional webgpu package and a driver for Vulkan, Metal or Direct3D 12. The CPU solves every problem without one.";

interface Adapter {
  readonly available: true;
  readonly adapter: string;
  readonly software: boolean;
  readonly limits: Readonly<Record<string, number>>;
  readonly selfTest: { readonly passed: boolean; readonly reason?: string };
}

type GpuReport = Adapter | { readonly available: false; readonly reason: string; readonly advice: string };

async function examine({ device, close }: OpenDevice): Promise<Adapter> {
  try {
    return {
      available: true,
      adapter: describeAdapter(device.adapterInfo),
      software: device.adapterInfo?.isFallbackAdapter === true,
      limits: Object.fromEntries(LIMITS.map((name) => [name, device.limits[name]])),
      selfTest: await startBackend(device, { cautious: false }).then(
        () => ({ passed: true }),
        (error) => ({ passed: false, reason: messageOf(error) }),
      ),
    };
  } finally {
    close();
  }
}

function findGpu(signal: AbortSignal): Promise<GpuReport> {
  return requireAdapter(true, signal)
    .then(() => openDevice(true))
    .then(examine, (error) => ({ available: false, reason: messageOf(error), advice: ADVICE }));
}

function gpuFacts(gpu: GpuReport): [label: string, value: string][] {
  if (!gpu.available)
    return [
      ["WebGPU", `none. ${gpu.reason}`],
      ["", gpu.advice],
    ];
  return [
    ["WebGPU", gpu.adapter],
    ["Adapter type", gpu.software ? "software, which is slower than the CPU back end" : "hardware"],
    ...LIMITS.map((name, index): [string, string] => [index === 0 ? "Limits" : "", `${name} ${gpu.limits[name]}`]),
    ["Self-test", gpu.selfTest.passed ? "passed" : `failed. ${gpu.selfTest.reason}`],
  ];
}

export async function runInfo(version: string, asJson: boolean, signal: AbortSignal): Promise<void> {
  const gpu = await abortable(findGpu(signal), signal);
  const threads = await withResources({}, async ({ cpu }) => cpu.pool.size);
  const auto = gpu.available && !gpu.software && gpu.selfTest.passed ? "gpu" : "cpu";
  const node = process.versions.node;
  const facts = listFacts([
    ["Bromwich", `${version}, on Node ${node}`],
    ...gpuFacts(gpu),
    ["CPU threads", String(threads)],
    ["auto takes", auto],
  ]);
  const report = { formatVersion: FORMAT_VERSION, version, node, gpu, cpu: { threads }, auto };
  const text = asJson ? JSON.stringify(report, undefined, 2) : facts.map(printable).join("\n");
  await print(process.stdout, [`${text}\n`], signal);
}
