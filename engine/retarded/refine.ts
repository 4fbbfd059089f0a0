/** Solves on the user's mesh, or on finer and finer ones until the mesh no longer matters. */
import type { Compute } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { locatePlaces } from "../panels/field.ts";
import { formatCount } from "../problem/wording.ts";
import type { Scene } from "../wave/scene.ts";
import { type Arc, pointArc } from "./arc.ts";
import type { Site, Walls } from "./boundary.ts";
import { type Density, misfitOf, type Setting, solveDensity, type Transforms, transformData } from "./density.ts";
import { largestGap } from "./history.ts";
import { elementMesher, type Mesher, sourceMesher } from "./layout.ts";
import { createSchedule, type Schedule } from "./schedule.ts";
import { memoryOf } from "./systems.ts";

export interface Refined {
  readonly density: Density;
  readonly misfit: number;
  /** For Galerkin's method on a mesh of our own: the solution on the mesh before. */
  readonly coarser?: Density;
  readonly solves: number;
}

const GROWTH = 1.5;
const MOST_UNKNOWNS = 10_000;
/** Bytes for each entry of the matrix: its moments and the copies that are under way. */
const ENTRY_BYTES = { galerkin: 96, mfs: 192 };
/** Frequencies × unknowns³ up to which we refine: some ten seconds of one core. */
const BUDGET = { galerkin: 1e11, mfs: 1e10 };
/** With fewer frequencies than this, the quadrature is most of the cost. */
const FEWEST_CHARGED = 40;
/** In radians of the data's typical and highest frequency: the first elements at a tolerance of 1e-3, and the sources' spacing. */
const ELEMENT_PHASE = 0.5;
const SOURCE_PHASE = 2.5;
/** The shifts of a modified fit make noise, which only many sources average out. */
const SHIFTED_SOURCES = 4;
/** Over the scheme's defect: that noise, which falls too slowly to be worth refining for. */
const SHIFT_NOISE = { galerkin: 0.1, mfs: 0.5 };
/** Refinement that gains less than this has stalled. */
const LEAST_GAIN = 1.5;
const PROBES = 48;
const RESURVEYS = 4;

/** From the change between two meshes. The shifts follow the elements' ends, and so converge only like h. */
export function meshError({ model }: Scene, gap: number): number {
  return model.modified ? gap / (GROWTH - 1) : gap;
}

/** Some of the problem's own places, which decide how fine a mesh must be. */
function probesOf(scene: Scene): Arc[] {
  const { places } = scene.model;
  const golden = (at: number): number => Math.floor(places.count * ((at * (Math.sqrt(5) - 1) * 0.5) % 1));
  const columns = Array.from({ length: Math.min(PROBES, places.count) }, (_, at) =>
    places.count > PROBES ? golden(at) : at,
  );
  return columns
    .flatMap((column) => locatePlaces(scene, places, column, column + 1))
    .map(({ x, y }) => pointArc([x, y]));
}

interface Meshes {
  readonly mesher: Mesher;
  readonly first: number;
  /** The most unknowns that are worth having. */
  readonly affordable: number;
}

