/** Fits every node of a window's contour, and refines until the estimate is within what is allowed. */
import type { Compute } from "../backend.ts";
import { type BromwichError, tooLarge } from "../errors.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { concatenate, ranges } from "../operator/batch.ts";
import { formatCount } from "../problem/wording.ts";
import type { Corner } from "./corners.ts";
import { allowedMisfits, errorsOf, excessOf, gainsOf } from "./estimate.ts";
import { type DriveFit, fitFrequency } from "./fit.ts";
import { expansionsOf, firstLayout, type Layout, refineLayout, sizeOf } from "./layout.ts";
import { createPanels, type Panel, ROWS_PER_TERM } from "./panels.ts";
import type { Scene } from "./scene.ts";
import type { Expansion } from "./series.ts";
import type { Window } from "./windows.ts";

/** A layout made ready to fit. */
interface Attempt {
  readonly layout: Layout;
  readonly expansions: readonly Expansion[];
  readonly panels: readonly Panel[];
  readonly rows: number;
  readonly columns: number;
}

interface NodeFit extends Attempt {
  readonly drives: readonly DriveFit[];
}

export interface WindowLayout extends Window {
  /** The part of the tolerance that is left for the misfits. */
  readonly allowed: number;
  /** For each node. */
  readonly attempts: readonly Attempt[];
}

export interface WindowFit {
  readonly fits: readonly NodeFit[];
  /** Complex [node][boundary]. */
  readonly rates: Float64Array;
  readonly error: number;
  readonly solves: number;
  readonly ranOutOfMemory: boolean;
}

/** A node is given up after this many refinements in a row that fail to halve its error. */
const MOST_FAILURES = 2;
/** A refinement that leaves more than this of the error is slow. */
const SLOW = 0.1;
/** A centre seldom has fewer terms. */
const CENTRE_TERMS = 8;

export function mostUnknowns(compute: Compute): number {
  return Math.floor(compute.largestSystem("double") / Math.sqrt(ROWS_PER_TERM));
}

export function tooManyUnknowns(need: string): BromwichError {
  const limit = "more than memoryLimit holds with their collocation points";
  return tooLarge("boundaries", `the method "lightning" needs ${need} unknowns, ${limit}; use method "auto".`);
}

/** Nothing if it does not fit in memory. */
function prepare(compute: Compute, scene: Scene, corners: readonly Corner[], layout: Layout): Attempt | undefined {
  const columns = sizeOf(corners, layout);
  if (columns > mostUnknowns(compute)) return undefined;
  const expansions = expansionsOf(corners, layout);
  const panels = createPanels(scene, corners, expansions, layout.kappa);
  const rows = sum(panels.map(({ count }) => count));
  return rows * columns > compute.largestSystem("double") ** 2
    ? undefined
    : { layout, expansions, panels, rows, columns };
}

/** Lays out each node for an equal share of the tolerance, and refuses the problem if one cannot fit in memory. */
export async function layOutWindow(
  compute: Compute,
  scene: Scene,
  corners: readonly Corner[],
  planned: Window,
  tolerance: number,
): Promise<WindowLayout> {
  const { contour, contourError } = planned;
  const allowed = Math.max(tolerance - contourError, contourError);
  const most = mostUnknowns(compute);
  const attempts: Attempt[] = [];
  for (const [node, gains] of gainsOf(scene, planned).entries()) {
    await compute.pause();
    const misfits = allowedMisfits(gains, allowed / contour.nodes.length);
    const layout = firstLayout(scene, corners, contour.nodes[node], misfits, most / CENTRE_TERMS);
    if (!layout) throw tooManyUnknowns(`over ${formatCount(most)}`);
    const attempt = prepare(compute, scene, corners, layout);
    if (!attempt) throw tooManyUnknowns(`about ${formatCount(sizeOf(corners, layout))}`);
    attempts.push(attempt);
  }
  return { ...planned, allowed, attempts };
}

export async function fitWindow(
  compute: Compute,
  scene: Scene,
  corners: readonly Corner[],
  planned: WindowLayout,
  onProgress: (fraction: number) => void,
): Promise<WindowFit> {
  const { contour, allowed, attempts } = planned;
  const share = allowed / attempts.length;
  const best: NodeFit[] = [];
  let gains = gainsOf(scene, planned);
  const errorOf = (node: number, { drives }: NodeFit): number => largest(errorsOf(gains[node], drives).flat());
  let pending = attempts.map((attempt, node) => ({ node, attempt, failures: 0 }));
  let [solves, ranOutOfMemory] = [0, false];
  for (let round = 0; ; round++) {
    const [rows, columns] = (["rows", "columns"] as const).map((side) =>
      Math.max(1, ...pending.map(({ attempt }) => attempt[side])),
    );
    const outcomes: { node: number; fit: NodeFit; failures: number; isSlow: boolean }[] = [];
    for (const [from, to] of ranges(
      pending.length,
      compute.batchLength({ count: pending.length, rows, columns }, "double"),
    )) {
      await Promise.all(
        pending.slice(from, to).map(async ({ node, attempt, failures }) => {
          const drives = await fitFrequency(compute, scene, contour.nodes[node], attempt.expansions, attempt.panels);
          const fit = { ...attempt, drives };
          const left = best[node] ? errorOf(node, fit) / errorOf(node, best[node]) : 0;
          if (left < 1) best[node] = fit;
          outcomes.push({ node, fit, failures: left < 0.5 ? 0 : failures + 1, isSlow: left > SLOW });
          // Each round is taken to be three quarters of what remains.
          onProgress(1 - 0.25 ** round * (1 - (0.75 * outcomes.length) / pending.length));
        }),
      );
    }
    solves += pending.length;
    const rates = concatenate(best.map(({ drives }) => drives[0].rates));
    gains = gainsOf(scene, planned, rates);
    const parts = best.map(({ drives }, node) => errorsOf(gains[node], drives).flat());
    const error = largest(parts[0].map((_, at) => sum(parts.map((own) => own[at]))));
    pending = [];
    for (const { node, fit, failures, isSlow } of error > allowed ? outcomes : []) {
      if (!(errorOf(node, best[node]) > share) || failures >= MOST_FAILURES) continue;
      await compute.pause();
      const excess = excessOf(gains[node], fit.drives, share);
      const attempt = prepare(
        compute,
        scene,
        corners,
        refineLayout(scene, corners, fit.layout, fit.panels, excess, isSlow),
      );
      if (!attempt) ranOutOfMemory = true;
      else if (attempt.columns > fit.columns) pending.push({ node, attempt, failures });
    }
    if (pending.length === 0) return { fits: best, rates, error, solves, ranOutOfMemory };
  }
}
