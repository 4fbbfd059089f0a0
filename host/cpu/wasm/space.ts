/**
 * Assembly of S and K in space. There the kernel is elementary, and its Taylor series, which treat all lanes at once,
 * are faster than a table. An entry is exp(−κr) (c_S s + c_K (1 + κr) d).
 */
import { addProduct, lanes, splat, subtractProduct } from "./lanes";
import { difference, dotWith, GROUP_BYTES, RUN, RUN_GROUPS, selectTarget, TARGET, VECTOR, WEIGHT } from "./pairs";

/** The fields of a group's record. */
const SINGLE: usize = 0;
const DOUBLE: usize = 16;
const DISTANCE: usize = 32;
const ANGLE: usize = 48;
const SINE: usize = 64;
const COSINE: usize = 80;
const DECAY: usize = 96;
/** The broadcast 1/k!. */
const FACTORIALS: usize = memory.data(16 * 22, 16);

/**
 * With exp(−κr) = ±2ⁿ exp(x + i a), where |x| ≤ (log 2)/2 and |a| ≤ π/2, records ±2ⁿ s, ±2ⁿ d, r, a, −a² twice and x.
 * Where the points coincide, or the kernel has decayed as far as a table goes, s and d are zero.
 */
function measure<T>(sources: usize, groups: usize, kappaRe: f64, kappaIm: f64): void {
  const isWide = sizeof<T>() === 8;
  // Adding this rounds to a whole number, and leaves it in the low bits.
  const shift = splat<T>(isWide ? 6755399441055744 : 12582912);
  const least = splat<T>(isWide ? -57 : -31);
  const turning = splat<T>(-kappaIm / Math.PI);
  const decaying = splat<T>(-kappaRe / Math.LN2);
  for (let record = RUN; record < RUN + 128 * groups; record += 128, sources += GROUP_BYTES) {
    const x = difference<T>(sources, 0);
    const y = difference<T>(sources, 1);
    const z = difference<T>(sources, 2);
    const r = v128.sqrt<T>(addProduct<T>(addProduct<T>(v128.mul<T>(x, x), y, y), z, z));
    const inverse = v128.and(v128.gt<T>(r, splat<T>(0)), v128.div<T>(splat<T>(1), r));
    const halfTurns = v128.mul<T>(r, turning);
    const turned = v128.add<T>(halfTurns, shift);
    const angle = v128.mul<T>(v128.sub<T>(halfTurns, v128.sub<T>(turned, shift)), splat<T>(Math.PI));
    const octaves = v128.pmax<T>(v128.mul<T>(r, decaying), least);
    const power = v128.add<T>(octaves, shift);
    const size = isWide
      ? v128.xor(i64x2.add(i64x2.shl(power, 52), splat<T>(1)), i64x2.shl(turned, 63))
      : v128.xor(i32x4.add(i32x4.shl(power, 23), splat<T>(1)), i32x4.shl(turned, 31));
    const factor = v128.mul<T>(
      v128.and(v128.gt<T>(octaves, least), size),
      v128.mul<T>(inverse, v128.load(TARGET + WEIGHT)),
    );
    const along = v128.mul<T>(v128.mul<T>(dotWith<T>(x, y, z, sources + VECTOR), inverse), inverse);
    const square = v128.neg<T>(v128.mul<T>(angle, angle));
    v128.store(record, v128.mul<T>(factor, v128.load(sources + WEIGHT)), SINGLE);
    v128.store(record, v128.mul<T>(factor, along), DOUBLE);
    v128.store(record, r, DISTANCE);
    v128.store(record, angle, ANGLE);
    v128.store(record, square, SINE);
    v128.store(record, square, COSINE);
    v128.store(record, v128.mul<T>(v128.sub<T>(octaves, v128.sub<T>(power, shift)), splat<T>(Math.LN2)), DECAY);
  }
}

