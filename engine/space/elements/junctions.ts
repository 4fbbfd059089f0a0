/** Cuts the faces of boxes and smooth surfaces where their condition changes. A mesh's triangles each have one. */
import { type Box, type Pair, WHOLE, within } from "../geometry/face.ts";
import { gaussRuleOn, RULE_FIELDS } from "../geometry/patch.ts";
import type { Law } from "../green/basis.ts";
import { lawOn, type Setting } from "../green/drive.ts";
import { cutElement, type Element } from "./element.ts";

const INSET = 1e-7;
/** Along an element, and along a whole shell's radius. A narrower patch of a condition may go unseen. */
const FEWEST_PROBES = 9;
const PROBES_PER_RADIUS = 50;
/** An edge that follows no parameter line is first traced by elements this much smaller than what it bounds. */
const TRACING = 5;

function probesAlong({ patch }: Element, axis: number, radius: number): number[] {
  const count = Math.max(FEWEST_PROBES, Math.ceil((2 * PROBES_PER_RADIUS * patch.halves[axis]) / radius));
  return [INSET - 1, ...Array.from({ length: count }, (_, at) => (2 * (at + 0.53)) / count - 1), 1 - INSET];
}

/** Where the law changes between two probes. */
function bisect(lawAt: (t: number) => Law, from: number, to: number): number {
  const own = lawAt(from);
  let [low, high] = [from, to];
  while (high - low > 1e-14) {
    const middle = (low + high) / 2;
    if (lawAt(middle) === own) low = middle;
    else high = middle;
  }
  return low;
}

/** A change that lies at the same parameter on neighbouring lines. */
function findCut(
  lawAt: (along: number, across: number) => Law,
  probes: readonly number[],
  lines: readonly number[],
): number | undefined {
  for (const across of lines.slice(1, -1).filter((_, at) => at % 3 === 1)) {
    const laws = probes.map((along) => lawAt(along, across));
    for (let at = 1; at < laws.length; at++) {
      if (laws[at] === laws[at - 1]) continue;
      const cut = bisect((along) => lawAt(along, across), probes[at - 1], probes[at]);
      const holds = (shift: number): boolean => lawAt(cut - 1e-9, across + shift) !== lawAt(cut + 1e-9, across + shift);
      if (holds(-0.02) && holds(0.02)) return cut;
    }
  }
  return undefined;
}

/** The element with its law, or its parts with theirs. One that is mixed is halved while it is longer than `finest`. */
export function settleLaws(setting: Setting, shell: number, element: Element, finest: number): Element[] {
  const { face, box, halves } = element.patch;
  const { boundary, radius } = setting.domain.shells[shell];
  const lawAt = (at: Pair): Law => lawOn(setting, shell, face, [within(box, 0, at[0]), within(box, 1, at[1])]);
  const law = lawAt([0, 0]);
  if (setting.boundaries[boundary].condition.type !== "list" || face.part !== undefined) return [{ ...element, law }];
  const probes = [0, 1].map((axis) => probesAlong(element, axis, radius));
  if (probes[0].every((u) => probes[1].every((v) => lawAt([u, v]) === law))) {
    // Past a box's edge there is no surface to ask, and it is a crease already.
    const creaseAt = (side: number, beyond: Pair): number =>
      element.creases[side] || (Math.abs(box[side]) === 1 && face.poles[side])
        ? element.creases[side]
        : Math.PI * Number(law !== lawAt(beyond));
    const out = 1 + 1e-5;
    const creases: Box = [creaseAt(0, [-out, 0]), creaseAt(1, [out, 0]), creaseAt(2, [0, -out]), creaseAt(3, [0, out])];
    return [{ ...element, law, creases, isMixed: false }];
  }
  const settle = (part: Element): Element[] => settleLaws(setting, shell, part, finest);
  for (const axis of [0, 1]) {
    const cut = findCut(
      (along, across) => lawAt(axis === 0 ? [along, across] : [across, along]),
      probes[axis],
      probes[1 - axis],
    );
    if (cut !== undefined) return cutElement(element, axis, [cut], Math.PI).flatMap(settle);
  }
  return 2 * Math.max(...halves) > finest
    ? quarter(element).flatMap(settle)
    : [{ ...element, law, orders: [2, 2], isMixed: true }];
}

/** The length down to which a shell's conditions are first traced: a part of the width of the smallest. */
export function tracingLength(setting: Setting, shell: number): number {
  const { patches, boundary, radius } = setting.domain.shells[shell];
  if (setting.boundaries[boundary].condition.type !== "list" || patches[0].face.part !== undefined) return Infinity;
  const areas = new Map<Law, number>();
  for (const { face, halves } of patches) {
    const [rows, columns] = halves.map((half) => Math.ceil((PROBES_PER_RADIUS * half) / radius));
    const { us, vs, points } = gaussRuleOn(face, WHOLE, [rows, columns]);
    for (let node = 0; node < rows * columns; node++) {
      const law = lawOn(setting, shell, face, [us[Math.floor(node / columns)], vs[node % columns]]);
      areas.set(law, (areas.get(law) ?? 0) + points[RULE_FIELDS * node + 3]);
    }
  }
  return Math.max(radius / PROBES_PER_RADIUS, areas.size > 1 ? Math.sqrt(Math.min(...areas.values())) / TRACING : 0);
}

/** Halves it along each axis on which it is not already much the shorter. */
export function quarter(element: Element): Element[] {
  const { halves } = element.patch;
  return [0, 1].reduce(
    (parts, axis) => (2 * halves[axis] > halves[1 - axis] ? parts.flatMap((part) => cutElement(part, axis)) : parts),
    [element],
  );
}
