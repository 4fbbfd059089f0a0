/** Where the shape that holds an initial density lies among the boundaries. */
import type { Compute } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import { type Ball, ballOf } from "../geometry/ball.ts";
import { type Domain, locate, surveySolid } from "../geometry/domain.ts";
import { pointOn } from "../geometry/face.ts";
import { footOn } from "../geometry/foot.ts";
import { toRegion, toUser } from "../geometry/frame.ts";
import { type Shell, shellsOf } from "../geometry/shell.ts";
import type { Solid, SolidBoundary } from "../model.ts";
import { along, between, lengthOf, unit } from "../vectors.ts";
import { nearestIn } from "./box.ts";
import type { Block } from "./tensor.ts";

export interface Support {
  /** One of these, unless it is another shape. */
  readonly ball?: Ball;
  readonly block?: Block;
  /** The part of the region that it meets. */
  readonly cell: number;
  /** For each shell, whether it lies within the support. */
  readonly holds: readonly boolean[];
  /** The nearest point of the other shells, and its distance. */
  readonly nearest?: { readonly position: SpacePoint; readonly distance: number };
  /** Signed: negative inside. */
  distanceFrom(position: SpacePoint): number;
}

const FIELD = "initial.within";
const SAMPLES = 2000;
const MOST_ROUNDS = 30;

/** Points of every face, with its corners. */
export function pointsOn({ patches }: Pick<Shell, "patches">): SpacePoint[] {
  const steps = Math.ceil(Math.sqrt(SAMPLES / patches.length));
  const ts = Array.from({ length: steps + 1 }, (_, at) => (2 * at) / steps - 1);
  return patches.flatMap(({ face }) => ts.flatMap((u) => ts.map((v) => pointOn(face, u, v).position)));
}

function distanceFromBlock(block: Block, position: SpacePoint): number {
  const depths = position.map((own, axis) => Math.max(block.min[axis] - own, own - block.max[axis]));
  return lengthOf(between(nearestIn(block, position), position)) || Math.max(...depths);
}

function isSame(first: Solid, second: Solid): boolean {
  if (first.type !== second.type) return false;
  const [a, b] = [first, second].map((shape) => surveySolid(shape).flat());
  return a.length === b.length && a.every((own, at) => own === b[at]);
}

export async function placeSupport(
  compute: Compute,
  domain: Domain,
  boundaries: readonly SolidBoundary[],
  within: Solid,
): Promise<Support> {
  const ball = ballOf(within, domain);
  const block =
    within.type === "box" ? { min: toRegion(domain, within.min), max: toRegion(domain, within.max) } : undefined;
  const own = shellsOf({ shape: within, condition: { type: "dirichlet" } }, 0, FIELD, domain, {
    target: domain.fidelity,
    keepsTriangles: false,
  });
  function distanceFrom(position: SpacePoint): number {
    if (ball) return lengthOf(between(ball.center, position)) - ball.radius;
    if (block) return distanceFromBlock(block, position);
    const distances = own.map(({ patches }) => footOn(patches, position).distance);
    return distances.reduce((sign, each) => (each < 0 ? -sign : sign), 1) * Math.min(...distances.map(Math.abs));
  }
  const toward = (position: SpacePoint): SpacePoint =>
    block
      ? nearestIn(block, position)
      : ball
        ? along(ball.center, unit(between(ball.center, position)), ball.radius)
        : position;
  const refuse = (shell: number, at: SpacePoint): never => {
    const label = domain.labels[domain.shells[shell].boundary];
    throw invalidInput(
      FIELD,
      `it crosses or touches ${label} near ${describePlace(toUser(domain, at))}. In space it must hold each boundary whole, or lie clear of it.`,
    );
  };
  const slack = 10 * domain.contact;
  const same = boundaries.map(({ shape }) => isSame(shape, within));
  const holds: boolean[] = [];
  let nearest: Support["nearest"];
  for (const [index, shell] of domain.shells.entries()) {
    await compute.pause();
    const points = same[shell.boundary] ? [] : pointsOn(shell);
    const distances = points.map(distanceFrom);
    holds[index] = distances.every((distance) => distance <= slack);
    if (holds[index]) continue;
    const closest = (measure: (distance: number) => number): SpacePoint =>
      points[distances.reduce((best, each, at) => (measure(each) < measure(distances[best]) ? at : best), 0)];
    let position = ball ? footOn(shell.patches, ball.center).position : closest(Number);
    for (let round = 0; block && round < MOST_ROUNDS; round++)
      position = footOn(shell.patches, toward(position)).position;
    const distance = distanceFrom(position);
    if (distance <= slack) refuse(index, closest(Math.abs));
    if (!nearest || distance < nearest.distance) nearest = { position, distance };
  }
  // The cells in which the support's own surface runs, and those that it fills.
  const crossed = own
    .map(({ patches }) => locate(domain, pointOn(patches[0].face, 0.38, -0.24).position))
    .filter(({ distance, cell }) => distance > slack && !holds[cell - 1]);
  const met = new Set([
    ...crossed.map(({ cell }) => cell),
    ...holds.flatMap((isHeld, shell) => (isHeld ? [shell + 1] : [])),
  ]);
  const cells = [...met].filter((cell) => domain.cells[cell].isActive);
  if (cells.length === 0) throw invalidInput(FIELD, "it lies wholly outside the region.");
  if (cells.length > 1) throw invalidInput(FIELD, "it meets several separate parts of the region; solve for each.");
  const [cell] = cells;
  const sides = domain.sides[cell].map(({ shell }) => holds[shell]);
  if (!ball && !(holds[cell - 1] && sides.every(Boolean))) {
    if (!block) throw invalidInput(FIELD, "in space it must be a sphere or a box, unless it holds the whole region.");
    if (sides.some(Boolean))
      throw invalidInput(FIELD, "in space only a sphere can hold an obstacle without holding the whole region.");
  }
  return { ball, block, cell, holds, nearest, distanceFrom };
}
