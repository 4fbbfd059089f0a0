/** Solves a wave's nodes in groups that share a mesh. Each node's drive is divided by its size. */
import type { Compute } from "../backend.ts";
import { frequencyAt, type Response, respond } from "../helmholtz/response.ts";
import type { Setting } from "../helmholtz/setting.ts";
import { incidenceOf } from "../helmholtz/sweep.ts";
import { type Complex, complex, complexAt, scale } from "../numerics/complex.ts";
import type { Excitation } from "../panels/equation.ts";
import { type FieldValues, type Place, partsMixing } from "../panels/field.ts";
import type { Transforms } from "./preparation.ts";
import { PARTS, type SampledPulse, withSampledPulse } from "./sampled-pulse.ts";
import type { Node } from "./schedule.ts";
import type { Group } from "./spectrum.ts";

export interface Drive extends Transforms<SampledPulse> {
  readonly setting: Setting;
}

interface Solved {
  readonly nodes: readonly Node[];
  readonly response: Response;
  readonly excitation: Excitation;
  /** The least of its nodes' accuracies, against which errors are reported. */
  readonly accuracy: number;
}

/** The solve's part of a node's error. The rest is the evaluation's. */
const SOLVE_SHARE = 0.75;

export async function solveGroup(
  compute: Compute,
  { setting: plain, terms, signal, sampled }: Drive,
  nodes: readonly Node[],
  onProgress: (fraction: number) => void,
): Promise<Group<Place>> {
  const accuracy = Math.min(...nodes.map((node) => node.accuracy));
  const target = SOLVE_SHARE * accuracy;
  const shares = nodes.map(({ index, frequency, size, accuracy }) => ({
    node: index,
    kappa: scale(frequency, plain.slowness[sampled?.cell ?? 0]),
    factor: 1 / size,
    accuracy,
  }));
  const setting = sampled ? withSampledPulse(plain, sampled, shares, terms.length, target) : plain;
  const frequencies = nodes.map(({ frequency }) => frequencyAt(setting, frequency));
  const unit = (transform: Float64Array, { index, size }: Node): Complex =>
    scale(complexAt(transform, index), 1 / size);
  const amplitudes = nodes.map((node) => [
    ...terms.map((own) => unit(own, node)),
    ...(sampled ? nodes.flatMap((other) => (other === node ? PARTS : [complex(0), complex(0)])) : []),
  ]);
  const excitation = {
    amplitudes: (frequency: number) => amplitudes[frequency],
    ...(signal &&
      incidenceOf(
        setting,
        frequencies,
        nodes.map((node) => unit(signal, node)),
      )),
  };
  const allowance = (frequency: number): number => nodes[frequency].accuracy / accuracy;
  const response = await respond(compute, setting, { frequencies, excitation, target, scale: allowance, onProgress });
  const { nearZone, unknowns, solves, shortfall } = response;
  const solved = { nodes, response, excitation, accuracy };
  return {
    nodes,
    nearZone,
    unknowns,
    solves,
    shortfall,
    evaluate: (later, places, rowOf) => evaluateGroup(later, solved, places, rowOf),
  };
}

async function evaluateGroup(
  compute: Compute,
  group: Solved,
  places: readonly Place[],
  rowOf: (node: Node) => Float64Array,
): Promise<number> {
  const { nodes, response, accuracy } = group;
  if (places.length === 0) return response.error / accuracy;
  const allowed = Math.max(accuracy - response.error, accuracy / 2);
  const found = await response.evaluate(compute, places, "value", partsMixing(nodes.length), allowed);
  record(group, places, found, rowOf);
  return (response.error + found.error) / accuracy;
}

function record(
  { nodes, excitation }: Solved,
  places: readonly Place[],
  { values, isTotal }: FieldValues,
  rowOf: (node: Node) => Float64Array,
): void {
  for (const [frequency, node] of nodes.entries()) {
    const [row, first] = [rowOf(node), 2 * frequency * places.length];
    for (let at = 0; at < places.length; at++) {
      const incident = isTotal[at]
        ? excitation.incident?.(frequency, places[at].cell, places[at].x, places[at].y)
        : undefined;
      row[2 * at] = node.filtered * (values[first + at] - (incident?.re ?? 0));
      row[2 * at + 1] = node.filtered * (values[first + places.length + at] - (incident?.im ?? 0));
    }
  }
}
