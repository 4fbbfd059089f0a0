/** Convolution quadrature for the user's own transfer function. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../../engine/errors.ts";
import { complexAt, interleave, multiply } from "../../engine/numerics/complex.ts";
import { fastLength } from "../../engine/numerics/fft.ts";
import { balancedDecay, ConvolutionPlan } from "../../engine/plans/convolution.ts";
import { SCHEME_NAMES, SCHEMES, type SchemeName } from "../../engine/plans/schemes.ts";
import { readConstants } from "../../engine/problem/constants.ts";
import { checkContour, checkSteps, contourEntries } from "../../engine/problem/contour.ts";
import { readFormula } from "../../engine/problem/formulas.ts";
import { check, fields, number, positiveInteger, positiveNumber, word } from "../../engine/problem/schema.ts";
import type { Formula, Point } from "../../engine/problem/types.ts";
import { FREQUENCY, PARAMETER } from "../../engine/problem/variables.ts";
import { describe, isList } from "../../engine/problem/wording.ts";
import type { ComplexArray } from "../../engine/result.ts";
import { orZeroAfter } from "../../engine/wave/line.ts";
import { type ComplexInput, readArray } from "../arrays.ts";

export interface ConvolutionOptions {
  readonly scheme: SchemeName;
  readonly timeStep: number;
  /** Results are for the steps from 0 to this. */
  readonly steps: number;
  /** The points on the contour: by default twice the steps, rounded up to a length that transforms quickly. */
  readonly count?: number;
  /** The contour's radius. By default it balances aliasing against `accuracy`. */
  readonly radius?: number;
  /** The relative error of the transfer function's values: 1e-15 by default, and about 1e-6 from float32. */
  readonly accuracy?: number;
}

/** A formula in `t`, or its values at `sampleTimes`. */
type Signal = Formula<number> | ArrayLike<number>;

export interface ConvolutionQuadrature {
  readonly count: number;
  readonly radius: number;
  /** [step]: the times of the results. */
  readonly times: Float64Array;
  /** Where the signal is needed. They run on past `times`; missing samples at the end count as 0. */
  readonly sampleTimes: Float64Array;
  /** [frequency]: the values of s at which the transfer function is needed. Their conjugates are implied. */
  readonly frequencies: ComplexArray;
  /** [frequency]: what the transfer function is to multiply. */
  transform(signal: Signal): ComplexArray;
  /** [step], from those products. */
  invert(values: ComplexInput): Float64Array;
  /** All three steps at once, for a scalar transfer function: a formula in `s`, or a function of [re, im]. */
  convolve(transfer: Formula<Point>, signal: Signal): Float64Array;
}

const optionsSchema = fields("a plan", {
  scheme: word("scheme", SCHEME_NAMES),
  timeStep: positiveNumber,
  steps: positiveInteger,
  ...contourEntries,
  accuracy: v.optional(number("a number from 1e-16 to 0.1", v.minValue(1e-16), v.maxValue(0.1)), 1e-15),
});

const NO_CONSTANTS = /* @__PURE__ */ readConstants(undefined);

function sample(signal: Signal, times: Float64Array, last: number): ArrayLike<number> {
  if (typeof signal !== "object") {
    if (signal === undefined) throw invalidInput("signal", "is missing");
    return times.map(orZeroAfter(last, readFormula(signal, "signal", PARAMETER, NO_CONSTANTS).real));
  }
  if (!isList(signal)) throw invalidInput("signal", `must be a formula or a list of samples, not ${describe(signal)}`);
  if (signal.length > times.length)
    throw tooLarge("signal", `has ${signal.length} samples, but there are ${times.length} sample times`);
  return times.map((_, at) => {
    if (at < signal.length && !Number.isFinite(signal[at]))
      throw invalidInput(`signal[${at}]`, `must be a finite number, not ${describe(signal[at])}`);
    return signal[at] ?? 0;
  });
}

/** A plan for the time stepping of u = K(d/dt) g, whose steps all come from one set of values K(s). */
export function planConvolution(options: ConvolutionOptions): ConvolutionQuadrature {
  const { scheme, timeStep: step, steps, accuracy, ...contour } = check(optionsSchema, options, "options");
  checkSteps(steps, "options.steps");
  checkContour(contour, steps, "options");
  const count = contour.count ?? fastLength(2 * steps);
  const decay = contour.radius ? -Math.log(contour.radius) : balancedDecay(steps, count, accuracy);
  const plan = new ConvolutionPlan(SCHEMES[scheme], { step, count, decay });
  const [shape, sampleTimes] = [[plan.nodes], plan.sampleTimes(count)];
  const frequencies = Array.from({ length: plan.nodes }, (_, node) => plan.frequency(node));
  const transform = (signal: Signal): Float64Array => plan.transform(sample(signal, sampleTimes, steps * step));
  return {
    count,
    radius: contour.radius ?? Math.exp(-decay),
    times: new Float64Array(steps + 1).map((_, at) => at * step),
    sampleTimes: sampleTimes.slice(),
    frequencies: { shape: [...shape], data: interleave(frequencies) },
    transform: (signal) => ({ shape: [...shape], data: transform(signal) }),
    invert(values) {
      const { shape: given, data } = readArray(values, "values");
      if (`${given}` !== `${shape}`) throw invalidInput("values.shape", `must be [${shape}], not [${given}]`);
      return plan.invert(data, steps);
    },
    convolve(transfer, signal) {
      const own = readFormula(transfer, "transfer", FREQUENCY, NO_CONSTANTS).complex;
      const data = transform(signal);
      return plan.invert(
        interleave(frequencies.map(({ re, im }, node) => multiply(own([re, im]), complexAt(data, node)))),
        steps,
      );
    },
  };
}
