/** What lasts as long as a device: its pipelines, its measured speed, and whether it is lost. */
import { DEFAULT_TILING, type DeviceKernel, kernelSource, type Tiling } from "../../shaders/index.ts";
import { abortable } from "../abort.ts";
import { GpuCapacity, GpuFailure } from "./failures.ts";

/** Far below the two seconds after which a system may reset the GPU. */
const SUBMIT_MILLISECONDS = 75;
/** Element numbers must fit in u32, and huge buffers fail more often than they help. */
const LARGEST_BUFFER = 2 ** 30;
export const MOST_GROUPS = 65535;

export interface ContextOptions {
  readonly tiling?: Tiling;
  /** Makes shorter submits, in case a watchdog ended an earlier device. */
  readonly cautious?: boolean;
}

const losses = new WeakMap<GPUDevice, AbortSignal>();

/** One for each device: an app's device outlives many contexts, and a promise never lets go of a listener. */
function lossOf(device: GPUDevice): AbortSignal {
  const known = losses.get(device);
  if (known) return known;
  const losing = new AbortController();
  losses.set(device, losing.signal);
  void device.lost.then(({ message }) => losing.abort(new GpuFailure(`The GPU device was lost. ${message}`.trim())));
  return losing.signal;
}

export class GpuContext {
  readonly device: GPUDevice;
  readonly tiling: Tiling;
  readonly bindingBytes: number;
  /** Aborts with a `GpuFailure` when the device is lost, or this context is closed. */
  readonly lost: AbortSignal;
  private readonly losing = new AbortController();
  private readonly submitMilliseconds: number;
  /** Real operations per millisecond. It starts at a software adapter's speed. */
  private rate = 3e5;
  private readonly pipelines = new Map<DeviceKernel, Promise<GPUComputePipeline>>();

  constructor(device: GPUDevice, options: ContextOptions = {}) {
    const { maxStorageBufferBindingSize, maxBufferSize, maxComputeInvocationsPerWorkgroup } = device.limits;
    // Compatibility mode allows only 128 invocations.
    const narrow: Tiling = { ...DEFAULT_TILING, rowLanes: 4, lanes: 8 };
    this.device = device;
    this.tiling = options.tiling ?? (maxComputeInvocationsPerWorkgroup >= 256 ? DEFAULT_TILING : narrow);
    this.bindingBytes = Math.min(maxStorageBufferBindingSize, maxBufferSize, LARGEST_BUFFER);
    this.submitMilliseconds = options.cautious ? SUBMIT_MILLISECONDS / 4 : SUBMIT_MILLISECONDS;
    this.lost = this.losing.signal;
    const closed = new Promise((resolve) => this.lost.addEventListener("abort", resolve, { once: true }));
    abortable(closed, lossOf(device)).catch((failure: unknown) => this.losing.abort(failure));
  }

  /** Stops the work under way, which on an app's own device nothing else would. */
  close(): void {
    this.losing.abort(new GpuFailure("The GPU was given up."));
  }

  /** How many operations one submit should hold. */
  get submitCost(): number {
    return this.rate * this.submitMilliseconds;
  }

  /** Believes a slow submit at once and a fast one by steps. A small submit measures only the latency. */
  measured(cost: number, milliseconds: number): void {
    if (cost < this.submitCost / 4 && milliseconds < this.submitMilliseconds) return;
    this.rate = Math.max(1e4, Math.min(cost / Math.max(milliseconds, 0.1), 4 * this.rate));
  }

  pipeline(kernel: DeviceKernel): Promise<GPUComputePipeline> {
    let pipeline = this.pipelines.get(kernel);
    if (!pipeline) {
      pipeline = this.compile(kernel);
      this.pipelines.set(kernel, pipeline);
    }
    return pipeline;
  }

  /** How many items fit one binding and one dispatch, given the bytes of each in the largest buffer. */
  capacity(itemBytes: number): number {
    if (itemBytes <= this.bindingBytes) return Math.min(MOST_GROUPS, Math.floor(this.bindingBytes / itemBytes));
    const [needed, allowed] = [itemBytes, this.bindingBytes].map((bytes) => Math.ceil(bytes / 2 ** 20));
    throw new GpuCapacity(`One array needs ${needed} MiB, and this GPU device binds at most ${allowed} MiB.`);
  }

  private async compile(kernel: DeviceKernel): Promise<GPUComputePipeline> {
    const { device } = this;
    const name = typeof kernel === "string" ? kernel : kernel.name;
    device.pushErrorScope("validation");
    const module = device.createShaderModule({ label: name, code: kernelSource(kernel, this.tiling) });
    const complaint = device.popErrorScope().catch(() => null);
    try {
      return await device.createComputePipelineAsync({
        label: name,
        layout: "auto",
        compute: { module, entryPoint: "main" },
      });
    } catch (error) {
      throw new GpuFailure(`The ${name} kernel does not compile: ${(await complaint)?.message ?? error}`);
    }
  }
}
