/** Inverts a shell's equations within each of its blocks. */
import {
  type Complex,
  complex,
  complexAt,
  divide,
  interleave,
  multiply,
  scale,
  subtract,
} from "../../numerics/complex.ts";
import { addMultiple, identityMatrix } from "../../numerics/complex-matrix.ts";
import { factorDense, solveDense } from "../../reference/dense.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Laws } from "./laws.ts";

/** One cell's K and S within the blocks, and the sign of its side. */
export interface Diagonal {
  readonly sign: number;
  readonly layers: readonly [double: Float64Array, single: Float64Array];
}

/** The identity stands in for a matrix that is singular. */
function invert(entries: Float64Array, size: number): Float64Array {
  let inverse: Float64Array;
  if (size === 1) inverse = interleave([divide(complex(1), complexAt(entries, 0))]);
  else if (size === 2) {
    const [a, b, c, d] = [0, 1, 2, 3].map((at) => complexAt(entries, at));
    const determinant = subtract(multiply(a, d), multiply(b, c));
    inverse = interleave([d, scale(b, -1), scale(c, -1), a].map((own) => divide(own, determinant)));
  } else {
    inverse = identityMatrix(size).entries;
    solveDense(factorDense(entries, size), inverse, size, false);
  }
  return inverse.every(Number.isFinite) ? inverse : identityMatrix(size).entries;
}

/** u/2 + sign K u − S q, for u = onValue × x and q = onSlope × x. */
function blockOf(
  { sign, layers }: Diagonal,
  at: number,
  size: number,
  onValue: number,
  onSlope: Complex,
): Float64Array {
  const [double, single] = layers.map((own) => own.subarray(2 * at, 2 * (at + size * size)));
  const entries = double.map((value) => sign * onValue * value);
  for (let row = 0; row < size; row++) entries[2 * row * (size + 1)] += onValue / 2;
  addMultiple(entries, scale(onSlope, -1), single);
  return entries;
}

function joinBlocks(blocks: readonly Float64Array[], size: number): Float64Array {
  const entries = new Float64Array(8 * size * size);
  blocks.forEach((block, at) => {
    for (let row = 0; row < size; row++)
      entries.set(
        block.subarray(2 * row * size, 2 * (row + 1) * size),
        2 * (((at >> 1) * size + row) * 2 * size + (at % 2) * size),
      );
  });
  return entries;
}

export class Preconditioner {
  private readonly laws: Laws;
  private readonly inverses: Float64Array[];

  constructor(laws: Laws, kappa: Complex, front: Diagonal, back: Diagonal | undefined) {
    const { sheet, ratio = 1 } = laws;
    const nodes = sheet.points.length / RULE_FIELDS;
    let at = 0;
    this.laws = laws;
    this.inverses = sheet.blocks.map(({ first, size, law }) => {
      const own = (side: Diagonal, onValue: number, onSlope: Complex): Float64Array =>
        blockOf(side, at, size, onValue, onSlope);
      const absorption = laws.absorption(kappa, nodes === sheet.size ? first : nodes >> 1);
      const entries = back
        ? joinBlocks(
            [
              own(front, 1, complex(0)),
              own(front, 0, complex(1)),
              own(back, 1, complex(0)),
              own(back, 0, complex(-1 / ratio)),
            ],
            size,
          )
        : law.type === "dirichlet"
          ? own(front, 0, complex(1))
          : own(front, 1, scale(absorption, -1));
      at += size * size;
      return invert(entries, (back ? 2 : 1) * size);
    });
  }

  apply(residual: Float64Array, out: Float64Array): void {
    const { sheet, ratio } = this.laws;
    for (let index = 0; index < this.inverses.length; index++) {
      const inverse = this.inverses[index];
      const { first, size } = sheet.blocks[index];
      const width = ratio ? 2 * size : size;
      for (let row = 0, at = 0; row < width; row++) {
        let re = 0;
        let im = 0;
        for (let column = 0; column < width; column++, at += 2) {
          const from = 2 * (first + (column < size ? column : column - size + sheet.size));
          re += inverse[at] * residual[from] - inverse[at + 1] * residual[from + 1];
          im += inverse[at] * residual[from + 1] + inverse[at + 1] * residual[from];
        }
        const to = 2 * (first + (row < size ? row : row - size + sheet.size));
        out[to] = re;
        out[to + 1] = im;
      }
    }
  }
}
