/** The layers of a cell with smooth shells: the turned polar rule on a shell itself, and its own grid from elsewhere. */
import type { Compute, Held } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import { add, complex, modulus } from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { concatenate } from "../../operator/batch.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Coupling, CouplingRequest, HoldRequest } from "../green/basis.ts";
import type { Setting } from "../green/drive.ts";
import {
  barePoints,
  kernelOf,
  LAYERS,
  layerBlock,
  nodesOf,
  plainBatch,
  stripRanges,
  targetsOf,
} from "../green/plain.ts";
import { Demand } from "../green/subdivision.ts";
import { indicesOf } from "./harmonics.ts";
import { holdOwnLayer, type OwnLayer } from "./own-layers.ts";
import { type PolarRule, polarRule, wienertRule } from "./polar-rule.ts";
import { type RingRows, ringRows } from "./revolution.ts";
import type { SpectralSheet } from "./sheet.ts";
import { sphereEigenvalues, spreadByDegree, widestAngle } from "./sphere.ts";

/** A layer on one side, and where its coefficients lie in a frequency's vector. */
interface Part {
  readonly layer: number;
  readonly side: number;
  readonly first: number;
}

/** Nodes of different shells are at least this far apart. */
const NEAREST = 1e-12;
const ONE = /* @__PURE__ */ complex(1);

export class SpectralCoupling implements Coupling {
  private readonly setting: Setting;
  private readonly request: CouplingRequest;
  private readonly sheets: readonly SpectralSheet[];
  private readonly starts = [0];
  private readonly rules: PolarRule[] = [];
  /** For each side, those of the latest frequencies. */
  private readonly rings: { frequencies: readonly number[]; rows: Promise<RingRows[]> }[] = [];

  constructor(setting: Setting, all: readonly SpectralSheet[], request: CouplingRequest) {
    this.setting = setting;
    this.request = request;
    this.sheets = request.sides.map(({ shell }) => all[shell]);
    for (const [side, { size }] of this.sheets.entries()) this.starts.push(this.starts[side] + size);
  }

  /** Those of the sphere with the same area, damped where it might resonate. */
  diagonal(frequency: number, side: number): readonly [Float64Array, Float64Array] {
    const { series, grid } = this.sheets[side];
    const kappa = this.request.kappas[frequency];
    const phase = modulus(kappa) * series.radius;
    const damping = phase < 2 ? 0 : Math.max(0, (series.symmetry === "sphere" ? 0.1 : 0.7) / series.radius - kappa.re);
    const [double, single] = sphereEigenvalues(grid.count, series.radius, add(kappa, complex(damping)));
    // Inside, a constant's equation is nearly empty, and the mass balance takes its place.
    if (phase < 0.7 && this.request.sides[side].sign > 0) double.set([0.5, 0]);
    const { degrees } = indicesOf(grid.count);
    return [spreadByDegree(double, degrees), spreadByDegree(single, degrees)];
  }

  async hold(compute: Compute, request: HoldRequest): Promise<Held> {
    const { sheets, starts } = this;
    const { frequencies, mask, precision, isReused } = request;
    const size = starts[sheets.length];
    const kappas = frequencies.map((frequency) => this.request.kappas[frequency]);
    const parts = LAYERS.flatMap((layer) =>
      sheets.map((_, side) => ({ layer, side, first: layer * size + starts[side] })),
    ).filter(({ side, first }) => mask.subarray(first, first + sheets[side].size).includes(1));
    const layers: OwnLayer[] = [];
    let others: Held | undefined;
    const dispose = (): void => {
      for (const own of [...layers, others]) own?.dispose?.();
    };
    try {
      for (const { layer, side } of parts) {
        const { series, grid } = sheets[side];
        layers.push(
          await holdOwnLayer(compute, {
            series,
            grid,
            rule: () => this.ruleOf(side),
            rings: () => this.ringsOf(compute, side, frequencies),
            kappas,
            layer,
            precision,
            isReused,
          }),
        );
      }
      others = await this.holdOthers(compute, parts, request);
    } catch (error) {
      dispose();
      throw error;
    }
    return { multiply: (values) => this.multiply(parts, layers, others, values), dispose };
  }

