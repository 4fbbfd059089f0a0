/** Triangles and parallelograms on a depth buffer. A pixel is covered if its centre is. */
import type { SpacePoint } from "../../../engine/problem/types.ts";
import { between } from "../../../engine/space/vectors.ts";

/** A vertex's numbers: its projection; its shade and its light, which index a table; its opacity; and its cut. */
export const VERTEX_FIELDS = 7;
const [DEPTH, SHADE, LIGHT, OPACITY, CUT] = [2, 3, 4, 5, 6];
export const LIGHTS = 96;

/** What becomes of the part of a triangle where its cut is positive. With "glass", only that part is drawn. */
export type Cutting = "kept" | "dropped" | "glass";

/** A colour is one word, and 0 is clear. */
export interface Texture {
  readonly width: number;
  readonly height: number;
  readonly words: Int32Array;
}

/** Two channels at a time. `share`, of the second colour, runs from 0 to 256. */
function mix(first: number, second: number, share: number): number {
  const even = (Math.imul(first & 0xff00ff, 256 - share) + Math.imul(second & 0xff00ff, share)) >>> 8;
  const odd = Math.imul((first >>> 8) & 0xff00ff, 256 - share) + Math.imul((second >>> 8) & 0xff00ff, share);
  return (even & 0xff00ff) | (odd & 0xff00ff00);
}

function sample({ width, height, words }: Texture, across: number, down: number): number {
  const x = Math.max(0, Math.min(width - 1.001, across * width - 0.5));
  const y = Math.max(0, Math.min(height - 1.001, down * height - 0.5));
  const at = (y | 0) * width + (x | 0);
  if (words[at] === 0 || words[at + 1] === 0 || words[at + width] === 0 || words[at + width + 1] === 0) return 0;
  const share = (256 * x) & 255;
  return mix(
    mix(words[at], words[at + 1], share),
    mix(words[at + width], words[at + width + 1], share),
    (256 * y) & 255,
  );
}

