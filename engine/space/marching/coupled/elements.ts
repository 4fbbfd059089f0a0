/** The matrices of linear tetrahedra for M u″ + C u′ + A u = F − Q q, in an order that suits their factors. */
import type { Compute } from "../../../backend.ts";
import type { SparseSymmetric } from "../../../numerics/sparse.ts";
import { dissectionOrder } from "../../../numerics/sparse-order.ts";
import type { TriangleMesh } from "../../mesh/types.ts";
import { between, cross, dot, lengthOf, vectorAt } from "../../vectors.ts";
import type { Layout } from "../layout.ts";
import { tetrahedronAt, type Volume } from "./volume.ts";

type Pattern = Omit<SparseSymmetric, "entries">;

/** The rows are the inner nodes, then the artificial boundary's in its own order, and last those with Dirichlet data. */
export interface Elements extends Pattern {
  /** The first row of the artificial boundary, and the first with Dirichlet data. */
  readonly outer: number;
  readonly free: number;
  /** For each node, its row. */
  readonly rows: Int32Array;
  readonly mass: Float64Array;
  /** With the Robin coefficients. */
  readonly stiffness: Float64Array;
  /** M + Δt C/2 + Δt² A/4 */
  readonly system: Float64Array;
}

function patternOf(size: number, tetrahedra: Int32Array): Pattern {
  const around = Array.from({ length: size }, () => new Set<number>());
  tetrahedra.forEach((node, at) => {
    for (let other = at - (at % 4); other < at - (at % 4) + 4; other++) around[node].add(tetrahedra[other]);
  });
  const starts = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) starts[row + 1] = starts[row] + around[row].size;
  return { size, starts, columns: Int32Array.from(around.flatMap((own) => [...own])) };
}

/** [triangle]: a twelfth of its area, which is the integral of two different hat functions over it. */
export function surfaceMasses({ vertices, triangles }: TriangleMesh): Float64Array {
  return new Float64Array(triangles.length / 3).map((_, triangle) => {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(vertices, triangles[3 * triangle + corner]));
    return lengthOf(cross(between(a, b), between(a, c))) / 24;
  });
}

/** Adds factor × ∫ f × each hat function to out[to[corner]], where f is linear with the values[from[corner]]. */
export function addSurfaceLoad(
  masses: Float64Array,
  values: Float64Array,
  from: Int32Array,
  factor: number,
  out: Float64Array,
  to: Int32Array,
): void {
  for (let triangle = 0, at = 0; triangle < masses.length; triangle++, at += 3) {
    const total = values[from[at]] + values[from[at + 1]] + values[from[at + 2]];
    for (let corner = at; corner < at + 3; corner++)
      out[to[corner]] += factor * masses[triangle] * (total + values[from[corner]]);
  }
}

export async function assembleElements(
  compute: Compute,
  volume: Volume,
  layout: Layout,
  step: number,
): Promise<Elements> {
  const { nodes, wallNodes, outerNodes } = volume;
  const fixed = wallNodes.filter((_, vertex) => layout.fixed[vertex] >= 0);
  const placed = new Set([...fixed, ...outerNodes]);
  const inner = [...new Set(volume.tetrahedra)].filter((node) => !placed.has(node));
  const order = [
    ...dissectionOrder(patternOf(nodes.length / 3, volume.tetrahedra), nodes, inner),
    ...outerNodes,
    ...fixed,
  ];
  const rows = new Int32Array(nodes.length / 3);
  for (const [row, node] of order.entries()) rows[node] = row;
  await compute.pause();

  const tetrahedra = volume.tetrahedra.map((node) => rows[node]);
  const pattern = patternOf(order.length, tetrahedra);
  const entry = (row: number, column: number): number => pattern.columns.indexOf(column, pattern.starts[row]);
  const [mass, damping, stiffness] = [0, 1, 2].map(() => new Float64Array(pattern.columns.length));
  for (let first = 0; first < tetrahedra.length; first += 4) {
    if (first % 4096 === 0) await compute.pause();
    const own = tetrahedronAt(volume, first / 4);
    for (let pair = 0; pair < 16; pair++) {
      const [i, j] = [pair >> 2, pair % 4];
      const at = entry(tetrahedra[first + i], tetrahedra[first + j]);
      mass[at] += own.volume / (i === j ? 10 : 20);
      stiffness[at] += own.volume * dot(own.gradients[i], own.gradients[j]);
    }
  }
  surfaceMasses(volume.walls.surface).forEach((share, triangle) => {
    const sites = [0, 1, 2].map((corner) => layout.sites[layout.corners[3 * triangle + corner]]);
    for (const first of sites) {
      for (const second of sites) {
        const at = entry(rows[wallNodes[first.vertex]], rows[wallNodes[second.vertex]]);
        const weight = first === second ? share : share / 2;
        stiffness[at] += weight * (first.coefficient + second.coefficient);
        damping[at] += weight * (first.impedance + second.impedance);
      }
    }
  });
  const system = mass.map((own, at) => own + (step / 2) * damping[at] + (step / 2) ** 2 * stiffness[at]);
  return { ...pattern, outer: inner.length, free: inner.length + outerNodes.length, rows, mass, stiffness, system };
}

/** The system's rows and columns that have no Dirichlet data. */
export function freeSystem({ free, starts, columns, system }: Elements): SparseSymmetric {
  const own = new Int32Array(free + 1);
  for (let row = 0; row < free; row++)
    own[row + 1] = own[row] + columns.subarray(starts[row], starts[row + 1]).filter((column) => column < free).length;
  const isKept = (_: number, at: number): boolean => at < starts[free] && columns[at] < free;
  return { size: free, starts: own, columns: columns.filter(isKept), entries: system.filter(isKept) };
}
