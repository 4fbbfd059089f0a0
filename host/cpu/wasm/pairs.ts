/**
 * What every sum over pairs of nodes shares: their differences, and the kernel's values from a radial table, whose
 * layout engine/operator/radial-table.ts defines.
 *
 * Nodes are packed in groups of one register: x, y, z, their low parts, the weight, and the vector's three components.
 * Subtracting high and low parts separately keeps the difference of close points accurate in float32.
 */
import { addProduct, lanes, splat, subtractProduct } from "./lanes";

export const GROUP_BYTES: usize = 160;
export const WEIGHT: usize = 96;
export const VECTOR: usize = 112;
/** Broadcast constants, and the cells and offsets of one run of sources. */
const TABLE_CONSTANTS: usize = memory.data(64, 64);
export const TARGET: usize = memory.data(160, 64);
export const RUN_GROUPS: usize = 64;
/** Per group: the cell's address, the offset within it, and up to four geometric factors. */
export const RUN: usize = memory.data(128 * 64, 64);
export const RADIAL: usize = memory.data(64 * 64, 64);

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
export function locateDistance<T>(distance: v128, record: usize): void {
  const scaled = v128.mul<T>(distance, v128.load(TABLE_CONSTANTS));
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

// @inline
export function locate<T>(square: v128, record: usize): void {
  locateDistance<T>(v128.sqrt<T>(square), record);
}

/** One register of a cell's polynomials, at one lane's offset. */
// @inline
export function horner<T>(lane: usize, part: usize): v128 {
  const cell = usize(load<u32>(lane)) + part;
  const t = v128.load_splat<T>(lane, 16);
  if (sizeof<T>() === 4) {
    let sum = addProduct<T>(v128.load(cell, 48), t, v128.load(cell, 64));
    sum = addProduct<T>(v128.load(cell, 32), t, sum);
    sum = addProduct<T>(v128.load(cell, 16), t, sum);
    return addProduct<T>(v128.load(cell), t, sum);
  }
  // Two chains, in even and odd powers, wait half as long for each other.
  const square = v128.mul<T>(t, t);
  let even = addProduct<T>(v128.load(cell, 192), square, v128.load(cell, 256));
  let odd = addProduct<T>(v128.load(cell, 160), square, v128.load(cell, 224));
  even = addProduct<T>(v128.load(cell, 128), square, even);
  odd = addProduct<T>(v128.load(cell, 96), square, odd);
  even = addProduct<T>(v128.load(cell, 64), square, even);
  odd = addProduct<T>(v128.load(cell, 32), square, odd);
  return addProduct<T>(addProduct<T>(v128.load(cell), square, even), t, odd);
}

/** Fills RADIAL with Re A, Im A, Re C and Im C of each group, one source to a lane. */
export function lookUp<T>(groups: usize): void {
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

export function selectTarget<T>(nodes: usize, index: usize): void {
  const node = nodes + (index / lanes<T>()) * GROUP_BYTES + (index % lanes<T>()) * sizeof<T>();
  for (let at: usize = 0; at < GROUP_BYTES; at += 16) v128.store(TARGET + at, v128.load_splat<T>(node + at));
}

// @inline
export function difference<T>(group: usize, axis: usize): v128 {
  const high = v128.sub<T>(v128.load(TARGET + 16 * axis), v128.load(group + 16 * axis));
  if (sizeof<T>() === 8) return high;
  return v128.add<T>(high, v128.sub<T>(v128.load(TARGET + 16 * axis, 48), v128.load(group + 16 * axis, 48)));
}

// @inline
export function dotWith<T>(x: v128, y: v128, z: v128, vector: usize): v128 {
  return addProduct<T>(
    addProduct<T>(v128.mul<T>(x, v128.load(vector)), y, v128.load(vector, 16)),
    z,
    v128.load(vector, 32),
  );
}

/** Of the product of the complex number at `radial` with another. */
// @inline
export function realPart<T>(radial: usize, re: v128, im: v128): v128 {
  return subtractProduct<T>(v128.mul<T>(v128.load(radial), re), v128.load(radial, 16), im);
}

// @inline
export function imaginaryPart<T>(radial: usize, re: v128, im: v128): v128 {
  return addProduct<T>(v128.mul<T>(v128.load(radial), im), v128.load(radial, 16), re);
}

// @inline
export function addRealPart<T>(sum: v128, radial: usize, re: v128, im: v128): v128 {
  return v128.add<T>(sum, realPart<T>(radial, re, im));
}

// @inline
export function addImaginaryPart<T>(sum: v128, radial: usize, re: v128, im: v128): v128 {
  return v128.add<T>(sum, imaginaryPart<T>(radial, re, im));
}