export class Raster {
  readonly width: number;
  readonly height: number;
  readonly words: Int32Array<ArrayBuffer>;
  /** Greater is nearer. */
  readonly depths: Float32Array;
  /** Each field's slopes along x and y, for the triangle in hand. */
  private readonly slopes = new Float64Array(2 * VERTEX_FIELDS);

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.words = new Int32Array(width * height);
    this.depths = new Float32Array(width * height);
  }

  clear(): void {
    this.words.fill(0);
    this.depths.fill(-Infinity);
  }

  /** The corners are offsets into `vertices`, and `table` holds a colour for each [shade][light]. */
  triangle(vertices: Float64Array, a: number, b: number, c: number, table: Int32Array, cutting: Cutting): void {
    if (vertices[a + 1] > vertices[b + 1]) this.triangle(vertices, b, a, c, table, cutting);
    else if (vertices[b + 1] > vertices[c + 1]) this.triangle(vertices, a, c, b, table, cutting);
    else this.sorted(vertices, a, b, c, table, cutting);
  }

  /**
   * The texture's top left corner is at `corner`, and its sides are `across` and `down`. With `spans`, a row is drawn only
   * between each pair of its ascending numbers.
   */
  parallelogram(
    texture: Texture,
    corner: SpacePoint,
    across: SpacePoint,
    down: SpacePoint,
    spans?: readonly number[][],
  ): void {
    const { width, height, words, depths } = this;
    const area = across[0] * down[1] - across[1] * down[0];
    const ends = (axis: number, pick: (a: number, b: number) => number): number =>
      corner[axis] + pick(0, across[axis]) + pick(0, down[axis]);
    const whole = [ends(0, Math.min), ends(0, Math.max)];
    const [stepU, stepV] = [down[1] / area, -across[1] / area];
    for (let row = Math.max(0, Math.floor(ends(1, Math.min))); row < Math.min(height, ends(1, Math.max)); row++) {
      const [x, y] = [0.5 - corner[0], row + 0.5 - corner[1]];
      const [firstU, firstV] = [x * stepU - (y * down[0]) / area, x * stepV + (y * across[0]) / area];
      const own = spans?.[row] ?? whole;
      for (let span = 0; span + 1 < own.length; span += 2) {
        const to = Math.min(width, own[span + 1] - 0.5);
        for (let column = Math.max(0, Math.ceil(own[span] - 0.5)); column < to; column++) {
          const u = firstU + column * stepU;
          const v = firstV + column * stepV;
          const depth = corner[2] + u * across[2] + v * down[2];
          const pixel = row * width + column;
          if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1 && depth > depths[pixel])) continue;
          const word = sample(texture, u, v);
          if (word === 0) continue;
          words[pixel] = word;
          depths[pixel] = depth;
        }
      }
    }
  }

  /** It shows wherever it lies no more than `lead` behind what is there. */
  line(from: SpacePoint, to: SpacePoint, thickness: number, lead: number, word: number): void {
    const { width, height, words, depths } = this;
    const step = between(from, to);
    const [major, minor] = Math.abs(step[0]) > Math.abs(step[1]) ? [0, 1] : [1, 0];
    const [sides, strides] = [
      [width, height],
      [1, width],
    ];
    const half = (thickness / 2) * Math.hypot(1, step[minor] / step[major]);
    const end = Math.min(sides[major], Math.max(from[major], to[major]) - 0.5);
    for (let at = Math.max(0, Math.ceil(Math.min(from[major], to[major]) - 0.5)); at < end; at++) {
      const share = (at + 0.5 - from[major]) / step[major];
      const middle = from[minor] + share * step[minor] - 0.5;
      for (let own = Math.max(0, Math.ceil(middle - half)); own < Math.min(sides[minor], middle + half); own++) {
        const pixel = at * strides[major] + own * strides[minor];
        if (from[2] + share * step[2] + lead > depths[pixel]) words[pixel] = word;
      }
    }
  }

  /** From the top down. Each edge is measured from its upper end, so that neighbours leave no gap. */
  private sorted(vertices: Float64Array, a: number, b: number, c: number, table: Int32Array, cutting: Cutting): void {
    const { slopes } = this;
    const first = Math.max(0, Math.ceil(vertices[a + 1] - 0.5));
    const end = Math.min(this.height, vertices[c + 1] - 0.5);
    const bx = vertices[b] - vertices[a];
    const by = vertices[b + 1] - vertices[a + 1];
    const cx = vertices[c] - vertices[a];
    const cy = vertices[c + 1] - vertices[a + 1];
    const area = bx * cy - by * cx;
    if (!(first < end) || area === 0) return;
    for (let field = DEPTH; field < VERTEX_FIELDS; field++) {
      const toB = vertices[b + field] - vertices[a + field];
      const toC = vertices[c + field] - vertices[a + field];
      slopes[2 * field] = (toB * cy - toC * by) / area;
      slopes[2 * field + 1] = (toC * bx - toB * cx) / area;
    }
    for (let row = first; row < end; row++) {
      const y = row + 0.5;
      const top = y < vertices[b + 1] ? a : b;
      const foot = y < vertices[b + 1] ? b : c;
      const long = vertices[a] + (cx * (y - vertices[a + 1])) / cy;
      const short =
        vertices[top] +
        ((vertices[foot] - vertices[top]) * (y - vertices[top + 1])) / (vertices[foot + 1] - vertices[top + 1]);
      const from = Math.max(0, Math.ceil(Math.min(long, short) - 0.5));
      const to = Math.min(this.width, Math.ceil(Math.max(long, short) - 0.5));
      if (from < to) this.span(vertices, a, row | 0, from | 0, to | 0, table, cutting);
    }
  }

  private span(
    vertices: Float64Array,
    a: number,
    row: number,
    from: number,
    to: number,
    table: Int32Array,
    cutting: Cutting,
  ): void {
    const { words, depths, slopes } = this;
    const x = from + 0.5 - vertices[a];
    const y = row + 0.5 - vertices[a + 1];
    const depth = this.fieldAt(vertices, a, DEPTH, x, y);
    const shade = this.fieldAt(vertices, a, SHADE, x, y) + 0.5;
    const light = this.fieldAt(vertices, a, LIGHT, x, y) + 0.5;
    const cut = this.fieldAt(vertices, a, CUT, x, y);
    const lastShade = table.length / LIGHTS - 1;
    const isGlass = cutting === "glass";
    const isCut = cutting !== "kept";
    for (let step = 0, pixel = row * this.width + from; step < to - from; step++, pixel++) {
      const own = depth + step * slopes[2 * DEPTH];
      if (own <= depths[pixel] || (isCut && cut + step * slopes[2 * CUT] > 0 !== isGlass)) continue;
      const index = Math.max(0, Math.min(lastShade, shade + step * slopes[2 * SHADE])) | 0;
      const word = table[LIGHTS * index + ((light + step * slopes[2 * LIGHT]) | 0)];
      if (isGlass && words[pixel] !== 0)
        words[pixel] = mix(words[pixel], word, (256 * this.fieldAt(vertices, a, OPACITY, x + step, y)) | 0);
      else {
        words[pixel] = word;
        depths[pixel] = own;
      }
    }
  }

  private fieldAt(vertices: Float64Array, vertex: number, field: number, x: number, y: number): number {
    return vertices[vertex + field] + x * this.slopes[2 * field] + y * this.slopes[2 * field + 1];
  }
}
