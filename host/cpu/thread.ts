/** One worker, in Node or a browser, that performs one task at a time. */
import { nextTurn, nodeModule } from "../platform.ts";
import type { Reply, Task } from "./tasks.ts";

export interface Thread {
  /** False where no worker could be started, so that tasks run on the caller's thread. */
  readonly isWorker: boolean;
  /** The buffers in `transfer` are given away. Rejects if the worker dies. */
  perform(task: Task, transfer: ArrayBuffer[]): Promise<Reply>;
  stop(): void;
}

interface Port {
  post(task: Task, transfer: ArrayBuffer[]): void;
  /** An idle worker must not keep Node alive. */
  setBusy(busy: boolean): void;
  stop(): void;
}

function openPort(receive: (message: Reply) => void, fail: (error: Error) => void): Port {
  const threads = typeof Worker === "undefined" ? nodeModule("node:worker_threads") : undefined;
  if (threads) {
    // The parent's flags, such as --input-type, may not apply to a file.
    const worker = new threads.Worker(new URL("./worker.js", import.meta.url), { execArgv: [] });
    worker.on("message", receive).on("error", fail);
    worker.on("exit", () => fail(new Error("A worker stopped.")));
    return {
      post: (task, transfer) => worker.postMessage(task, transfer),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      stop: () => void worker.terminate(),
    };
  }
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = (event: MessageEvent<Reply>) => receive(event.data);
  worker.onerror = (event) => fail(new Error(event.message ?? "A worker did not load."));
  return {
    post: (task, transfer) => worker.postMessage(task, transfer),
    setBusy: () => undefined,
    stop: () => worker.terminate(),
  };
}

async function startWorker(): Promise<Thread> {
  let waiting: { resolve(reply: Reply): void; reject(error: Error): void } | undefined;
  let failure: Error | undefined;
  const port = openPort(
    (reply) => waiting?.resolve(reply),
    (error) => {
      failure ??= error;
      waiting?.reject(error);
    },
  );
  const nextMessage = (): Promise<Reply> => {
    port.setBusy(true);
    return new Promise<Reply>((resolve, reject) => {
      waiting = { resolve, reject };
    }).finally(() => port.setBusy(false));
  };
  await nextMessage();
  return {
    isWorker: true,
    async perform(task, transfer) {
      if (failure) throw failure;
      port.post(task, transfer);
      return nextMessage();
    },
    stop: port.stop,
  };
}

async function startInPlace(): Promise<Thread> {
  const run = (await import("./tasks.ts")).createRunner();
  return { isWorker: false, perform: (task) => nextTurn().then(() => run(task)), stop: () => undefined };
}

/** A page may forbid workers, or load this library from another origin; the work is then done in place. */
export function startThread(): Promise<Thread> {
  return startWorker().catch(startInPlace);
}
