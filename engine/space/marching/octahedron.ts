/** Subdivided octahedra on the unit sphere, and the curved triangles that they give on its images. */
import type { SpacePoint } from "../../problem/types.ts";
import type { TriangleMesh } from "../mesh/types.ts";
import { along, cross, unit } from "../vectors.ts";
import type { Chart, Triangulation } from "./triangulation.ts";

/**
 * The point (i, j, k) of a lattice on the first octant. While their sum is even it lies halfway between two points of
 * the lattice of half the frequency, which for a power of two is the usual repeated bisection.
 */
function latticePoint(index: SpacePoint): SpacePoint {
  const frequency = index[0] + index[1] + index[2];
  const each = (own: (value: number, axis: number) => number): SpacePoint => [
    own(index[0], 0),
    own(index[1], 1),
    own(index[2], 2),
  ];
  if (frequency % 2) return unit(each((value) => Math.sin((Math.PI * value) / (2 * frequency))));
  const odd = index.findIndex((value) => value % 2);
  const [first, second] = [1, -1].map((way) =>
    latticePoint(each((value, axis) => (value + (value % 2) * (axis === odd ? way : -way)) / 2)),
  );
  return unit(along(first, second));
}

/** 8 frequency² triangles, anticlockwise from outside, on 4 frequency² + 2 vertices. */
export function octahedron(frequency: number): TriangleMesh {
  const numbers = new Map<string, number>();
  const [vertices, triangles]: number[][] = [[], []];
  for (let octant = 0; octant < 8; octant++) {
    const signs = [1, 2, 4].map((bit) => (octant & bit ? -1 : 1));
    const vertex = ([i, j]: number[]): number => {
      const index: SpacePoint = [i, j, frequency - i - j];
      const key = index.map((value, axis) => value * signs[axis]).join();
      if (!numbers.has(key)) vertices.push(...latticePoint(index).map((value, axis) => value * signs[axis]));
      const number = numbers.get(key) ?? numbers.size;
      numbers.set(key, number);
      return number;
    };
    const add = (...corners: number[][]): void => {
      triangles.push(...(signs[0] * signs[1] * signs[2] > 0 ? corners : corners.reverse()).map(vertex));
    };
    for (let i = 0; i < frequency; i++) {
      for (let j = 0; i + j < frequency; j++) {
        add([i, j], [i + 1, j], [i, j + 1]);
        if (i + j + 1 < frequency) add([i + 1, j], [i + 1, j + 1], [i, j + 1]);
      }
    }
  }
  return { vertices: Float64Array.from(vertices), triangles: Int32Array.from(triangles) };
}

/** Replaces a point of the unit sphere and its outward normal, of any length, by their images. They start at `at`. */
export type SphereMap = (values: Float64Array, at: number) => void;

/** The image of triangles on the unit sphere, each the central projection of a flat one. */
export function mapTriangles({ vertices: directions, triangles }: TriangleMesh, map: SphereMap): Triangulation {
  const chart: Chart = (triangle, a, b, out, at) => {
    const p = 3 * triangles[3 * triangle];
    const q = 3 * triangles[3 * triangle + 1];
    const r = 3 * triangles[3 * triangle + 2];
    let [volume, square] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      out[at + axis] = (1 - a - b) * directions[p + axis] + a * directions[q + axis] + b * directions[r + axis];
      square += out[at + axis] ** 2;
      volume +=
        directions[p + axis] *
        (directions[q + next] * directions[r + last] - directions[q + last] * directions[r + next]);
    }
    const length = Math.sqrt(square);
    for (let axis = 0; axis < 3; axis++) {
      out[at + axis] /= length;
      out[at + 3 + axis] = (out[at + axis] * Math.abs(volume)) / (square * length);
    }
    map(out, at);
  };
  const vertices = new Float64Array(directions.length);
  const own = new Float64Array(6);
  for (let at = 0; at < vertices.length; at += 3) {
    for (let axis = 0; axis < 6; axis++) own[axis] = directions[at + (axis % 3)];
    map(own, 0);
    vertices.set(own.subarray(0, 3), at);
  }
  return { vertices, triangles, chart };
}

/** center + Σ p_k axes[k]. Normals go through the cofactors, and are multiplied by `sign`. */
export function ellipsoidImage(center: SpacePoint, axes: readonly SpacePoint[], sign: number): SphereMap {
  const cofactors = axes.map((_, at) => cross(axes[(at + 1) % 3], axes[(at + 2) % 3]));
  return (values, at) => {
    for (const [to, own] of [axes, cofactors].entries()) {
      const [x, y, z] = [values[at + 3 * to], values[at + 3 * to + 1], values[at + 3 * to + 2]];
      for (let axis = 0; axis < 3; axis++) {
        const image = x * own[0][axis] + y * own[1][axis] + z * own[2][axis];
        values[at + 3 * to + axis] = to === 0 ? center[axis] + image : sign * image;
      }
    }
  };
}
