/** Complex matrices in a machine's memory, in the layout that wasm/lanes.ts describes. */
import type { Machine, Planes } from "./machine.ts";

export interface Matrix {
  readonly wide: boolean;
  readonly address: number;
  /** Padded sizes. */
  readonly rows: number;
  readonly columns: number;
  /** Numbers from a row's real parts to its imaginary parts. */
  readonly stride: number;
}

export function numberBytes(wide: boolean): number {
  return wide ? 8 : 4;
}

export function padded(size: number): number {
  return 8 * Math.ceil(size / 8);
}

/** Leaves room for a register that runs past the last column, and avoids strides that collide in the cache. */
function strideFor(columns: number): number {
  return padded(columns) + (padded(columns) % 16 === 0 ? 8 : 16);
}

export function rowBytes(wide: boolean, columns: number): number {
  return 2 * strideFor(columns) * numberBytes(wide);
}

export function matrixBytes(wide: boolean, rows: number, columns: number): number {
  return padded(rows) * rowBytes(wide, columns);
}

export function matrixAt(address: number, wide: boolean, rows: number, columns: number): Matrix {
  return { wide, address, rows: padded(rows), columns: padded(columns), stride: strideFor(columns) };
}

export function borrowMatrix(machine: Machine, wide: boolean, rows: number, columns: number): Matrix {
  return matrixAt(machine.borrow(matrixBytes(wide, rows, columns)), wide, rows, columns);
}

/** The arguments by which a kernel takes the matrix from (row, column) on. */
export function planes({ wide, address, stride }: Matrix, row = 0, column = 0): Planes {
  return [address + (2 * row * stride + column) * numberBytes(wide), stride * numberBytes(wide)];
}

export function view(machine: Machine, { wide, address, rows, stride }: Matrix): Float32Array | Float64Array {
  return machine.numbers(wide, address, 2 * rows * stride);
}

/** An interleaved array on the host, and how it maps onto a matrix. */
export interface HostMatrix {
  readonly values: Float64Array;
  readonly rows: number;
  readonly columns: number;
  /** Host row i is row `order[i]` of the matrix. */
  readonly order?: Int32Array;
  /** The matrix holds the host's columns as its rows. */
  readonly byColumn?: boolean;
}

/** Clears the matrix and copies the host's entries into it, times `sign`. */
export function upload(machine: Machine, host: HostMatrix, matrix: Matrix, sign = 1): void {
  const { values, rows, columns, order, byColumn } = host;
  const { stride } = matrix;
  const numbers = view(machine, matrix).fill(0);
  const [down, across] = byColumn ? [1, 2 * stride] : [2 * stride, 1];
  for (let row = 0, from = 0; row < rows; row++) {
    for (let column = 0, to = down * (order ? order[row] : row); column < columns; column++, to += across) {
      numbers[to] = sign * values[from++];
      numbers[to + stride] = sign * values[from++];
    }
  }
}

export function download(machine: Machine, matrix: Matrix, host: HostMatrix): void {
  const { values, rows, columns, order, byColumn } = host;
  const { stride } = matrix;
  const numbers = view(machine, matrix);
  const [down, across] = byColumn ? [1, 2 * stride] : [2 * stride, 1];
  for (let row = 0, to = 0; row < rows; row++) {
    for (let column = 0, from = down * (order ? order[row] : row); column < columns; column++, from += across) {
      values[to++] = numbers[from];
      values[to++] = numbers[from + stride];
    }
  }
}

/** Matrix `index` of an interleaved batch. */
export function hostMatrix(batch: Float64Array, index: number, rows: number, columns: number): HostMatrix {
  return { values: batch.subarray(2 * index * rows * columns, 2 * (index + 1) * rows * columns), rows, columns };
}

/** Where rows go as they are assembled. */
export interface RowSink {
  /** Memory for some rows of a matrix, which may be borrowed in the current scope. */
  place(matrix: number, top: number, rows: number): Matrix;
  /** Hears that they are written. */
  use?(matrix: number, top: number, written: Matrix): void;
}