function meshesFor(compute: Compute, scene: Scene, walls: Walls, { plan, filter, typical, highest }: Schedule): Meshes {
  const { model, aim } = scene;
  const method = model.method === "mfs" ? "mfs" : "galerkin";
  const nodes = filter.top * plan.stages;
  const memory = memoryOf(compute);
  const entries = memory / (ENTRY_BYTES[method] * (method === "mfs" ? 2 : 1));
  const most = Math.floor(Math.min(MOST_UNKNOWNS, Math.sqrt(entries), memory / (128 * nodes)));
  const affordable = Math.min(most, Math.cbrt(BUDGET[method] / Math.max(nodes, FEWEST_CHARGED)));
  const create = (coarsening: number): Mesher =>
    method === "mfs"
      ? sourceMesher(scene, walls, (coarsening * SOURCE_PHASE) / Math.min(highest, 4 * typical))
      : elementMesher(scene, walls, (coarsening * ELEMENT_PHASE * (aim / 1e-3) ** 0.25) / typical);
  const next = method === "mfs" || model.meshSize ? 1 : GROWTH;
  // Rough data have frequencies that no mesh could follow, and a mesh that must be checked starts well within its means.
  const room = affordable / next ** 2;
  let mesher = create(1);
  for (let coarsening = GROWTH; !model.meshSize && mesher.unknowns(next) > room; coarsening *= GROWTH) {
    const own = create(coarsening);
    if (own.unknowns(next) > 0.95 * mesher.unknowns(next)) break;
    mesher = own;
  }
  if (!(mesher.unknowns(next) <= most)) {
    const counts = `${formatCount(mesher.unknowns(next))} unknowns at ${formatCount(nodes)} frequencies`;
    const limit =
      most < MOST_UNKNOWNS
        ? `the ${formatCount(most)} that fit in the memory limit`
        : `the limit of ${formatCount(most)}`;
    throw tooLarge(model.meshSize ? "meshSize" : "boundaries", `${counts} are over ${limit}`);
  }
  const wanted = method === "mfs" && model.modified && !model.meshSize ? SHIFTED_SOURCES : 1;
  return { mesher, first: Math.max(1, Math.min(wanted, affordable / mesher.unknowns(1))), affordable };
}

/** The survey sees few places. Where the data on the first mesh need more frequencies, it is made again. */
async function begin(
  compute: Compute,
  scene: Scene,
  walls: Walls,
): Promise<Meshes & { setting: Setting; data: Transforms }> {
  for (const extras: Site[] = []; ; ) {
    const schedule = await createSchedule(compute, scene, walls, extras);
    const meshes = meshesFor(compute, scene, walls, schedule);
    const setting = { scene, schedule, layout: meshes.mesher.layout(meshes.first) };
    const data = await transformData(compute, setting, setting.layout.rows);
    const expected = Math.max(scene.aim / 10, 3 * schedule.filter.error) * data.peak;
    if (!(data.loss > expected) || extras.length === RESURVEYS) return { ...meshes, setting, data };
    extras.push(data.worst);
  }
}

/** Absent if nothing reaches the boundary in time. */
export async function refineDensity(
  compute: Compute,
  scene: Scene,
  walls: Walls,
  onProgress: (fraction: number) => void,
): Promise<Refined | undefined> {
  const { model, aim } = scene;
  const { mesher, first, affordable, ...start } = await begin(compute, scene, walls);
  if (start.data.peak === 0) return undefined;
  const { schedule } = start.setting;
  const probes = probesOf(scene);
  let { setting, data } = start;
  let before: { density: Density; field: Float64Array; error: number } | undefined;
  for (let level = 0; ; level++) {
    const from = 1 - 0.6 ** level;
    const share = model.meshSize ? 1 : 0.4 * (1 - from);
    const density = await solveDensity(compute, setting, data, false, (done) => onProgress(from + share * done));
    const misfit = await misfitOf(compute, density);
    const found = { density, misfit, solves: (level + 1) * schedule.filter.top * schedule.plan.stages };
    if (model.meshSize) return found;

    const isFit = model.method === "mfs";
    const field = isFit ? new Float64Array(0) : await density.fieldOn(compute, probes);
    const gap = before ? largestGap(schedule, field, before.field, isFit ? 0 : probes.length) / data.peak : Infinity;
    const error = isFit ? misfit : meshError(scene, gap);
    const refinement = first * GROWTH ** (level + 1);
    // An unresolved mesh may gain little at first.
    const isStalled = !!before && error > before.error / LEAST_GAIN && (model.modified || error < 0.01);
    const noise = model.modified ? SHIFT_NOISE[isFit ? "mfs" : "galerkin"] * schedule.defect : 0;
    const isDone = error <= Math.max(aim / 2, noise) || isStalled || mesher.unknowns(refinement) > affordable;
    if (isDone && (isFit || before)) return { ...found, coarser: isFit ? undefined : before?.density };
    before = { density, field, error };
    setting = { scene, schedule, layout: mesher.layout(refinement) };
    data = await transformData(compute, setting, setting.layout.rows);
  }
}
