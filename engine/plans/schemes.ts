/**
 * Time-stepping schemes as convolution quadrature sees them: at each ζ, the symbol δ(ζ) stands for Δt d/dt. A
 * Runge-Kutta symbol is a matrix, with one eigenvalue for each stage.
 */
import {
  add,
  type Complex,
  complex,
  divide,
  exp,
  log,
  modulus,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../numerics/complex.ts";

export const SCHEME_NAMES = ["euler", "bdf2", "trapezoid", "radau3", "radau5"] as const;
export type SchemeName = (typeof SCHEME_NAMES)[number];

/** The steps' transform is Σ B(symbol/Δt) (weights · the stages' transforms), over the branches. */
export interface Branch {
  readonly symbol: Complex;
  readonly weights: readonly Complex[];
}

export interface Scheme {
  /** Data are sampled at (n + offset) Δt. */
  readonly offsets: readonly number[];
  /** The one that tends to 0 as ζ → 1 comes first. */
  branches(zeta: Complex): Branch[];
  /** The ζ of least modulus at which a branch has this symbol. */
  preimage(symbol: Complex): Complex;
}

const ONE = complex(1);

function multistep(symbol: (zeta: Complex) => Complex, preimage: Scheme["preimage"]): Scheme {
  return { offsets: [0], preimage, branches: (zeta) => [{ symbol: symbol(zeta), weights: [ONE] }] };
}

/** Coefficients ascend. */
function polynomial(coefficients: readonly Complex[], z: Complex): Complex {
  return coefficients.reduceRight((value, coefficient) => add(multiply(value, z), coefficient), complex(0));
}

/** The polynomial's leading coefficient times Π (z_k − z_j), which at its roots is its derivative at z_k. */
function spread(coefficients: readonly Complex[], roots: readonly Complex[], k: number): Complex {
  const others = roots.filter((_, j) => j !== k);
  return others.reduce((product, other) => multiply(product, subtract(roots[k], other)), coefficients[roots.length]);
}

/** By Weierstrass's simultaneous iteration. */
function rootsOf(coefficients: readonly Complex[]): Complex[] {
  const roots = coefficients.slice(1).map((_, k) => scale(exp(complex(0, 0.4 + 2.3 * k)), 3));
  for (let pass = 0, change = Infinity; pass < 100 && change > 1e-12; pass++) {
    change = 0;
    for (const k of roots.keys()) {
      const step = divide(polynomial(coefficients, roots[k]), spread(coefficients, roots, k));
      roots[k] = subtract(roots[k], step);
      change = Math.max(change, modulus(step));
    }
  }
  return roots.sort((a, b) => modulus(a) - modulus(b));
}

/**
 * A stiffly accurate method with the stability function P/Q. The eigenvalues γ solve Q = ζP, and the last row of a
 * spectral projector is −bᵀ adj(I − γA)/(Q′ − ζP′). The last stage of step n is step n + 1, which adds a factor ζ.
 */
function rungeKutta(matrix: readonly (readonly number[])[], numerator: number[], denominator: number[]): Scheme {
  const last = matrix[matrix.length - 1];
  const adjugate = [last];
  for (let power = 1; power < matrix.length; power++) {
    const before = adjugate[power - 1];
    adjugate.push(
      last.map((b, j) => before.reduce((total, own, i) => total + own * matrix[i][j], denominator[power] * b)),
    );
  }
  const columns = last.map((_, stage) => adjugate.map((row) => complex(row[stage])));
  return {
    offsets: matrix.map((row) => (row === last ? 1 : row.reduce((total, entry) => total + entry))),
    preimage(symbol) {
      const [p, q] = [numerator, denominator].map((own) =>
        polynomial(
          own.map((part) => complex(part)),
          symbol,
        ),
      );
      return divide(q, p);
    },
    branches(zeta) {
      const coefficients = denominator.map((own, k) => subtract(complex(own), scale(zeta, numerator[k] ?? 0)));
      const roots = rootsOf(coefficients);
      return roots.map((symbol, k) => {
        const factor = divide(scale(zeta, -1), spread(coefficients, roots, k));
        return { symbol, weights: columns.map((column) => multiply(factor, polynomial(column, symbol))) };
      });
    },
  };
}

const ROOT_6 = Math.sqrt(6);

export const SCHEMES: Readonly<Record<SchemeName, Scheme>> = {
  euler: multistep(
    (zeta) => subtract(ONE, zeta),
    (symbol) => subtract(ONE, symbol),
  ),
  bdf2: multistep(
    (zeta) => scale(multiply(subtract(ONE, zeta), subtract(complex(3), zeta)), 0.5),
    (symbol) => subtract(complex(2), sqrt(add(ONE, scale(symbol, 2)))),
  ),
  trapezoid: multistep(
    (zeta) => scale(divide(subtract(ONE, zeta), add(ONE, zeta)), 2),
    (symbol) => divide(subtract(complex(2), symbol), add(complex(2), symbol)),
  ),
  radau3: rungeKutta(
    [
      [5 / 12, -1 / 12],
      [3 / 4, 1 / 4],
    ],
    [1, 1 / 3],
    [1, -2 / 3, 1 / 6],
  ),
  radau5: rungeKutta(
    [
      [(88 - 7 * ROOT_6) / 360, (296 - 169 * ROOT_6) / 1800, (-2 + 3 * ROOT_6) / 225],
      [(296 + 169 * ROOT_6) / 1800, (88 + 7 * ROOT_6) / 360, (-2 - 3 * ROOT_6) / 225],
      [(16 - ROOT_6) / 36, (16 + ROOT_6) / 36, 1 / 9],
    ],
    [1, 2 / 5, 1 / 20],
    [1, -3 / 5, 3 / 20, -1 / 60],
  ),
};

/** δ = −log ζ: a damped Fourier inversion, which has no dispersion and suits smooth data. */
export const EXACT_SCHEME: Scheme = multistep(
  (zeta) => scale(log(zeta), -1),
  (symbol) => exp(scale(symbol, -1)),
);
