/** Marches at least twice, so that the last solution has a rougher one to be judged by. */
import type { Compute } from "../../backend.ts";
import { BromwichError } from "../../errors.ts";
import { largest, plus } from "../../numerics/arrays.ts";
import { LOOSEST_AIM } from "../../unresolved.ts";
import { createMesh, type Filling, type Mesh, type Plan } from "./meshes.ts";
import type { Marched, OnProgress, Setting } from "./types.ts";

export interface Judged {
  readonly plan: Plan;
  readonly marched: Marched;
  /** Absent if there was no room for two. */
  readonly rougher?: Marched;
  /** The error over the difference between the two: away from the boundaries, and near them. */
  readonly factors: readonly number[];
  /** Two meshes may agree by chance, so the error is taken to fall at most one order faster than it should. */
  readonly leastError?: number;
  /** Whether the two have different meshes. */
  readonly isRefined: boolean;
  /** Why there is nothing better. */
  readonly shortfall: string;
  readonly marches: number;
}

/** The error of a solution, in the units of the tolerance. */
export type Measure = (judged: Judged) => Promise<number>;

export interface Task {
  readonly compute: Compute;
  readonly setting: Setting;
  readonly filling: Filling;
  readonly measure: Measure;
  readonly onProgress: OnProgress;
}

/** The tolerance over the cut-off's threshold, as the paper advises. */
const MARGIN = 100;
const ROUGHER = 10;
const TIGHTER = 30;
const FINEST_ACCURACY = 1e-15;
const MOST_MARCHES = 4;

/** Nothing if it is too large. */
async function attempt<Result>(action: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof BromwichError && error.code === "too-large") return undefined;
    throw error;
  }
}

/** Each march takes a share of the progress that is left. */
function marchIn({ onProgress }: Task, plan: Plan, index: number, left: number): Promise<Marched> {
  return plan.march((done) => onProgress(1 - left ** index * (1 - done * (1 - left))));
}

/** On a fixed mesh, the error is that of the cut-off, the quadrature and rounding. */
export async function solveOnMesh(task: Task, mesh: Mesh): Promise<Judged> {
  const { tolerance } = task.setting.model;
  const accuracy = Math.max(FINEST_ACCURACY, task.setting.aim / MARGIN);
  let plan = mesh.plan(accuracy);
  let rougher = await marchIn(task, mesh.plan(ROUGHER * accuracy), 0, 0.5);
  for (let marches = 2; ; marches++) {
    const marched = await marchIn(task, plan, marches - 1, 0.5);
    const shortfall = "the march magnifies the errors of its quadrature and of rounding";
    const judged = { plan, marched, rougher, factors: [1, 1], isRefined: false, shortfall, marches };
    const finer = plan.effort.accuracy / TIGHTER;
    if (marches === MOST_MARCHES || finer < FINEST_ACCURACY || (await task.measure(judged)) <= tolerance) return judged;
    const next = await attempt(() => mesh.plan(finer));
    if (!next) return { ...judged, shortfall: "a later cut-off would not fit in the memoryLimit" };
    [plan, rougher] = [next, marched];
  }
}

/** In radii: the first mesh's longest edge, which on a sphere gives 128 triangles. */
const FIRST_SIZE = 0.6;
const [LEAST_RATIO, USUAL_RATIO, MOST_RATIO] = [1.2, 1.45, 2.2];
const SAFETY = 2;
/** Of the peak, along one edge. */
const STEEPEST = 0.6;
/** No mesh that costs more is tried, once there are two. */
const MOST_COST = 2.5e10;
/** The difference between meshes means little until it is this small. */
const LOOSEST_MESH_AIM = 0.02;

function ratioOf(coarse: Mesh, fine: Mesh): number {
  return Math.min(...coarse.spacings.map((spacing, at) => spacing / fine.spacings[at]));
}

/**
 * Of convergence, away from the boundaries and near them. Edges and junctions of conditions make the solution singular,
 * and a single layer smooths its density's error.
 */
