/** The boundary as these methods see it: smooth pieces with Dirichlet data. */
import { invalidInput } from "../errors.ts";
import { describePlace } from "../geometry/region.ts";
import { turnBetween } from "../geometry/rings.ts";
import { type Boundary, cutBoundary, type Law, type Piece } from "../panels/pieces.ts";
import { partsOf, type Signal } from "../problem/model.ts";
import type { Scene } from "../wave/scene.ts";
import { Arc } from "./arc.ts";

export type TimedSignal = Signal & { type: "formula" };

export interface Walls extends Boundary {
  signalOn(piece: Piece): TimedSignal | undefined;
}

/** An element of the boundary, or a point on it. */
export interface Site {
  readonly piece: Piece;
  readonly arc: Arc;
}

/** In radians: a smaller turn is the rounding of a drawing's coordinates. */
const SLIGHT_TURN = 1e-3;

export function siteAt(piece: Piece, from: number, to = from): Site {
  return { piece, arc: new Arc(piece.edge, from, to) };
}

/** From an arc's middle to the pulse's source, if it has one. */
export function sourceDistance({ pulse }: Scene, { x, y }: Arc): number {
  return pulse && "center" in pulse ? Math.hypot(x - pulse.center[0], y - pulse.center[1]) : Infinity;
}

function checkSmooth({ domain }: Scene): void {
  for (const { boundary, edges, closed } of domain.rings) {
    const corner = edges.find((edge, at) => Math.abs(turnBetween(edges.at(at - 1) ?? edge, edge)) > SLIGHT_TURN);
    if (closed && !corner) continue;
    const fault = closed && corner ? `has a corner near ${describePlace(domain, ...corner.point(0))}` : "is open";
    throw invalidInput(
      `boundaries[${boundary}].shape`,
      `the method "mfs" needs smooth closed curves, and this one ${fault}; use "galerkin"`,
    );
  }
}

/** Refuses what the method cannot do. */
export function createWalls(scene: Scene): Walls {
  const { boundaries, method, modified, stepping } = scene.model;
  if (modified && stepping?.scheme.startsWith("radau"))
    throw invalidInput("scheme", `with "modified" it must be "euler", "bdf2" or "trapezoid", not "${stepping.scheme}"`);
  boundaries.forEach(({ condition }, index) => {
    const other = partsOf(condition).findIndex(({ type }) => type !== "dirichlet");
    if (condition.type !== "penetrable" && other < 0) return;
    throw invalidInput(
      `boundaries[${index}].condition${condition.type === "list" ? `[${other}]` : ""}`,
      `the method "${method}" takes only soft or Dirichlet boundaries; the method "auto" takes any`,
    );
  });
  if (method === "mfs") checkSmooth(scene);
  const signals = new Map<Law, TimedSignal>();
  const lawOf = ({ signal }: { signal?: Signal }): Law => {
    const law: Law = { type: "dirichlet", data: [] };
    if (signal?.type === "formula") signals.set(law, signal);
    return law;
  };
  return { ...cutBoundary(scene.domain, boundaries, lawOf, SLIGHT_TURN), signalOn: ({ law }) => signals.get(law) };
}
