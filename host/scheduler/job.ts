/** Schedules one job's dense work: picks the back end and the precision, sizes batches, and survives a failing GPU. */
import type {
  Backend,
  Compute,
  Factors,
  Fits,
  Held,
  JobOptions,
  Precision,
  Request,
  Vectors,
} from "../../engine/backend.ts";
import { BromwichError } from "../../engine/errors.ts";
import type { BatchShape, DenseBatch, FieldBatch, MatrixBatch, Strips } from "../../engine/operator/types.ts";
import type { BackendReport, Diagnostics, Warning } from "../../engine/result.ts";
import type { BesselFunction } from "../../engine/special/bessel.ts";
import { abortable } from "../abort.ts";
import { GpuCapacity, GpuFailure, GpuUntrusted } from "../gpu/failures.ts";
import { createPacer } from "../pacing.ts";
import type { Gpu } from "./gpu-slot.ts";
import { Copies, Lease } from "./lifetime.ts";
import { refineFactors } from "./refinement.ts";
import type { Resources } from "./resources.ts";
import { withScaling } from "./scaling.ts";

/** Larger batches gain nothing, and this much fits any device's binding. */
const USUAL_BATCH_BYTES = 2 ** 27;
/** The host's data for each row of a matrix: near corrections and vectors. */
const ROW_BYTES = 1024;
const ENTRY_BYTES: Readonly<Record<Precision, number>> = { single: 8, double: 16 };
const IN_PLACE: BackendReport = Object.freeze({ name: "cpu", precision: "double", threads: 1 });

export class Job implements Compute {
  readonly warnings: Warning[] = [];
  private readonly resources: Resources;
  private readonly options: JobOptions;
  /** The GPU that did this job's latest float32 work. */
  private gpu: Gpu | undefined;
  private wantsGpu: boolean;
  private readonly culprits = new Set<object>();
  private usedDouble = false;
  private hasCpuWork = false;
  private stalled = false;
  private fraction = 0;
  /** What held strips have left of the memory limit. */
  private readonly room: { bytes: number };
  private readonly pace = createPacer();

  constructor(resources: Resources, options: JobOptions) {
    this.resources = resources;
    this.options = options;
    this.room = { bytes: resources.memoryLimit };
    this.wantsGpu = resources.backend !== "cpu";
  }

  async factor(batch: MatrixBatch, request: Request): Promise<Factors> {
    const { cpu } = this.resources;
    const own = this.cancellable(request);
    if (request.precision === "single") return this.supervise(await this.singleFactors(batch, own));
    this.usedDouble = true;
    if (!(await this.findGpu(own.signal))) return this.supervise(await cpu.factor(batch, own));
    const onStall = (): void => {
      this.stalled = true;
      const message = "A matrix was too ill conditioned for float32 factors, and was solved in float64 on the CPU.";
      this.warn({ code: "refinement-stalled", message });
    };
    const rough = await this.singleFactors(batch, { ...own, precision: "single" });
    return this.supervise(await refineFactors(batch, rough, cpu, onStall, own.signal));
  }

  multiply(batch: MatrixBatch, vectors: Vectors, request: Request): Promise<Float64Array> {
    return this.route(request, (backend, own) => backend.multiply(batch, vectors, own));
  }

  async hold(strips: Strips, request: Request): Promise<Held> {
    const { holdWithin } = await import("./holding.ts");
    const entryBytes = ENTRY_BYTES[request.precision];
    return holdWithin(this.room, entryBytes, strips, this.cancellable(request), (part, own) =>
      this.holdPart(part, own),
    );
  }

  evaluate(batch: FieldBatch, request: Request): Promise<Float64Array> {
    return this.route(request, (backend, own) => backend.evaluate(batch, own));
  }

  bessel(which: BesselFunction, points: Float64Array, request: Request): Promise<Float64Array> {
    return this.route(request, (backend, own) => backend.bessel(which, points, own));
  }

  leastSquares(batch: DenseBatch, right: Vectors, cutoff: number, request?: Omit<Request, "precision">): Promise<Fits> {
    this.noteCpuWork();
    return this.resources.cpu.leastSquares(batch, right, cutoff, this.cancellable({ ...request, precision: "double" }));
  }

  get demandsGpu(): boolean {
    return this.resources.backend === "gpu";
  }

  noteCpuWork(): void {
    this.usedDouble = this.hasCpuWork = true;
  }

  async favoursSingle(): Promise<boolean> {
    return (await this.findGpu(this.options.signal)) !== undefined;
  }

  capacity(precision: Precision): number {
    return Math.floor(this.resources.memoryLimit / ENTRY_BYTES[precision]);
  }

  largestSystem(precision: Precision): number {
    return Math.floor(Math.sqrt(this.capacity(precision)));
  }

  batchLength({ rows, columns }: BatchShape, precision: Precision): number {
    const { memoryLimit, cpu } = this.resources;
    const bytes = rows * (columns * ENTRY_BYTES[precision] + ROW_BYTES);
    const wanted = cpu.pool.size * Math.max(1, Math.floor(USUAL_BATCH_BYTES / bytes / cpu.pool.size));
    return Math.max(1, Math.min(wanted, Math.floor(memoryLimit / bytes)));
  }

  async pause(): Promise<void> {
    await this.pace();
    this.options.signal?.throwIfAborted();
    this.resources.checkOpen();
  }

  report(fraction: number, stage: string): void {
    this.fraction = Math.min(1, Math.max(this.fraction, fraction));
    this.options.onProgress?.({ fraction: this.fraction, stage });
  }

  warn(warning: Warning): void {
    if (!this.warnings.some(({ code }) => code === warning.code)) this.warnings.push(warning);
  }

