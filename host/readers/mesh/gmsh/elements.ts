/** Gmsh's types of element, by their numbers. */
import { malformed } from "../../faults.ts";

export interface ElementType {
  readonly dimension: number;
  readonly nodes: number;
}

const TYPES = new Map<number, ElementType>([
  [15, { dimension: 0, nodes: 1 }],
  ...[1, 8, 26, 27, 28, 62, 63, 64, 65, 66].map((type, at) => [type, { dimension: 1, nodes: at + 2 }] as const),
  [2, { dimension: 2, nodes: 3 }],
  [3, { dimension: 2, nodes: 4 }],
  [9, { dimension: 2, nodes: 6 }],
  [10, { dimension: 2, nodes: 9 }],
  [4, { dimension: 3, nodes: 4 }],
  [11, { dimension: 3, nodes: 10 }],
]);

const LOWER_ORDER = "mesh with order 1 or 2";
const SURFACE_ONLY = "mesh with tetrahedra, or mesh only the surface (gmsh -2)";

const REFUSED: readonly (readonly [name: string, advice: string, types: readonly number[]])[] = [
  ["hexahedra", SURFACE_ONLY, [5, 12, 17, 92, 93, 94]],
  ["prisms", SURFACE_ONLY, [6, 13, 18, 90, 91]],
  ["pyramids", SURFACE_ONLY, [7, 14, 19, 118, 119]],
  ["eight-node quadrangles", "mesh with triangles, or set Mesh.SecondOrderIncomplete = 0", [16]],
  ["triangles of order 3 or more", LOWER_ORDER, [20, 21, 22, 23, 24, 25, 42, 43, 44, 45, 46]],
  ["quadrangles of order 3 or more", LOWER_ORDER, [36, 37, 38, 39, 40, 41, 47, 48, 49, 50, 51]],
  ["tetrahedra of order 3 or more", LOWER_ORDER, [29, 30, 31, 32, 33, 71, 72, 73, 74, 75, 137]],
];

export function elementType(type: number): ElementType {
  const known = TYPES.get(type);
  if (known) return known;
  const [name, advice] = REFUSED.find(([, , types]) => types.includes(type)) ?? [];
  if (name) throw malformed(`${name} (element type ${type}) are not supported; ${advice}`);
  throw malformed(`element type ${type} is not supported; use triangles, quadrangles or tetrahedra of order 1 or 2`);
}
