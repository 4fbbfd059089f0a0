/** The module's exports. `wide` picks float64; host/cpu/machine.ts declares the same signatures. */
import { assembleRows } from "./kernels";
import { addProduct, splat, subtractProduct, sumLanes } from "./lanes";
import { factorColumns, weakestPivot } from "./lu";
import { selectTable } from "./pairs";
import { mapBlock, sampleRow, turnRow } from "./polar";
import { sumGradients, sumPotentials } from "./potentials";
import { subtractMatrixProduct } from "./product";
import { assembleSpaceRows } from "./space";
import { solveTriangle, solveTriangleVector, transposeMatrix } from "./triangular";
import { subtractRowSums } from "./vectors";

export { solvePivoted, triangulate } from "./qr";
export { expandTable } from "./table";
export { addBand, fillRadial } from "./zeta";

export function heapStart(): usize {
  return __heap_base;
}

/** 2 (a + b c − a c), by the fused operations where they are compiled in: early runtimes ordered their operands differently. */
export function probe(a: f64, b: f64, c: f64): f64 {
  const sum = addProduct<f64>(splat<f64>(a), splat<f64>(b), splat<f64>(c));
  return sumLanes<f64>(subtractProduct<f64>(sum, splat<f64>(a), splat<f64>(c)));
}

export function factor(wide: bool, size: usize, a: usize, plane: usize, pivots: usize, panel: usize): f64 {
  if (wide) factorColumns<f64>(size, a, plane, 0, size, pivots, panel);
  else factorColumns<f32>(size, a, plane, 0, size, pivots, panel);
  return wide ? weakestPivot<f64>(size, a, plane) : weakestPivot<f32>(size, a, plane);
}

export function transpose(wide: bool, size: usize, from: usize, to: usize, plane: usize): void {
  if (wide) transposeMatrix<f64>(size, from, to, plane);
  else transposeMatrix<f32>(size, from, to, plane);
}

export function solveMatrix(
  wide: bool,
  size: usize,
  width: usize,
  a: usize,
  aPlane: usize,
  b: usize,
  bPlane: usize,
  lower: bool,
  unit: bool,
): void {
  if (wide) solveTriangle<f64>(size, width, a, aPlane, b, bPlane, lower, unit);
  else solveTriangle<f32>(size, width, a, aPlane, b, bPlane, lower, unit);
}

export function solveVector(wide: bool, size: usize, a: usize, plane: usize, x: usize, lower: bool, unit: bool): void {
  if (wide) solveTriangleVector<f64>(size, a, plane, x, lower, unit);
  else solveTriangleVector<f32>(size, a, plane, x, lower, unit);
}

export function subtractMatrix(
  wide: bool,
  rows: usize,
  columns: usize,
  depth: usize,
  a: usize,
  aPlane: usize,
  b: usize,
  bPlane: usize,
  c: usize,
  cPlane: usize,
): void {
  if (wide) subtractMatrixProduct<f64>(rows, columns, depth, a, aPlane, b, bPlane, c, cPlane);
  else subtractMatrixProduct<f32>(rows, columns, depth, a, aPlane, b, bPlane, c, cPlane);
}

export function subtractVector(
  wide: bool,
  rows: usize,
  columns: usize,
  a: usize,
  aPlane: usize,
  x: usize,
  xPlane: usize,
  y: usize,
  yPlane: usize,
): void {
  if (wide) subtractRowSums<f64>(rows, columns, a, aPlane, x, xPlane, y, yPlane);
  else subtractRowSums<f32>(rows, columns, a, aPlane, x, xPlane, y, yPlane);
}

export function useTable(wide: bool, table: usize, scale: f64, firstOctave: i32, end: f64): void {
  if (wide) selectTable<f64>(table, scale, firstOctave, end);
  else selectTable<f32>(table, scale, firstOctave, end);
}

export function assemble(
  wide: bool,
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
  if (wide) assembleRows<f64>(targets, from, to, sources, count, dimension, coefficients, row, plane);
  else assembleRows<f32>(targets, from, to, sources, count, dimension, coefficients, row, plane);
}

export function assembleSpace(
  wide: bool,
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
  if (wide) assembleSpaceRows<f64>(targets, from, to, sources, count, kappaRe, kappaIm, coefficients, row, plane);
  else assembleSpaceRows<f32>(targets, from, to, sources, count, kappaRe, kappaIm, coefficients, row, plane);
}

export function potentials(
  wide: bool,
  targets: usize,
  count: usize,
  spanStarts: usize,
  spans: usize,
  sources: usize,
  strengths: usize,
  isPlanar: bool,
  out: usize,
): void {
  if (wide) sumPotentials<f64>(targets, count, spanStarts, spans, sources, strengths, isPlanar, out);
  else sumPotentials<f32>(targets, count, spanStarts, spans, sources, strengths, isPlanar, out);
}

export function gradients(
  wide: bool,
  targets: usize,
  count: usize,
  sources: usize,
  groups: usize,
  strengths: usize,
  squareRe: f64,
  squareIm: f64,
  out: usize,
): void {
  if (wide) sumGradients<f64>(targets, count, sources, groups, strengths, squareRe, squareIm, out);
  else sumGradients<f32>(targets, count, sources, groups, strengths, squareRe, squareIm, out);
}

export function samplePolar(
  wide: bool,
  distances: usize,
  weights: usize,
  points: usize,
  isSlope: bool,
  floor: f64,
  out: usize,
): void {
  if (wide) sampleRow<f64>(distances, weights, points, isSlope, floor, out);
  else sampleRow<f32>(distances, weights, points, isSlope, floor, out);
}

export function mapPolar(
  wide: bool,
  bundles: usize,
  starts: usize,
  rows: usize,
  columns: usize,
  values: usize,
  floor: f64,
  input: usize,
  output: usize,
): void {
  if (wide) mapBlock<f64>(bundles, starts, rows, columns, values, floor, input, output);
  else mapBlock<f32>(bundles, starts, rows, columns, values, floor, input, output);
}

export function turnPolar(
  wide: bool,
  input: usize,
  pairs: usize,
  slots: usize,
  phases: usize,
  row: usize,
  plane: usize,
): void {
  if (wide) turnRow<f64>(input, pairs, slots, phases, row, plane);
  else turnRow<f32>(input, pairs, slots, phases, row, plane);
}
