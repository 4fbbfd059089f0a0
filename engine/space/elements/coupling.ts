/** The layers of a cell with elements: the plain rule between all nodes, and a sparse correction between near ones. */
import type { Compute, Held } from "../../backend.ts";
import { concatenate } from "../../operator/batch.ts";
import { green } from "../../operator/green.ts";
import type { Correction } from "../../operator/types.ts";
import type { Domain } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Coupling, CouplingRequest, HoldRequest } from "../green/basis.ts";
import {
  barePoints,
  DOUBLE,
  kernelOf,
  LAYERS,
  layerBlock,
  nodesOf,
  plainBatch,
  stripRanges,
  targetsOf,
} from "../green/plain.ts";
import { Demand } from "../green/subdivision.ts";
import { type ElementSheet, nodeCount } from "./element.ts";
import { gatherTargets, NearField } from "./near-field.ts";
import { RadialTable } from "./radial-series.ts";

/** One element's layer, and its first column. */
interface Columns {
  readonly near: NearField;
  readonly layer: number;
  readonly column: number;
}

/** Nodes are further apart than this. */
const NEAREST = 1e-12;
const pair = /* @__PURE__ */ new Float64Array(4);

class ElementCoupling implements Coupling {
  private readonly domain: Domain;
  private readonly request: CouplingRequest;
  /** The nodes, and then the probes. */
  private readonly points: Float64Array;
  /** [side][element] */
  private readonly fields: readonly (readonly NearField[])[];

  constructor(
    domain: Domain,
    request: CouplingRequest,
    points: Float64Array,
    fields: readonly (readonly NearField[])[],
  ) {
    this.domain = domain;
    this.request = request;
    this.points = points;
    this.fields = fields;
  }

  diagonal(frequency: number, side: number): readonly [Float64Array, Float64Array] {
    const length = this.fields[side].reduce((sum, { element }) => sum + 2 * nodeCount(element) ** 2, 0);
    const [double, single] = LAYERS.map((layer) => {
      const entries = new Float64Array(length);
      let at = 0;
      for (const near of this.fields[side]) {
        if (near.has(layer)) this.writeOwn(near, layer, frequency, entries, at);
        at += 2 * nodeCount(near.element) ** 2;
      }
      return entries;
    });
    return [double, single];
  }

  async hold(compute: Compute, { frequencies, mask, precision, isReused }: HoldRequest): Promise<Held> {
    const { points } = this;
    const [count, rows, size] = [frequencies.length, points.length / RULE_FIELDS, mask.length / 2];
    const all: Columns[] = [];
    const chosen: number[] = [];
    const sources = LAYERS.map((layer) => {
      const own = this.fields
        .flat()
        .filter(({ first, element }) =>
          mask.subarray(layer * size + first, layer * size + first + nodeCount(element)).includes(1),
        );
      for (const near of own) {
        all.push({ near, layer, column: chosen.length });
        for (let node = 0; node < nodeCount(near.element); node++) chosen.push(layer * size + near.first + node);
      }
      return nodesOf(
        concatenate(
          own.map(({ first, element }) =>
            points.subarray(RULE_FIELDS * first, RULE_FIELDS * (first + nodeCount(element))),
          ),
        ),
      );
    });
    const columns = chosen.length;
    const kernel = kernelOf(
      this.domain,
      frequencies.map((frequency) => this.request.kappas[frequency]),
      NEAREST,
    );
    const strips = stripRanges(rows, columns, count);
    const strip = (index: number) => {
      const [from, to] = strips[index];
      const targets = targetsOf(points, from, to);
      const blocks = LAYERS.filter((layer) => sources[layer].count > 0).map((layer) =>
        layerBlock(layer, layer * sources[0].count, targets, sources[layer], kernel),
      );
      return {
        ...plainBatch(blocks, count, to - from, columns),
        correction: this.correction(all, frequencies, from, to),
      };
    };
    const held = await compute.hold(
      { count, rows, columns, heights: strips.map(([from, to]) => to - from), strip, isReused },
      { precision },
    );
    return { multiply: (values) => held.multiply(pick(values, count, chosen)), dispose: () => held.dispose() };
  }

