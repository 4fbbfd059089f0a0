/** Refines flat and six-node triangles by halving their longest edges (Rivara 1984), which keeps them conforming. */
import type { SpacePoint } from "../../problem/types.ts";
import type { TriangleMesh } from "../mesh/types.ts";
import { between, lengthOf, vectorAt } from "../vectors.ts";
import { type Chart, edgeKey, type Triangulation } from "./triangulation.ts";

/** Anticlockwise from outside. Its vertices need not all be used. */
export interface GivenMesh extends TriangleMesh {
  /** [triangle][side], as in a closed mesh. */
  readonly middles?: Int32Array;
}

export interface Refined extends Triangulation {
  /** For each triangle, the given one that holds it. */
  readonly parents: Int32Array;
  /** For each given vertex that is a corner, its new number. */
  readonly numbers: ReadonlyMap<number, number>;
}

interface Corner {
  readonly vertex: number;
  /** In the parent's chart. */
  readonly a: number;
  readonly b: number;
}

interface Piece {
  readonly parent: number;
  readonly corners: readonly Corner[];
}

/** y = Σ coefficients × (1, a, b, a², ab, b²), as [term][axis]. */
function quadraticOf({ vertices, triangles, middles }: GivenMesh, triangle: number): Float64Array {
  const coefficients = new Float64Array(18);
  for (let axis = 0; axis < 3; axis++) {
    const corners = [0, 1, 2].map((at) => vertices[3 * triangles[3 * triangle + at] + axis]);
    const [first, second, third] = corners.map((own, at) =>
      middles ? 4 * vertices[3 * middles[3 * triangle + at] + axis] - 2 * (own + corners[(at + 1) % 3]) : 0,
    );
    const [origin, alongA, alongB] = [corners[0], corners[1] - corners[0], corners[2] - corners[0]];
    [origin, alongA + first, alongB + third, -first, second - first - third, -third].forEach((value, term) => {
      coefficients[3 * term + axis] = value;
    });
  }
  return coefficients;
}

const tangents = /* @__PURE__ */ new Float64Array(6);

function sampleQuadratic(c: Float64Array, a: number, b: number, factor: number, out: Float64Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    out[at + axis] =
      c[axis] + a * (c[3 + axis] + a * c[9 + axis] + b * c[12 + axis]) + b * (c[6 + axis] + b * c[15 + axis]);
    tangents[axis] = c[3 + axis] + 2 * a * c[9 + axis] + b * c[12 + axis];
    tangents[3 + axis] = c[6 + axis] + a * c[12 + axis] + 2 * b * c[15 + axis];
  }
  for (let axis = 0; axis < 3; axis++) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    out[at + 3 + axis] = factor * (tangents[next] * tangents[3 + last] - tangents[last] * tangents[3 + next]);
  }
}

/**
 * No edge of the result is longer than `size`. Its normals are those of the mesh times `sign`. `checkCount` hears the
 * number of vertices as it grows.
 */
export function bisect(mesh: GivenMesh, size: number, sign: number, checkCount: (count: number) => void): Refined {
  const numbers = new Map<number, number>();
  for (const vertex of mesh.triangles) if (!numbers.has(vertex)) numbers.set(vertex, numbers.size);
  checkCount(numbers.size);
  const places: SpacePoint[] = [...numbers.keys()].map((vertex) => vectorAt(mesh.vertices, vertex));
  const quadratics = Array.from({ length: mesh.triangles.length / 3 }, (_, at) => quadraticOf(mesh, at));
  const whole = quadratics.map((_, parent): Piece => {
    const corners = [0, 1, 2].map((at) => {
      return { vertex: numbers.get(mesh.triangles[3 * parent + at]) ?? 0, a: Number(at === 1), b: Number(at === 2) };
    });
    return { parent, corners };
  });
  const halfway = new Map<number, number>();
  const sample = new Float64Array(6);
  const sidesOf = ({ corners }: Piece): number[] =>
    corners.map(({ vertex }, at) => lengthOf(between(places[vertex], places[corners[(at + 1) % 3].vertex])));
  // Whether an edge is halved depends on its length alone, so its two triangles agree.
  const split = (piece: Piece): Piece[] => {
    const sides = sidesOf(piece);
    const side = sides.indexOf(Math.max(...sides));
    if (sides[side] <= size * (1 + 1e-9)) return [piece];
    const { parent } = piece;
    const [from, to, apex] = [0, 1, 2].map((at) => piece.corners[(side + at) % 3]);
    const [a, b, key] = [(from.a + to.a) / 2, (from.b + to.b) / 2, edgeKey(from.vertex, to.vertex)];
    const middle = { vertex: halfway.get(key) ?? places.length, a, b };
    if (middle.vertex === places.length) {
      sampleQuadratic(quadratics[parent], a, b, 1, sample, 0);
      halfway.set(key, middle.vertex);
      checkCount(places.push(vectorAt(sample, 0)));
    }
    return [...split({ parent, corners: [from, middle, apex] }), ...split({ parent, corners: [middle, to, apex] })];
  };
  const pieces = whole.flatMap(split);

  const chart: Chart = (triangle, a, b, out, at) => {
    const { parent, corners } = pieces[triangle];
    const [p, q, r] = corners;
    const area = (q.a - p.a) * (r.b - p.b) - (r.a - p.a) * (q.b - p.b);
    const ownA = p.a + a * (q.a - p.a) + b * (r.a - p.a);
    sampleQuadratic(quadratics[parent], ownA, p.b + a * (q.b - p.b) + b * (r.b - p.b), sign * area, out, at);
  };
  return {
    vertices: Float64Array.from(places.flat()),
    triangles: Int32Array.from(pieces.flatMap(({ corners }) => corners.map(({ vertex }) => vertex))),
    chart,
    parents: Int32Array.from(pieces, ({ parent }) => parent),
    numbers,
  };
}

/** Twelve triangles. */
export function boxMesh(min: SpacePoint, max: SpacePoint): GivenMesh {
  const vertices = new Float64Array(24).map((_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? max : min)[at % 3]);
  const triangles = [0, 1, 2].flatMap((axis) => {
    const [out, u, v] = [0, 1, 2].map((turn) => 1 << ((axis + turn) % 3));
    return [0, v, u + v, 0, u + v, u, ...[0, u, u + v, 0, u + v, v].map((corner) => corner + out)];
  });
  return { vertices, triangles: Int32Array.from(triangles) };
}
