/** A wave problem in space, in the region's units, in which the outer speed is 1. */
import type { SpacePoint } from "../../problem/types.ts";
import type { Wanted } from "../../wave/fields.ts";
import type { FreeField } from "../../wave/free-field.ts";
import type { RequestReader } from "../../wave/result.ts";
import { createTiming, type Pulse, type Timing } from "../../wave/scene.ts";
import { createDomain, type Domain, type Location, placeSource } from "../geometry/domain.ts";
import type { SpacePlaces, SpaceWaveModel } from "../model.ts";
import { locatePlaces, type Place } from "../places.ts";
import { between, dot, lengthOf } from "../vectors.ts";
import { readSpaceRequest } from "./read.ts";

export interface SpaceScene extends Timing<SpacePoint> {
  readonly model: SpaceWaveModel;
  readonly domain: Domain;
}

export function createSpaceScene(model: SpaceWaveModel): SpaceScene {
  const domain = createDomain(model);
  const timing = createTiming(model, domain, (at, field) => {
    const { cell, position, distance } = placeSource(domain, at, field);
    return { cell, center: position, distance };
  });
  return { ...timing, model, domain };
}

/** A pulse's own field, in a medium of this slowness. NaN at a source itself. */
export function pulseAt(pulse: Pulse<SpacePoint>, position: SpacePoint, time: number, slowness: number): number {
  if ("direction" in pulse) return pulse.signal(time - dot(pulse.direction, position));
  const distance = lengthOf(between(pulse.center, position));
  if (!pulse.bump) {
    const sent = time - slowness * distance;
    return distance === 0 ? Number.NaN : sent < 0 ? 0 : pulse.signal(sent) / (4 * Math.PI * distance);
  }
  // Kirchhoff's formula, with the outgoing and the incoming part joined so that they do not cancel at the centre.
  const [radius, travelled] = [distance / pulse.bump.width, time / (slowness * pulse.bump.width)];
  const product = 2 * radius * travelled;
  const difference = product === 0 ? 1 : -Math.expm1(-product) / product;
  return (
    pulse.bump.amplitude *
    Math.exp(-((radius - travelled) ** 2) / 2) *
    ((1 + Math.exp(-product)) / 2 - travelled ** 2 * difference)
  );
}

export function freeFieldOf(pulse: Pulse<SpacePoint>): FreeField<Location> {
  return {
    error: 0,
    async at(compute, places, times, slowness) {
      const values = new Float64Array(times.length * places.length);
      for (const [row, time] of times.entries()) {
        await compute.pause();
        for (const [at, { position }] of places.entries())
          values[row * places.length + at] = pulseAt(pulse, position, time, slowness);
      }
      return values;
    },
  };
}

export function wantedIn({ domain }: SpaceScene, places: SpacePlaces): Wanted<Place> {
  return { count: places.count, locate: (compute, from, to) => locatePlaces(compute, domain, places, from, to) };
}

export function requestReader(scene: SpaceScene): RequestReader<Place> {
  return (request, isWhole) => {
    const { places, times } = readSpaceRequest(request, scene.model, isWhole);
    return { places: wantedIn(scene, places), times };
  };
}
