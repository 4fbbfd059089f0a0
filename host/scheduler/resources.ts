/** What a solver keeps warm between jobs: the worker pool and the GPU. */
import { BromwichError } from "../../engine/errors.ts";
import { CpuBackend } from "../cpu/backend.ts";
import { Pool } from "../cpu/pool.ts";
import type { BackendChoice, SolverOptions } from "../options.ts";
import { coreCount } from "../platform.ts";
import { GpuSlot } from "./gpu-slot.ts";

const DEFAULT_MEMORY_LIMIT = 2 ** 29;
/** A contour has a few dozen frequencies, so more workers than this would mostly wait. */
const MOST_DEFAULT_THREADS = 16;

export class Resources {
  readonly options: SolverOptions;
  readonly backend: BackendChoice;
  readonly memoryLimit: number;
  readonly cpu: CpuBackend;
  readonly slot: GpuSlot;
  closed = false;

  constructor(options: SolverOptions) {
    this.options = options;
    this.backend = options.backend ?? "auto";
    this.memoryLimit = options.memoryLimit ?? DEFAULT_MEMORY_LIMIT;
    this.cpu = new CpuBackend(new Pool(options.threads ?? Math.min(coreCount(), MOST_DEFAULT_THREADS)));
    this.slot = new GpuSlot(this.backend === "gpu", options.device);
  }

  checkOpen(): void {
    if (this.closed) throw new BromwichError("disposed", "The solver was disposed.");
  }

  close(): void {
    this.closed = true;
    this.cpu.pool.close();
    this.slot.close();
  }
}

/** Runs `action` with resources that last just as long. */
export async function withResources<Result>(
  options: SolverOptions,
  action: (resources: Resources) => Promise<Result>,
): Promise<Result> {
  const resources = new Resources(options);
  try {
    return await action(resources);
  } finally {
    resources.close();
  }
}
