/** From the nodes of a lattice, whose corners are those of a view, to the centres of the view's pixels. */
import { lagrangeWeights } from "../../../engine/numerics/arrays.ts";
import type { View } from "../picture/types.ts";

/** Cubics pass through this many nodes, so a lattice needs as many along each side. */
export const STENCIL = 4;

function stencilsAlong(nodes: number, pixels: number): { starts: Int32Array; weights: Float64Array } {
  const places = Array.from({ length: pixels }, (_, pixel) => ((pixel + 0.5) * (nodes - 1)) / pixels);
  const starts = Int32Array.from(places, (place) => Math.max(0, Math.min(nodes - STENCIL, Math.floor(place) - 1)));
  const weights = places.flatMap((place, pixel) => lagrangeWeights([0, 1, 2, 3], place - starts[pixel]));
  return { starts, weights: Float64Array.from(weights) };
}

/** The function's result is valid until its next call. */
export function planResampling(
  columns: number,
  rows: number,
  { width, height }: View,
): (values: Float64Array) => Float64Array {
  const [across, down] = [stencilsAlong(columns, width), stencilsAlong(rows, height)];
  const [widened, pixels] = [new Float64Array(rows * width), new Float64Array(height * width)];
  const mix = (from: Float64Array, first: number, stride: number, weights: Float64Array, pixel: number): number =>
    weights[STENCIL * pixel] * from[first] +
    weights[STENCIL * pixel + 1] * from[first + stride] +
    weights[STENCIL * pixel + 2] * from[first + 2 * stride] +
    weights[STENCIL * pixel + 3] * from[first + 3 * stride];
  return (values) => {
    for (let row = 0, to = 0; row < rows; row++) {
      for (let x = 0; x < width; x++)
        widened[to++] = mix(values, row * columns + across.starts[x], 1, across.weights, x);
    }
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0; x < width; x++) pixels[to++] = mix(widened, down.starts[y] * width + x, width, down.weights, y);
    }
    return pixels;
  };
}
