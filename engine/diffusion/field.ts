/** The field at any places: the sources' Gaussians exactly, plus the scattered part from the layer potentials. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { type Foot, nearestFoot } from "../geometry/proximity.ts";
import { contactDistance, toRegion } from "../geometry/region.ts";
import { countUpTo } from "../numerics/arrays.ts";
import { sqrt } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { invert, mixingMatrix } from "../plans/contour.ts";
import type { PlacesModel } from "../problem/model.ts";
import { placeCoordinates } from "../problem/places.ts";
import { type Interpolation, nearRule, TargetPlan } from "../quadrature/near-field.ts";
import type { RealArray } from "../result.ts";
import { fieldScale } from "./estimate.ts";
import type { Drive, Source } from "./setting.ts";
import type { Solution, Stage } from "./solution.ts";
import { wavenumbersOf } from "./system.ts";
import { Traces } from "./traces.ts";
import { EVALUATION_SHARE, type WindowSolution } from "./window.ts";

/** Places and times that go to the back end together, which bounds the memory beside the result's own. */
const CHUNK_PLACES = 2 ** 14;
const CHUNK_VALUES = 2 ** 21;
/** Places near a boundary that are evaluated twice, the second time by a rule with this many more digits. */
const CHECKED_PLACES = 48;
const STRICTER = 1.5;
/** The rounding error of one frequency's potential. */
const SUM_ROUNDOFFS = 3;

interface Place {
  /** Its column in the result. */
  readonly column: number;
  readonly x: number;
  readonly y: number;
  readonly foot: Foot & { readonly curve: number };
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

function outerSum({ first, weights }: Interpolation, values: Float64Array, start: number): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k] * values[start + first + k];
  return sum;
}

/** The places whose rule had the least margin, and as many again spread over the rest of those near a boundary. */
function pickChecks(margins: Float64Array): number[] {
  const near = [...margins.keys()].filter((index) => margins[index] < 2).sort((a, b) => margins[a] - margins[b]);
  const rest = near.splice(CHECKED_PLACES / 2);
  return [...near, ...ranges(rest.length, Math.ceil((2 * rest.length) / CHECKED_PLACES)).map(([from]) => rest[from])];
}

/** One drive's field over one window of times. */
class WindowField {
  constructor(
    private readonly compute: Compute,
    private readonly drive: Drive,
    private readonly solved: WindowSolution,
    private readonly traces: Traces,
    private readonly levels: readonly number[],
  ) {}

  /** Real [time][place], and the largest disagreement with the stricter rule. */
  async evaluate(
    places: readonly Place[],
    times: Float64Array,
    digits: number,
    precision: Precision,
  ): Promise<[Float64Array, number]> {
    const { solved, traces } = this;
    const { nodes } = solved.plan.contour;
    const plan = new TargetPlan(
      solved.grids,
      solved.boundary.mesh,
      40 / Math.min(...nodes.map((node) => sqrt(node).re)),
    );
    const [rule, stricter] = [digits, STRICTER * digits].map(nearRule);
    const margins = new Float64Array(places.length);
    const recipes = places.map(({ x, y, foot }, index) => {
      const recipe = plan.add(x, y, foot, rule);
      margins[index] = plan.margin;
      return recipe;
    });
    const checked = pickChecks(margins);
    for (const { x, y, foot } of checked.map((index) => places[index])) recipes.push(plan.add(x, y, foot, stricter));

    const mixing = mixingMatrix(solved.plan.contour, times);
    const count = plan.positions.length / 2;
    const direct =
      plan.spans.length > 0 ? await this.scattered(plan, mixing, precision) : new Float64Array(times.length * count);
    addGaussians(this.drive.sources, times, plan.positions, direct);
    const interpolations = recipes.filter((recipe): recipe is Interpolation => typeof recipe !== "number");
    const onBoundary = invert(mixing, nodes.length, traces.atFeet(interpolations));

    const values = new Float64Array(times.length * places.length);
    const row = new Float64Array(recipes.length);
    let error = 0;
    times.forEach((time, at) => {
      for (let index = 0, foot = at * interpolations.length; index < recipes.length; index++) {
        const recipe = recipes[index];
        row[index] =
          typeof recipe === "number"
            ? direct[at * count + recipe]
            : onBoundary[foot++] + outerSum(recipe, direct, at * count);
      }
      values.set(row.subarray(0, places.length), at * places.length);
      const scale = fieldScale(this.drive, time, this.levels[countUpTo(solved.sampleTimes, time) - 1]);
      checked.forEach((index, k) => {
        if (row[index] !== row[places.length + k])
          error = Math.max(error, Math.abs(row[index] - row[places.length + k]) / scale);
      });
    });
    return [values, error];
  }

  private scattered(plan: TargetPlan, mixing: Float64Array, precision: Precision): Promise<Float64Array> {
    const kernel = {
      wavenumbers: wavenumbersOf(this.solved.plan.contour.nodes),
      nearest: plan.nearest,
      farthest: plan.farthest,
    };
    const targets = Float64Array.from(plan.positions);
    const [spanStarts, spans] = [Int32Array.from(plan.spanStarts), Int32Array.from(plan.spans)];
    return this.compute.evaluate(
      { ...this.traces.sources(plan), kernel, targets, spanStarts, spans, mixing },
      { precision },
    );
  }
}

type StageField = (places: readonly Place[], times: Float64Array) => Promise<[values: Float64Array, error: number]>;

function stageField(compute: Compute, { setting }: Solution, { solved }: Stage, index: number): StageField {
  const drive = setting.drives[index];
  const densities = solved?.densities[index];
  if (!solved || !densities) {
    return async (places, times) => {
      const values = new Float64Array(times.length * places.length);
      addGaussians(
        drive.sources,
        times,
        places.flatMap(({ x, y }) => [x, y]),
        values,
      );
      return [values, 0];
    };
  }
  const traces = new Traces(setting, solved, index, densities.solution);
  const field = new WindowField(compute, drive, solved, traces, solved.estimate.levels[index]);
  const target = EVALUATION_SHARE * setting.tolerance;
  const digits = Math.min(32, -Math.log(target));
  const allowed = solved.error < setting.tolerance ? setting.tolerance - solved.error : solved.error;
  const rounding = (precision: Precision): number =>
    SUM_ROUNDOFFS * UNIT_ROUNDOFF[precision] * solved.estimate.cancellation;
  return async (places, times) => {
    const attempt = async (own: number, precision: Precision): ReturnType<StageField> => {
      const [values, disagreement] = await field.evaluate(places, times, own, precision);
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
