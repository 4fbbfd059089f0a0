/** GMRES (Saad and Schultz 1986) for several complex systems in step, so that their products can be one batch. */
import { add, type Complex, complex, conjugate, divide, modulus, multiply, scale, subtract } from "./complex.ts";
import { addMultiple, innerProduct, norm } from "./complex-matrix.ts";

export interface Systems {
  /** Each matrix times its vector. A system that is done has none, and its product is not looked at. */
  multiply(vectors: readonly (Float64Array | undefined)[]): Promise<Float64Array[]>;
  /** An approximate inverse, applied on the right. */
  precondition(system: number, vector: Float64Array): Float64Array;
}

export interface Iterate {
  readonly solution: Float64Array;
  /** The norm of the residual, by the recurrence. */
  readonly residual: number;
}

function scaled(vector: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(vector.length);
  for (let at = 0; at < vector.length; at++) result[at] = factor * vector[at];
  return result;
}

/** An orthonormal basis, and the least-squares problem on it, kept triangular by Givens rotations. */
class Krylov {
  readonly basis: Float64Array[];
  private readonly columns: Complex[][] = [];
  private readonly rotations: { cosine: number; sine: Complex }[] = [];
  private readonly right: Complex[];

  constructor(right: Float64Array) {
    const size = norm(right);
    this.basis = [scaled(right, 1 / (size || 1))];
    this.right = [complex(size)];
  }

  get residual(): number {
    return modulus(this.right[this.columns.length]);
  }

  /** Takes the product with the latest vector of the basis, and overwrites it. */
  extend(product: Float64Array): void {
    const column = this.basis.map((vector) => {
      const part = innerProduct(vector, product);
      addMultiple(product, scale(part, -1), vector);
      return part;
    });
    const rest = norm(product);
    this.rotations.forEach(({ cosine, sine }, at) => {
      const [upper, lower] = [column[at], column[at + 1]];
      column[at] = add(scale(upper, cosine), multiply(sine, lower));
      column[at + 1] = subtract(scale(lower, cosine), multiply(conjugate(sine), upper));
    });
    const last = column.length - 1;
    const size = modulus(column[last]);
    const length = Math.hypot(size, rest);
    const phase = size > 0 ? scale(column[last], 1 / size) : complex(1);
    const [cosine, sine] = [size / length, scale(phase, rest / length)];
    column[last] = scale(phase, length);
    this.right.push(scale(multiply(conjugate(sine), this.right[last]), -1));
    this.right[last] = scale(this.right[last], cosine);
    this.rotations.push({ cosine, sine });
    this.columns.push(column);
    this.basis.push(scaled(product, 1 / (rest || 1)));
  }

  combination(): Float64Array {
    const right = [...this.right];
    const sum = new Float64Array(this.basis[0].length);
    for (let at = this.columns.length - 1; at >= 0; at--) {
      const share = divide(right[at], this.columns[at][at]);
      for (let row = 0; row < at; row++) right[row] = subtract(right[row], multiply(share, this.columns[at][row]));
      addMultiple(sum, share, this.basis[at]);
    }
    return sum;
  }
}

/** From zero, until each residual's norm is within what it is allowed, or for `mostSteps`. */
export async function gmres(
  systems: Systems,
  rights: readonly Float64Array[],
  allowed: readonly number[],
  mostSteps: number,
): Promise<Iterate[]> {
  const spaces = rights.map((right) => new Krylov(right));
  for (let step = 0; step < mostSteps; step++) {
    const vectors = spaces.map(({ residual, basis }, at) =>
      residual > allowed[at] ? systems.precondition(at, basis[basis.length - 1]) : undefined,
    );
    if (!vectors.some((vector) => vector)) break;
    const products = await systems.multiply(vectors);
    for (const [at, space] of spaces.entries()) if (vectors[at]) space.extend(products[at]);
  }
  return spaces.map((space, at) => ({
    solution: systems.precondition(at, space.combination()),
    residual: space.residual,
  }));
}