function ordersOf({ model: { boundaries }, isDirect }: Setting): number[] {
  const isSmooth = boundaries.every(
    ({ shape, condition }) => condition.type !== "list" && (shape.type === "ellipsoid" || shape.type === "surface"),
  );
  return isSmooth ? [isDirect ? 2 : 3, 2] : [1, 1];
}

/** Whether the field on the boundaries changes so little along every edge that the order of convergence holds. */
function isResolved({ walls, traces, peak }: Marched): boolean {
  const { triangles } = walls.surface;
  return triangles.every((vertex, at) => {
    const next = triangles[at % 3 === 2 ? at - 2 : at + 1];
    return vertex > next || largest(plus(traces.column(vertex), traces.column(next), -1)) <= STEEPEST * peak;
  });
}

/** A mesh about `wanted` times finer in every part, or as near to that as can be afforded. */
async function finerPlan(
  task: Task,
  coarse: Mesh,
  wanted: number,
  accuracy: number,
  isNeeded: boolean,
): Promise<Plan | undefined> {
  const { compute, setting, filling } = task;
  let best: Plan | undefined;
  for (let shrink = LEAST_RATIO; shrink < 2 * MOST_RATIO; shrink *= 1.08) {
    await compute.pause();
    const sizes = coarse.sizes.map((size) => size / shrink);
    const plan = await attempt(() => createMesh(compute, setting, filling, sizes, "boundaries").plan(accuracy));
    if (!plan || (plan.cost > MOST_COST && (best || !isNeeded))) break;
    const ratio = ratioOf(coarse, plan.mesh);
    if (ratio >= LEAST_RATIO) best = plan;
    if (ratio >= wanted) break;
  }
  return best;
}

/** Refines the mesh until Richardson's estimate meets the tolerance. */
export async function solveRefining(task: Task): Promise<Judged> {
  const { compute, setting, filling } = task;
  const [aim, orders] = [Math.min(setting.model.tolerance, LOOSEST_MESH_AIM), ordersOf(setting)];
  const [order] = orders;
  const balls = filling && "balls" in filling ? filling.balls : undefined;
  const sizes = setting.domain.shells.map(({ boundary, radius }) =>
    balls ? balls[boundary].radius : FIRST_SIZE * radius,
  );
  // The quadrature need not be far better than the mesh.
  const accuracyFor = (error: number): number => Math.min(LOOSEST_AIM, Math.max(aim, error)) / MARGIN;
  const plan = createMesh(compute, setting, filling, sizes, "boundaries").plan(accuracyFor(10 * aim));
  const marched = await marchIn(task, plan, 0, 0.7);
  const alone = 'no finer mesh fits in the memoryLimit, so the error is unknown; set "meshSize" to accept a mesh';
  let judged: Judged = { plan, marched, factors: [1, 1], isRefined: true, shortfall: alone, marches: 1 };
  for (let error = 0; ; ) {
    const coarse = judged.plan.mesh;
    const wanted = Math.min(MOST_RATIO, Math.max(USUAL_RATIO, (error / (0.7 * aim)) ** (1 / order)));
    const next = await finerPlan(task, coarse, wanted, accuracyFor(error / wanted ** order), !judged.rougher);
    const finer = next && (await attempt(() => marchIn(task, next, judged.marches, 0.7)));
    if (!next || !finer) return judged;
    const ratio = ratioOf(coarse, next.mesh);
    judged = {
      plan: next,
      marched: finer,
      rougher: judged.marched,
      factors: (isResolved(finer) ? orders : [1, 1]).map((own) => SAFETY / (Math.min(2, ratio) ** own - 1)),
      leastError: error / ratio ** (order + 1),
      isRefined: true,
      shortfall: 'a finer mesh would cost too much; set "meshSize", or use the method "auto"',
      marches: judged.marches + 1,
    };
    error = await task.measure(judged);
    if (!(error > aim)) return judged;
  }
}
