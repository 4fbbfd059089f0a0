/** One contour's frequencies on one discretisation, judged by what they give in time. */
import type { Compute } from "../../backend.ts";
import { type Channel, MAP_COLUMN, massScale, STEADY_COLUMN } from "../../diffusion/programme.ts";
import type { Errand } from "../../diffusion/schedule.ts";
import { pickSamples } from "../../diffusion/window.ts";
import { largest, plus } from "../../numerics/arrays.ts";
import { complexAt, modulus, sqrt } from "../../numerics/complex.ts";
import { type Contour, integrating, invert } from "../../plans/contour.ts";
import type { Location } from "../geometry/domain.ts";
import { fieldOf, fluxesOf, isConserved } from "../green/outputs.ts";
import type { Output, Reading, Response, Uncertainty } from "../green/response.ts";
import type { Level } from "../green/system.ts";
import { respond } from "../respond.ts";
import { aimOf } from "../setting.ts";
import { survey } from "../survey.ts";
import { driveOf, type HeatSetting } from "./setting.ts";

/** The share of the tolerance that the solves get. */
const SOLVE_SHARE = 0.65;

/** A channel, and the first of its drives. */
interface Strand {
  readonly channel: Channel;
  readonly first: number;
  readonly isMap: boolean;
}

/** How a strand's cases make one sort of output at the sample times. */
interface View {
  readonly strand: Strand;
  readonly contour: Contour;
  /** For each sample, the least scale; and what an error in the field at a node does to the output. */
  readonly floors: Float64Array;
  gain(node: number): number;
  /** Whether the scale is the largest value at any time, rather than at each. */
  readonly isShared: boolean;
}

/** Complex [case][place]: the field less the incident one. A lift is inverted with the rest, since they nearly cancel. */
export async function transformsAt(compute: Compute, level: Level, places: readonly Location[]): Promise<Float64Array> {
  const values = await fieldOf(compute, level, places);
  const { drives, kappas } = level.task;
  for (const [drive, { lift }] of drives.entries()) {
    for (const [column, { cell, position }] of places.entries()) {
      if (lift?.cell !== cell) continue;
      if (column % 32 === 0) await compute.pause();
      lift.at(position, [0, 0, 0])[0].forEach((own, at) => {
        values[2 * ((drive * kappas.length + (at >> 1)) * places.length + column) + (at % 2)] += own;
      });
    }
  }
  return values;
}

export class HeatWindow {
  readonly errand: Errand;
  readonly response: Response;
  /** What the solves may add to the error. */
  readonly aim: number;
  private readonly strands: Strand[] = [];
  private readonly samples: Float64Array;
  private readonly sizes: Float64Array;
  private readonly views: Readonly<Record<"field" | "flux", View[]>>;

  constructor(compute: Compute, setting: HeatSetting, errand: Errand, times: Float64Array, frequencies: number) {
    const { nodes } = errand.plan.contour;
    const columns = errand.channels.flatMap((channel) => channel.columns);
    const sweep = { kappas: nodes.map(sqrt), drives: columns.map((column) => driveOf(setting, column, nodes)) };
    this.errand = errand;
    this.aim = SOLVE_SHARE * errand.share * aimOf(setting.model);
    this.samples = Float64Array.from(pickSamples(times.subarray(errand.from, errand.to)));
    const { sizes, degrees } = survey(setting, sweep);
    this.sizes = sizes;
    for (const channel of errand.channels)
      this.strands.push({
        channel,
        first: columns.indexOf(channel.columns[0]),
        isMap: channel.columns[0] === MAP_COLUMN,
      });
    const { sizes: fromData } = survey(setting, { ...sweep, drives: sweep.drives.map(({ data }) => ({ data })) });
    const views = this.strands.map((strand) => this.viewsOf(setting, strand, fromData));
    this.views = { field: views.map(([own]) => own), flux: views.flatMap((own) => own.slice(1)) };
    this.response = respond(compute, setting, { ...sweep, sizes, degrees, allowances: this.allowances() }, frequencies);
  }

  /** Its values are the fluxes, and the field at the places. Its error is over `aim`. */
  read(compute: Compute, places: readonly Location[], onProgress: (fraction: number) => void): Promise<Reading> {
    const judge =
      (views: readonly View[]): Output["judge"] =>
      (values, uncertainty) =>
        largest(views.map((view) => this.judge(view, values, uncertainty)));
    const outputs: Output[] = [
      { measure: async (level) => fluxesOf(level), judge: judge(this.views.flux) },
      { measure: (level) => transformsAt(compute, level, places), judge: judge(this.views.field) },
    ];
    return this.response.read(compute, { places }, outputs, onProgress);
  }

  /** Real [time][column] of the field or of the capture map, from complex [case][column]. Absent if it has no part. */
  invert(
    transforms: Float64Array,
    times: Float64Array,
    isMap: boolean,
    contour = this.errand.plan.contour,
  ): Float64Array | undefined {
    const parts = this.strands
      .filter((strand) => strand.isMap === isMap)
      .map((strand) => this.mix(strand, strand.channel.mixing(contour, times), transforms));
    return parts.length > 0 ? parts.reduce((a, b) => plus(a, b)) : undefined;
  }

