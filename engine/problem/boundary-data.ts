/** The values that conditions take in each kind of problem: real, complex or varying in time. */
import { invalidInput } from "../errors.ts";
import type { Complex } from "../numerics/complex.ts";
import type { Constants } from "./constants.ts";
import { type CheckedFormula, readFormula } from "./formulas.ts";
import type { BoundaryFunction, LocalCondition } from "./model.ts";
import type { BoundaryData, BoundaryPlace, BoundaryValue, Formula, TimedPlace, TransformPlace } from "./types.ts";
import { ONLY_IN_TIME, PLACE, TIMED_PLACE, TRANSFORM_PLACE } from "./variables.ts";

type Drive<Value> = Pick<LocalCondition<Value>, "data" | "signal">;

/** How one kind of problem reads the values in its conditions. */
export interface ValueRules<Value> {
  /** Whether there are impedances and penetrable bodies. */
  readonly hasWavenumber: boolean;
  coefficient(source: BoundaryValue, field: string, constants: Constants): BoundaryFunction<Value> | undefined;
  data(source: BoundaryData, field: string, constants: Constants): Drive<Value>;
}

const ANY_PLACE: TimedPlace & TransformPlace = { x: 0, y: 0, z: 0, nx: 1, ny: 0, nz: 0, t: 0, s: [1, 0] };

function isZero(value: number | Complex): boolean {
  return typeof value === "number" ? value === 0 : value.re === 0 && value.im === 0;
}

/** Absent if it is the constant 0. Any constant is checked now rather than during the solve. */
function simplify<Value extends number | Complex>(
  isConstant: boolean,
  evaluate: BoundaryFunction<Value>,
): BoundaryFunction<Value> | undefined {
  if (!isConstant) return evaluate;
  const value = evaluate(ANY_PLACE);
  return isZero(value) ? undefined : () => value;
}

function readSteady(source: BoundaryData, field: string, constants: Constants): CheckedFormula<BoundaryPlace> {
  if (typeof source !== "object") return readFormula(source, field, PLACE, constants);
  if ("length" in source) return readFormula(`${source[0]} + ${source[1]}*i`, field, PLACE, constants);
  const form = "transform" in source ? "transform" : "timed";
  throw invalidInput(`${field}.${form}`, ONLY_IN_TIME);
}

export function readNonNegative(
  source: BoundaryValue,
  field: string,
  constants: Constants,
): BoundaryFunction | undefined {
  const { isConstant, nonNegative } = readSteady(source, field, constants);
  return simplify(isConstant, nonNegative);
}

function readComplex(source: BoundaryData, field: string, constants: Constants): BoundaryFunction<Complex> | undefined {
  const { isConstant, complex } = readSteady(source, field, constants);
  return simplify(isConstant, complex);
}

function asDrive<Value>(data: BoundaryFunction<Value> | undefined): Drive<Value> {
  return data ? { data } : {};
}

function readReal(source: BoundaryData, field: string, constants: Constants): Drive<number> {
  const { isConstant, real } = readSteady(source, field, constants);
  return asDrive(simplify(isConstant, real));
}

function readTimed(source: Formula<TimedPlace>, field: string, constants: Constants): Drive<number> {
  const { uses, real } = readFormula(source, field, TIMED_PLACE, constants);
  if (typeof source !== "function" && !uses("t")) return readReal(source, field, constants);
  return {
    signal: { type: "formula", field, value: ({ x, y, z, nx, ny, nz }, t) => real({ x, y, z, nx, ny, nz, t }) },
  };
}

function readTransform(source: Formula<TransformPlace>, field: string, constants: Constants): Drive<number> {
  const { isConstant, complex } = readFormula(source, field, TRANSFORM_PLACE, constants);
  if (isConstant && isZero(complex(ANY_PLACE))) return {};
  return {
    signal: {
      type: "transform",
      field,
      value: ({ x, y, z, nx, ny, nz }, s) => complex({ x, y, z, nx, ny, nz, s: [s.re, s.im] }),
    },
  };
}

/** Nothing shows whether a bare JavaScript function reads `t`, so it is steady. */
function readTransient(source: BoundaryData, field: string, constants: Constants): Drive<number> {
  if (typeof source === "string") return readTimed(source, field, constants);
  if (typeof source !== "object" || "length" in source) return readReal(source, field, constants);
  if ("timed" in source) return readTimed(source.timed, `${field}.timed`, constants);
  return readTransform(source.transform, `${field}.transform`, constants);
}

/** Steady data would start with a jump, so a wave's data are all read as functions of time. */
function readWaveData(source: BoundaryData, field: string, constants: Constants): Drive<number> {
  if (typeof source === "object" && "transform" in source)
    throw invalidInput(`${field}.transform`, 'applies only to diffusion; give a formula in "t"');
  const drive =
    typeof source === "function" ? readTimed(source, field, constants) : readTransient(source, field, constants);
  return drive.data ? { signal: { type: "formula", field, value: drive.data } } : drive;
}

export const STEADY_VALUES: ValueRules<number> = { hasWavenumber: false, coefficient: readNonNegative, data: readReal };

export const TRANSIENT_VALUES: ValueRules<number> = { ...STEADY_VALUES, data: readTransient };

export const WAVE_VALUES: ValueRules<number> = {
  hasWavenumber: true,
  coefficient: readNonNegative,
  data: readWaveData,
};

export const COMPLEX_VALUES: ValueRules<Complex> = {
  hasWavenumber: true,
  coefficient: readComplex,
  data: (source, field, constants) => asDrive(readComplex(source, field, constants)),
};
