/** Refuses boundaries that cross, touch or cross themselves. */
import { invalidInput } from "../../errors.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import type { SolidBoundary } from "../model.ts";
import { along, between, lengthOf } from "../vectors.ts";
import { pointOn } from "./face.ts";
import { footOn } from "./foot.ts";
import { type Frame, toUser } from "./frame.ts";
import type { Shell } from "./shell.ts";

interface Setting extends Frame {
  readonly labels: readonly string[];
  readonly contact: number;
}

const STEPS = [-0.67, 0, 0.67];
const MOST_ROUNDS = 60;
/** Over the smaller radius. Alternating projections approach a tangency too slowly to tell a narrower gap from it. */
const NARROWEST_GAP = 1e-6;

/** Where `other` comes nearest to a smooth shell, by alternating projections; the gap is 0 if they cross. */
function approach(smooth: Shell, other: Shell): { at: SpacePoint; gap: number } {
  const points = smooth.patches.flatMap(({ face }) =>
    STEPS.flatMap((u) => STEPS.map((v) => pointOn(face, u, v).position)),
  );
  const distances = points.map((point) => footOn(other.patches, point).distance);
  const side = Math.sign(distances[0]);
  const nearest = distances.reduce((best, own, at) => (side * own < side * distances[best] ? at : best), 0);
  const gapAt = (point: SpacePoint): number => side * footOn(other.patches, point).distance;
  let [at, gap] = [points[nearest], side * distances[nearest]];
  // Near a tangency plain steps are tiny, so they are lengthened for as long as that helps.
  for (let round = 0, stride = 1; round < MOST_ROUNDS && gap > 0 && stride >= 1; round++) {
    const next = footOn(smooth.patches, footOn(other.patches, at).position).position;
    const tried = footOn(smooth.patches, along(at, between(at, next), stride)).position;
    const own = gapAt(tried);
    if (own < (1 - 1e-4) * gap) [at, gap, stride] = [tried, own, 4 * stride];
    else stride /= 4;
  }
  return { at, gap: Math.max(0, gap) };
}

function refuse(setting: Setting, first: number, second: number, at: SpacePoint): never {
  const fault =
    first === second
      ? "it crosses or touches itself"
      : `it crosses or touches ${setting.labels[Math.min(first, second)]}`;
  throw invalidInput(setting.labels[Math.max(first, second)], `${fault} near ${describePlace(at)}.`);
}

export function checkApart(
  _boundaries: readonly SolidBoundary<unknown>[],
  shells: readonly Shell[],
  setting: Setting,
): void {
  shells.forEach((first, index) => {
    for (const second of shells.slice(index + 1)) {
      if (lengthOf(between(first.center, second.center)) > first.radius + second.radius) continue;
      if (!first.atlas && !second.atlas) continue;
      const { at, gap } = second.atlas ? approach(second, first) : approach(first, second);
      if (gap <= Math.max(setting.contact, NARROWEST_GAP * second.radius))
        refuse(setting, first.boundary, second.boundary, toUser(setting, at));
    }
  });
}
