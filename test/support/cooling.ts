/** Series and closed forms for heat that starts from a density in space. The diffusivity is 1. */
import { complex } from "../../engine/numerics/complex.ts";
import { gaussRule } from "../../engine/numerics/legendre.ts";
import { erfc } from "../../engine/special/error-function.ts";

type Curve = (x: number) => number;

const TERMS = 60;

export const realErfc: Curve = (x) => erfc(complex(x)).re;

export function integrate(curve: Curve, from: number, to: number, order = 160): number {
  const { nodes, weights } = gaussRule(order);
  return nodes.reduce(
    (total, t, at) => total + (weights[at] * (to - from) * curve((from * (1 - t) + to * (1 + t)) / 2)) / 2,
    0,
  );
}

function bisect(rising: Curve, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let round = 0; round < 60; round++)
    [low, high] = rising((low + high) / 2) < 0 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return high;
}

/** The expansion of `start`, which is 0 outside `range`, in modes that are orthogonal with this weight on [0, length]. */
function expand(
  modes: readonly { k: number; at: Curve }[],
  weight: Curve,
  length: number,
  start: Curve,
  range: readonly number[],
) {
  const terms = modes.map(({ k, at }) => ({
    k,
    at,
    size:
      integrate((x) => weight(x) * at(x) * start(x), range[0], range[1]) /
      integrate((x) => weight(x) * at(x) ** 2, 0, length),
    mass: integrate((x) => weight(x) * at(x), 0, length),
  }));
  const sumOf = (part: (term: (typeof terms)[number]) => number, time: number): number =>
    terms.reduce((total, term) => total + term.size * part(term) * Math.exp(-time * term.k ** 2), 0);
  return {
    field: (x: number, time: number) => sumOf(({ at }) => at(x), time),
    mass: (time: number) => sumOf(({ mass }) => mass, time),
    loss: (time: number) => sumOf(({ mass, k }) => mass * k * k, time),
  };
}

/** In the unit ball, with ∂u/∂n + h u = 0 and a start that depends on the radius alone. */
export function ballSeries(h: number, start: Curve, reach = 1) {
  const modes = Array.from({ length: TERMS }, (_, n) => {
    const k = n + h === 0 ? 0 : bisect((own) => 1 - h - own / Math.tan(own), n * Math.PI, (n + 1) * Math.PI);
    return { k, at: (r: number) => (k * r === 0 ? 1 : Math.sin(k * r) / (k * r)) };
  });
  return expand(modes, (r) => 4 * Math.PI * r * r, 1, start, [0, reach]);
}

/** On [0, length], with that condition at both ends. A box's solution is the product of three. */
export function rodSeries(h: number, length: number, start: Curve, range = [0, length]) {
  const modes = Array.from({ length: TERMS }, (_, n) => {
    const k = bisect((own) => own * length - 2 * Math.atan2(h, own) - n * Math.PI, 0, ((n + 1) * Math.PI) / length);
    return { k, at: (x: number) => Math.cos(k * x - Math.atan2(h, k)) };
  });
  return expand(modes, () => 1, length, start, range);
}

/** From the density 1 in a ball of this radius, with no boundary. */
export function freeBall(radius: number, r: number, time: number): number {
  const [near, far] = [r - radius, r + radius].map((own) => own / Math.sqrt(4 * time));
  return (
    (realErfc(near) - realErfc(far)) / 2 -
    (Math.sqrt(time / Math.PI) / r) * (Math.exp(-near * near) - Math.exp(-far * far))
  );
}

/** The chance that the absorbing unit sphere has caught a particle from the radius r. */
export function caughtFrom(r: number, time: number): number {
  return realErfc((r - 1) / Math.sqrt(4 * time)) / r;
}
