/** Solves a wave's nodes in groups that share a discretisation. Each node's drive is divided by its size. */
import type { Compute } from "../../backend.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { complexAt, modulus, scale } from "../../numerics/complex.ts";
import type { LocalCondition } from "../../problem/model.ts";
import type { Data } from "../../wave/data.ts";
import type { Costs } from "../../wave/economy.ts";
import type { Preparation } from "../../wave/preparation.ts";
import type { Spot } from "../../wave/scene.ts";
import type { Node } from "../../wave/schedule.ts";
import type { Group } from "../../wave/spectrum.ts";
import type { Tessellation } from "../geometry/tessellation.ts";
import type { Drive, Setting } from "../green/drive.ts";
import { fieldOf } from "../green/outputs.ts";
import type { Reading, Response } from "../green/response.ts";
import { tracesAt } from "../green/surface.ts";
import { type Place, watchedAmong } from "../places.ts";
import { respond } from "../respond.ts";
import { smoothSurfaces } from "../spectral/ladder.ts";
import { steadyOutput } from "../steady.ts";
import { type Arrival, exactDrive, sampledDrive } from "./arrival.ts";
import type { SpaceScene } from "./scene.ts";

/** One of a tessellation's values or slopes, which are wanted all together and in order. */
export interface Vertex extends Spot {
  readonly tessellation: Tessellation;
}

export type Where = Place | Vertex;

/** Digits cost little on smooth surfaces, and a great deal on elements. */
export function costsOf(compute: Compute, setting: Setting): Costs {
  const { domain, slowness } = setting;
  const surfaces = smoothSurfaces(compute, setting);
  const isRound = surfaces?.length === 1 && surfaces[0].symmetry !== "none";
  const radii = domain.shells.map(({ area }) => largest(slowness) * Math.sqrt(area / (4 * Math.PI)));
  const faces = surfaces ? 0 : sum(domain.shells.map(({ patches }) => 4 * patches.length));
  const unknowns: Costs["unknowns"] = (s) =>
    faces + sum(radii.map((radius) => (surfaces ? 1 : 8) * (10 + radius * modulus(s)) ** 2));
  return {
    unknowns,
    gain: isRound ? 8 : surfaces ? 4 : 2,
    suitsSingle: !!surfaces,
    cost: (s) =>
      unknowns(s) > (isRound ? 1e4 : 4e3) ? Infinity : isRound ? 3e-6 * unknowns(s) ** 1.5 : 2e-7 * unknowns(s) ** 2,
  };
}

export interface Stage {
  readonly scene: SpaceScene;
  readonly setting: Setting;
  readonly prepared: Preparation;
  readonly data: Data;
  readonly arrival?: Arrival;
}

export function driveOf({ scene, prepared, data, arrival }: Stage, nodes: readonly Node[]): Drive {
  const { terms, signal, sampled } = prepared.drive;
  const amplitudes = nodes.map(({ index, size }) => terms.map((own) => scale(complexAt(own, index), 1 / size)));
  return {
    data: { patterns: (condition) => data.patterns(condition as LocalCondition), amplitudes },
    ...(arrival && signal && exactDrive(scene, arrival, signal, nodes)),
    ...(arrival && sampled && sampledDrive(arrival, sampled, nodes)),
  };
}

export class WaveGroup implements Group<Where> {
  readonly nodes: readonly Node[];
  readonly nearZone = 0;
  shortfall: string | undefined;
  private readonly response: Response;

  constructor(compute: Compute, stage: Stage, nodes: readonly Node[]) {
    const task = {
      kappas: nodes.map(({ frequency }) => frequency),
      drives: [driveOf(stage, nodes)],
      sizes: new Float64Array(nodes.length).fill(1),
      allowances: Float64Array.from(nodes, ({ accuracy }) => accuracy),
    };
    this.nodes = nodes;
    this.response = respond(compute, stage.setting, task, stage.prepared.nodes.length);
  }

  get unknowns(): number {
    return this.response.unknowns;
  }

  get solves(): number {
    return this.response.solves;
  }

  /** Refines as far as these places need. */
  async read(compute: Compute, places: readonly Place[], onProgress?: (fraction: number) => void): Promise<Reading> {
    const output = steadyOutput(this.response, (level) => fieldOf(compute, level, places));
    const reading = await this.response.read(compute, { places }, [output], onProgress);
    this.shortfall = reading.shortfall;
    return reading;
  }

  async evaluate(compute: Compute, wanted: readonly Where[], rowOf: (node: Node) => Float64Array): Promise<number> {
    const places = wanted.filter((place) => "position" in place);
    const [vertex] = wanted.filter((place) => "tessellation" in place);
    const watched = watchedAmong(places);
    const { level, values, error } = await this.read(compute, watched);
    const found = vertex
      ? await tracesAt(compute, level, vertex.tessellation)
      : watched === places
        ? values[0]
        : await fieldOf(compute, level, places);
    for (const [at, node] of this.nodes.entries())
      rowOf(node).set(
        found.subarray(2 * at * wanted.length, 2 * (at + 1) * wanted.length).map((value) => node.filtered * value),
      );
    return error;
  }
}