  /** What did the work. A job that needed none still fails if it demanded a GPU and there is none. */
  async describe(): Promise<BackendReport> {
    const { resources, gpu } = this;
    const precision = !this.usedDouble ? "single" : gpu && !this.stalled ? "refined" : "double";
    if (resources.backend === "gpu" && !gpu) this.gpu = await this.findGpu(this.options.signal);
    if (resources.cpu.pool.ranInPlace) {
      this.warn({
        code: "no-workers",
        message:
          "No worker could be started, so the calling thread did the CPU's work. A content-security policy must have " +
          "'self' or blob: in worker-src; with Trusted Types it needs blob:, and bromwich in trusted-types.",
      });
    }
    // A GPU that was asked for, and found, may have had no part in the work.
    if (this.gpu && (gpu || !this.hasCpuWork)) return { name: "gpu", precision, adapter: this.gpu.adapter };
    return { name: "cpu", precision, threads: resources.cpu.pool.size };
  }

  /** The GPU that this job should use now, if any. */
  private async findGpu(signal?: AbortSignal): Promise<Gpu | undefined> {
    while (this.wantsGpu) {
      try {
        return await abortable(this.resources.slot.acquire(), signal);
      } catch (error) {
        const absent = error instanceof BromwichError && error.code === "no-gpu";
        if (error instanceof GpuFailure) this.failed(error, error);
        else if (!absent && !(error instanceof GpuUntrusted)) throw error;
        else if (this.culprits.size > 0) this.leaveGpu("gpu-lost", "The GPU failed, and no other could be opened.");
        else if (this.resources.backend === "gpu") throw absent ? error : new BromwichError("no-gpu", error.message);
        else if (absent) this.wantsGpu = false;
        else this.leaveGpu("gpu-self-test", error.message);
      }
    }
    return undefined;
  }

  private cancellable(request: Request): Request {
    return { ...request, signal: request.signal ?? this.options.signal };
  }

  /** The job's signal cancels the factors' solves too, and solves under way finish before the factors are freed. */
  private supervise(factors: Factors): Factors {
    const lease = new Lease(() => factors.dispose());
    return {
      status: factors.status,
      solve: (right, transposed, signal = this.options.signal) =>
        lease.use(() => factors.solve(right, transposed, signal)),
      dispose: () => lease.end(),
    };
  }

  /** WebGPU has no float64, so products and fields at that precision are the CPU's. */
  private route<Result>(
    request: Request,
    action: (backend: Backend, request: Request) => Promise<Result>,
  ): Promise<Result> {
    const own = this.cancellable(request);
    if (request.precision === "single")
      return this.inSingle((backend) => action(withScaling(backend), own), own.signal);
    this.usedDouble = true;
    return action(this.resources.cpu, own);
  }

  private leaveGpu(code: string, reason: string): void {
    this.wantsGpu = false;
    this.gpu = undefined;
    this.warn({ code, message: `${reason} The CPU did the work.` });
  }

  /** One more try on a new device, and then the CPU. Work in parallel may report the same culprit twice. */
  private failed(culprit: object, { message }: GpuFailure): void {
    if (this.culprits.add(culprit).size > 1) this.leaveGpu("gpu-lost", message);
    else this.warn({ code: "gpu-restarted", message: `${message} The work was started again.` });
  }

  private async inSingle<Result>(action: (backend: Backend) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    for (let gpu = await this.findGpu(signal); gpu; gpu = await this.findGpu(signal)) {
      try {
        const result = await action(gpu.backend);
        this.gpu = gpu;
        return result;
      } catch (error) {
        this.resources.checkOpen();
        if (error instanceof GpuCapacity) this.leaveGpu("gpu-too-small", error.message);
        else if (error instanceof GpuUntrusted) {
          if (this.demandsGpu) throw new BromwichError("no-gpu", error.message);
          this.leaveGpu("gpu-self-test", error.message);
        } else if (error instanceof GpuFailure) {
          this.resources.slot.discard(gpu);
          this.failed(gpu, error);
        } else throw error;
      }
    }
    return action(this.resources.cpu);
  }

  /** Factors that are made again, from the inputs on the host, if the back end that holds them is lost. */
  private async singleFactors(batch: MatrixBatch, request: Request): Promise<Factors> {
    const copies = new Copies((backend, own) => withScaling(backend).factor(batch, own));
    const { status } = await this.inSingle((backend) => copies.on(backend, request), request.signal);
    return {
      status,
      solve: (right, transposed, signal) =>
        this.inSingle(
          async (backend) =>
            (await copies.on(backend, { precision: "single", signal })).solve(right, transposed, signal),
          signal,
        ),
      dispose: () => copies.dispose(),
    };
  }

  /** Routed like a product, and made again from the strips like factors. */
  private async holdPart(strips: Strips, request: Request): Promise<Held> {
    if (request.precision === "double") return this.route(request, (backend, own) => backend.hold(strips, own));
    const copies = new Copies((backend, own) => withScaling(backend).hold(strips, own));
    await this.inSingle((backend) => copies.on(backend, request), request.signal);
    return {
      multiply: (values, signal) =>
        this.inSingle(
          async (backend) => (await copies.on(backend, { precision: "single", signal })).multiply(values, signal),
          signal,
        ),
      dispose: () => copies.dispose(),
    };
  }
}

export async function runJob<Result extends object>(
  resources: Resources,
  options: JobOptions,
  action: (compute: Compute) => Promise<Result>,
  isDense = true,
): Promise<Result & Pick<Diagnostics, "warnings" | "backend">> {
  options.signal?.throwIfAborted();
  resources.checkOpen();
  const job = new Job(resources, options);
  const result = await action(job);
  return { ...result, backend: isDense ? await job.describe() : IN_PLACE, warnings: job.warnings };
}
