/** Turns boundaries of any shape into the bodies of a picture. */

import { cutIntoChords } from "../../../engine/geometry/chords.ts";
import type { Edge } from "../../../engine/geometry/edge.ts";
import { type Frame, toUser } from "../../../engine/geometry/region.ts";
import type { LocalCondition } from "../../../engine/problem/model.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { type Bounded, cutStretches, isDriven } from "../stretches.ts";
import type { Body, Line } from "./types.ts";

/** What a kind calls u = 0 and ∂u/∂n = 0. */
export interface ConditionWords {
  readonly dirichlet: string;
  readonly neumann: string;
}

export const DIFFUSION_WORDS: ConditionWords = { dirichlet: "absorbing", neumann: "reflecting" };
export const POTENTIAL_WORDS: ConditionWords = { dirichlet: "grounded", neumann: "insulated" };
export const DRUM_WORDS: ConditionWords = { dirichlet: "fixed", neumann: "free" };
export const WAVE_WORDS: ConditionWords = { dirichlet: "soft", neumann: "hard" };

/** A chord turns by under 0.3 radians, so with this many sides a curve that fills the picture is within a tenth of a pixel. */
const SIDES_PER_CHORD = 8;

/** Points along an edge, both ends included, in the user's units. */
export function traceEdge(frame: Frame, edge: Edge): Point[] {
  const sides = edge.isStraight ? 1 : SIDES_PER_CHORD;
  const parameters = cutIntoChords(edge, 0, () => undefined).flatMap(({ from, to }) =>
    Array.from({ length: sides }, (_, at) => from + ((to - from) * at) / sides),
  );
  return [...parameters, 1].map((along) => toUser(frame, ...edge.point(along)));
}

export function lookOf(
  condition: LocalCondition<unknown> | undefined,
  words: ConditionWords,
): Pick<Line, "look" | "label"> {
  if (!condition) return { look: "clear", label: "penetrable" };
  if (condition.type === "dirichlet") {
    return isDriven(condition) ? { look: "driven", label: "given value" } : { look: "dark", label: words.dirichlet };
  }
  if (condition.coefficient || condition.impedance)
    return { look: "mixed", label: condition.impedance ? "impedance" : "Robin" };
  return isDriven(condition) ? { look: "fed", label: "given flux" } : { look: "light", label: words.neumann };
}

export function bodiesOf<Value>(model: Bounded<Value>, words: ConditionWords): Body[] {
  const { domain, stretches } = cutStretches(model);
  const lines = domain.rings.map((): Line[] => []);
  for (const { edge, ring, condition } of stretches) {
    lines[ring].push({
      points: traceEdge(domain, edge),
      isScreen: !domain.rings[ring].closed,
      ...lookOf(condition, words),
    });
  }
  return model.boundaries.map(({ encloses }, index) => {
    const own = lines.filter((_, ring) => domain.rings[ring].boundary === index);
    const loops = own.filter(([{ isScreen }]) => !isScreen).map((loop) => loop.flatMap(({ points }) => points));
    return { loops, lines: own.flat(), encloses };
  });
}
