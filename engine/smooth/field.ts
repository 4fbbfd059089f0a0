/** The field of a solution on smooth curves, in every cell. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { complex, interleave } from "../numerics/complex.ts";
import type { FieldBatch } from "../operator/types.ts";
import type { Place } from "../panels/field.ts";
import { invert } from "../plans/contour.ts";
import { CurveField } from "../quadrature/curve-field.ts";
import { effectsOf } from "./effects.ts";
import type { Rims } from "./rims.ts";
import type { SmoothSolution } from "./solve.ts";
import { viewOf } from "./strands.ts";

/** The rounding of a sum; a phase has one more roundoff for each radian. */
const ROUNDOFFS = 4;
const MOST_DIGITS = 32;

export class SmoothField {
  private readonly rims: Rims;
  private readonly solved: SmoothSolution;
  private readonly fields = new Map<number, CurveField>();

  constructor(rims: Rims, solved: SmoothSolution) {
    this.rims = rims;
    this.solved = solved;
  }

  layers(cell: number): Pick<FieldBatch, "sources" | "strengths"> {
    return this.fieldIn(cell).layers();
  }

  /**
   * Real [output][place]: Re Σ mixing × scattered field. The error is against Σ |mixing| × scale, and should be within
   * `allowed`.
   */
  async evaluate(
    compute: Compute,
    places: readonly Place[],
    mixing: Float64Array,
    allowed: number,
  ): Promise<{ values: Float64Array; error: number }> {
    const { system, verdicts } = this.solved;
    const { frequencies, excitation } = system.equation;
    const scales = new Float64Array(mixing.length / (2 * frequencies.length));
    for (let at = 0; 2 * at < mixing.length; at++) {
      const { scale } = verdicts[at % frequencies.length];
      scales[Math.floor(at / frequencies.length)] += Math.hypot(mixing[2 * at], mixing[2 * at + 1]) * scale;
    }
    const roundoffs = this.roundoffs();
    const values = new Float64Array(scales.length * places.length);
    let error = 0;
    for (const cell of new Set(places.map((place) => place.cell))) {
      const curves = this.curvesOf(cell);
      const indices = [...places.keys()].filter((index) => places[index].cell === cell);
      const footed = indices.map((index) => {
        const { x, y, ring, t, distance } = places[index];
        const angle = 2 * Math.PI * (this.rims.pieces[ring].facing > 0 ? t : 1 - t);
        return { x, y, foot: { curve: curves.indexOf(ring), angle, distance } };
      });
      const incident = (positions: readonly number[]): Float64Array => {
        const each = frequencies.flatMap((_, frequency) =>
          Array.from(
            { length: positions.length / 2 },
            (_, at) => excitation.incident?.(frequency, cell, positions[2 * at], positions[2 * at + 1]) ?? complex(0),
          ),
        );
        return invert(mixing, frequencies.length, interleave(each));
      };
      const field = this.fieldIn(cell);
      const attempt = async (digits: number, precision: Precision): Promise<[Float64Array, number]> => {
        const { values, gaps } = await field.evaluate(compute, footed, { mixing, digits, precision, incident });
        const gap = largest(gaps.map((own, output) => own && own / scales[output]));
        return [values, Math.max(gap, roundoffs * UNIT_ROUNDOFF[precision])];
      };
      const digits = Math.min(MOST_DIGITS, -Math.log(allowed));
      let found = await attempt(digits, roundoffs * UNIT_ROUNDOFF.single < allowed ? "single" : "double");
      if (found[1] > allowed && digits < MOST_DIGITS) {
        const second = await attempt(1.25 * digits, "double");
        if (second[1] < found[1]) found = second;
      }
      error = Math.max(error, found[1]);
      for (let output = 0, at = 0; output < scales.length; output++)
        for (const index of indices) values[output * places.length + index] = found[0][at++];
    }
    return { values, error };
  }

  /** How many roundoffs, against its scale, the worst frequency's potential can be off. */
  private roundoffs(): number {
    const { system, solutions, verdicts } = this.solved;
    const length = 2 * system.mesh.count;
    const counts = system.equation.frequencies.map(({ wavenumber }, at) => {
      const size = largest(effectsOf(system, at, solutions.subarray(at * length, (at + 1) * length)));
      const phase = largest(this.rims.pieces.flatMap(({ cells }) => cells.map((cell) => wavenumber(cell).im)));
      return size && ((ROUNDOFFS + phase) * size) / verdicts[at].scale;
    });
    return Math.max(ROUNDOFFS, largest(counts));
  }

  private curvesOf(cell: number): number[] {
    return [...this.rims.pieces.keys()].filter((curve) => this.rims.pieces[curve].cells.includes(cell));
  }

  private fieldIn(cell: number): CurveField {
    const { system, solutions } = this.solved;
    const curves = this.curvesOf(cell);
    const field =
      this.fields.get(cell) ??
      new CurveField({
        grids: curves.map((curve) => system.grids[curve]),
        sides: curves.map((curve) => viewOf(this.rims.pieces[curve], cell).side),
        wavenumbers: interleave(system.equation.frequencies.map(({ wavenumber }) => wavenumber(cell))),
        sample: (at, refinement) => system.traceOf(solutions, curves[at], refinement, cell),
      });
    this.fields.set(cell, field);
    return field;
  }
}
