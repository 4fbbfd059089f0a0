/** The life of what stays in a back end: factors and held matrices. */
import type { Backend, Request } from "../../engine/backend.ts";
import { BromwichError } from "../../engine/errors.ts";

interface Resident {
  dispose(): void;
}

/** One copy on each back end that is asked for it, so that what was lost with a device is made again. */
export class Copies<Own extends Resident> {
  private readonly copies = new Map<Backend, Promise<Own>>();
  private readonly make: (backend: Backend, request: Request) => Promise<Own>;

  constructor(make: (backend: Backend, request: Request) => Promise<Own>) {
    this.make = make;
  }

  on(backend: Backend, request: Request): Promise<Own> {
    const copy = this.copies.get(backend) ?? this.make(backend, request);
    this.copies.set(backend, copy);
    copy.catch(() => this.copies.delete(backend));
    return copy;
  }

  dispose(): void {
    for (const copy of this.copies.values()) copy.then((own) => own.dispose()).catch(() => undefined);
  }
}

/** Lets the work under way finish before `free` is called, once, and refuses later work. */
export class Lease {
  private readonly working = new Set<Promise<unknown>>();
  private readonly free: () => void;
  private isOver = false;

  constructor(free: () => void) {
    this.free = free;
  }

  async use<Result>(action: () => Promise<Result>): Promise<Result> {
    if (this.isOver) throw new BromwichError("disposed", "These matrices were disposed.");
    const work = action();
    this.working.add(work);
    return work.finally(() => this.working.delete(work));
  }

  end(): void {
    if (this.isOver) return;
    this.isOver = true;
    if (this.working.size === 0) this.free();
    else void Promise.allSettled(this.working).then(this.free);
  }
}
