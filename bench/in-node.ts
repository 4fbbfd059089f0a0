/** The CPU back end in Node, against its peers. */
import { availableParallelism, cpus } from "node:os";
import { compareWithMpmath } from "./against-mpmath.ts";
import { compareWithNumpyTs } from "./against-numpy-ts.ts";
import { compareWithScipy } from "./against-scipy.ts";
import type { Comparison } from "./comparison.ts";
import { measureEigenmodes } from "./eigenmodes.ts";
import { measurePolygons } from "./polygons.ts";
import { measureSpace } from "./space.ts";
import { printTable } from "./table.ts";
import { measureMoreSteps } from "./volterra.ts";
import { measureFilm, measureMoreTimes } from "./waves.ts";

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
  const fits = Number(details.peakMegabytes ?? 0) < mostMegabytes && details.fits !== false;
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

/** Prints the table, and returns its figures. */
export async function compareInNode(): Promise<{ date: string; machine: object; comparisons: Comparison[] }> {
  const machine = { processor: cpus()[0]?.model.trim(), cores: availableParallelism(), node: process.version };
  console.log(`CPU back end, warm: ${machine.processor}, ${machine.cores} cores, Node ${machine.node}`);
  const comparisons = [
    ...(await compareWithScipy()),
    ...(await compareWithMpmath()),
    ...(await measureMoreSteps()),
    ...(await measurePolygons()),
    ...(await measureEigenmodes()),
    ...(await measureSpace()),
    await measureMoreTimes(),
    await measureFilm(),
    await compareWithNumpyTs(),
  ];
  printTable(["", "seconds", "peer", "ratio", "target", "peak MB", "difference", ""], comparisons.map(comparisonRow));
  return { date: new Date().toISOString(), machine, comparisons };
}
