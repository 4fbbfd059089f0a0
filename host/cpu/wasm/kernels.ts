/**
 * Assembly and field sums from a radial table, whose layout engine/operator/radial-table.ts defines.
 *
 * Nodes are packed in groups of one register: x, y, z, their low parts, the weight, and the vector's three components.
 * Subtracting high and low parts separately keeps the difference of close points accurate in float32.
 */
import { addProduct, laneNumbers, lanes, splat, subtractProduct, sumLanes, write } from "./lanes";

const GROUP_BYTES: usize = 160;
const WEIGHT: usize = 96;
const VECTOR: usize = 112;
/** Broadcast constants, and the cells and offsets of one run of sources. */
const TABLE_CONSTANTS: usize = memory.data(64, 64);
const TARGET: usize = memory.data(160, 64);
const RUN_GROUPS: usize = 64;
/** Per group: the cell's address, the offset within it, and up to four geometric factors. */
const RUN: usize = memory.data(128 * 64, 64);
const RADIAL: usize = memory.data(64 * 64, 64);

// @inline
function cellBytes<T>(): i32 {
  return sizeof<T>() === 4 ? 80 : 288;
}

export function selectTable<T>(table: usize, scale: f64, firstOctave: i32, end: f64): void {
  v128.store(TABLE_CONSTANTS, splat<T>(scale));
  v128.store(TABLE_CONSTANTS, splat<T>(reinterpret<f64>(i64(firstOctave + 1023) << 52)), 16);
  v128.store(TABLE_CONSTANTS, splat<T>(end + 0.5), 32);
  const bias = sizeof<T>() === 4 ? 127 : 1023;
  v128.store(TABLE_CONSTANTS, i32x4.splat(i32(table) - 8 * (bias + firstOctave + 1) * cellBytes<T>()), 48);
}

/** Stores the cells' addresses and the offsets within them. The octave comes from the exponent's bits. */
// @inline
function locate<T>(square: v128, record: usize): void {
  const scaled = v128.mul<T>(v128.sqrt<T>(square), v128.load(TABLE_CONSTANTS));
  const x = v128.pmin<T>(v128.pmax<T>(scaled, v128.load(TABLE_CONSTANTS, 16)), v128.load(TABLE_CONSTANTS, 32));
  const capped = v128.pmin<T>(x, splat<T>(8));
  let widths: v128;
  let cell: v128;
  if (sizeof<T>() === 4) {
    const exponent = i32x4.shr_u(capped, 23);
    widths = i32x4.add(x, i32x4.shl(i32x4.sub(i32x4.splat(130), exponent), 23));
    // Adding 2^23 leaves a whole number in the low bits.
    const whole = v128.and(f32x4.add(f32x4.floor(widths), f32x4.splat(8388608)), i32x4.splat(0x7fffff));
    cell = i32x4.add(whole, i32x4.shl(exponent, 3));
  } else {
    const exponent = i64x2.shr_u(capped, 52);
    widths = i64x2.add(x, i64x2.shl(i64x2.sub(i64x2.splat(1026), exponent), 52));
    cell = i32x4.add(f64x2.add(f64x2.floor(widths), f64x2.splat(4503599627370496)), i32x4.shl(exponent, 3));
  }
  v128.store(record, i32x4.add(i32x4.mul(cell, i32x4.splat(cellBytes<T>())), v128.load(TABLE_CONSTANTS, 48)));
  v128.store(record, v128.sub<T>(v128.sub<T>(widths, v128.floor<T>(widths)), splat<T>(0.5)), 16);
}

/** One register of a cell's polynomials, at one lane's offset. */
// @inline
function horner<T>(lane: usize, part: usize): v128 {
  const cell = usize(load<u32>(lane)) + part;
  const t = v128.load_splat<T>(lane, 16);
  if (sizeof<T>() === 4) {
    let sum = addProduct<T>(v128.load(cell, 48), t, v128.load(cell, 64));
    sum = addProduct<T>(v128.load(cell, 32), t, sum);
    sum = addProduct<T>(v128.load(cell, 16), t, sum);
    return addProduct<T>(v128.load(cell), t, sum);
  }
  let sum = addProduct<T>(v128.load(cell, 224), t, v128.load(cell, 256));
  sum = addProduct<T>(v128.load(cell, 192), t, sum);
  sum = addProduct<T>(v128.load(cell, 160), t, sum);
  sum = addProduct<T>(v128.load(cell, 128), t, sum);
  sum = addProduct<T>(v128.load(cell, 96), t, sum);
  sum = addProduct<T>(v128.load(cell, 64), t, sum);
  sum = addProduct<T>(v128.load(cell, 32), t, sum);
  return addProduct<T>(v128.load(cell), t, sum);
}

/** Fills RADIAL with Re A, Im A, Re C and Im C of each group, one source to a lane. */
function lookUp<T>(groups: usize): void {
  for (let record = RUN, out = RADIAL; record < RUN + 128 * groups; record += 128, out += 64) {
    if (sizeof<T>() === 4) {
      const first = horner<T>(record, 0);
      const second = horner<T>(record + 4, 0);
      const third = horner<T>(record + 8, 0);
      const fourth = horner<T>(record + 12, 0);
      const valuesLow = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
      const valuesHigh = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
      const slopesLow = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
      const slopesHigh = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
      storeTransposed(out, valuesLow, valuesHigh);
      storeTransposed(out + 32, slopesLow, slopesHigh);
    } else {
      storeTransposed(out, horner<T>(record, 0), horner<T>(record + 8, 0));
      storeTransposed(out + 32, horner<T>(record, 16), horner<T>(record + 8, 16));
    }
  }
}

