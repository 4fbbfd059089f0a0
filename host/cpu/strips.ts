/** Strips on one machine: assembled to stay there, or for one product. */
import { largest } from "../../engine/numerics/arrays.ts";
import { activeMatrices } from "../../engine/operator/strips.ts";
import type { OperatorBatch, SparseMap, Strip } from "../../engine/operator/types.ts";
import { prepareBatch } from "./assembly.ts";
import type { Machine } from "./machine.ts";
import { download, hostMatrix, type Matrix, matrixAt, planes, type RowSink, rowBytes, upload, view } from "./matrix.ts";
import { writePolar } from "./polar.ts";

/** Rows of a strip, as they are sent. A polar strip is sent whole, and its maps apart. */
export interface Piece {
  readonly strip: Strip;
  readonly top: number;
  readonly rows: number;
  /** A gap stands for the map at the same place in the last polar strip. */
  readonly maps: readonly (SparseMap | undefined)[];
}

export interface StoredTile {
  readonly address: number;
  /** The number of its first matrix in the whole batch. */
  readonly first: number;
  readonly columns: number;
  readonly matrices: readonly Matrix[];
}

/** So few rows stay in the cache from being cleared until they are used. */
const CACHED_ENTRIES = 2 ** 15;
/** Smaller parts of a float32 vector are dropped, since their products with decaying entries would be subnormal. */
const NEGLIGIBLE = 2 ** -50;

function writeOperator(
  machine: Machine,
  wide: boolean,
  strip: OperatorBatch,
  piece: Piece,
  matrices: number[],
  sink: RowSink,
): void {
  const rowsOf = prepareBatch(machine, wide, strip);
  const step = Math.ceil(CACHED_ENTRIES / strip.columns);
  for (const matrix of matrices) {
    machine.scoped(() => {
      const write = rowsOf(matrix);
      for (let top = 0; top < piece.rows; top += step) {
        machine.scoped(() => {
          const out = sink.place(matrix, top, Math.min(step, piece.rows - top));
          write(piece.top + top, piece.top + top + out.rows, out);
          sink.use?.(matrix, top, out);
        });
      }
    });
  }
}

function writePiece(machine: Machine, wide: boolean, piece: Piece, matrices: number[], sink: RowSink): void {
  if (piece.strip.kind === "polar") writePolar(machine, wide, piece.strip, matrices, sink);
  else writeOperator(machine, wide, piece.strip, piece, matrices, sink);
}

/** With no padding below, which a product with one vector does not need. */
function rowsAt(address: number, wide: boolean, rows: number, columns: number): Matrix {
  return { ...matrixAt(address, wide, rows, columns), rows };
}

/** The caller frees `address`. */
export function storePiece(machine: Machine, wide: boolean, piece: Piece, first: number): StoredTile {
  const { count, columns } = piece.strip;
  const bytes = rowBytes(wide, columns);
  const address = machine.allocate(count * piece.rows * bytes);
  const place: RowSink["place"] = (matrix, top, rows) =>
    rowsAt(address + (matrix * piece.rows + top) * bytes, wide, rows, columns);
  const all = Array.from({ length: count }, (_, matrix) => matrix);
  try {
    writePiece(machine, wide, piece, all, { place });
  } catch (error) {
    machine.free(address);
    throw error;
  }
  return { address, first, columns, matrices: all.map((matrix) => place(matrix, 0, piece.rows)) };
}

function dropNegligible(values: Float64Array, wide: boolean): void {
  const least = largest(values) * (wide ? NEGLIGIBLE ** 3 : NEGLIGIBLE);
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) < least) values[at] = 0;
}

/** Minus each vector that is not all zeros, by its matrix. */
function packVectors(machine: Machine, wide: boolean, values: Float64Array, columns: number): Map<number, Matrix> {
  const vectors = new Map<number, Matrix>();
  for (const matrix of activeMatrices(values, columns)) {
    const host = hostMatrix(values, matrix, 1, columns);
    const vector = borrowRows(machine, wide, 1, columns);
    dropNegligible(host.values, wide);
    upload(machine, host, vector, -1);
    vectors.set(matrix, vector);
  }
  return vectors;
}

function borrowRows(machine: Machine, wide: boolean, rows: number, columns: number): Matrix {
  return rowsAt(machine.borrow(rows * rowBytes(wide, columns)), wide, rows, columns);
}

function multiplyRows(machine: Machine, matrix: Matrix, vector: Matrix, out: Float64Array): void {
  const { wide, rows, columns } = matrix;
  machine.scoped(() => {
    const product = borrowRows(machine, wide, 1, rows);
    view(machine, product).fill(0);
    machine.kernels.subtractVector(wide, rows, columns, ...planes(matrix), ...planes(vector), ...planes(product));
    download(machine, product, { values: out, rows: 1, columns: rows });
  });
}

/** Complex [tile][matrix][row], from the whole batch's vectors. */
export function multiplyTiles(machine: Machine, tiles: readonly StoredTile[], values: Float64Array): Float64Array {
  const vectors = packVectors(machine, tiles[0].matrices[0].wide, values, tiles[0].columns);
  const products = new Float64Array(
    tiles.reduce((sum, { matrices }) => sum + 2 * matrices.length * matrices[0].rows, 0),
  );
  let at = 0;
  for (const { first, matrices } of tiles) {
    for (const [index, matrix] of matrices.entries()) {
      const vector = vectors.get(first + index);
      if (vector) multiplyRows(machine, matrix, vector, products.subarray(at));
      at += 2 * matrix.rows;
    }
  }
  return products;
}

/** Complex [matrix][row], by the same arithmetic as if the piece were stored. */
export function multiplyPiece(machine: Machine, wide: boolean, piece: Piece, values: Float64Array): Float64Array {
  const { count, columns } = piece.strip;
  const vectors = packVectors(machine, wide, values, columns);
  const products = new Float64Array(2 * count * piece.rows);
  writePiece(machine, wide, piece, [...vectors.keys()], {
    place: (_matrix, _top, rows) => borrowRows(machine, wide, rows, columns),
    use: (matrix, top, written) =>
      multiplyRows(machine, written, vectors.get(matrix) as Matrix, products.subarray(2 * (matrix * piece.rows + top))),
  });
  return products;
}
