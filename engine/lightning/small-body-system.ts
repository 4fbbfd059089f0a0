/**
 * The small-body model at one frequency. Body b is a sink at its centroid z_b, so 2π u = Σ m K₀(κ|x − x₀|) − Σ J_b K₀(κ|x − z_b|),
 * and u = 0 at the distance of its capacity d_b, where K₀(κd) ≈ −γ − log(κd/2). The next terms, for discs, come with it.
 */
import type { Compute } from "../backend.ts";
import {
  add,
  type Complex,
  complex,
  complexAt,
  divide,
  interleave,
  log,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../numerics/complex.ts";
import type { Point } from "../problem/types.ts";
import { besselK, EULER_GAMMA } from "../special/modified-bessel.ts";
import { distanceBetween } from "./polygon.ts";
import type { Drive, Scene } from "./scene.ts";

type Vector = readonly [x: Complex, y: Complex];

/** One body's part in one drive's solution. */
export interface Sink {
  readonly rate: Complex;
  /** The gradient at the centroid of 2π u, less the body's own term. Divided by `self`, it is the change of the rate as the body moves. */
  readonly gradient: Vector;
  readonly self: Complex;
  /** What the neglected terms add to J as the factor of K₀, and to J as the flux. */
  readonly strengthChange: Complex;
  readonly rateChange: Complex;
}

const pair = /* @__PURE__ */ new Float64Array(4);

/** K₀(κr) and its gradient at `point`, with r measured from `centre` and kept from falling below `least`. */
export function kernelAt(kappa: Complex, centre: Point, point: Point, least = 0): { value: Complex; gradient: Vector } {
  const r = Math.max(least, distanceBetween(centre, point));
  besselK(kappa.re * r, kappa.im * r, pair);
  const slope = multiply(kappa, complexAt(pair, 1));
  return {
    value: complexAt(pair, 0),
    gradient: [scale(slope, (centre[0] - point[0]) / r), scale(slope, (centre[1] - point[1]) / r)],
  };
}

/** The dipole d² g·∇K₀ by which a disc of radius d cancels the gradient g on its rim. */
export function dipoleField(gradient: Vector, capacity: number, kernel: Vector): Complex {
  return scale(add(multiply(gradient[0], kernel[0]), multiply(gradient[1], kernel[1])), capacity ** 2);
}

function total(values: readonly Complex[]): Complex {
  return values.reduce(add, complex(0));
}

/** [drive][body]. */
export async function solveSinks(
  compute: Compute,
  { bodies, drives }: Scene,
  capacities: readonly number[],
  s: Complex,
): Promise<Sink[][]> {
  const count = bodies.length;
  if (count === 0) return drives.map(() => []);
  const kappa = sqrt(s);
  const selves = capacities.map((capacity) => subtract(complex(-EULER_GAMMA), log(scale(kappa, capacity / 2))));
  const eachBody = async <Value>(action: (body: number) => Value): Promise<Value[]> => {
    const values: Value[] = [];
    for (let body = 0; body < count; body++) {
      await compute.pause();
      values.push(action(body));
    }
    return values;
  };
  /** Each other body's kernel at this one's centroid. */
  const kernelsAt = (body: number): ReturnType<typeof kernelAt>[] =>
    bodies.map(({ centroid }, other) =>
      other === body
        ? { value: selves[body], gradient: [complex(0), complex(0)] }
        : kernelAt(kappa, centroid, bodies[body].centroid, capacities[other]),
    );
  const entries = new Float64Array(2 * count * count);
  await eachBody((body) => entries.set(interleave(kernelsAt(body).map(({ value }) => value)), 2 * body * count));
  const factors = await compute.factor(
    { kind: "dense", count: 1, rows: count, columns: count, entries },
    { precision: "double" },
  );
  const solve = async (right: readonly Complex[]): Promise<Complex[]> => {
    const solution = await factors.solve({ width: 1, values: interleave(right) }, false);
    return right.map((_, body) => complexAt(solution, body));
  };

  const sinksOf = async ({ sources, data }: Drive): Promise<Sink[]> => {
    const held = data.map((own) => (own ? divide(complex(2 * Math.PI), s) : complex(0)));
    const incident = await eachBody((body) => {
      const kernels = sources.map(({ at }) => kernelAt(kappa, at, bodies[body].centroid, capacities[body]));
      const [value, x, y] = [0, 1, 2].map((part) =>
        total(kernels.map((own, source) => scale([own.value, ...own.gradient][part], sources[source].strength))),
      );
      return { value, gradient: [x, y] };
    });
    const rates = await solve(incident.map(({ value }, body) => subtract(value, held[body])));
    const gradients = await eachBody((body): Vector => {
      const kernels = kernelsAt(body);
      const along = (axis: number): Complex =>
        subtract(
          incident[body].gradient[axis],
          total(kernels.map(({ gradient }, other) => multiply(rates[other], gradient[axis]))),
        );
      return [along(0), along(1)];
    });
    // With q = (κd)²/4, K₀/I₀ gains q, a held value is divided by I₀ ≈ 1 + q, and so is the flux.
    const quarters = capacities.map((capacity) => scale(s, capacity ** 2 / 4));
    const defects = await eachBody((body) => {
      const dipoles = kernelsAt(body).map(({ gradient }, other) =>
        dipoleField(gradients[other], capacities[other], gradient),
      );
      return add(total(dipoles), multiply(quarters[body], subtract(held[body], rates[body])));
    });
    return (await solve(defects)).map((strengthChange, body) => ({
      rate: rates[body],
      gradient: gradients[body],
      self: selves[body],
      strengthChange,
      rateChange: subtract(strengthChange, multiply(quarters[body], rates[body])),
    }));
  };
  try {
    const sinks: Sink[][] = [];
    for (const drive of drives) sinks.push(await sinksOf(drive));
    return sinks;
  } finally {
    factors.dispose();
  }
}
