/** The polygons' corners, and the poles that cluster at them. */
import type { Point } from "../problem/types.ts";
import { distanceBetween, footOnEdge } from "./polygon.ts";
import type { Scene } from "./scene.ts";
import type { Expansion } from "./series.ts";

export interface Corner {
  readonly body: number;
  readonly at: Point;
  /** The edge that starts here: its unit tangent, its length, and the number of the corner where it ends. */
  readonly tangent: Point;
  readonly length: number;
  readonly next: number;
  /** β, where βπ is the angle on the region's side. */
  readonly opening: number;
  /** The bisector that points into the body, and how far along it poles may lie. */
  readonly inward: Point;
  readonly reach: number;
}

export function findCorners({ bodies }: Scene): Corner[] {
  const corners: Corner[] = [];
  bodies.forEach(({ polygon }, body) => {
    const [first, count] = [corners.length, polygon.length];
    polygon.forEach((at, vertex) => {
      const previous = (vertex + count - 1) % count;
      const [before, after] = [polygon[previous], polygon[(vertex + 1) % count]];
      const length = distanceBetween(at, after);
      const [x, y] = [(after[0] - at[0]) / length, (after[1] - at[1]) / length];
      const [backX, backY] = [before[0] - at[0], before[1] - at[1]];
      const half = (Math.PI - Math.atan2(x * backY - y * backX, -x * backX - y * backY)) / 2;
      // Within the distance of the nearest other edge the body is just this wedge, so no pole can leave it.
      const clearance = polygon.reduce(
        (least, _, edge) =>
          edge === vertex || edge === previous
            ? least
            : Math.min(least, distanceBetween(at, footOnEdge(polygon, edge, at))),
        Infinity,
      );
      corners.push({
        body,
        at,
        tangent: [x, y],
        length,
        next: first + ((vertex + 1) % count),
        opening: 2 - (2 * half) / Math.PI,
        inward: [x * Math.cos(half) - y * Math.sin(half), x * Math.sin(half) + y * Math.cos(half)],
        reach: Math.SQRT1_2 * clearance,
      });
    });
  });
  return corners;
}

/** `count` poles at the distances reach × exp(−σ (√(count + 1) − √j)), for j from 1. */
export function clusterPoles(
  { at, inward, opening }: Corner,
  reach: number,
  count: number,
  sigma: number,
): Expansion[] {
  const half = (Math.PI * (2 - opening)) / 2;
  return Array.from({ length: count }, (_, j) => {
    const distance = reach * Math.exp(-sigma * (Math.sqrt(count + 1) - Math.sqrt(j + 1)));
    return {
      anchor: at,
      offset: [distance * inward[0], distance * inward[1]],
      isPole: true,
      order: 1,
      depth: distance * Math.sin(Math.min(half, Math.PI / 2)),
      spread: (distance * Math.sin(half)) / opening,
    };
  });
}

/**
 * The cluster that resolves the singularity r^α to exp(−digits). The innermost pole leaves an error exp(−ασ√m), and the
 * spacing of the outermost exp(−2π²(2 − β)√m/σ); this σ makes them equal. Here α = 1/β, or 2 for the term r² log r.
 */
export function designCluster({ opening }: Corner, digits: number): { count: number; sigma: number } {
  const power = Math.min(2, 1 / opening);
  const sigma = Math.PI * Math.sqrt((2 * (2 - opening)) / power);
  return { count: digits > 0 ? Math.ceil((digits / (power * sigma)) ** 2) + 1 : 0, sigma };
}
