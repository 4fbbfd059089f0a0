/**
 * Brownian motion within a reflecting rectilinear wall, by a walk on spheres. It shares nothing with the solver.
 *
 * A step that meets the wall bounces off it. By the method of images this is exact, even at the room's right-angled
 * corners, provided that the step's disc holds no exit and no corner that juts into the room.
 */
import type { Point } from "../../engine/problem/types.ts";
import { seeded } from "./random.ts";

export interface Maze {
  /** Counter-clockwise, with whole coordinates from 0 up and every edge along an axis. */
  readonly vertices: readonly Point[];
  readonly exits: readonly { readonly center: Point; readonly radius: number }[];
}

/** A walk ends this near to an exit, and no step is shorter. The bias is of this order or less. */
const SHELL = 1e-3;

function juttingCorners(vertices: readonly Point[]): Point[] {
  return vertices.filter(([x, y], at) => {
    const [before, after] = [at + vertices.length - 1, at + 1].map((index) => vertices[index % vertices.length]);
    return (x - before[0]) * (after[1] - y) < (y - before[1]) * (after[0] - x);
  });
}

/** Whether each unit square, by column and row, lies within the wall. */
function openSquares(vertices: readonly Point[]): boolean[][] {
  const [columns, rows] = [0, 1].map((axis) => Math.max(...vertices.map((vertex) => vertex[axis])));
  const crossings = (column: number, row: number): number =>
    vertices.filter(([x, y], at) => x > column && y > row !== vertices[(at + 1) % vertices.length][1] > row).length;
  return Array.from({ length: columns }, (_, column) =>
    Array.from({ length: rows }, (_, row) => crossings(column, row) % 2 === 1),
  );
}

/** Moves `place` from square to square like a billiard ball. */
function bounce(open: readonly boolean[][], place: Float64Array, angle: number, length: number): void {
  const heading = [Math.cos(angle), Math.sin(angle)];
  const square = [Math.floor(place[0]), Math.floor(place[1])];
  for (let left = length; left > 0; ) {
    const across = (square[0] + Number(heading[0] > 0) - place[0]) / heading[0];
    const up = (square[1] + Number(heading[1] > 0) - place[1]) / heading[1];
    const run = Math.min(left, across, up);
    place[0] += run * heading[0];
    place[1] += run * heading[1];
    left -= run;
    const axis = across < up ? 0 : 1;
    square[axis] += Math.sign(heading[axis]);
    if (open[square[0]]?.[square[1]]) continue;
    square[axis] -= Math.sign(heading[axis]);
    heading[axis] *= -1;
  }
}

/** The share of the walks from `start` that end at each exit. */
export function splitByWalking({ vertices, exits }: Maze, start: Point, walks: number, seed: number): number[] {
  const [open, corners, random] = [openSquares(vertices), juttingCorners(vertices), seeded(seed)];
  const obstacles = [...exits, ...corners.map((center) => ({ center, radius: 0 }))];
  const discs = Float64Array.from(obstacles.flatMap(({ center, radius }) => [...center, radius]));
  const walk = (): number => {
    const place = Float64Array.from(start);
    for (;;) {
      let reach = Infinity;
      for (let at = 0; at < obstacles.length; at++) {
        const across = place[0] - discs[3 * at];
        const up = place[1] - discs[3 * at + 1];
        reach = Math.min(reach, Math.sqrt(across * across + up * up) - discs[3 * at + 2]);
        if (reach < SHELL && at < exits.length) return at;
      }
      bounce(open, place, Math.PI * random(), Math.max(reach, SHELL));
    }
  };
  const counts = exits.map(() => 0);
  for (let done = 0; done < walks; done++) counts[walk()]++;
  return counts.map((count) => count / walks);
}
