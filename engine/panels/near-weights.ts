/**
 * Product integration on a panel for a target close to it or on it. The singularity is moved to the complex τ₀ at
 * which z(τ₀) is the target (af Klinteberg and Barnett 2021), where its moments are Legendre functions of the second kind.
 */
import { fromMoments, interpolationWeights } from "../numerics/legendre.ts";
import { ellipseThrough, type Panel } from "./panel.ts";

/** Weights on a density's values at the nodes, for integrals over τ. */
export interface Weights {
  /** For log |z − x|. */
  readonly logarithm: Float64Array;
  /** For z′/(z − x). */
  readonly cauchyRe: Float64Array;
  readonly cauchyIm: Float64Array;
}

/** Outside this Bernstein ellipse the plain rule is good enough, at the orders that go with each tolerance. */
const NEAR_ELLIPSE = 2.7;
/** A target this close is on the side that it is said to be, whatever rounding makes of it. */
const ON_PANEL = 1e-7;

/** Divides a polynomial by τ − root. The quotient's coefficients follow the remainder's in the result. */
function deflate(powers: Float64Array, re: number, im: number): Float64Array {
  const result = powers.slice();
  for (let at = result.length - 4; at >= 0; at -= 2) {
    result[at] += result[at + 2] * re - result[at + 3] * im;
    result[at + 1] += result[at + 2] * im + result[at + 3] * re;
  }
  return result;
}

function findRoot({ powers }: Panel, x: number, y: number): [re: number, im: number] | undefined {
  let [re, im] = [0, 0];
  for (let step = 0; step < 24; step++) {
    const once = deflate(powers, re, im);
    const slope = deflate(once.subarray(2), re, im);
    const size = slope[0] ** 2 + slope[1] ** 2;
    const changeRe = ((once[0] - x) * slope[0] + (once[1] - y) * slope[1]) / size;
    const changeIm = ((once[1] - y) * slope[0] - (once[0] - x) * slope[1]) / size;
    re -= changeRe;
    im -= changeIm;
    if (powers.length === 4 || Math.abs(changeRe) + Math.abs(changeIm) < 1e-8) return [re, im];
  }
  return undefined;
}

/** Q_0(τ₀), …, Q_count(τ₀). On the cut, the sign of `im`, zero included, says from which side. */
function secondKind(re: number, im: number, count: number): [Float64Array, Float64Array] {
  const [real, imaginary] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  real[0] = Math.log(((re + 1) ** 2 + im * im || 1e-300) / ((re - 1) ** 2 + im * im || 1e-300)) / 4;
  imaginary[0] = (Math.atan2(im, re + 1) - Math.atan2(im, re - 1)) / 2;
  for (let n = 0; n < count; n++) {
    real[n + 1] = ((2 * n + 1) * (re * real[n] - im * imaginary[n]) - (n > 0 ? n * real[n - 1] : 1)) / (n + 1);
    imaginary[n + 1] =
      ((2 * n + 1) * (re * imaginary[n] + im * real[n]) - (n > 0 ? n * imaginary[n - 1] : 0)) / (n + 1);
  }
  return [real, imaginary];
}

