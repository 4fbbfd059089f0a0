/** The field of a solution on smooth curves, in every cell. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { largest, scatter } from "../numerics/arrays.ts";
import { interleave } from "../numerics/complex.ts";
import type { FieldBatch } from "../operator/types.ts";
import { cellsOf, type Place } from "../panels/field.ts";
import { invert } from "../plans/contour.ts";
import { CurveField, type FootedPlace } from "../quadrature/curve-field.ts";
import type { Verdict } from "./batch.ts";
import { effectsOf, moduliOf } from "./effects.ts";
import type { Rims } from "./rims.ts";
import type { SmoothSolution } from "./solve.ts";
import { viewOf } from "./strands.ts";
import type { SmoothEquation } from "./system.ts";

/** The rounding of a sum; a phase has one more roundoff for each radian. */
const ROUNDOFFS = 4;
const MOST_DIGITS = 32;

/** The places of one cell, with their feet on its curves. */
function placesIn(
  { pieces }: Rims,
  cell: number,
  curves: readonly number[],
  places: readonly Place[],
): { indices: number[]; footed: FootedPlace[] } {
  const [indices, footed]: [number[], FootedPlace[]] = [[], []];
  for (let index = 0; index < places.length; index++) {
    const { x, y, ring, t, distance } = places[index];
    if (places[index].cell !== cell) continue;
    const angle = 2 * Math.PI * (pieces[ring].facing > 0 ? t : 1 - t);
    indices.push(index);
    footed.push({ x, y, foot: { curve: curves.indexOf(ring), angle, distance } });
  }
  return { indices, footed };
}

/** Complex [frequency][position]. */
function incidentAt(
  { frequencies, excitation: { incident } }: SmoothEquation,
  cell: number,
  positions: readonly number[],
): Float64Array {
  const values = new Float64Array(frequencies.length * positions.length);
  for (let at = 0; incident && at < values.length; at += 2) {
    const own = at % positions.length;
    const { re, im } = incident((at - own) / positions.length, cell, positions[own], positions[own + 1]);
    values[at] = re;
    values[at + 1] = im;
  }
  return values;
}

/** For each output, Σ |mixing| × scale. */
function scalesOf(mixing: Float64Array, verdicts: readonly Verdict[]): Float64Array {
  const scales = new Float64Array(mixing.length / (2 * verdicts.length));
  const sizes = moduliOf(mixing);
  for (let at = 0; at < sizes.length; at++)
    scales[Math.floor(at / verdicts.length)] += sizes[at] * verdicts[at % verdicts.length].scale;
  return scales;
}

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
    const { frequencies } = system.equation;
    const scales = scalesOf(mixing, verdicts);
    const roundoffs = this.roundoffs();
    const values = new Float64Array(scales.length * places.length);
    let error = 0;
    for (const cell of cellsOf(places)) {
      const curves = this.curvesOf(cell);
      const { indices, footed } = placesIn(this.rims, cell, curves, places);
      const incident = (positions: readonly number[]): Float64Array =>
        invert(mixing, frequencies.length, incidentAt(system.equation, cell, positions));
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
      for (const output of scales.keys())
        scatter(found[0].subarray(output * indices.length), indices, values.subarray(output * places.length));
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
