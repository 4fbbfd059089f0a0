/** The mass within a shell, as a sum over the cones from one point to its faces. */
import type { Compute } from "../../backend.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { WHOLE } from "../geometry/face.ts";
import { gaussRuleOn, RULE_FIELDS } from "../geometry/patch.ts";
import type { Shell } from "../geometry/shell.ts";
import type { Density, Sizes } from "./release.ts";

const ORDERS = [8, 12, 18, 27, 40, 60];

function sumCones({ patches, radius }: Shell, [x, y, z]: SpacePoint, density: Density, order: number): Sizes {
  const { nodes, weights } = gaussRule(order);
  let [mass, absoluteMass, peak] = [0, 0, 0];
  for (const { face, halves } of patches) {
    const [rows, columns] = halves.map(
      (half, axis) => face.terms[axis] + Math.ceil(order * Math.min(1, half / radius)),
    );
    const { points } = gaussRuleOn(face, WHOLE, [rows, columns]);
    for (let at = 0; at < points.length; at += RULE_FIELDS) {
      const [a, b, c] = [points[at] - x, points[at + 1] - y, points[at + 2] - z];
      const height = a * points[at + 4] + b * points[at + 5] + c * points[at + 6];
      for (let node = 0; node < order; node++) {
        const t = (1 + nodes[node]) / 2;
        const [value, weight] = [density(x + t * a, y + t * b, z + t * c), (height * t * t * weights[node]) / 2];
        mass += weight * value;
        absoluteMass += weight * Math.abs(value);
        peak = Math.max(peak, Math.abs(value));
      }
    }
  }
  return { mass, absoluteMass, peak };
}

/** With the last change of the mass. */
export async function contentsOf(
  compute: Compute,
  shell: Shell,
  apex: SpacePoint,
  density: Density,
  target: number,
): Promise<Sizes & { change: number }> {
  let last = { ...sumCones(shell, apex, density, ORDERS[0]), change: Infinity };
  for (const order of ORDERS.slice(1)) {
    await compute.pause();
    const own = sumCones(shell, apex, density, order);
    last = { ...own, change: Math.abs(own.mass - last.mass) };
    if (last.change < target * own.absoluteMass) break;
  }
  return last;
}
