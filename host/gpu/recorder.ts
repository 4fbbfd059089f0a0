/** Collects the dispatches of one piece of GPU work, and submits them in portions of bounded duration. */
import type { Request } from "../../engine/backend.ts";
import type { DeviceKernel } from "../../shaders/index.ts";
import { abortable } from "../abort.ts";
import type { GpuContext } from "./context.ts";
import { GpuFailure } from "./failures.ts";

/** The standard's flag values. Node has no global names for them. */
const USAGE = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, uniform: 0x40, storage: 0x80 };
const MAP_READ = 0x1;
const UNIFORM_WORDS = 64;
const ERROR_FILTERS: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];

export interface Dispatch {
  readonly kernel: DeviceKernel;
  /** The fields of the kernel's `Parameters`, in order. */
  readonly parameters: readonly number[];
  /** Bindings 1, 2, … */
  readonly buffers: readonly GPUBuffer[];
  readonly groups: readonly [x: number, y: number, z: number];
  /** Roughly, in real operations. */
  readonly cost: number;
}

export type Control = Pick<Request, "signal" | "onProgress">;

export class Recorder {
  readonly context: GpuContext;
  private readonly control: Control;
  private readonly buffers = new Set<GPUBuffer>();
  private dispatches: Dispatch[] = [];
  private complaints: Promise<GPUError | null>[] = [];

  constructor(context: GpuContext, control: Control) {
    this.context = context;
    this.control = control;
  }

  /** A storage buffer of zeros. */
  zeros(bytes: number): GPUBuffer {
    this.context.capacity(bytes);
    return this.create(bytes, USAGE.storage | USAGE.copySource | USAGE.copyTarget);
  }

  upload(values: Float32Array | Int32Array): GPUBuffer {
    const buffer = this.zeros(values.byteLength);
    // Deno crashes on writing an empty array.
    if (values.length === 0) return buffer;
    this.guarded(() => this.context.device.queue.writeBuffer(buffer, 0, values as Float32Array<ArrayBuffer>));
    return buffer;
  }

  /** The buffer outlives this recorder, and the caller destroys it. */
  keep(buffer: GPUBuffer): GPUBuffer {
    this.buffers.delete(buffer);
    return buffer;
  }

  dispatch(dispatch: Dispatch): void {
    if (dispatch.groups.every((count) => count > 0)) this.dispatches.push(dispatch);
  }

  /** Runs everything dispatched so far, and reads back the buffer's first bytes. */
  async read(source: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    await this.flush();
    return this.readAtOnce(source, bytes);
  }

  /** The same in a single submit, for work that is known to be short. */
  async readAtOnce(source: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    const dispatches = this.dispatches.splice(0);
    const pipelines = await this.pipelinesOf(dispatches);
    const staging = this.create(bytes, USAGE.mapRead | USAGE.copyTarget);
    const mapping = this.guarded(() => {
      const encoder = this.encode(dispatches, pipelines);
      encoder.copyBufferToBuffer(source, 0, staging, 0, bytes);
      this.context.device.queue.submit([encoder.finish()]);
      return staging.mapAsync(MAP_READ);
    });
    await this.hear(mapping);
    return this.guarded(() => staging.getMappedRange().slice(0, bytes));
  }

  /** Runs everything dispatched so far, for results that stay on the device. */
  async finish(): Promise<void> {
    await this.flush();
    await this.hear();
  }

  dispose(): void {
    for (const buffer of this.buffers) buffer.destroy();
    this.buffers.clear();
  }

  private create(bytes: number, usage: number): GPUBuffer {
    // Room for one element of any array, since an empty binding is an error.
    const buffer = this.guarded(() => this.context.device.createBuffer({ size: Math.max(bytes, 64), usage }));
    this.buffers.add(buffer);
    return buffer;
  }

  /** Error scopes are a stack shared by all users of the device, so nothing may wait inside one. */
  private guarded<Result>(action: () => Result): Result {
    const { device, lost } = this.context;
    lost.throwIfAborted();
    for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
    try {
      return action();
    } catch (error) {
      throw new GpuFailure(`The GPU refused the work: ${error}`);
    } finally {
      for (const _ of ERROR_FILTERS) this.complaints.push(device.popErrorScope().catch(() => null));
    }
  }

