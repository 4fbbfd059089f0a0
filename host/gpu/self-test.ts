/** Before a device is trusted, its real kernels must agree with the float64 reference on a small awkward case. */
import type { Backend, Request } from "../../engine/backend.ts";
import { createNodes, distanceRange } from "../../engine/operator/batch.ts";
import type { FieldBatch, OperatorBatch } from "../../engine/operator/types.ts";
import { referenceBackend } from "../../engine/reference/backend.ts";
import { GpuUntrusted } from "./failures.ts";

/** Odd, and more than one panel. */
const SIZE = 37;
const ALLOWED = 2e-5;
const REQUEST: Request = { precision: "single" };

export function wavy(length: number, step: number): Float64Array {
  return Float64Array.from({ length }, (_, at) => Math.fround(Math.sin(step * (at + 1) ** 2)));
}

/** The two wavenumbers reach every branch of the Bessel code. The large entries lie off the diagonal, to force pivoting. */
function awkwardCase(): { operator: OperatorBatch; field: FieldBatch } {
  const nodes = createNodes(SIZE);
  for (let node = 0; node < SIZE; node++) {
    const [cosine, sine] = [Math.cos((2 * Math.PI * node) / SIZE), Math.sin((2 * Math.PI * node) / SIZE)];
    nodes.positions.set([cosine, 0.7 * sine], 2 * node);
    nodes.vectors.set([0.1 * cosine, 0.1 * sine], 2 * node);
    nodes.weights[node] = 0.5;
  }
  const kernel = { wavenumbers: Float64Array.of(0.5, 0.25, 0.5, -9), ...distanceRange(nodes, nodes) };
  const steps = Int32Array.from({ length: SIZE + 1 }, (_, at) => at);
  const correction = {
    rowStarts: steps,
    columns: steps.slice(1).map((row) => (5 * row) % SIZE),
    values: wavy(4 * SIZE, 0.3).map((value) => value + 2),
  };
  const blocks = [{ row: 0, column: 0, targets: nodes, sources: nodes, kernel, coefficients: wavy(16, 0.7) }];
  return {
    operator: { kind: "operator", count: 2, rows: SIZE, columns: SIZE, blocks, correction },
    field: {
      sources: nodes,
      kernel,
      strengths: wavy(8 * SIZE, 0.9),
      targets: Float64Array.of(0.2, 0.1, -0.4, 0.2),
      spanStarts: Int32Array.of(0, 1, 2),
      spans: Int32Array.of(0, SIZE, 3, 20),
      mixing: wavy(12, 1.1),
    },
  };
}

async function exercise(backend: Backend): Promise<Record<string, Float64Array>> {
  const { operator, field } = awkwardCase();
  const vectors = { width: 1, values: wavy(4 * SIZE, 0.5) };
  const factors = await backend.factor(operator, REQUEST);
  try {
    return {
      solve: await factors.solve(vectors, false),
      "transposed solve": await factors.solve(vectors, true),
      product: await backend.multiply(operator, vectors, REQUEST),
      field: await backend.evaluate(field, REQUEST),
    };
  } finally {
    factors.dispose();
  }
}

/** Throws a `GpuUntrusted` that names the first operation to disagree. */
export function compare(computed: Record<string, Float64Array>, expected: Record<string, Float64Array>): void {
  for (const [name, wanted] of Object.entries(expected)) {
    const error =
      Math.max(...wanted.map((value, at) => Math.abs(value - computed[name][at]))) / Math.max(...wanted.map(Math.abs));
    if (!(error <= ALLOWED))
      throw new GpuUntrusted(`The GPU failed its self-test: the ${name} is off by ${error.toExponential(1)}.`);
  }
}

export async function selfTest(backend: Backend): Promise<void> {
  compare(...(await Promise.all([exercise(backend), exercise(referenceBackend)])));
}