// @inline
function storeTransposed(address: usize, first: v128, second: v128): void {
  v128.store(address, v128.shuffle<f64>(first, second, 0, 2));
  v128.store(address, v128.shuffle<f64>(first, second, 1, 3), 16);
}

function selectTarget<T>(nodes: usize, index: usize): void {
  const node = nodes + (index / lanes<T>()) * GROUP_BYTES + (index % lanes<T>()) * sizeof<T>();
  for (let at: usize = 0; at < GROUP_BYTES; at += 16) v128.store(TARGET + at, v128.load_splat<T>(node + at));
}

// @inline
function difference<T>(group: usize, axis: usize): v128 {
  const high = v128.sub<T>(v128.load(TARGET + 16 * axis), v128.load(group + 16 * axis));
  return v128.add<T>(high, v128.sub<T>(v128.load(TARGET + 16 * axis, 48), v128.load(group + 16 * axis, 48)));
}

// @inline
function dotWith<T>(x: v128, y: v128, z: v128, vector: usize): v128 {
  return addProduct<T>(
    addProduct<T>(v128.mul<T>(x, v128.load(vector)), y, v128.load(vector, 16)),
    z,
    v128.load(vector, 32),
  );
}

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

// @inline
function addRealPart<T>(sum: v128, radial: usize, re: v128, im: v128): v128 {
  return v128.add<T>(sum, subtractProduct<T>(v128.mul<T>(v128.load(radial), re), v128.load(radial, 16), im));
}

// @inline
function addImaginaryPart<T>(sum: v128, radial: usize, re: v128, im: v128): v128 {
  return v128.add<T>(sum, addProduct<T>(v128.mul<T>(v128.load(radial), im), v128.load(radial, 16), re));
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

/** Records the factors on A and C of a potential. They are zero for the lanes outside [from, to). */
function measurePotential<T>(sources: usize, groups: usize, from: f64, to: f64): void {
  let numbers = laneNumbers<T>();
  for (let record = RUN; record < RUN + 128 * groups; record += 128, sources += GROUP_BYTES) {
    const x = difference<T>(sources, 0);
    const y = difference<T>(sources, 1);
    const z = difference<T>(sources, 2);
    const square = addProduct<T>(addProduct<T>(v128.mul<T>(x, x), y, y), z, z);
    locate<T>(square, record);
    const inside = v128.and(v128.ge<T>(numbers, splat<T>(from)), v128.lt<T>(numbers, splat<T>(to)));
    const used = v128.and(inside, v128.gt<T>(square, splat<T>(0)));
    v128.store(record, v128.and(used, v128.load(sources + WEIGHT)), 32);
    v128.store(record, v128.and(used, v128.div<T>(dotWith<T>(x, y, z, sources + VECTOR), square)), 48);
    numbers = v128.add<T>(numbers, splat<T>(f64(lanes<T>())));
  }
}

/** Adds a run's potential to the float64 pair at `out`. A group's strengths are Re μ, Im μ, Re δ and Im δ. */
function addPotential<T>(groups: usize, strengths: usize, out: usize): void {
  let re = splat<T>(0);
  let im = re;
  for (let record = RUN, radial = RADIAL; record < RUN + 128 * groups; record += 128, radial += 64, strengths += 64) {
    const monopoleRe = v128.mul<T>(v128.load(record, 32), v128.load(strengths));
    const monopoleIm = v128.mul<T>(v128.load(record, 32), v128.load(strengths, 16));
    const dipoleRe = v128.mul<T>(v128.load(record, 48), v128.load(strengths, 32));
    const dipoleIm = v128.mul<T>(v128.load(record, 48), v128.load(strengths, 48));
    re = addRealPart<T>(addRealPart<T>(re, radial, monopoleRe, monopoleIm), radial + 32, dipoleRe, dipoleIm);
    im = addImaginaryPart<T>(addImaginaryPart<T>(im, radial, monopoleRe, monopoleIm), radial + 32, dipoleRe, dipoleIm);
  }
  write<f64>(out, load<f64>(out) + sumLanes<T>(re));
  write<f64>(out + 8, load<f64>(out + 8) + sumLanes<T>(im));
}

/** Writes each target's potential, the sum over its spans of sources, as a float64 pair. */
export function sumPotentials<T>(
  targets: usize,
  count: usize,
  spanStarts: usize,
  spans: usize,
  sources: usize,
  strengths: usize,
  out: usize,
): void {
  for (let target: usize = 0; target < count; target++, out += 16) {
    selectTarget<T>(targets, target);
    v128.store(out, splat<T>(0));
    for (let span = load<u32>(spanStarts + 4 * target); span < load<u32>(spanStarts + 4 * target + 4); span++) {
      const from = usize(load<u32>(spans + 8 * span));
      const to = from + usize(load<u32>(spans + 8 * span + 4));
      const groups = (to + lanes<T>() - 1) / lanes<T>();
      for (let first = from / lanes<T>(); first < groups; first += RUN_GROUPS) {
        const run = min(RUN_GROUPS, groups - first);
        const start = f64(first * lanes<T>());
        measurePotential<T>(sources + first * GROUP_BYTES, run, f64(from) - start, f64(to) - start);
        lookUp<T>(run);
        addPotential<T>(run, strengths + 64 * first, out);
      }
    }
  }
}