/** Replaces a field x by Σ xʲ/k!, where k runs by `step` up to `last`. Four groups at once hide each other's latency. */
function sumSeries<T>(field: usize, groups: usize, last: usize, step: usize): void {
  for (let at = RUN + field; at < RUN + 128 * groups; at += 512) {
    const first = v128.load(at);
    const second = v128.load(at, 128);
    const third = v128.load(at, 256);
    const fourth = v128.load(at, 384);
    let term = FACTORIALS + 16 * last;
    let firstSum = v128.load(term);
    let secondSum = firstSum;
    let thirdSum = firstSum;
    let fourthSum = firstSum;
    while (term >= FACTORIALS + 16 * step) {
      term -= 16 * step;
      const coefficient = v128.load(term);
      firstSum = addProduct<T>(coefficient, first, firstSum);
      secondSum = addProduct<T>(coefficient, second, secondSum);
      thirdSum = addProduct<T>(coefficient, third, thirdSum);
      fourthSum = addProduct<T>(coefficient, fourth, fourthSum);
    }
    v128.store(at, firstSum);
    v128.store(at, secondSum, 128);
    v128.store(at, thirdSum, 256);
    v128.store(at, fourthSum, 384);
  }
}

/** One part, real or imaginary, of the factor on the exponential. */
// @inline
function onExponential<T>(record: usize, coefficients: usize): v128 {
  const slope = addProduct<T>(v128.load(coefficients, 32), v128.load(record, DISTANCE), v128.load(coefficients, 64));
  return addProduct<T>(
    v128.mul<T>(v128.load(record, SINGLE), v128.load(coefficients)),
    v128.load(record, DOUBLE),
    slope,
  );
}

function addEntries<T>(groups: usize, coefficients: usize, row: usize, plane: usize): void {
  for (let record = RUN; record < RUN + 128 * groups; record += 128, row += 16) {
    const re = onExponential<T>(record, coefficients);
    const im = onExponential<T>(record, coefficients + 16);
    const cosine = v128.mul<T>(v128.load(record, DECAY), v128.load(record, COSINE));
    const sine = v128.mul<T>(v128.load(record, DECAY), v128.mul<T>(v128.load(record, ANGLE), v128.load(record, SINE)));
    v128.store(row, subtractProduct<T>(addProduct<T>(v128.load(row), re, cosine), im, sine));
    v128.store(row + plane, addProduct<T>(addProduct<T>(v128.load(row + plane), re, sine), im, cosine));
  }
}

/** As `assembleRows`. `coefficients` holds the broadcast real and imaginary parts of c_S, c_K and κ c_K. */
export function assembleSpaceRows<T>(
  targets: usize,
  from: usize,
  to: usize,
  sources: usize,
  count: usize,
  kappaRe: f64,
  kappaIm: f64,
  coefficients: usize,
  row: usize,
  plane: usize,
): void {
  let inverse: f64 = 1;
  for (let k: usize = 0; k < 22; inverse /= f64(++k)) v128.store(FACTORIALS + 16 * k, splat<T>(inverse));
  // The first terms left out are below rounding.
  const cosineDegree: usize = kappaIm === 0 ? 0 : sizeof<T>() === 8 ? 20 : 12;
  const decayDegree: usize = kappaRe === 0 ? 0 : sizeof<T>() === 8 ? 12 : 7;
  const groups = (count + lanes<T>() - 1) / lanes<T>();
  for (let target = from; target < to; target++, row += 2 * plane) {
    selectTarget<T>(targets, target);
    for (let first: usize = 0; first < groups; first += RUN_GROUPS) {
      const run = min(RUN_GROUPS, groups - first);
      measure<T>(sources + first * GROUP_BYTES, run, kappaRe, kappaIm);
      sumSeries<T>(SINE, run, cosineDegree > 0 ? cosineDegree - 1 : 1, 2);
      sumSeries<T>(COSINE, run, cosineDegree, 2);
      sumSeries<T>(DECAY, run, decayDegree, 1);
      addEntries<T>(run, coefficients, row + 16 * first, plane);
    }
  }
}