function weightsAt({ rule, powers }: Panel, re: number, im: number): Weights {
  const { order, nodes, weights } = rule;
  const [real, imaginary] = secondKind(re, im, order);
  // ∫ P_n/(τ − τ₀) = −2 Q_n, and ∫ P_n log(τ − τ₀) = 2 (Q_{n+1} − Q_{n−1})/(2n + 1).
  const logMoments = real.map((_, n) => (2 * (real[n + 1] - real[n - 1])) / (2 * n + 1));
  const farEnd = re < 0 ? re - 1 : re + 1;
  logMoments[0] = 2 * real[1] + Math.log(farEnd * farEnd + im * im) + (re < 0 ? 2 : -2) * real[0];
  const logarithm = fromMoments(rule, logMoments);
  const [cauchyRe, cauchyIm] = [real, imaginary].map((own) =>
    fromMoments(
      rule,
      own.map((value) => -2 * value),
    ),
  );

  // What is left of z − x is the quotient R, which is smooth: the plain rule takes log |R| and R′/R.
  const quotient = deflate(powers, re, im);
  for (let node = 0; node < order; node++) {
    let [valueRe, valueIm, slopeRe, slopeIm] = [0, 0, 0, 0];
    for (let at = quotient.length - 2; at >= 2; at -= 2) {
      slopeRe = slopeRe * nodes[node] + valueRe;
      slopeIm = slopeIm * nodes[node] + valueIm;
      valueRe = valueRe * nodes[node] + quotient[at];
      valueIm = valueIm * nodes[node] + quotient[at + 1];
    }
    const size = valueRe * valueRe + valueIm * valueIm;
    logarithm[node] += (weights[node] * Math.log(size)) / 2;
    cauchyRe[node] += (weights[node] * (slopeRe * valueRe + slopeIm * valueIm)) / size;
    cauchyIm[node] += (weights[node] * (slopeIm * valueRe - slopeRe * valueIm)) / size;
  }
  return { logarithm, cauchyRe, cauchyIm };
}

/** Makes the angle that the panel subtends exact, so that no rounding leaks through the joint with its neighbour. */
function pinAngle({ rule, start, end }: Panel, x: number, y: number, nearerEnd: number, { cauchyIm }: Weights): void {
  const [fromX, fromY, toX, toY] = [start[0] - x, start[1] - y, end[0] - x, end[1] - y];
  const missing = Math.atan2(fromX * toY - fromY * toX, fromX * toX + fromY * toY) - cauchyIm.reduce((a, b) => a + b);
  const leak = missing - 2 * Math.PI * Math.round(missing / (2 * Math.PI));
  if (Math.abs(leak) < 1e-14) return;
  interpolationWeights(rule, nearerEnd).forEach((weight, node) => {
    cauchyIm[node] += leak * weight;
  });
}

/** The limit at the panel's own τ, from the front (`side` 1) or the back (−1). */
export function weightsOn(panel: Panel, tau: number, side: number): Weights {
  return weightsAt(panel, tau, -side * panel.facing * 0);
}

/** The ellipse round the chord that holds every near target. */
export function nearEllipse({ piece }: Panel): number {
  return (piece.edge.isStraight ? 1 : 1.3) * NEAR_ELLIPSE;
}

/** Undefined for a target that is far enough for the plain rule. */
export function weightsNear(panel: Panel, x: number, y: number, side: number): Weights | undefined {
  if (ellipseThrough(panel, x, y) > nearEllipse(panel)) return undefined;
  const root = findRoot(panel, x, y);
  if (!root || ellipseThrough({ start: [-1, 0], end: [1, 0] }, ...root) > NEAR_ELLIPSE) return undefined;
  const [re, im] = root;
  const isOver = Math.abs(re) < 1 && Math.abs(im) < ON_PANEL && !panel.piece.isScreen;
  const weights = weightsAt(panel, re, isOver ? -side * panel.facing * Math.abs(im) : im);
  pinAngle(panel, x, y, re < 0 ? -1 : 1, weights);
  return weights;
}

/** The plain rule in the same form. A node at the target itself counts for nothing. */
export function plainWeights({ rule, positions, tangents }: Panel, x: number, y: number): Weights {
  const [logarithm, cauchyRe, cauchyIm] = [0, 1, 2].map(() => new Float64Array(rule.order));
  for (let node = 0; node < rule.order; node++) {
    const dx = positions[2 * node] - x;
    const dy = positions[2 * node + 1] - y;
    const square = dx * dx + dy * dy;
    if (square === 0) continue;
    logarithm[node] = (rule.weights[node] * Math.log(square)) / 2;
    cauchyRe[node] = (rule.weights[node] * (tangents[2 * node] * dx + tangents[2 * node + 1] * dy)) / square;
    cauchyIm[node] = (rule.weights[node] * (tangents[2 * node + 1] * dx - tangents[2 * node] * dy)) / square;
  }
  return { logarithm, cauchyRe, cauchyIm };
}