  private wait<Value>(promise: Promise<Value>): Promise<Value> {
    const failing = promise.catch((error: unknown) => {
      throw error instanceof GpuFailure ? error : new GpuFailure(`The GPU stopped answering: ${error}`);
    });
    return abortable(abortable(failing, this.context.lost), this.control.signal);
  }

  /** A refused call does not throw, and leaves zeros or stale data: its complaint must be heard first. */
  private async hear(work?: Promise<unknown>): Promise<void> {
    const [complaints] = await this.wait(Promise.all([Promise.all(this.complaints.splice(0)), work]));
    const complaint = complaints.find(Boolean);
    if (complaint) throw new GpuFailure(`The GPU refused the work: ${complaint.message}`);
  }

  private pipelinesOf(dispatches: readonly Dispatch[]): Promise<GPUComputePipeline[]> {
    return this.wait(Promise.all(dispatches.map(({ kernel }) => this.context.pipeline(kernel))));
  }

  /** Keeps at most two submits in flight, so that cancelling takes effect soon. */
  private async flush(): Promise<void> {
    const { context } = this;
    const dispatches = this.dispatches.splice(0);
    const pipelines = await this.pipelinesOf(dispatches);
    const total = dispatches.reduce((sum, { cost }) => sum + cost, 0);
    let previous: Promise<void> = Promise.resolve();
    let lastFinish = 0;
    let done = 0;
    for (let from = 0, to = 0; from < dispatches.length; from = to) {
      let cost = 0;
      do cost += dispatches[to++].cost;
      while (to < dispatches.length && cost + dispatches[to].cost <= context.submitCost);
      const start = performance.now();
      const current = this.submit(dispatches.slice(from, to), pipelines.slice(from, to)).then(() => {
        context.measured(cost, performance.now() - Math.max(start, lastFinish));
        lastFinish = performance.now();
        done += cost;
      });
      // If the wait below throws, nobody else hears this one.
      current.catch(() => undefined);
      await this.wait(previous);
      this.control.onProgress?.(done / total);
      previous = current;
    }
    await this.wait(previous);
  }

  private submit(dispatches: readonly Dispatch[], pipelines: readonly GPUComputePipeline[]): Promise<undefined> {
    const { queue } = this.context.device;
    return this.guarded(() => {
      queue.submit([this.encode(dispatches, pipelines).finish()]);
      return queue.onSubmittedWorkDone() as Promise<undefined>;
    });
  }

  private encode(dispatches: readonly Dispatch[], pipelines: readonly GPUComputePipeline[]): GPUCommandEncoder {
    const { device } = this.context;
    const encoder = device.createCommandEncoder();
    if (dispatches.length === 0) return encoder;
    const words = new Uint32Array(UNIFORM_WORDS * dispatches.length);
    const uniforms = this.create(words.byteLength, USAGE.uniform | USAGE.copyTarget);
    const pass = encoder.beginComputePass();
    dispatches.forEach(({ parameters, buffers, groups }, index) => {
      words.set(parameters, UNIFORM_WORDS * index);
      const own = { buffer: uniforms, offset: 4 * UNIFORM_WORDS * index, size: 4 * UNIFORM_WORDS };
      const entries = [own, ...buffers.map((buffer) => ({ buffer }))].map((resource, binding) => ({
        binding,
        resource,
      }));
      pass.setPipeline(pipelines[index]);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipelines[index].getBindGroupLayout(0), entries }));
      pass.dispatchWorkgroups(...groups);
    });
    pass.end();
    device.queue.writeBuffer(uniforms, 0, words);
    return encoder;
  }
}

/** Runs `action` with a recorder whose buffers are destroyed afterwards. */
export async function record<Result>(
  context: GpuContext,
  control: Control,
  action: (recorder: Recorder) => Promise<Result>,
): Promise<Result> {
  control.signal?.throwIfAborted();
  const recorder = new Recorder(context, control);
  try {
    return await action(recorder);
  } finally {
    recorder.dispose();
  }
}

/** Runs the parts one after another, each with its share of the progress. */
export async function recordParts<Result>(
  context: GpuContext,
  { signal, onProgress }: Control,
  parts: readonly (readonly [from: number, to: number])[],
  action: (recorder: Recorder, from: number, to: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, [from, to]] of parts.entries()) {
    const control = { signal, onProgress: (fraction: number) => onProgress?.((index + fraction) / parts.length) };
    results.push(await record(context, control, (recorder) => action(recorder, from, to)));
  }
  return results;
}
