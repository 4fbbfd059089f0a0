/** A list of points to one closed loop of straight edges. */
import type { Loop } from "../../../engine/problem/model.ts";
import { checkSegmentCount, distance, joinPoints } from "../../../engine/problem/segments.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { malformed } from "../faults.ts";
import { findCoordinates } from "./columns.ts";
import { readNumbers } from "./numbers.ts";
import { readTable } from "./rows.ts";

/** Whether the points are two surfaces, parted at `split`, that both run from one leading edge towards +x. */
function isTwoSurfaces(points: readonly Point[], split: number): boolean {
  if (split < 2 || split > points.length - 2) return false;
  const nose = points[0];
  const chord = points[split - 1][0] - nose[0];
  return distance(nose, points[split]) < chord / 20 && points[points.length - 1][0] - nose[0] > chord / 2;
}

/**
 * A Lednicer airfoil starts with the numbers of points on its upper and lower surfaces, and lists each from the leading
 * edge. It is put in Selig order: from the trailing edge, over the top and back underneath. Other lists stay as they are.
 */
function inSeligOrder(points: readonly Point[], line: number): readonly Point[] {
  if (!points[0].every((count) => Number.isInteger(count) && count >= 2)) return points;
  const [[upper, lower], ...rest] = points;
  if (upper + lower === rest.length && isTwoSurfaces(rest, upper)) {
    return [...rest.slice(0, upper).reverse(), ...rest.slice(upper)];
  }
  const split = rest.findIndex((point, index) => distance(point, rest[0]) === 0 && isTwoSurfaces(rest, index));
  if (split < 0) return points;
  const found = `${split} and ${rest.length - split}`;
  throw malformed(`line ${line}: this Lednicer airfoil should have ${upper} and ${lower} points, but has ${found}`);
}

export function readPointList(text: string): Loop[] {
  const table = readTable(text);
  const cells = findCoordinates(table);
  const values = readNumbers(cells, table.separator === ";");
  const points = Array.from(
    { length: values.length / 2 },
    (_, index): Point => [values[2 * index], values[2 * index + 1]],
  );
  const loop = joinPoints(inSeligOrder(points, cells[0].line), true);
  if (!loop || loop.segments.length < 3) throw malformed("an outline needs at least 3 different points");
  checkSegmentCount(loop.segments.length);
  return [loop];
}
