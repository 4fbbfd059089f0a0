/** The layer potentials of one solution, or their derivatives, at any distance from the boundary. */
import type { Compute, Precision } from "../backend.ts";
import { plus } from "../numerics/arrays.ts";
import { complexAt, interleave, multiply } from "../numerics/complex.ts";
import { createNodes, fieldShape } from "../operator/batch.ts";
import type { FieldBatch } from "../operator/types.ts";
import { invert } from "../plans/contour.ts";
import type { Point } from "../problem/types.ts";
import { type Densities, type Leaf, wholeLeaf } from "./densities.ts";
import { KernelSeries } from "./kernel-series.ts";
import type { Placed } from "./layout.ts";
import { nearEllipse, plainWeights, type Weights, weightsNear, weightsOn } from "./near-weights.ts";
import { ellipseThrough, normalAt } from "./panel.ts";
import { type View, viewFrom } from "./traces.ts";

/** The field, or its derivative along an axis. */
export type Component = "value" | 0 | 1;

export interface Target {
  readonly x: number;
  readonly y: number;
  /** For a limit on the boundary: its panel, τ, and its place in that panel's own coordinates. */
  readonly on?: { readonly leaf: Leaf; readonly tau: number; readonly local: Point };
}

/** Monopoles and dipoles on a panel, per unit of τ. */
interface Layer {
  readonly vectors: Float64Array;
  /** Complex [frequency][node][monopole, dipole]. */
  readonly strengths: Float64Array;
}

/** Within this Bernstein ellipse, an inner panel's moments are not enough and its halves are used. */
const HALVING_ELLIPSE = 5.5;

/** One component in one cell. */
export class Potentials {
  private readonly densities: Densities;
  private readonly cell: number;
  private readonly component: Component;
  private readonly panels: readonly Placed[];
  private readonly series: readonly KernelSeries[];
  private readonly layers = new Map<Leaf["loaded"], Layer[]>();

  constructor(densities: Densities, cell: number, component: Component) {
    this.densities = densities;
    this.cell = cell;
    this.component = component;
    this.panels = densities.layout.cells.find((own) => own.cell === cell)?.panels ?? [];
    this.series = densities.equation.frequencies.map((frequency) => new KernelSeries(frequency.wavenumber(cell)));
  }

  /** Real [output][target]: Re Σ mixing × potential. The back end sums the far panels while the host does the near. */
  async evaluate(
    compute: Compute,
    targets: readonly Target[],
    mixing: Float64Array,
    precision: Precision,
  ): Promise<Float64Array> {
    const { panels, series } = this;
    const { spanStarts, spans, near, farthest } = this.divide(targets);
    const nearest = panels.reduce((least, { panel }) => Math.min(least, panel.length / 16), 1);
    const far: FieldBatch = {
      ...this.plainLayers(),
      kernel: { wavenumbers: interleave(series.map(({ kappa }) => kappa)), nearest, farthest: farthest + 1.1 },
      targets: Float64Array.from(targets.flatMap(({ x, y }) => [x, y])),
      spanStarts: Int32Array.from(spanStarts),
      spans: Int32Array.from(spans),
      mixing,
    };
    const summing = fieldShape(far).pairs > 0 ? compute.evaluate(far, { precision }) : undefined;
    summing?.catch(() => undefined);

    const close = new Float64Array(2 * series.length * targets.length);
    for (const [at, [index, panel]] of near.entries()) {
      if (at % 256 === 0) await compute.pause();
      this.addLeaf(wholeLeaf(panel), targets[index], close.subarray(2 * index), 2 * targets.length);
    }
    const values = invert(mixing, series.length, close);
    return summing ? plus(values, await summing) : values;
  }

  /** For each target, the spans of sources that the plain rule serves, and the panels that it does not. */
  private divide(targets: readonly Target[]): {
    spanStarts: number[];
    spans: number[];
    near: [target: number, panel: Placed][];
    farthest: number;
  } {
    const { panels } = this;
    const perPanel = this.densities.layout.rule.order * (this.component === "value" ? 1 : 2);
    const [spanStarts, spans]: number[][] = [[0], []];
    const near: [target: number, panel: Placed][] = [];
    let farthest = 0;
    for (const [index, { x, y, on }] of targets.entries()) {
      let start = 0;
      for (let at = 0; at <= panels.length; at++) {
        if (at < panels.length && on?.leaf.placed !== panels[at] && !this.mayBeNear(panels[at], x, y)) continue;
        if (at > start) spans.push(start * perPanel, (at - start) * perPanel);
        if (at < panels.length) near.push([index, panels[at]]);
        start = at + 1;
      }
      spanStarts.push(spans.length / 2);
      farthest = Math.max(farthest, Math.hypot(x, y));
    }
    return { spanStarts, spans, near, farthest };
  }

  private mayBeNear({ panel, inner }: Placed, x: number, y: number): boolean {
    const reach = 2 * panel.length;
    if (Math.abs(x - panel.start[0]) > reach || Math.abs(y - panel.start[1]) > reach) return false;
    return ellipseThrough(panel, x, y) < (inner ? HALVING_ELLIPSE : nearEllipse(panel));
  }