  private async multiply(
    parts: readonly Part[],
    layers: readonly OwnLayer[],
    others: Held | undefined,
    values: Float64Array,
  ): Promise<Float64Array> {
    const { sheets, starts } = this;
    const size = starts[sheets.length];
    const [count, height] = [values.length / (4 * size), size + this.request.probes.length];
    const inputs = parts.map(({ side, first }) =>
      Array.from({ length: count }, (_, at) =>
        values.subarray(2 * (2 * at * size + first), 2 * (2 * at * size + first + sheets[side].size)),
      ),
    );
    const isIdle = Array.from({ length: count }, (_, at) => inputs.every((own) => largest(own[at]) === 0));
    const nodal = (at: number): Float64Array[] =>
      parts.map(({ side }, part) =>
        isIdle[at]
          ? new Float64Array((2 * sheets[side].points.length) / RULE_FIELDS)
          : sheets[side].synthesise(inputs[part][at]),
      );
    const [fromOthers, ...products] = await Promise.all([
      others?.multiply(concatenate(isIdle.flatMap((_, at) => nodal(at)))),
      ...layers.map((layer, part) => layer.apply(inputs[part])),
    ]);
    const out = new Float64Array(2 * count * height);
    for (let at = 0; at < count; at++) {
      if (isIdle[at]) continue;
      const onSide = (side: number): Float64Array =>
        out.subarray(2 * (at * height + starts[side]), 2 * (at * height + starts[side + 1]));
      for (const [part, { side }] of parts.entries()) addMultiple(onSide(side), ONE, products[part][at]);
      if (!fromOthers) continue;
      let from = (at * fromOthers.length) / count;
      for (const [side, sheet] of sheets.length > 1 ? sheets.entries() : []) {
        addMultiple(onSide(side), ONE, sheet.analyse(fromOthers.subarray(from)));
        from += (2 * sheet.points.length) / RULE_FIELDS;
      }
      out.set(fromOthers.subarray(from, from + 2 * (height - size)), 2 * (at * height + size));
    }
    return out;
  }

  /** From the parts' nodes to those of the other shells, and to the probes. */
  private async holdOthers(
    compute: Compute,
    parts: readonly Part[],
    { frequencies, precision, isReused }: HoldRequest,
  ): Promise<Held | undefined> {
    const { sheets, request } = this;
    const groups = [
      ...(sheets.length > 1 ? sheets : []).map(({ points }, side) => ({ points, side })),
      { points: barePoints(request.probes), side: -1 },
    ];
    const countOf = (own: readonly Part[]): number =>
      own.reduce((sum, { side }) => sum + sheets[side].points.length / RULE_FIELDS, 0);
    const [count, columns] = [frequencies.length, countOf(parts)];
    const strips = groups.flatMap((group) =>
      stripRanges(group.points.length / RULE_FIELDS, columns, count).map((range) => ({ ...group, range })),
    );
    if (strips.length === 0) return undefined;
    const kernel = kernelOf(
      this.setting.domain,
      frequencies.map((frequency) => request.kappas[frequency]),
      NEAREST,
    );
    const heights = strips.map(({ range }) => range[1] - range[0]);
    const strip = (index: number) => {
      const { points, side, range } = strips[index];
      const targets = targetsOf(points, ...range);
      const runs = LAYERS.flatMap((layer) =>
        [-1, 1].map((way) => parts.filter((part) => part.layer === layer && Math.sign(part.side - side) === way)),
      );
      const blocks = runs
        .filter((run) => run.length > 0)
        .map((run) => {
          const sources = nodesOf(concatenate(run.map((part) => sheets[part.side].points)));
          return layerBlock(run[0].layer, countOf(parts.slice(0, parts.indexOf(run[0]))), targets, sources, kernel);
        });
      return plainBatch(blocks, count, heights[index], columns);
    };
    return compute.hold(
      { count, rows: heights.reduce((a, b) => a + b), columns, heights, strip, isReused },
      { precision },
    );
  }

  private ringsOf(compute: Compute, side: number, frequencies: readonly number[]): Promise<RingRows[]> {
    const { series, grid } = this.sheets[side];
    const kappas = frequencies.map((frequency) => this.request.kappas[frequency]);
    if (this.rings[side]?.frequencies !== frequencies)
      this.rings[side] = { frequencies, rows: ringRows(compute, series, grid, this.ruleOf(side), kappas) };
    return this.rings[side].rows;
  }

  /** 1.5 N points in θ, and more where the kernel itself needs them. */
  private ruleOf(side: number): PolarRule {
    const { series, grid } = this.sheets[side];
    if (this.setting.hasWienertRule) this.rules[side] ??= wienertRule(grid.count);
    if (this.rules[side]) return this.rules[side];
    const { kappas, digits } = this.request;
    const demand = new Demand(
      kappas,
      digits.map((own) => own + 2),
    );
    const [least, greatest] = series.stretches;
    // Opposite points of a dented surface may be much closer than its parameters say.
    const widest = widestAngle(1 / demand.reach, series.symmetry === "sphere" ? least : least / 4, 1);
    const degree = (widest * grid.count) / 2 + demand.waveDegree((widest * greatest) / 2, 0);
    const rings = Math.ceil(Math.max((1.5 * grid.count * widest) / Math.PI, 2 + degree / 2, demand.digits));
    const azimuths =
      grid.count +
      Math.max(grid.count, (1.3 * demand.digits) / Math.atanh(Math.min(0.9, Math.max(0.15, least / greatest))) / 2);
    this.rules[side] = polarRule(grid.count, rings, azimuths, widest);
    return this.rules[side];
  }
}
