/** Dispatches the batched LU, its solves, and matrix products. The batch always lies along z. */
import { PIVOT_ROUNDOFFS, REGULAR, type Vectors } from "../../engine/backend.ts";
import { ranges, rowOrder } from "../../engine/operator/batch.ts";
import { DISPATCH_COST } from "./assembly.ts";
import { MOST_GROUPS } from "./context.ts";
import { GpuFailure } from "./failures.ts";
import type { Recorder } from "./recorder.ts";

/** A solve of this many vectors does half the arithmetic of one trailing update. */
const VECTORS_PER_DISPATCH = 16;

export interface DeviceFactors {
  readonly matrices: GPUBuffer;
  readonly size: number;
  readonly status: Int32Array;
  /** For each matrix: row i of A became row `order[i]` of LU. */
  readonly orders: readonly Int32Array[];
}

/** Right-looking, with three dispatches to a panel and one read-back at the end. */
export async function factorMatrices(
  recorder: Recorder,
  matrices: GPUBuffer,
  count: number,
  size: number,
): Promise<DeviceFactors> {
  const { panel, lanes, tile } = recorder.context.tiling;
  const outcomeBytes = 4 * count * (size + 1);
  const buffers = [matrices, recorder.zeros(outcomeBytes)];
  const columnGroups = [Math.ceil(size / 64), 1, count] as const;
  for (let first = 0; first < size; first += panel) {
    const rest = Math.max(0, size - first - panel);
    const tiles = Math.ceil(rest / (lanes * tile));
    // The narrow steps run at a fraction of the product's speed.
    const cost = 32 * count * panel * panel * (size - first);
    recorder.dispatch({ kernel: "luPanel", parameters: [size, first], buffers, groups: [1, 1, count], cost });
    recorder.dispatch({
      kernel: "luBlockRow",
      parameters: [size, first],
      buffers,
      groups: columnGroups,
      cost: cost / 2,
    });
    recorder.dispatch({
      kernel: "luUpdate",
      parameters: [rest, rest, panel, 0, size, first],
      buffers: [matrices],
      groups: [tiles, tiles, count],
      cost: 8 * count * panel * rest * rest,
    });
  }
  const parameters = [size, count, PIVOT_ROUNDOFFS];
  recorder.dispatch({ kernel: "luStatus", parameters, buffers, groups: columnGroups, cost: 16 * count * size * size });

  const outcome = new Int32Array(await recorder.read(buffers[1], outcomeBytes));
  const status = outcome.slice(count * size).map((marked) => marked - 1);
  if (status.includes(-1)) throw new GpuFailure("The GPU did not finish a factorisation.");
  const orders = Array.from(status, (_, index) => rowOrder(outcome.subarray(index * size, (index + 1) * size)));
  return { matrices: recorder.keep(matrices), size, status, orders };
}

/** Solves for the vectors `from` up to `to`, and writes them into `solution`, which is shaped like `right`. */
export async function solveVectors(
  recorder: Recorder,
  { matrices, size, status, orders }: DeviceFactors,
  right: Vectors,
  [from, to]: readonly [number, number],
  transposed: boolean,
  solution: Float64Array,
): Promise<void> {
  const count = status.length;
  const width = to - from;
  const eachElement = (permuted: boolean, visit: (host: number, device: number, matrix: number) => void): void => {
    for (let matrix = 0; matrix < count; matrix++) {
      for (let row = 0; row < size; row++) {
        const place = permuted ? orders[matrix][row] : row;
        for (let vector = 0; vector < width; vector++) {
          visit(
            2 * ((matrix * size + row) * right.width + from + vector),
            2 * ((matrix * width + vector) * size + place),
            matrix,
          );
        }
      }
    }
  };
  const packed = new Float32Array(2 * count * width * size);
  eachElement(!transposed, (host, device) => {
    packed[device] = right.values[host];
    packed[device + 1] = right.values[host + 1];
  });
  const buffers = [matrices, recorder.upload(packed)];
  for (const [first, last] of ranges(width, VECTORS_PER_DISPATCH)) {
    const parameters = [size, width, first, Number(transposed)];
    const cost = 32 * count * (last - first) * size * size;
    recorder.dispatch({ kernel: "substitute", parameters, buffers, groups: [last - first, 1, count], cost });
  }
  const solved = new Float32Array(await recorder.read(buffers[1], packed.byteLength));
  eachElement(transposed, (host, device, matrix) => {
    solution[host] = status[matrix] === REGULAR ? solved[device] : Number.NaN;
    solution[host + 1] = status[matrix] === REGULAR ? solved[device + 1] : Number.NaN;
  });
}

export function multiplyMatrices(
  recorder: Recorder,
  left: GPUBuffer,
  right: GPUBuffer,
  [count, rows, depth, columns]: readonly [number, number, number, number],
): GPUBuffer {
  const { lanes, tile } = recorder.context.tiling;
  const side = lanes * tile;
  const buffers = [left, right, recorder.zeros(8 * count * rows * columns)];
  const across = Math.ceil(columns / side);
  const stripCost = 8 * side * side * across * depth;
  // A binding holds at most this many matrices, so even a full batch keeps each dispatch within bounds.
  const fullest = recorder.context.capacity(8 * Math.max(rows * depth, depth * columns, rows * columns));
  for (const [from, to] of ranges(
    Math.ceil(rows / side),
    Math.min(MOST_GROUPS, (4 * DISPATCH_COST) / (stripCost * fullest)),
  )) {
    const parameters = [rows, columns, depth, from];
    const cost = stripCost * (to - from) * count;
    recorder.dispatch({ kernel: "product", parameters, buffers, groups: [across, to - from, count], cost });
  }
  return buffers[2];
}
