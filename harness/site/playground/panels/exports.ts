/** Downloads, and the link to share. */
import { byId, download } from "../../dom.ts";
import type { Stage } from "../canvas/stage.ts";
import { writeAddress } from "../model/address.ts";
import type { Fields } from "../model/draft.ts";
import type { Client } from "../solver/client.ts";
import { faultOf, type Job } from "../solver/protocol.ts";
import { notify } from "./notice.ts";

function fileNameOf({ title }: Fields): string {
  const words = typeof title === "string" ? title.toLowerCase().match(/[\p{L}\d]+/gu) : null;
  return words?.slice(0, 6).join("-").slice(0, 60) ?? "problem";
}

async function share(text: string): Promise<void> {
  if (!(await writeAddress(text))) return notify("This problem is too long for a link. Download it instead.", true);
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied. It holds the whole problem.");
  } catch {
    notify("Copy the address from the address bar. It holds the whole problem.");
  }
}

export function startExports(stage: Stage, client: Client, job: () => Job): void {
  const { draft } = stage;
  const makers: Readonly<Record<string, readonly [ending: string, make: () => Promise<Blob | null>]>> = {
    png: [".png", () => stage.snapshot()],
    svg: [".svg", () => client.call("write", { job: job(), format: "svg" })],
    vtp: [".vtp", () => client.call("write", { job: job(), format: "vtp" })],
    vti: [".vti", () => client.call("write", { job: job(), format: "vti" })],
    csv: [".csv", () => client.call("write", { job: job(), format: "csv" })],
    result: ["-result.json", () => client.call("write", { job: job(), format: "json" })],
    problem: [".json", async () => new Blob([draft.text], { type: "application/json" })],
  };
  for (const [id, [ending, make]] of Object.entries(makers)) {
    byId(`download-${id}`).addEventListener("click", async () => {
      const name = fileNameOf(draft.problem) + ending;
      try {
        const blob = await make();
        if (blob) download(name, blob);
      } catch (error) {
        notify(`Nothing was downloaded. ${faultOf(error).message}`, true);
      }
    });
  }
  byId("share").addEventListener("click", () => share(draft.text));
}
