/** Assembly of the plain rule. */
import { addProduct, lanes, splat, subtractProduct } from "./lanes";
import {
  addImaginaryPart,
  addRealPart,
  difference,
  dotWith,
  GROUP_BYTES,
  locate,
  lookUp,
  RADIAL,
  RUN,
  RUN_GROUPS,
  selectTarget,
  TARGET,
  VECTOR,
  WEIGHT,
} from "./pairs";

/** Records the factors on A of S and T/κ², and those on C of K, K′ and T. They are zero where the points coincide. */
function measureLayers<T>(sources: usize, groups: usize, dimension: f64): void {
  for (let record = RUN; record < RUN + 128 * groups; record += 128, sources += GROUP_BYTES) {
    const x = difference<T>(sources, 0);
    const y = difference<T>(sources, 1);
    const z = difference<T>(sources, 2);
    const square = addProduct<T>(addProduct<T>(v128.mul<T>(x, x), y, y), z, z);
    locate<T>(square, record);
    const apart = v128.gt<T>(square, splat<T>(0));
    const inverse = v128.and(apart, v128.div<T>(splat<T>(1), square));
    const alongSource = dotWith<T>(x, y, z, sources + VECTOR);
    const alongTarget = v128.mul<T>(dotWith<T>(x, y, z, TARGET + VECTOR), inverse);
    const both = v128.mul<T>(alongTarget, alongSource);
    const vectors = dotWith<T>(
      v128.load(sources + VECTOR),
      v128.load(sources + VECTOR, 16),
      v128.load(sources + VECTOR, 32),
      TARGET + VECTOR,
    );
    v128.store(record, v128.and(apart, v128.mul<T>(v128.load(TARGET + WEIGHT), v128.load(sources + WEIGHT))), 32);
    v128.store(record, both, 48);
    v128.store(record, v128.mul<T>(v128.mul<T>(alongSource, inverse), v128.load(TARGET + WEIGHT)), 64);
    v128.store(record, v128.mul<T>(alongTarget, v128.load(sources + WEIGHT)), 80);
    v128.store(record, v128.mul<T>(subtractProduct<T>(vectors, splat<T>(dimension), both), inverse), 96);
  }
}

/** One part, real or imaginary, of the coefficient of A. */
// @inline
function onValue<T>(record: usize, coefficients: usize): v128 {
  const single = v128.mul<T>(v128.load(record, 32), v128.load(coefficients));
  return addProduct<T>(single, v128.load(record, 48), v128.load(coefficients, 32));
}

/** One part of the coefficient of C. */
// @inline
function onSlope<T>(record: usize, coefficients: usize): v128 {
  const double = v128.mul<T>(v128.load(record, 64), v128.load(coefficients, 64));
  const adjoint = addProduct<T>(double, v128.load(record, 80), v128.load(coefficients, 96));
  return addProduct<T>(adjoint, v128.load(record, 96), v128.load(coefficients, 128));
}

function addEntries<T>(groups: usize, coefficients: usize, row: usize, plane: usize): void {
  for (let record = RUN, radial = RADIAL; record < RUN + 128 * groups; record += 128, radial += 64, row += 16) {
    const valueRe = onValue<T>(record, coefficients);
    const valueIm = onValue<T>(record, coefficients + 16);
    const slopeRe = onSlope<T>(record, coefficients);
    const slopeIm = onSlope<T>(record, coefficients + 16);
    const re = addRealPart<T>(v128.load(row), radial, valueRe, valueIm);
    const im = addImaginaryPart<T>(v128.load(row + plane), radial, valueRe, valueIm);
    v128.store(row, addRealPart<T>(re, radial + 32, slopeRe, slopeIm));
    v128.store(row + plane, addImaginaryPart<T>(im, radial + 32, slopeRe, slopeIm));
  }
}

/**
 * Adds a block's rows `from` up to `to` to the matrix at `row`. `coefficients` holds the broadcast real and imaginary
 * parts of c_S, −κ² c_T, c_K, −c_K′ and c_T.
 */
export function assembleRows<T>(
  targets: usize,
  from: usize,
  to: usize,
  sources: usize,
  count: usize,
  dimension: f64,
  coefficients: usize,
  row: usize,
  plane: usize,
): void {
  const groups = (count + lanes<T>() - 1) / lanes<T>();
  for (let target = from; target < to; target++, row += 2 * plane) {
    selectTarget<T>(targets, target);
    for (let first: usize = 0; first < groups; first += RUN_GROUPS) {
      const run = min(RUN_GROUPS, groups - first);
      measureLayers<T>(sources + first * GROUP_BYTES, run, dimension);
      lookUp<T>(run);
      addEntries<T>(run, coefficients, row + 16 * first, plane);
    }
  }
}