  /** Every panel by its plain rule. */
  plainLayers(): Pick<FieldBatch, "sources" | "strengths"> {
    const { order, weights } = this.densities.layout.rule;
    const layers = this.panels.flatMap((placed) =>
      this.layersOn(wholeLeaf(placed)).map((layer) => ({ ...layer, panel: placed.panel })),
    );
    const sources = createNodes(layers.length * order);
    const all = new Float64Array(4 * this.series.length * sources.count);
    layers.forEach(({ panel, vectors, strengths }, at) => {
      sources.positions.set(panel.positions, 2 * at * order);
      sources.weights.set(weights, at * order);
      sources.vectors.set(
        vectors.map((value, index) => value * weights[index >> 1]),
        2 * at * order,
      );
      for (let frequency = 0; frequency < this.series.length; frequency++) {
        all.set(
          strengths.subarray(4 * frequency * order, 4 * (frequency + 1) * order),
          4 * (frequency * sources.count + at * order),
        );
      }
    });
    return { sources, strengths: all };
  }

  /** The gradient of K u is −κ² S[u n] plus the rotated gradient of S[du/ds], so no kernel is worse than Cauchy's. */
  private layersOn(leaf: Leaf): Layer[] {
    const known = this.layers.get(leaf.loaded);
    if (known) return known;
    const { component, series } = this;
    const { panel } = leaf.loaded;
    const { order } = panel.rule;
    const { onValue, onSlope } = viewFrom(panel.piece, this.cell) as View;
    const traces = this.densities.tracesOn(leaf, this.cell);
    const each = (value: (frequency: number, node: number, part: number, at: number) => number): Float64Array =>
      traces.map((_, at) => value(Math.floor(at / (4 * order)), (at >> 2) % order, at % 4, at));
    const along = (axis: number): Float64Array => panel.positions.map((_, at) => Number(at % 2 === axis));
    let layers: Layer[];
    if (component === "value") {
      const strengths = each(
        (_, node, part, at) => panel.speeds[node] * (part < 2 ? -onSlope * traces[at + 2] : onValue * traces[at - 2]),
      );
      layers = [{ vectors: panel.positions.map((_, at) => normalAt(panel, at >> 1, at % 2)), strengths }];
    } else {
      const slopes = this.densities.slopesOn(leaf);
      const direct = each((frequency, node, part, at) => {
        if (part >= 2) return onSlope * panel.speeds[node] * traces[at];
        const { re, im } = multiply(
          multiply(series[frequency].kappa, series[frequency].kappa),
          complexAt(traces, (at - part) / 2),
        );
        return -onValue * panel.speeds[node] * normalAt(panel, node, component) * (part === 0 ? re : im);
      });
      const turned = each((frequency, node, part) =>
        part < 2 ? 0 : (2 * component - 1) * onValue * panel.facing * slopes[2 * (frequency * order + node) + part - 2],
      );
      layers = [
        { vectors: along(component), strengths: direct },
        { vectors: along(1 - component), strengths: turned },
      ];
    }
    this.layers.set(leaf.loaded, layers);
    return layers;
  }

  private addLeaf(leaf: Leaf, target: Target, out: Float64Array, stride: number): void {
    const { panel } = leaf.loaded;
    const { on } = target;
    const [x, y] =
      on?.leaf.loaded.panel.origin === panel.origin
        ? on.local
        : [target.x - panel.origin[0], target.y - panel.origin[1]];
    const halves = ellipseThrough(panel, x, y) < HALVING_ELLIPSE ? this.densities.halves(leaf) : undefined;
    if (halves) {
      for (const half of halves) this.addLeaf(half, target, out, stride);
      return;
    }
    const { side } = viewFrom(panel.piece, this.cell) as View;
    const weights =
      on?.leaf.loaded === leaf.loaded
        ? weightsOn(panel, on.tau, side)
        : (weightsNear(panel, x, y, side) ?? plainWeights(panel, x, y));
    for (const layer of this.layersOn(leaf)) this.addLayer(leaf, layer, weights, x, y, out, stride);
  }

  private addLayer(
    { loaded: { panel } }: Leaf,
    { vectors, strengths }: Layer,
    weights: Weights,
    x: number,
    y: number,
    out: Float64Array,
    stride: number,
  ): void {
    const { positions, tangents, speeds, rule, length } = panel;
    for (let node = 0; node < rule.order; node++) {
      const [dx, dy] = [x - positions[2 * node], y - positions[2 * node + 1]];
      const [vx, vy, tx, ty] = [vectors[2 * node], vectors[2 * node + 1], tangents[2 * node], tangents[2 * node + 1]];
      // Laplace's dipole kernel is −Re(v/(z − x)).
      const laplace =
        (weights.cauchyIm[node] * (vy * tx - vx * ty) - weights.cauchyRe[node] * (vx * tx + vy * ty)) /
        speeds[node] ** 2;
      const along = dx * vx + dy * vy;
      for (let frequency = 0, at = 4 * node; frequency < this.series.length; frequency++, at += 4 * rule.order) {
        const series = this.series[frequency];
        // A panel too long for the frequency lies where its field has died out.
        if (!series.resolves(length)) continue;
        series.sum(dx * dx + dy * dy, rule.weights[node], weights.logarithm[node]);
        const dipoleRe = laplace + along * series.slopeRe;
        const dipoleIm = along * series.slopeIm;
        const re =
          series.valueRe * strengths[at] -
          series.valueIm * strengths[at + 1] +
          dipoleRe * strengths[at + 2] -
          dipoleIm * strengths[at + 3];
        const im =
          series.valueRe * strengths[at + 1] +
          series.valueIm * strengths[at] +
          dipoleRe * strengths[at + 3] +
          dipoleIm * strengths[at + 2];
        out[frequency * stride] += re / (2 * Math.PI);
        out[frequency * stride + 1] += im / (2 * Math.PI);
      }
    }
  }
}
