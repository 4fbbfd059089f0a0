import { complexAt, modulus } from "../../engine/numerics/complex.ts";
import { concatenate, ranges } from "../../engine/operator/batch.ts";
import { BESSEL_KINDS, type BesselFunction, besselValues } from "../../engine/special/bessel.ts";
import { BESSEL } from "../../shaders/bessel.ts";
import type { GpuContext } from "./context.ts";
import { GpuFailure } from "./failures.ts";
import { type Control, recordParts } from "./recorder.ts";

const VALUE_COST = 1500;
const POINTS_PER_DISPATCH = 2 ** 20;
/** Outside these sizes a float32 argument underflows, or has no phase left. Such points are done on the host. */
const SMALLEST = 1e-30;
const LARGEST = 1e7;

/** The kernel returns each value with a power of two, so results may lie far outside float32. */
export async function besselOnDevice(
  context: GpuContext,
  which: BesselFunction,
  points: Float64Array,
  control: Control,
): Promise<Float64Array> {
  const parts = ranges(points.length / 2, context.bindingBytes / 16);
  const results = await recordParts(context, control, parts, async (recorder, from, to) => {
    const own = points.subarray(2 * from, 2 * to);
    const count = to - from;
    const isOrdinary = (index: number): boolean => {
      const size = modulus(complexAt(own, index));
      return size >= SMALLEST && size <= LARGEST;
    };
    const rounded = new Float32Array(own);
    for (let index = 0; index < count; index++) {
      if (!isOrdinary(index)) rounded.fill(1, 2 * index, 2 * index + 2);
      // A part that would underflow still says on which side of a cut the point lies.
      else if (Math.abs(own[2 * index + 1]) < 1e-37) rounded[2 * index + 1] = 1e-37 * Math.sign(own[2 * index + 1]);
    }
    const buffers = [recorder.upload(rounded), recorder.zeros(16 * count)];
    for (const [first, last] of ranges(count, POINTS_PER_DISPATCH)) {
      const parameters = [first, last, BESSEL_KINDS.indexOf(which.kind), which.order, Number(which.scaled)];
      const groups = [Math.ceil((last - first) / 64), 1, 1] as const;
      recorder.dispatch({ kernel: BESSEL, parameters, buffers, groups, cost: VALUE_COST * (last - first) });
    }
    const words = new Float32Array(await recorder.read(buffers[1], 16 * count));
    const values = new Float64Array(2 * count);
    for (let index = 0; index < count; index++) {
      if (words[4 * index + 3] !== 1) throw new GpuFailure("The GPU did not finish a batch of Bessel values.");
      const half = 2 ** (words[4 * index + 2] / 2);
      for (let part = 0; part < 2; part++)
        values[2 * index + part] = words[4 * index + part] && words[4 * index + part] * half * half;
      if (!isOrdinary(index)) values.set(besselValues(which, own.subarray(2 * index, 2 * index + 2)), 2 * index);
    }
    return values;
  });
  return concatenate(results);
}
