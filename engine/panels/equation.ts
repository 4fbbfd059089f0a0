/**
 * What a kind of problem tells the panel solver. In every cell of the region the field is g + K u − S q, where g is the
 * incident field there, and the equation at a node says that this field's limit is u. Only values are matched, so
 * corners, mixed conditions, screens and interfaces all need just the two kernels with a logarithmic singularity.
 */
import type { Complex } from "../numerics/complex.ts";
import type { Panel } from "./panel.ts";

export interface Frequency {
  /** κ in one cell. */
  wavenumber(cell: number): Complex;
  /** The factors on the extra terms of Robin coefficients. */
  readonly extras: readonly Complex[];
}

/** What excites one solution. Several share each matrix. */
export interface Excitation {
  /** The factors on the columns of boundary data. */
  amplitudes(frequency: number): readonly Complex[];
  incident?(frequency: number, cell: number, x: number, y: number): Complex;
  /** Its derivative along (dx, dy), which only the trapezoid rule needs. */
  incidentSlope?(frequency: number, cell: number, x: number, y: number, dx: number, dy: number): Complex;
}

/** Complex weights on u and q at a panel's nodes: [node][on u, on q]. */
export type Functional = Float64Array;

/** One more unknown and one more equation in a cell, which remove a null space. */
export interface Constraint {
  readonly cell: number;
  /** Whether the unknown is a constant that belongs to the field. Any other comes out zero. */
  readonly isConstant?: boolean;
  /** What the unknown adds to the equation at a point. */
  column(frequency: number, x: number, y: number): Complex;
  /** The equation: its weights on a panel and on the constraints' unknowns, and its right side. */
  row(frequency: number, panel: Panel): Functional;
  coupling(frequency: number, other: Constraint): Complex;
  rightSide(frequency: number, excitation: number): Complex;
}

export interface Equation {
  readonly frequencies: readonly Frequency[];
  readonly excitations: readonly Excitation[];
  readonly constraints: readonly Constraint[];
}