  private correction(all: readonly Columns[], frequencies: readonly number[], from: number, to: number): Correction {
    const rowStarts = new Int32Array(to - from + 1);
    for (const { near } of all) {
      for (let at = near.pairFrom(from); near.targets[at] < to; at++)
        rowStarts[near.targets[at] - from + 1] += nodeCount(near.element);
    }
    for (let row = 0; row < to - from; row++) rowStarts[row + 1] += rowStarts[row];
    const next = rowStarts.slice();
    const columns = new Int32Array(rowStarts[to - from]);
    const values = new Float64Array(2 * frequencies.length * columns.length);
    for (const { near, layer, column } of all) {
      const size = nodeCount(near.element);
      for (let at = near.pairFrom(from); near.targets[at] < to; at++) {
        const entry = next[near.targets[at] - from];
        next[near.targets[at] - from] += size;
        for (let node = 0; node < size; node++) columns[entry + node] = column + node;
        for (let matrix = 0; matrix < frequencies.length; matrix++)
          near.write(
            at,
            layer,
            frequencies[matrix],
            this.request.kappas[frequencies[matrix]],
            values,
            2 * (matrix * columns.length + entry),
          );
      }
    }
    return { rowStarts, columns, values };
  }

  /** An element's whole block on itself. */
  private writeOwn(near: NearField, layer: number, frequency: number, out: Float64Array, first: number): void {
    const { points } = this;
    const kappa = this.request.kappas[frequency];
    const size = nodeCount(near.element);
    for (let row = 0, to = first, target = RULE_FIELDS * near.first; row < size; row++, target += RULE_FIELDS) {
      near.write(near.pairFrom(near.first + row), layer, frequency, kappa, out, to);
      for (let column = 0, source = RULE_FIELDS * near.first; column < size; column++, to += 2, source += RULE_FIELDS) {
        if (column === row) continue;
        const x = points[target] - points[source];
        const y = points[target + 1] - points[source + 1];
        const z = points[target + 2] - points[source + 2];
        const square = x * x + y * y + z * z;
        green(3, kappa.re, kappa.im, Math.sqrt(square), pair);
        const weight =
          layer === DOUBLE
            ? (x * points[source + 4] + y * points[source + 5] + z * points[source + 6]) / square
            : points[source + 3];
        out[to] += (weight * pair[layer === DOUBLE ? 2 : 0]) / (4 * Math.PI);
        out[to + 1] += (weight * pair[layer === DOUBLE ? 3 : 1]) / (4 * Math.PI);
      }
    }
  }
}

/** The chosen entries of each of `count` complex vectors. */
function pick(values: Float64Array, count: number, chosen: readonly number[]): Float64Array {
  const out = new Float64Array(2 * count * chosen.length);
  for (let first = 0, to = 0; first < values.length; first += values.length / count) {
    for (let at = 0; at < chosen.length; at++) {
      out[to++] = values[first + 2 * chosen[at]];
      out[to++] = values[first + 2 * chosen[at] + 1];
    }
  }
  return out;
}

export async function coupleElements(
  compute: Compute,
  domain: Domain,
  all: readonly ElementSheet[],
  request: CouplingRequest,
): Promise<Coupling> {
  const { sides, kappas, digits, mask, probes } = request;
  const sheets = sides.map(({ shell }) => all[shell]);
  const targets = gatherTargets(concatenate([...sheets.map(({ points }) => points), barePoints(probes)]));
  const [demand, table] = [new Demand(kappas, digits), new RadialTable(kappas, digits)];
  const fields = sheets.map((): NearField[] => []);
  let first = 0;
  for (const [side, { elements }] of sheets.entries()) {
    for (const [at, element] of elements.entries()) {
      if (at % 16 === 0 || nodeCount(element) > 4) await compute.pause();
      const start = (layer: number): number => (layer * mask.length) / 2 + first;
      const layers = LAYERS.filter((layer) =>
        mask.subarray(start(layer), start(layer) + nodeCount(element)).includes(1),
      );
      fields[side].push(new NearField(element, first, layers, targets, demand, table));
      first += nodeCount(element);
    }
  }
  return new ElementCoupling(domain, request, targets.points, fields);
}
