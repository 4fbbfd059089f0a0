/** Separation of variables for one unit disc: a reference that shares no quadrature or kernel table with the solver. */
import { add, complex, divide, exp, multiply, scale, sqrt } from "../../engine/numerics/complex.ts";
import { talbotContour } from "../../engine/plans/contour.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";

/** f(t) from F(s), to about 1e-13 of its scale. */
export function inverseOf(transform, time: number) {
  const { nodes, weights } = talbotContour(time, 12);
  return nodes.reduce(
    (sum, node, at) => sum + multiply(multiply(weights[at], exp(scale(node, time))), transform(node)).re,
    0,
  );
}

/** α Z_n(κ) − β κ Z_n′(κ): the condition's left side on the rim, for Z = I or K. */
function onRim(kind, order: number, kappa, [alpha, beta]) {
  const neighbours = add(besselAnyOrder(kind, Math.abs(order - 1), kappa), besselAnyOrder(kind, order + 1, kappa));
  return add(
    scale(besselAnyOrder(kind, order, kappa), alpha),
    scale(multiply(kappa, neighbours), kind === "K" ? beta / 2 : -beta / 2),
  );
}

/** The density outside the disc with α u + β ∂u/∂n = 0, for a unit source at (distance, 0), at each point. */
export function densityOutside(condition, distance: number, points, time: number) {
  const modes = new Map();
  const coefficientsAt = (frequency) => {
    const kappa = sqrt(frequency);
    const key = `${frequency.re}`;
    const coefficient = (order) =>
      multiply(
        divide(onRim("I", order, kappa, condition), onRim("K", order, kappa, condition)),
        besselAnyOrder("K", order, scale(kappa, distance)),
      );
    if (!modes.has(key))
      modes.set(
        key,
        Array.from({ length: Math.ceil(30 / Math.log(distance)) }, (_, order) => coefficient(order)),
      );
    return modes.get(key);
  };
  return points.map(([x, y]) => {
    const scattered = (frequency) =>
      coefficientsAt(frequency)
        .map((coefficient, order) => {
          const radial = besselAnyOrder("K", order, scale(sqrt(frequency), Math.hypot(x, y)));
          return scale(
            multiply(coefficient, radial),
            (-(order ? 2 : 1) * Math.cos(order * Math.atan2(y, x))) / (2 * Math.PI),
          );
        })
        .reduce(add);
    return Math.exp(-((x - distance) ** 2 + y * y) / (4 * time)) / (4 * Math.PI * time) + inverseOf(scattered, time);
  });
}

/** The solution outside the disc with α u + β ∂u/∂n = cos(order θ) from t = 0 on. */
export function responseOutside(condition, order: number, [x, y], time: number) {
  const transform = (frequency) => {
    const kappa = sqrt(frequency);
    return divide(
      besselAnyOrder("K", order, scale(kappa, Math.hypot(x, y))),
      multiply(frequency, onRim("K", order, kappa, condition)),
    );
  };
  return Math.cos(order * Math.atan2(y, x)) * inverseOf(transform, time);
}

/** The mass that a unit source at the centre of a disc has lost through a wall with ∂u/∂n + a u = 0. */
export function lostFromInside(coefficient: number, time: number) {
  const transform = (frequency) =>
    divide(complex(coefficient), multiply(frequency, onRim("I", 0, sqrt(frequency), [coefficient, -1])));
  return inverseOf(transform, time);
}
