/** The solution on the march's own triangles. */
import type { Compute } from "../../backend.ts";
import { plus } from "../../numerics/arrays.ts";
import { checkOutputSize } from "../../problem/places.ts";
import type { SurfaceField } from "../../result.ts";
import { along, vectorAt } from "../vectors.ts";
import { pulseAt } from "../wave/scene.ts";
import { Clock } from "./fields.ts";
import { differenceReach, incidentSlope } from "./layout.ts";
import type { Judged } from "./refine.ts";
import type { Setting } from "./types.ts";

/** In edges: where a march has no ∂u/∂n of its own, that is a difference over this distance. */
const DEPTH = 0.02;

export async function findSurface(
  compute: Compute,
  setting: Setting,
  { marched, plan }: Judged,
  times: Float64Array,
): Promise<SurfaceField> {
  const { domain, pulse, timeFactor } = setting;
  const { walls, layout, traces } = marched;
  const { sites } = layout;
  checkOutputSize(times.length, sites.length, "times");
  const clock = new Clock(setting, times);
  const probe = marched.hasFlux ? undefined : marched.createProbe();
  const [depth, reach] = [DEPTH * Math.min(...plan.mesh.sizes), differenceReach(setting, plan.effort.accuracy)];
  const [field, slopes] = [0, 1].map(() => new Float64Array(times.length * sites.length));
  for (const [index, { vertex, slot, place, cell }] of sites.entries()) {
    await compute.pause();
    compute.report(index / sites.length, "evaluating");
    const position = vectorAt(walls.surface.vertices, vertex);
    const values = clock.read(traces.column(vertex));
    const within =
      probe &&
      clock.read(probe({ position: along(position, [place.nx, place.ny, place.nz], -depth), cell }, clock.blocks));
    const flux = within ? plus(values, within, -1).map((own) => own / depth) : clock.read(traces.column(slot));
    const light = cell === pulse?.cell ? pulse : undefined;
    for (let time = 0, at = index; time < times.length; time++, at += sites.length) {
      const own = times[time] * timeFactor;
      field[at] = values[time] + (light ? pulseAt(light, position, own, 1) : 0);
      slopes[at] = (flux[time] + (light ? incidentSlope(light, position, place, own, reach) : 0)) / domain.unit;
    }
  }
  return {
    vertices: {
      shape: [sites.length, 3],
      data: Float64Array.from(sites.flatMap(({ place }) => [place.x, place.y, place.z])),
    },
    triangles: layout.corners.slice(),
    boundaries: Int32Array.from(walls.shells, (shell) => domain.shells[shell].boundary),
    field: { shape: [times.length, sites.length], data: field },
    normalDerivative: { shape: [times.length, sites.length], data: slopes },
  };
}
