/** A mesh for either sort of march, with its cut-off, its storage and its cost. */
import type { Compute } from "../../backend.ts";
import { tooLarge } from "../../errors.ts";
import { formatCount } from "../../problem/wording.ts";
import { between, dot, unit, vectorAt } from "../vectors.ts";
import { marchBoundary } from "./boundary-march.ts";
import { createGivenVolume, type GivenVolume } from "./coupled/given.ts";
import { createLayers } from "./coupled/layers.ts";
import { marchCoupled } from "./coupled/march.ts";
import type { Ball, Volume } from "./coupled/volume.ts";
import { memoryBytes } from "./memory.ts";
import { longestEdge, type Triangulation } from "./triangulation.ts";
import type { Effort, Marched, OnProgress, Setting } from "./types.ts";
import { createWalls } from "./walls.ts";
import { estimateCutoff } from "./weights.ts";

export const MOST_VERTICES = 10_000;
export const MOST_NODES = 200_000;
/** From this accuracy on, float32 will do. */
const FINEST_SINGLE = 5e-7;
/** How many vertices the largest |α| is sought from. */
const SURVEYED = 100;
const MEBIBYTE = 2 ** 20;

/** Where the tetrahedra come from, if there are any. */
export type Filling = { readonly balls: readonly Ball[] } | { readonly given: GivenVolume } | undefined;

export interface Mesh {
  /** The number of dense unknowns. */
  readonly vertices: number;
  readonly tetrahedra: number;
  readonly longest: number;
  /** The longest edge of each shell's part. */
  readonly sizes: readonly number[];
  /** Lengths that all shrink in proportion as the whole mesh is refined. */
  readonly spacings: readonly number[];
  /** Throws if the march would not fit in memory. */
  plan(accuracy: number): Plan;
}

export interface Plan {
  readonly mesh: Mesh;
  readonly effort: Effort;
  /** Roughly, in multiplications. */
  readonly cost: number;
  march(onProgress: OnProgress): Promise<Marched>;
}

/** The diameter, and the largest |α| between a vertex and the middle of a triangle. */
function survey({ vertices, triangles, chart }: Triangulation): { diameter: number; obliquity: number } {
  let [square, obliquity] = [0, 0];
  for (let a = 0; a < vertices.length; a += 3) {
    for (let b = 0; b < a; b += 3) {
      const own = (vertices[a] - vertices[b]) ** 2 + (vertices[a + 1] - vertices[b + 1]) ** 2;
      square = Math.max(square, own + (vertices[a + 2] - vertices[b + 2]) ** 2);
    }
  }
  const sample = new Float64Array(6);
  const stride = Math.ceil(vertices.length / 3 / SURVEYED);
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    chart(triangle, 1 / 3, 1 / 3, sample, 0);
    const [middle, normal] = [vectorAt(sample, 0), unit(vectorAt(sample, 1))];
    for (let vertex = triangle % stride; 3 * vertex < vertices.length; vertex += stride) {
      const offset = between(vectorAt(vertices, vertex), middle);
      obliquity = Math.max(obliquity, Math.abs(dot(offset, normal)) / dot(offset, offset));
    }
  }
  return { diameter: Math.sqrt(square), obliquity };
}

/** Refuses what is past a limit, and blames `field`. */
class Room {
  private readonly limit: number;
  private readonly field: string;

  constructor(compute: Compute, field: string) {
    this.limit = 8 * compute.largestSystem("single") ** 2;
    this.field = field;
  }

  checkCounts(vertices: number, nodes = 0): void {
    if (vertices > MOST_VERTICES)
      throw tooLarge(this.field, `marching takes at most ${formatCount(MOST_VERTICES)} vertices on the boundaries`);
    if (nodes > MOST_NODES)
      throw tooLarge(this.field, `marching takes at most ${formatCount(MOST_NODES)} nodes in the volume`);
    this.checkBytes(8 * vertices ** 2, `one matrix for ${formatCount(Math.round(vertices))} vertices or more`);
  }

