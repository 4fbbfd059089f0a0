/**
 * Green's equation outside a body is singular where the body's inside resonates. The representation w vanishes in
 * there, so a Σ G(x, z) w(z), over some points z within, may be added to it. That is the equation of a cavity with
 * small absorbers, which has no real resonance (after Ursell 1973 and Jones 1974).
 */
import type { Compute, Held, Precision } from "../../backend.ts";
import { type Complex, complex } from "../../numerics/complex.ts";
import { parkMiller } from "../../numerics/random.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Domain, Side } from "../geometry/domain.ts";
import { pointOn } from "../geometry/face.ts";
import { footOn } from "../geometry/foot.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Shell } from "../geometry/shell.ts";
import { along, cross, unit } from "../vectors.ts";
import type { Sheet } from "./basis.ts";
import { barePoints, kernelOf, layerBlock, nodesOf, plainBatch, SINGLE, targetsOf } from "./plain.ts";

export interface Absorbers {
  /** Its position among the cell's sides. */
  readonly side: number;
  readonly shell: number;
  readonly positions: readonly SpacePoint[];
  /** Each lies at least this far inside. */
  readonly depth: number;
}

const MOST_ABSORBERS = 64;
const TRIES = 12;
/** Re κ times the radius: so much damping keeps the equation regular by itself. */
const DAMPED = 0.15;

/** No Dirichlet eigenvalue lies below that of the ball with the same volume (Faber and Krahn). */
function mayResonate({ volume }: Shell, { re, im }: Complex): boolean {
  const radius = Math.cbrt((3 * volume) / (4 * Math.PI));
  return re * radius < DAMPED && Math.abs(im) * radius > 0.9 * Math.PI;
}

interface Buried {
  readonly position: SpacePoint;
  readonly depth: number;
}

const known = new WeakMap<Shell, { found: Buried[]; random(): number }>();

/** Random points under the surface, at any depth. */
function pointsWithin(shell: Shell, count: number): Buried[] {
  const { found, random } = known.get(shell) ?? { found: [], random: parkMiller(123_456_789) };
  known.set(shell, { found, random });
  const thickness = Math.min(2 * shell.radius, (6 * shell.volume) / shell.area);
  while (found.length < TRIES * count) {
    const { face } = shell.patches[Math.floor(Math.abs(random()) * shell.patches.length)];
    const { position: start, alongU, alongV } = pointOn(face, 0.95 * random(), 0.95 * random());
    const position = along(start, unit(cross(alongU, alongV)), -thickness * Math.abs(random()));
    found.push({ position, depth: -footOn(shell.patches, position).distance });
  }
  return found.slice(0, TRIES * count);
}

export function placeAbsorbers({ shells }: Domain, sides: readonly Side[], kappas: readonly Complex[]): Absorbers[] {
  return sides.flatMap(({ shell, sign }, side) => {
    const own = shells[shell];
    const highest = Math.max(
      0,
      ...kappas.filter((kappa) => sign < 0 && mayResonate(own, kappa)).map(({ im }) => Math.abs(im)),
    );
    if (highest === 0) return [];
    // More than a sphere's 2n + 1 modes of one frequency.
    const count = Math.min(MOST_ABSORBERS, Math.ceil(4 + 2 * highest * own.radius));
    const found = pointsWithin(own, count);
    const deepest = Math.max(...found.map(({ depth }) => depth));
    // The modes that cling to the surface lie about a wavelength under it.
    const depth = Math.min(deepest / 2, 5 / highest);
    const positions = found.filter((point) => point.depth >= depth).map(({ position }) => position);
    return deepest * highest < 0.7 ? [] : [{ side, shell, positions: positions.slice(0, count), depth }];
  });
}

/** The factor a, whose imaginary part has the sign that absorbs. */
export function strengthOf({ shells }: Domain, { shell, positions }: Absorbers, kappa: Complex): Complex {
  return mayResonate(shells[shell], kappa)
    ? complex(0, (4 * Math.PI) / (kappa.im * Math.sqrt(positions.length)))
    : complex(0);
}

/** G from the absorbers to the nodes. */
export function holdAbsorbers(
  compute: Compute,
  domain: Domain,
  { positions, depth }: Absorbers,
  { points }: Sheet,
  kappas: readonly Complex[],
  precision: Precision,
): Promise<Held> {
  const [count, rows, columns] = [kappas.length, points.length / RULE_FIELDS, positions.length];
  const block = layerBlock(
    SINGLE,
    0,
    targetsOf(points, 0, rows),
    nodesOf(barePoints(positions)),
    kernelOf(domain, kappas, depth / 2),
  );
  const strip = () => plainBatch([block], count, rows, columns);
  return compute.hold({ count, rows, columns, heights: [rows], strip, isReused: true }, { precision });
}
