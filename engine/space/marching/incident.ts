/** The field of a pulse with no boundary in the way, at one place and time. */
import { type Domain, placeSource } from "../geometry/domain.ts";
import type { SpaceWaveModel } from "../model.ts";
import { between, dot, lengthOf } from "../vectors.ts";
import type { Incident } from "./types.ts";

export function createIncident({ incident, initial, speed }: SpaceWaveModel, domain: Domain): Incident | undefined {
  const { origin, unit } = domain;
  if (initial) {
    const { position, cell } = placeSource(domain, initial.center, "initial.center");
    const [width, amplitude] = [initial.width / unit, initial.amplitude];
    // r u is the mean of s exp(−s²/2) at s = r ± t, here in a form that does not cancel at the centre.
    const value: Incident["value"] = (place, time) => {
      const [r, t] = [lengthOf(between(position, place)) / width, Math.abs(time) / width];
      const fall = Math.expm1(-2 * r * t);
      return (amplitude / 2) * Math.exp(-((r - t) ** 2) / 2) * (2 + fall + (r > 0 ? (t * fall) / r : -2 * t * t));
    };
    return { cell, value };
  }
  if (!incident) return undefined;
  const { value: signal } = incident.signal;
  if ("direction" in incident) {
    const { direction } = incident;
    const delay = dot(direction, origin);
    return { cell: 0, value: (place, time) => signal((unit * (time - dot(direction, place)) - delay) / speed) };
  }
  const { position, cell } = placeSource(domain, incident.source, "incident.source");
  const value: Incident["value"] = (place, time) => {
    const distance = lengthOf(between(position, place));
    if (distance === 0) return Number.NaN;
    return time < distance ? 0 : signal((unit * (time - distance)) / speed) / (4 * Math.PI * unit * distance);
  };
  return { cell, value };
}
