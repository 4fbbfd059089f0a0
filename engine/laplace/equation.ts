/** Laplace's equation in the panel solver's terms. */
import { complex } from "../numerics/complex.ts";
import type { Constraint, Equation } from "../panels/equation.ts";
import type { Boundary } from "../panels/pieces.ts";

export function isFloating({ pieces }: Boundary, cell: number): boolean {
  return pieces.every(({ cells, law }) => cells[0] !== cell || (law.type === "robin" && !law.coefficient));
}

/**
 * Each cell's field has a constant, and no net flux, which keeps it bounded and removes the degenerate scale of the
 * logarithm. Under Neumann conditions alone the constant is free: the field is then 0 at infinity, or on average over
 * the boundary.
 */
function constraintFor(boundary: Boundary, cell: number, charge: number): Constraint {
  const floating = isFloating(boundary, cell);
  const vanishes = floating && cell === 0;
  return {
    cell,
    isConstant: !floating,
    column: () => complex(-1),
    row: (_, { rule, speeds }) =>
      new Float64Array(4 * rule.order).map((_, at) =>
        !vanishes && at % 4 === (floating ? 0 : 2) ? rule.weights[at >> 2] * speeds[at >> 2] : 0,
      ),
    coupling: () => complex(Number(vanishes)),
    rightSide: () => complex(cell === 0 ? charge : 0),
  };
}

/** Far away the field is a constant plus `charge` × log r/2π. */
export function laplaceEquation(boundary: Boundary, charge = 0): Equation {
  return {
    frequencies: [{ wavenumber: () => complex(0), extras: [] }],
    excitations: [{ amplitudes: () => [complex(1)] }],
    constraints: [...new Set(boundary.pieces.map(({ cells }) => cells[0]))].map((cell) =>
      constraintFor(boundary, cell, charge),
    ),
  };
}
