/** Which of a boundary's listed conditions applies where. */
import type { Domain } from "../geometry/cells.ts";
import { toUser } from "../geometry/region.ts";
import type { Ring } from "../geometry/rings.ts";
import { sum } from "../numerics/arrays.ts";
import { type BoundaryModel, partsOf, type SelectedCondition } from "../problem/model.ts";

/** One edge. */
export interface Selection {
  /** From 0 to 1. */
  readonly cuts: readonly number[];
  /** The number of the condition at a parameter, or −1. */
  choice(t: number): number;
}

/** Round a whole ring, and on any edge; a selector that has matched nowhere gets `CLOSER` times more. */
const SELECTOR_SAMPLES = { ring: 2 ** 14, edge: 128 };
const CLOSER = 32;

/** The parameters at which `choice` changes, found by bisection. */
function changesOf(choice: (t: number) => number, count: number): number[] {
  const samples = [1e-9, ...Array.from({ length: count }, (_, at) => (at + 0.5) / count), 1 - 1e-9];
  const choices = samples.map(choice);
  return samples.slice(1).flatMap((end, at) => {
    let [low, high] = [samples[at], end];
    if (choices[at] === choices[at + 1]) return [];
    while (high - low > 2e-16) {
      if (choice((low + high) / 2) === choice(low)) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return [high];
  });
}

/** An edge's part of its ring's length. */
export function shareOf({ chords, length }: Ring, edge: number): number {
  return (
    sum(
      chords
        .filter(({ index }) => index === edge)
        .map(({ start, end }) => Math.hypot(end[0] - start[0], end[1] - start[1])),
    ) / length
  );
}

function selectOnRing(
  domain: Domain,
  ring: Ring,
  parts: readonly SelectedCondition<unknown>[],
  closeness: number,
): Selection[] {
  return ring.edges.map((edge, index) => {
    const listed = [...parts.keys()].filter((at) => parts[at].edges?.includes(ring.numbers[index]) ?? true);
    const choice = (t: number): number =>
      parts.length === 0
        ? 0
        : (listed.find((at) => parts[at].where?.(...toUser(domain, ...edge.point(t))) ?? true) ?? -1);
    if (!listed.some((at) => parts[at].where)) return { cuts: [0, 1], choice };
    const count = Math.max(SELECTOR_SAMPLES.edge, Math.ceil(closeness * SELECTOR_SAMPLES.ring * shareOf(ring, index)));
    return { cuts: [0, ...changesOf(choice, count), 1], choice };
  });
}

/** [ring][edge] */
export function selectParts(domain: Domain, boundaries: readonly BoundaryModel<unknown>[]): Selection[][] {
  const select = (ring: Ring, closeness: number): Selection[] =>
    selectOnRing(domain, ring, partsOf(boundaries[ring.boundary].condition), closeness);
  const first = domain.rings.map((ring) => select(ring, 1));
  const matched = boundaries.map(() => new Set<number>());
  first.forEach((edges, ring) => {
    for (const { cuts, choice } of edges)
      for (let at = 1; at < cuts.length; at++)
        matched[domain.rings[ring].boundary].add(choice((cuts[at - 1] + cuts[at]) / 2));
  });
  const isLost = boundaries.map(({ condition }, index) =>
    partsOf(condition).some(({ where }, at) => where && !matched[index].has(at)),
  );
  return domain.rings.map((ring, at) => (isLost[ring.boundary] ? select(ring, CLOSER) : first[at]));
}
