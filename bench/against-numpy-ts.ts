/** One complex float64 system on one thread, from array to solution, beside `numpy-ts`. */
import { array, Complex, linalg } from "numpy-ts";
import { createSolver } from "../dist/index.js";
import { solveLinear } from "../dist/linalg.js";
import { largest } from "../engine/numerics/arrays.ts";
import { randomValues } from "../test/support/random.ts";
import type { Comparison } from "./comparison.ts";
import { medianSeconds } from "./timing.ts";

const SIZE = 512;

function complexRow(values: Float64Array, row: number): Complex[] {
  return Array.from(
    { length: SIZE },
    (_, at) => new Complex(values[2 * (row * SIZE + at)], values[2 * (row * SIZE + at) + 1]),
  );
}

export async function compareWithNumpyTs(): Promise<Comparison> {
  const matrix = { shape: [SIZE, SIZE], data: randomValues(2 * SIZE * SIZE, 1) };
  const right = { shape: [SIZE], data: randomValues(2 * SIZE, 2) };
  const solver = createSolver({ backend: "cpu", threads: 1 });
  const { data } = await solveLinear(matrix, right, { solver });
  const seconds = await medianSeconds(() => solveLinear(matrix, right, { solver }), 15, 3);
  solver.dispose();

  const peerMatrix = array(
    Array.from({ length: SIZE }, (_, row) => complexRow(matrix.data, row)),
    "complex128",
  );
  const peerRight = array(complexRow(right.data, 0), "complex128");
  const theirs: Complex[] = linalg.solve(peerMatrix, peerRight).toArray();
  const peerSeconds = await medianSeconds(() => linalg.solve(peerMatrix, peerRight), 5);
  const difference = largest(theirs.flatMap(({ re, im }, at) => [re - data[2 * at], im - data[2 * at + 1]]));
  const details = { gigaflops: ((8 / 3) * SIZE ** 3) / seconds / 1e9, difference };
  return { name: `LU at n = ${SIZE} against numpy-ts`, seconds, peerSeconds, target: 4, details };
}
