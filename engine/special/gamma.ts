/** The gamma function of a complex argument, and the exact half turns that reflection formulas need. */
import { argument, type Complex, complex, divide, modulus, multiply, scale } from "../numerics/complex.ts";

/** exp(iπx). Exact at multiples of ½, and each part keeps its relative accuracy near its zeros. */
export function halfTurns(x: number): Complex {
  const quarters = Math.round(2 * x);
  const angle = Math.PI * (x - quarters / 2);
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  switch (((quarters % 4) + 4) % 4) {
    case 0:
      return complex(cosine, sine);
    case 1:
      return complex(0 - sine, cosine);
    case 2:
      return complex(-cosine, 0 - sine);
    default:
      return complex(sine, -cosine);
  }
}

/** B₂ₖ/(2k(2k − 1)) for k = 8 down to 1. The first term left out is below 2e-18 for |z| ≥ 10. */
const STIRLING = [-3617 / 122400, 1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12];
const STIRLING_RADIUS = 10;
/** Γ(172) overflows. */
const LARGEST_WHOLE_ARGUMENT = 171;

/** √(2π) z^(z − ½) exp(−z + Σ cₖ/z^(2k − 1)), for z at least `STIRLING_RADIUS` from the negative real axis. */
function stirling(z: Complex): Complex {
  const inverse = divide(complex(1), z);
  const inverseSquare = multiply(inverse, inverse);
  let sum = complex(0);
  for (const coefficient of STIRLING) {
    const { re, im } = multiply(sum, inverseSquare);
    sum = complex(re + coefficient, im);
  }
  const series = multiply(sum, inverse);
  const radius = modulus(z);
  const angle = argument(z);
  const exponent = series.re - z.im * angle;
  // A power is more accurate than exp of a large logarithm, and the root of the size stays in range longer.
  let root = radius ** ((z.re - 0.5) / 2) * Math.exp(-z.re / 2) * Math.exp(exponent / 2);
  if (!(root > 0 && root < Infinity)) root = Math.exp(((z.re - 0.5) * Math.log(radius) - z.re + exponent) / 2);
  const size = Math.sqrt(2 * Math.PI) * root * root;
  if (z.im === 0) return complex(size);
  const phase = (z.re - 0.5) * angle + z.im * (Math.log(radius) - 1) + series.im;
  return complex(size * Math.cos(phase), size * Math.sin(phase));
}

function factorial(n: number): number {
  let result = 1;
  for (let factor = 2; factor <= n; factor++) result *= factor;
  return result;
}

/** Γ(z). Infinite at the poles 0, −1, −2, ... */
export function gamma(z: Complex): Complex {
  if (z.im === 0 && Number.isInteger(z.re)) {
    return complex(z.re < 1 || z.re > LARGEST_WHOLE_ARGUMENT ? Infinity : factorial(z.re - 1));
  }
  if (z.re < 0 && Math.abs(z.im) < STIRLING_RADIUS) {
    // Γ(z) = −π/(z sin(πz) Γ(−z)): unlike 1 − z, −z is formed without rounding.
    const mirrored = gamma(scale(z, -1));
    if (modulus(mirrored) === Infinity) return complex(0);
    const turn = halfTurns(z.re);
    const sine = complex(turn.im * Math.cosh(Math.PI * z.im), turn.re * Math.sinh(Math.PI * z.im));
    return divide(divide(divide(complex(-Math.PI), sine), mirrored), z);
  }
  // Γ(z) = Γ(z + n)/(z (z + 1) ... (z + n − 1)).
  let shifted = z;
  let rising = complex(1);
  for (let n = 1; modulus(shifted) < STIRLING_RADIUS; n++) {
    rising = multiply(rising, shifted);
    shifted = complex(z.re + n, z.im);
  }
  return shifted === z ? stirling(z) : divide(stirling(shifted), rising);
}
