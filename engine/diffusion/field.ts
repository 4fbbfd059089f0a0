/** The field at any places: the sources' Gaussians exactly, plus the scattered part from the layer potentials. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { nearestFoot } from "../geometry/proximity.ts";
import { contactDistance, toRegion } from "../geometry/region.ts";
import { countUpTo, largest } from "../numerics/arrays.ts";
import { ranges } from "../operator/batch.ts";
import { mixingMatrix } from "../plans/contour.ts";
import type { PlacesModel } from "../problem/model.ts";
import { placeCoordinates } from "../problem/places.ts";
import { CurveField, type FootedPlace } from "../quadrature/curve-field.ts";
import type { RealArray } from "../result.ts";
import { fieldScale } from "./estimate.ts";
import type { Drive, Source } from "./setting.ts";
import type { Solution, Stage } from "./solution.ts";
import { onCurves } from "./traces.ts";
import { EVALUATION_SHARE } from "./window.ts";

/** Places and times that go to the back end together, which bounds the memory beside the result's own. */
const CHUNK_PLACES = 2 ** 14;
const CHUNK_VALUES = 2 ** 21;
/** The rounding error of one frequency's potential. */
const SUM_ROUNDOFFS = 3;

interface Place extends FootedPlace {
  /** Its column in the result. */
  readonly column: number;
}

/** The places of a chunk that lie in the region. */
function locate({ setting: { region } }: Solution, places: PlacesModel, from: number, to: number): Place[] {
  const coordinates = placeCoordinates(places, from, to);
  const contacts = region.curves.map((curve) => contactDistance(region, curve));
  const inside: Place[] = [];
  for (let column = from; column < to; column++) {
    const [x, y] = toRegion(region, [coordinates[2 * (column - from)], coordinates[2 * (column - from) + 1]]);
    const foot = nearestFoot(region.curves, x, y);
    if (foot.curve < 0 || foot.distance >= -contacts[foot.curve]) inside.push({ column, x, y, foot });
  }
  return inside;
}

/** Adds the sources' free field to real [time][position] values. */
export function addGaussians(
  sources: readonly Source[],
  times: ArrayLike<number>,
  positions: ArrayLike<number>,
  values: Float64Array,
): void {
  const count = positions.length / 2;
  for (let at = 0; at < times.length; at++) {
    const rate = 1 / (4 * times[at]);
    for (const { x, y, strength } of times[at] > 0 ? sources : []) {
      const height = (strength * rate) / Math.PI;
      for (let index = 0; index < count; index++) {
        const exponent = rate * ((positions[2 * index] - x) ** 2 + (positions[2 * index + 1] - y) ** 2);
        if (exponent < 745) values[at * count + index] += height * Math.exp(-exponent);
      }
    }
  }
}

function gaussians({ sources }: Drive, times: Float64Array, positions: readonly number[]): Float64Array {
  const values = new Float64Array((times.length * positions.length) / 2);
  addGaussians(sources, times, positions, values);
  return values;
}

function positionsOf(places: readonly Place[]): number[] {
  return places.flatMap(({ x, y }) => [x, y]);
}

type StageField = (places: readonly Place[], times: Float64Array) => Promise<[values: Float64Array, error: number]>;

function stageField(compute: Compute, { setting }: Solution, { solved }: Stage, index: number): StageField {
  const drive = setting.drives[index];
  const densities = solved?.densities[index];
  if (!solved || !densities) return async (places, times) => [gaussians(drive, times, positionsOf(places)), 0];
  const field = new CurveField(onCurves(setting, solved, index, densities.solution));
  const scaleAt = (time: number): number =>
    fieldScale(drive, time, solved.estimate.levels[index][countUpTo(solved.sampleTimes, time) - 1]);
  const target = EVALUATION_SHARE * setting.tolerance;
  const digits = Math.min(32, -Math.log(target));
  const allowed = solved.error < setting.tolerance ? setting.tolerance - solved.error : solved.error;
  const rounding = (precision: Precision): number =>
    SUM_ROUNDOFFS * UNIT_ROUNDOFF[precision] * solved.estimate.cancellation;
  return async (places, times) => {
    const attempt = async (own: number, precision: Precision): ReturnType<StageField> => {
      const { values, gaps } = await field.evaluate(compute, places, {
        mixing: mixingMatrix(solved.plan.contour, times),
        digits: own,
        precision,
        incident: (positions) => gaussians(drive, times, positions),
      });
      addGaussians(drive.sources, times, positionsOf(places), values);
      const disagreement = largest(gaps.map((gap, at) => gap && gap / scaleAt(times[at])));
      return [values, Math.max(disagreement, rounding(precision))];
    };
    const first = await attempt(digits, 1.5 * rounding("single") < allowed ? "single" : "double");
    if (first[1] <= allowed) return first;
    const second = await attempt(1.25 * digits, "double");
    return second[1] < first[1] ? second : first;
  };
}

/** One drive's [time][place] values in the user's units, and their largest estimated error. */
export async function evaluateField(
  compute: Compute,
  solution: Solution,
  drive: number,
  places: PlacesModel,
  onProgress: (fraction: number) => void,
): Promise<{ field: RealArray; error: number }> {
  const { setting, stages, timeCount } = solution;
  const data = new Float64Array(timeCount * places.count).fill(Number.NaN);
  const factor = setting.drives[drive].isProbability ? 1 : setting.region.unit ** -2;
  const fields = stages.map((stage) => stageField(compute, solution, stage, drive));
  let error = 0;
  for (const [from, to] of ranges(places.count, CHUNK_PLACES)) {
    await compute.pause();
    const inside = locate(solution, places, from, to);
    const columns = Int32Array.from(inside, ({ column }) => column);
    for (const [index, { times, rows, error: known }] of stages.entries()) {
      for (const [first, last] of inside.length > 0
        ? ranges(times.length, CHUNK_VALUES / Math.max(256, inside.length))
        : []) {
        await compute.pause();
        const [values, own] = await fields[index](inside, times.subarray(first, last));
        error = Math.max(error, known + own);
        for (let at = first, source = 0; at < last; at++) {
          const row = data.subarray(rows[at] * places.count);
          for (let place = 0; place < columns.length; place++) row[columns[place]] = factor * values[source++];
        }
      }
      onProgress((from + ((to - from) * (index + 1)) / stages.length) / places.count);
    }
  }
  return { field: { shape: [timeCount, places.count], data }, error };
}
