/** Cuts the faces of boxes and smooth surfaces where their condition changes. A mesh's triangles each have one. */
import { type Box, type Pair, within } from "../geometry/face.ts";
import type { Law } from "../green/basis.ts";
import { lawOn, type Setting } from "../green/drive.ts";
import { cutElement, type Element } from "./element.ts";

const INSET = 1e-7;
const PROBES = [INSET - 1, -0.81, -0.62, -0.41, -0.2, 0.013, 0.22, 0.43, 0.61, 0.8, 1 - INSET];
/** An edge that follows no parameter line is first traced by this many halvings. */
const TRACING_DEPTH = 2;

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

/** A change that lies at the same parameter on two neighbouring lines. */
function findCut(lawAt: (along: number, across: number) => Law): number | undefined {
  for (const across of PROBES.slice(1, -1)) {
    const laws = PROBES.map((along) => lawAt(along, across));
    for (let at = 1; at < laws.length; at++) {
      if (laws[at] === laws[at - 1]) continue;
      const cut = bisect((along) => lawAt(along, across), PROBES[at - 1], PROBES[at]);
      if ([-0.02, 0.02].every((shift) => lawAt(cut - 1e-9, across + shift) !== lawAt(cut + 1e-9, across + shift)))
        return cut;
    }
  }
  return undefined;
}

/** The element with its law, or its parts with theirs. `depth` is how often a mixed one may still be halved. */
export function settleLaws(setting: Setting, shell: number, element: Element, depth = TRACING_DEPTH): Element[] {
  const { face, box } = element.patch;
  const { condition } = setting.boundaries[setting.domain.shells[shell].boundary];
  const lawAt = (at: Pair): Law => lawOn(setting, shell, face, [within(box, 0, at[0]), within(box, 1, at[1])]);
  const law = lawAt([0, 0]);
  if (condition.type !== "list" || face.part !== undefined) return [{ ...element, law }];
  if (PROBES.every((u) => PROBES.every((v) => lawAt([u, v]) === law))) {
    // Past a box's edge there is no surface to ask, and it is a crease already.
    const creaseAt = (side: number, beyond: Pair): number =>
      element.creases[side] || (Math.abs(box[side]) === 1 && face.poles[side])
        ? element.creases[side]
        : Math.PI * Number(law !== lawAt(beyond));
    const out = 1 + 1e-5;
    const creases: Box = [creaseAt(0, [-out, 0]), creaseAt(1, [out, 0]), creaseAt(2, [0, -out]), creaseAt(3, [0, out])];
    return [{ ...element, law, creases, isMixed: false }];
  }
  for (const axis of [0, 1]) {
    const cut = findCut((along, across) => lawAt(axis === 0 ? [along, across] : [across, along]));
    if (cut !== undefined)
      return cutElement(element, axis, [cut], Math.PI).flatMap((part) => settleLaws(setting, shell, part, depth));
  }
  if (depth === 0) return [{ ...element, law, orders: [2, 2], isMixed: true }];
  return quarter(element).flatMap((part) => settleLaws(setting, shell, part, depth - 1));
}

/** Halves it along each axis on which it is not already much the shorter. */
export function quarter(element: Element): Element[] {
  const { halves } = element.patch;
  return [0, 1].reduce(
    (parts, axis) => (2 * halves[axis] > halves[1 - axis] ? parts.flatMap((part) => cutElement(part, axis)) : parts),
    [element],
  );
}