  private mix({ first }: Strand, mixings: readonly Float64Array[], transforms: Float64Array): Float64Array {
    const count = this.errand.plan.contour.nodes.length;
    const length = (transforms.length / this.sizes.length) * count;
    return mixings
      .map((mixing, at) => invert(mixing, count, transforms.subarray((first + at) * length, (first + at + 1) * length)))
      .reduce((a, b) => plus(a, b));
  }

  /** Of the field; and unless it is the capture map, of the flux and of the mass captured. */
  private viewsOf(setting: HeatSetting, strand: Strand, fromData: Float64Array): View[] {
    const { samples } = this;
    const { contour } = this.errand.plan;
    const { channel, first } = strand;
    const isSteady = channel.columns[0] === STEADY_COLUMN;
    const moduli = contour.nodes.map(modulus);
    // A step's response at a time has the size of s × its transform, where s is about 1/t.
    const data = samples.map((time) => {
      const node = moduli.reduce(
        (best, own, at) => (Math.abs(Math.log(own * time)) < Math.abs(Math.log(moduli[best] * time)) ? at : best),
        0,
      );
      return isSteady ? moduli[node] * fromData[first * moduli.length + node] : channel.scale(time);
    });
    const field: View = {
      strand,
      contour,
      floors: samples.map((time, at) => Math.max(data[at], channel.scale(time))),
      gain: () => 1,
      isShared: false,
    };
    if (strand.isMap) return [field];
    const radii = setting.domain.shells.map(({ area }) => Math.sqrt(area / (4 * Math.PI)));
    const [least, most, mass] = [Math.min(...radii), largest(radii), isSteady ? massScale(setting) : 0];
    // The errors of a flux that follows from Green's identity fall with s.
    const conserves = isConserved(setting);
    const gain = (node: number): number => {
      const phase = most * Math.sqrt(moduli[node]);
      return 4 * Math.PI * most * (conserves ? Math.min(1 + phase, 4 * phase * phase) : 1 + phase);
    };
    const isShared = largest(data) > 0;
    const rates = samples.map((time, at) => Math.max(mass / time, least * data[at]));
    const totals = samples.map((time, at) => Math.max(mass, least * data[at] * Math.min(time, most * most)));
    return [
      field,
      { strand, contour, floors: rates, gain, isShared },
      { strand, contour: integrating(contour), floors: totals, gain, isShared },
    ];
  }

  private readonly mixings = new Map<View, Float64Array[]>();

  /** Visits each case of a view at each sample, with the modulus of its weight. */
  private eachWeight(view: View, visit: (sample: number, index: number, weight: number) => void): Float64Array[] {
    const { strand, contour } = view;
    const mixings = this.mixings.get(view) ?? strand.channel.mixing(contour, this.samples);
    const { length } = contour.nodes;
    this.mixings.set(view, mixings);
    mixings.forEach((mixing, column) => {
      for (let at = 0; 2 * at < mixing.length; at++)
        visit(
          Math.floor(at / length),
          (strand.first + column) * length + (at % length),
          view.gain(at % length) * modulus(complexAt(mixing, at)),
        );
    });
    return mixings;
  }

  /** Errors that change from node to node do not cancel, and add up like a random walk at least. */
  private allowances(): Float64Array {
    const allowances = this.sizes.slice();
    for (const view of [...this.views.field, ...this.views.flux]) {
      const share = this.aim / Math.sqrt(view.contour.nodes.length * view.strand.channel.columns.length);
      this.eachWeight(view, (sample, index, weight) => {
        if (view.floors[sample] > 0)
          allowances[index] = Math.min(allowances[index], (share * view.floors[sample]) / weight);
      });
    }
    return allowances;
  }

  /** One discretisation serves the whole contour, so its errors cancel in the sum as the transforms do. Noise does not. */
  private judge(view: View, transforms: Float64Array, { errors, noise, doubts }: Uncertainty): number {
    const [rough, doubtful, driving] = [0, 1, 2].map(() => new Float64Array(this.samples.length));
    const mixings = this.eachWeight(view, (sample, index, weight) => {
      rough[sample] += weight * noise[index];
      doubtful[sample] = Math.max(doubtful[sample], weight * doubts[index]);
      driving[sample] = Math.max(driving[sample], weight * this.sizes[index]);
    });
    const [values, changes] = [transforms, errors].map((own) => this.mix(view.strand, mixings, own));
    const width = values.length / this.samples.length;
    const ratios = view.floors.map((floor, sample) => {
      const [value, change] = [values, changes].map((own) =>
        largest(own.subarray(sample * width, (sample + 1) * width)),
      );
      const scale = Math.max(floor, view.isShared ? largest(values) : value);
      return (
        (Math.max(change / scale || 0, doubtful[sample] / Math.max(scale, driving[sample]) || 0) +
          (rough[sample] / scale || 0)) /
        this.aim
      );
    });
    return largest(ratios);
  }
}
