/** An order of elimination for a mesh of any dimension: nested dissection (George 1973) by planes. */
import type { SparseSymmetric } from "./sparse.ts";

type Pattern = Pick<SparseSymmetric, "size" | "starts" | "columns">;

const SMALLEST_PART = 16;

/**
 * Reorders `nodes`, which are some of the pattern's rows. Each part is cut at the median of the coordinate that needs
 * the smallest separator, which then comes after both halves. `positions` is [row][axis].
 */
export function dissectionOrder(
  { size, starts, columns }: Pattern,
  positions: Float64Array,
  nodes: number[],
): number[] {
  const dimension = positions.length / size;
  const marks = new Int32Array(size);
  let mark = 0;
  const cut = (part: number[], axis: number): [low: number[], high: number[], separator: number[]] => {
    const sorted = [...part].sort((a, b) => positions[dimension * a + axis] - positions[dimension * b + axis]);
    const low = sorted.slice(0, part.length >> 1);
    const [high, separator]: number[][] = [[], []];
    mark++;
    for (const node of low) marks[node] = mark;
    for (const node of sorted.slice(low.length)) {
      const touches = columns.subarray(starts[node], starts[node + 1]).some((other) => marks[other] === mark);
      (touches ? separator : high).push(node);
    }
    return [low, high, separator];
  };
  const order = (part: number[]): number[] => {
    if (part.length <= SMALLEST_PART) return part;
    const cuts = Array.from({ length: dimension }, (_, axis) => cut(part, axis));
    const [low, high, separator] = cuts.reduce((best, own) => (own[2].length < best[2].length ? own : best));
    return order(low).concat(order(high), separator);
  };
  return order(nodes);
}
