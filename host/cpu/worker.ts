/** The worker's entry point, built into one self-contained file. */
import { nodeModule } from "../platform.ts";
import { createRunner, type Reply, type Task } from "./tasks.ts";

const run = createRunner();
const parent = typeof self === "undefined" ? nodeModule("node:worker_threads")?.parentPort : undefined;

function send(reply: Reply | "ready"): void {
  const transfer = reply !== "ready" && "values" in reply ? [reply.values.buffer as ArrayBuffer] : [];
  if (parent) parent.postMessage(reply, transfer);
  else self.postMessage(reply, { transfer });
}

if (parent) parent.on("message", async (task: Task) => send(await run(task)));
else self.onmessage = async (event: MessageEvent<Task>) => send(await run(event.data));
send("ready");
