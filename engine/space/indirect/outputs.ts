/** What an indirect equation adds to a wave's result. */
import type { Compute } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import { ranges } from "../../operator/batch.ts";
import type { Circle } from "../../plans/convolution.ts";
import { checkOutputSize, placeCoordinates } from "../../problem/places.ts";
import { synthesise } from "../../wave/fields.ts";
import type { Solution } from "../../wave/scene.ts";
import type { LayerDensity } from "../../wave/types.ts";
import type { Ball } from "../geometry/ball.ts";
import { toRegion } from "../geometry/frame.ts";
import { between, lengthOf, vectorAt } from "../vectors.ts";
import { readSpaceRequest } from "../wave/read.ts";
import type { SpaceScene } from "../wave/scene.ts";
import type { DensitySpot } from "./group.ts";

/** Complex numbers in one chunk's spectrum. */
const CHUNK_NUMBERS = 2 ** 20;

export function warnOfPoles(compute: Compute, { count, decay }: Circle, radius: number, tolerance: number): void {
  const contour = Math.exp(-decay);
  const [own, pole] = [contour, radius].map((value) => value.toPrecision(5));
  if (contour >= radius) {
    const message = `The equation has a pole at |ζ| = ${pole}, inside the contour of radius ${own}, so the density is not the scheme's for any count. Choose a smaller contour.radius, or a positive coupling.`;
    compute.warn({ code: "pole-inside-contour", message });
  } else if ((contour / radius) ** count > tolerance) {
    const needed = Math.ceil(Math.log(tolerance) / Math.log(contour / radius));
    const message = `The density's contour error is about (${own}/${pole})^${count} = ${((contour / radius) ** count).toExponential(1)}, above the tolerance ${tolerance}. At this radius contour.count should be ${needed} or more.`;
    compute.warn({ code: "pole-near-contour", message });
  }
}

export async function densityOf(
  compute: Compute,
  { model, domain, timeFactor }: SpaceScene,
  ball: Ball,
  solution: Solution<DensitySpot>,
  request: unknown,
): Promise<Omit<LayerDensity, "warnings" | "backend">> {
  const { places, times } = readSpaceRequest(request, model, true);
  checkOutputSize(times.length, 2 * places.count, places.grid ? "grid" : "points");
  // The equation is solved on the unit sphere, and a single layer's density is a field over a length.
  const factor = model.equation === "single-layer" ? 1 / (ball.radius * domain.unit) : 1;
  const data = new Float64Array(2 * times.length * places.count);
  for (const [from, to] of ranges(
    places.count,
    Math.ceil(CHUNK_NUMBERS / Math.max(2 * solution.nodes, times.length)),
  )) {
    const coordinates = placeCoordinates(places, from, to, 3);
    const spots = Array.from({ length: 2 * (to - from) }, (_, column): DensitySpot => {
      const position = toRegion(domain, vectorAt(coordinates, column >> 1));
      if (lengthOf(between(ball.center, position)) === 0)
        throw invalidInput("points", "the sphere's centre has no nearest point on it");
      return { position, part: column % 2 ? "im" : "re", cell: 0, column, distance: 0 };
    });
    const observation = await solution.observe(compute, spots);
    const values = await synthesise(
      compute,
      { ...observation, places: spots, precision: "double" },
      times.map((time) => time * timeFactor),
    );
    for (const [at, value] of values.entries())
      data[2 * (Math.floor(at / spots.length) * places.count + from) + (at % spots.length)] = factor * value;
  }
  return { times: { shape: [times.length], data: times }, density: { shape: [times.length, places.count], data } };
}