  checkBytes(bytes: number, what: string): void {
    if (bytes <= this.limit) return;
    const [needed, limit] = [Math.ceil(bytes / MEBIBYTE), Math.round(this.limit / MEBIBYTE)].map(formatCount);
    const remedy = 'use a coarser mesh or a longer "timeStep", or raise the option memoryLimit';
    throw tooLarge(this.field, `${what} would take ${needed} MiB, over the limit of ${limit} MiB; ${remedy}`);
  }
}

/** Within a wall nothing radiates, and a steady error in the equations makes the field grow. */
function suitsSingle({ domain }: Setting, accuracy: number): boolean {
  return accuracy >= FINEST_SINGLE && domain.cells.every(({ isActive }, cell) => cell === 0 || !isActive);
}

/** `sizes` are the longest edges, for each shell. `field` is blamed if the mesh is too large. */
export function createMesh(
  compute: Compute,
  setting: Setting,
  filling: Filling,
  sizes: readonly number[],
  field: string,
): Mesh {
  const { scheme, step, steps, isDirect } = setting;
  const room = new Room(compute, field);
  const check = (count: number, nodes?: number): void => room.checkCounts(count, nodes);
  const layers = filling && "balls" in filling ? createLayers(setting, filling.balls, sizes, check) : undefined;
  const volume: Volume | undefined =
    filling && "given" in filling ? createGivenVolume(setting, filling.given, check) : layers?.volume;
  const walls = volume?.walls ?? createWalls(setting, sizes, check);
  const surface = volume?.outer ?? walls.surface;
  const [vertices, nodes] = [surface.vertices.length / 3, (volume?.nodes.length ?? 0) / 3];
  check(vertices, nodes);
  const edge = longestEdge(surface.vertices, surface.triangles);
  const { diameter, obliquity } = survey(surface);

  const plan = (accuracy: number): Plan => {
    const input = {
      crossing: diameter / step,
      longestEdge: edge,
      obliquity: isDirect ? obliquity : 0,
      threshold: accuracy,
    };
    const cutoff = input.crossing >= steps ? steps : Math.min(steps, estimateCutoff(scheme, input));
    const isSingle = suitsSingle(setting, accuracy);
    const effort: Effort = { accuracy, cutoff, precision: isSingle ? "single" : "double" };
    const columns = volume ? 2 * vertices : vertices;
    const matrices = memoryBytes({ rows: vertices, columns, cutoff, isSingle }) + (isSingle ? 8 : 16) * vertices ** 2;
    const bytes = matrices + 8 * (steps + 1) * (3 * columns + nodes);
    const what = `${formatCount(cutoff + 1)} matrices and ${formatCount(steps + 1)} steps for ${formatCount(vertices)} vertices`;
    room.checkBytes(bytes, what);
    const perPair = (isDirect ? 1.6 : 1) * (1200 + 10 * cutoff + steps * (4 + cutoff / 2));
    const cost = vertices ** 2 * (perPair + (volume ? 8 : 0.3) * vertices) + 60 * steps * nodes ** (4 / 3);
    const checkFactors = (entries: number): void =>
      room.checkBytes(bytes + 12 * entries, `${what}, with the sparse factors,`);
    const march = (onProgress: OnProgress): Promise<Marched> =>
      volume
        ? marchCoupled(compute, setting, volume, effort, onProgress, checkFactors)
        : marchBoundary(compute, setting, walls, effort, onProgress);
    return { mesh, effort, cost, march };
  };
  const cells = layers?.cells ?? walls.parts.map(({ surface: own }) => [own.vertices, own.triangles] as const);
  const corners = layers ? 4 : 3;
  const edges = cells.map(([places, own]) => longestEdge(places, own, corners));
  const mesh: Mesh = {
    vertices,
    tetrahedra: (volume?.tetrahedra.length ?? 0) / 4,
    longest: volume ? longestEdge(volume.nodes, volume.tetrahedra, 4) : edge,
    sizes: sizes.map((_, shell) => edges[walls.parts.findIndex((part) => part.shell === shell)]),
    spacings: [...edges, ...cells.map(([, own]) => own.length ** (-1 / (corners - 1)))],
    plan,
  };
  return mesh;
}
