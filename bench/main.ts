/** `npm run bench`: prints the comparisons, and writes them to output/bench.json. */
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { openBrowser } from "../harness/browser.ts";
import { bundleModule } from "../scripts/bundle.js";
import { compareWithNumpyTs } from "./against-numpy-ts.ts";
import { compareWithScipy } from "./against-scipy.ts";
import type { Comparison } from "./comparison.ts";
import type { PageReport } from "./in-page.ts";
import { printTable } from "./table.ts";
import { measureFilm, measureMoreTimes } from "./waves.ts";

const REPORT = "output/bench.json";

function shown(value: unknown, digits = 3): string {
  return typeof value === "number" ? String(Number(value.toPrecision(digits))) : "-";
}

function comparisonRow({
  name,
  seconds,
  peerSeconds,
  target,
  mostMegabytes = Infinity,
  details,
}: Comparison): string[] {
  const ratio = peerSeconds && peerSeconds / seconds;
  const fits = Number(details.peakMegabytes ?? 0) < mostMegabytes;
  const isFast = !target || (ratio ?? 0) >= target;
  const verdict = target && !ratio ? "peer not installed" : isFast && fits ? "met" : "MISSED";
  const difference = typeof details.difference === "number" ? details.difference.toExponential(0) : "-";
  return [
    name,
    shown(seconds),
    shown(peerSeconds),
    shown(ratio),
    shown(target),
    shown(details.peakMegabytes),
    difference,
    verdict,
  ];
}

async function measureInChromium(): Promise<PageReport & { browser: string }> {
  const session = await openBrowser({ bench: await bundleModule("bench/in-page.ts") });
  try {
    return {
      browser: await session.page.browser().version(),
      ...(await session.call<PageReport>("/bench/main.js", "measure")),
    };
  } finally {
    await session.close();
  }
}

const machine = { processor: cpus()[0]?.model.trim(), cores: availableParallelism(), node: process.version };
console.log(`CPU back end, warm: ${machine.processor}, ${machine.cores} cores, Node ${machine.node}`);
const comparisons = [
  ...(await compareWithScipy()),
  await measureMoreTimes(),
  await measureFilm(),
  await compareWithNumpyTs(),
];
printTable(["", "seconds", "peer", "ratio", "target", "peak MB", "difference", ""], comparisons.map(comparisonRow));

const chromium = await measureInChromium();
console.log(
  `${chromium.browser}, adapter: ${chromium.adapter}${chromium.isSoftware ? " (software: says nothing of a real GPU)" : ""}`,
);
printTable(
  ["", "GPU seconds", "CPU seconds", "CPU / GPU"],
  chromium.rows.map(({ name, gpuSeconds, cpuSeconds }) => [
    name,
    shown(gpuSeconds),
    shown(cpuSeconds),
    shown(cpuSeconds / gpuSeconds, 2),
  ]),
);

mkdirSync("output", { recursive: true });
writeFileSync(
  `${REPORT}.part`,
  `${JSON.stringify({ date: new Date().toISOString(), machine, comparisons, chromium }, null, 2)}\n`,
);
renameSync(`${REPORT}.part`, REPORT);
console.log(`Wrote ${REPORT}`);
