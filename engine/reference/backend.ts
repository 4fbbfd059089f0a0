import type { Backend, Vectors } from "../backend.ts";
import { concatenate, sliceVectors } from "../operator/batch.ts";
import type { BatchShape } from "../operator/types.ts";
import { stateBatch } from "../quadrature/bands.ts";
import { besselValues } from "../special/bessel.ts";
import { factorDense, multiplyDense, solveDense } from "./dense.ts";
import { assembleMatrix, evaluateField } from "./kernels.ts";
import { polarMatrix } from "./polar.ts";

function eachMatrix(
  { count }: BatchShape,
  vectors: Vectors,
  action: (matrix: number, own: Float64Array) => Float64Array,
): Float64Array {
  const own = (matrix: number): Float64Array => sliceVectors(vectors, count, matrix, matrix + 1).values;
  return concatenate(Array.from({ length: count }, (_, matrix) => action(matrix, own(matrix))));
}

/** Slow, readable and always float64. Both tuned back ends are tested against it. */
export const referenceBackend: Backend = {
  async factor(given) {
    const batch = stateBatch(given);
    const factors = Array.from({ length: batch.count }, (_, at) => factorDense(assembleMatrix(batch, at), batch.rows));
    return {
      status: Int32Array.from(factors, ({ status }) => status),
      solve: async (right, transposed) =>
        eachMatrix(batch, right, (matrix, own) => {
          solveDense(factors[matrix], own, right.width, transposed);
          return own;
        }),
      dispose: () => factors.splice(0),
    };
  },
  async multiply(given, vectors) {
    const batch = stateBatch(given);
    return eachMatrix(batch, vectors, (at, own) =>
      multiplyDense(assembleMatrix(batch, at), batch.rows, own, vectors.width),
    );
  },
  async hold(strips) {
    const parts = strips.heights.map((_, index) => strips.strip(index));
    const matrices = Array.from({ length: strips.count }, (_, at) =>
      concatenate(parts.map((part) => (part.kind === "polar" ? polarMatrix(part, at) : assembleMatrix(part, at)))),
    );
    return {
      multiply: async (values) =>
        eachMatrix(strips, { width: 1, values }, (at, own) => multiplyDense(matrices[at], strips.rows, own, 1)),
      dispose: () => matrices.splice(0),
    };
  },
  evaluate: async (batch) => evaluateField(batch),
  bessel: async (which, points) => besselValues(which, points),
};
