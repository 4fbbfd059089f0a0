/** Where the boundary's values are kept, and the data that the conditions give to the scattered field. */
import type { Compute } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import type { LocalCondition } from "../../problem/model.ts";
import type { BoundaryPlace, SpacePoint } from "../../problem/types.ts";
import type { Pulse } from "../../wave/scene.ts";
import type { Findings } from "../../wave/warnings.ts";
import { toUser } from "../geometry/frame.ts";
import { along, dot, unit, vectorAt } from "../vectors.ts";
import { pulseAt } from "../wave/scene.ts";
import { Series } from "./bands.ts";
import type { Setting } from "./types.ts";
import type { Walls } from "./walls.ts";

/** A vertex as seen from the triangles round it that share a condition and nearly a normal. */
export interface Site {
  readonly vertex: number;
  /** The column of its ∂u/∂n. The Dirichlet sites of a vertex share one, which is that vertex's unknown. */
  readonly slot: number;
  readonly condition: LocalCondition;
  readonly place: BoundaryPlace;
  /** Of ∂u/∂n + coefficient × u + impedance × u_t, in the region's units. */
  readonly coefficient: number;
  readonly impedance: number;
  readonly cell: number;
}

export interface Layout {
  /** The first columns are the vertices. */
  readonly vertices: number;
  readonly columns: number;
  readonly sites: readonly Site[];
  /** [triangle][corner]: the number of a site, and its slot. */
  readonly corners: Int32Array;
  readonly slots: Int32Array;
  /** For each vertex, its Dirichlet slot, or −1. */
  readonly fixed: Int32Array;
}

/** The cosine of the angle between normals from which they meet at an edge. */
const CREASE = 0.94;

export function createLayout({ domain }: Setting, { surface, conditions, cells }: Walls): Layout {
  const vertices = surface.vertices.length / 3;
  const found: { vertex: number; triangle: number; first: SpacePoint; sum: SpacePoint }[] = [];
  const around = Array.from({ length: vertices }, (): number[] => []);
  const sample = new Float64Array(6);
  const corners = surface.triangles.map((vertex, at) => {
    const triangle = Math.floor(at / 3);
    surface.chart(triangle, Number(at % 3 === 1), Number(at % 3 === 2), sample, 0);
    const normal = unit(vectorAt(sample, 1));
    let site = around[vertex].find(
      (own) => conditions[found[own].triangle] === conditions[triangle] && dot(found[own].first, normal) > CREASE,
    );
    if (site === undefined) {
      site = found.push({ vertex, triangle, first: normal, sum: [0, 0, 0] }) - 1;
      around[vertex].push(site);
    }
    found[site].sum = along(found[site].sum, normal);
    return site;
  });
  const fixed = new Int32Array(vertices).fill(-1);
  let columns = vertices;
  const sites = found.map(({ vertex, triangle, sum }): Site => {
    const condition = conditions[triangle];
    const [[x, y, z], [nx, ny, nz]] = [toUser(domain, vectorAt(surface.vertices, vertex)), unit(sum)];
    const place = { x, y, z, nx, ny, nz };
    if (condition.type === "dirichlet" && fixed[vertex] < 0) fixed[vertex] = columns++;
    return {
      vertex,
      slot: condition.type === "dirichlet" ? fixed[vertex] : columns++,
      condition,
      place,
      coefficient: domain.unit * (condition.coefficient?.(place) ?? 0),
      impedance: condition.impedance?.(place) ?? 0,
      cell: cells[triangle],
    };
  });
  return { vertices, columns, sites, corners, slots: corners.map((site) => sites[site].slot), fixed };
}

/** ∂/∂n of a pulse's own field, by a central difference. */
export function incidentSlope(
  pulse: Pulse<SpacePoint>,
  position: SpacePoint,
  { nx, ny, nz }: BoundaryPlace,
  time: number,
  reach: number,
): number {
  const at = (way: number): number => pulseAt(pulse, along(position, [nx, ny, nz], way * reach), time, 1);
  return (at(1) - at(-1)) / (2 * reach);
}

/** The half width of that difference. */
export function differenceReach({ step }: Setting, accuracy: number): number {
  return Math.min(1, step) * Math.max(1e-6, Math.sqrt(accuracy) / 100);
}

export interface Data {
  /** The scattered field at Dirichlet vertices, and the right-hand side of its condition in the other slots. */
  readonly known: Series;
  /** Of the Dirichlet data and the incident field. */
  readonly peak: number;
  /** Whether a Robin or Neumann condition has data of its own. */
  readonly isForced: boolean;
  /** At t = 0, each over its own peak: the pulse on the boundaries, and their data. */
  readonly start: Pick<Findings, "pulseAtStart" | "dataAtStart">;
}

export async function sampleData(
  compute: Compute,
  setting: Setting,
  walls: Walls,
  layout: Layout,
  accuracy: number,
): Promise<Data> {
  const { domain, pulse, step, timeStep, steps } = setting;
  const [lead, near, far] = setting.scheme.symbol;
  const known = new Series(layout.columns, steps);
  const shares = new Int32Array(layout.columns);
  for (const { slot } of layout.sites) shares[slot]++;
  const reach = differenceReach(setting, accuracy);
  const blank = new Float64Array(steps + 1);
  let [peak, isForced] = [0, false];
  let [pulseStart, pulsePeak, dataStart, dataPeak] = [0, 0, 0, 0];
  for (const site of layout.sites) {
    await compute.pause();
    const { vertex, slot, condition, place, coefficient, impedance } = site;
    const { signal } = condition;
    const position = vectorAt(walls.surface.vertices, vertex);
    const given = signal?.type === "formula" ? blank.map((_, at) => signal.value(place, at * timeStep)) : blank;
    const light = site.cell === pulse?.cell ? pulse : undefined;
    const arriving = light ? blank.map((_, at) => pulseAt(light, position, at * step, 1)) : blank;
    [pulseStart, pulsePeak] = [Math.max(pulseStart, Math.abs(arriving[0])), Math.max(pulsePeak, largest(arriving))];
    [dataStart, dataPeak] = [Math.max(dataStart, Math.abs(given[0])), Math.max(dataPeak, largest(given))];
    if (condition.type === "dirichlet") {
      peak = Math.max(peak, largest(given));
      const own = known.column(vertex);
      for (let at = 0; at <= steps; at++) own[at] += (given[at] - arriving[at]) / shares[slot];
      continue;
    }
    isForced ||= largest(given) > 0;
    const own = known.column(slot);
    for (let at = 0; at <= steps; at++) {
      const slope = light ? incidentSlope(light, position, place, at * step, reach) : 0;
      const rate = (lead * arriving[at] + near * (arriving[at - 1] ?? 0) + far * (arriving[at - 2] ?? 0)) / step;
      own[at] = domain.unit * given[at] - slope - coefficient * arriving[at] - impedance * rate;
    }
  }
  const start = { pulseAtStart: pulseStart / pulsePeak || 0, dataAtStart: dataStart / dataPeak || 0 };
  return { known, peak: Math.max(peak, pulsePeak), isForced, start };
}

/** Once the vertices' columns hold the solution. Neumann data have no scale but the field that they cause. */
export function peakOf({ known, peak, isForced }: Data, { vertices }: Layout): number {
  return Math.max(peak, isForced ? largest(known.values.subarray(0, known.origin(vertices) - 1)) : 0);
}
