/** Incident waves: where they come from, and the signals that they carry. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import { sincInterpolant } from "../numerics/sinc.ts";
import type { Constants } from "./constants.ts";
import { formulaSchema, readFormula } from "./formulas.ts";
import { MAX_SAMPLES } from "./limits.ts";
import type { BoundaryModel } from "./model.ts";
import { chosen, fields, finiteNumber, longList, point, positiveNumber, refuse } from "./schema.ts";
import type { Incident, IncidentPulse, Point, WaveSignal } from "./types.ts";
import { PARAMETER } from "./variables.ts";
import { isList, isRecord } from "./wording.ts";

export interface SignalModel {
  /** Throws a `BromwichError` naming the field where the value is not finite and real. */
  value(t: number): number;
  /** The spacing of its samples, if it was given by them. */
  readonly step?: number;
}

/** A direction has length 1. */
export type PulseModel<Place = Point> = Incident<Place> & { readonly signal: SignalModel };

const formula = formulaSchema<number>();
const samples = fields("a sampled signal", {
  samples: longList("samples", finiteNumber, MAX_SAMPLES, Number.isFinite),
  step: positiveNumber,
  start: v.optional(finiteNumber),
});
/** @internal */
export const signalSchema = chosen<WaveSignal>(v.union([formula, samples]), (input) => {
  if (isList(input)) return refuse('a list needs its spacing in time: write { "samples": [...], "step": ... }');
  return isRecord(input) ? samples : formula;
});

const originEntries = { direction: v.optional(point), source: v.optional(point) };
/** @internal */
export const incidentSchema = fields("an incident wave", originEntries);
/** @internal */
export const pulseSchema = fields("an incident wave", { ...originEntries, signal: signalSchema });

type Coordinates = readonly number[];
type Origin<Place> = { readonly direction?: Place; readonly source?: Place };

export function buildIncident<Place extends Coordinates>({ direction, source }: Origin<Place>): Incident<Place> {
  if (source && !direction) return { source };
  if (source || !direction) {
    throw invalidInput("incident", `must have "direction" or "source", but has ${source ? "both" : "neither"}`);
  }
  // Scaling first keeps the length from overflowing or underflowing.
  const size = Math.max(...direction.map(Math.abs));
  if (size === 0) throw invalidInput("incident.direction", `must not be [${direction.map(() => 0).join(", ")}]`);
  const scaled = direction.map((part) => part / size);
  return { direction: scaled.map((part) => part / Math.hypot(...scaled)) as Coordinates as Place };
}

function buildSignal(signal: WaveSignal, constants: Constants): SignalModel {
  if (typeof signal !== "object") return { value: readFormula(signal, "incident.signal", PARAMETER, constants).real };
  const { step, start = 0 } = signal;
  if (signal.samples.length === 0) throw invalidInput("incident.signal.samples", "is empty; give some samples");
  const between = sincInterpolant(Float64Array.from(signal.samples));
  return { value: (t) => between((t - start) / step), step };
}

export function buildPulse<Place extends Coordinates>(
  pulse: Origin<Place> & Pick<IncidentPulse, "signal">,
  constants: Constants,
): PulseModel<Place> {
  return { ...buildIncident(pulse), signal: buildSignal(pulse.signal, constants) };
}

/** Such as "needs an unbounded region, but …"; absent if the region is unbounded. */
export function explainBounded(boundaries: readonly BoundaryModel<unknown, unknown>[]): string | undefined {
  const enclosing = boundaries.findIndex(({ encloses }) => encloses);
  return enclosing < 0 ? undefined : `needs an unbounded region, but boundaries[${enclosing}] encloses it`;
}

export function checkPlaneWave(
  incident: Incident<unknown> | undefined,
  boundaries: readonly BoundaryModel<unknown, unknown>[],
): void {
  const reason = incident && "direction" in incident && explainBounded(boundaries);
  if (reason) throw invalidInput("incident.direction", `a plane wave ${reason}; use a "source" or boundary data`);
}
