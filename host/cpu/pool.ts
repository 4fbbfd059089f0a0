/** Hands tasks to whichever worker is free. Workers start when there is work for them. */
import { BromwichError } from "../../engine/errors.ts";
import { abortable } from "../abort.ts";
import type { Task } from "./tasks.ts";
import { startThread, type Thread } from "./thread.ts";

export interface Seat {
  readonly thread: Promise<Thread>;
  busy: boolean;
}

/** A task, built only once a worker is free for it so that few copies of the data exist at once. */
export type TaskMaker = (seat: Seat) => { readonly task: Task; readonly transfer: readonly ArrayBufferView[] };

interface Job {
  readonly make: TaskMaker;
  /** The worker that holds the data, if it must be that one. */
  readonly seat?: Seat;
  readonly signal?: AbortSignal;
  resolve(values: Float64Array): void;
  reject(reason: unknown): void;
}

export class Pool {
  readonly size: number;
  /** Whether any task had to run on the caller's thread. */
  ranInPlace = false;
  private seats: Seat[] = [];
  private turn = 0;
  private queue: Job[] = [];
  private readonly closing = new AbortController();

  constructor(size: number) {
    this.size = size;
  }

  /** Whether every worker has a task. */
  get isBusy(): boolean {
    return this.seats.filter(({ busy }) => busy).length === this.size;
  }

  run(make: TaskMaker, signal?: AbortSignal, seat?: Seat): Promise<Float64Array> {
    const result = new Promise<Float64Array>((resolve, reject) => {
      this.closing.signal.throwIfAborted();
      this.queue.push({ make, seat, signal, resolve, reject });
      this.advance();
    });
    return abortable(result, signal);
  }

  /** Frees what a worker keeps under the key. One that has stopped keeps nothing. */
  release(key: number, seat: Seat): void {
    this.run(() => ({ task: { type: "release", key }, transfer: [] }), undefined, seat).catch(() => undefined);
  }

  /** Some different workers, taken in turn so that small pieces of work do not all go to the same. */
  takeSeats(count: number): Seat[] {
    this.closing.signal.throwIfAborted();
    while (this.seats.length < count && this.vacancy());
    return Array.from({ length: count }, () => this.seats[this.turn++ % this.seats.length]);
  }

  /** Starts every worker ahead of its first task. */
  warm(): void {
    while (this.vacancy());
  }

  close(): void {
    this.closing.abort(new BromwichError("disposed", "The solver was disposed."));
    for (const job of this.queue.splice(0)) job.reject(this.closing.signal.reason);
    for (const { thread } of this.seats.splice(0)) void thread.then(({ stop }) => stop());
  }

  private vacancy(): Seat | undefined {
    if (this.seats.length >= this.size || this.closing.signal.aborted) return undefined;
    this.seats.push({ thread: startThread(), busy: false });
    return this.seats.at(-1);
  }

  private advance(): void {
    this.queue = this.queue.filter((job) => {
      if (job.signal?.aborted) return false;
      const seat = job.seat ?? this.seats.find(({ busy }) => !busy) ?? this.vacancy();
      if (!seat || seat.busy) return true;
      seat.busy = true;
      this.perform(job, seat)
        .finally(() => {
          seat.busy = false;
          this.advance();
        })
        .then(job.resolve, job.reject);
      return false;
    });
  }

  private async perform(job: Job, seat: Seat): Promise<Float64Array> {
    const thread = await seat.thread;
    job.signal?.throwIfAborted();
    this.ranInPlace ||= !thread.isWorker;
    const { task, transfer } = job.make(seat);
    const buffers = transfer.map(({ buffer }) => buffer as ArrayBuffer);
    const reply = await abortable(thread.perform(task, buffers), this.closing.signal).catch((error: unknown) => {
      // The worker is gone; a later task starts a new one.
      this.seats = this.seats.filter((other) => other !== seat);
      throw error;
    });
    if ("values" in reply) return reply.values;
    throw reply.code ? new BromwichError(reply.code, reply.message) : new Error(reply.message);
  }
}
