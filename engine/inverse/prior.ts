/**
 * What is believed of a curve before any echo: that (log ρ)″ is small. This damps the terms that the waves cannot show,
 * and keeps the curve away from its centre, where it would pinch.
 */
import { RADIUS, radiusAt, type Star, surveyMesh } from "./star.ts";

/** Terms of order m are about this share of the mean radius, over m². */
const ROUGHNESS = 1.2;
/** Those of order 1 mostly move the curve as the centre does, and this share keeps the centre near the middle. */
const LOPSIDEDNESS = 0.3;

/** Numbers whose sum of squares is −2 log of the prior's density. */
export function roughnessOf(star: Star): Float64Array {
  const { angles, count } = surveyMesh(star);
  const bends = angles.map((angle) => {
    const [radius, slope, bend] = radiusAt(star, angle);
    return (Math.sqrt(2 / count) * (bend / radius - (slope / radius) ** 2)) / ROUGHNESS;
  });
  return Float64Array.of(...bends, ...star.subarray(3, 5).map((term) => term / (LOPSIDEDNESS * star[RADIUS])));
}

/** The derivatives of `roughnessOf`, [number][parameter]. */
export function roughnessSlopes(star: Star): Float64Array {
  const { angles, count } = surveyMesh(star);
  const slopes = new Float64Array((count + star.subarray(3, 5).length) * star.length);
  angles.forEach((angle, node) => {
    const [radius, slope, bend] = radiusAt(star, angle);
    const factor = Math.sqrt(2 / count) / (ROUGHNESS * radius);
    const [onValue, onSlope] = [2 * (slope / radius) ** 2 - bend / radius, (-2 * slope) / radius];
    const row = slopes.subarray(node * star.length);
    row[RADIUS] = factor * onValue;
    for (let m = 1, at = 3; at < star.length; m++, at += 2) {
      const [cos, sin] = [Math.cos(m * angle), Math.sin(m * angle)];
      row[at] = factor * ((onValue - m * m) * cos - onSlope * m * sin);
      row[at + 1] = factor * ((onValue - m * m) * sin + onSlope * m * cos);
    }
  });
  star.subarray(3, 5).forEach((term, at) => {
    const row = slopes.subarray((count + at) * star.length);
    row[3 + at] = 1 / (LOPSIDEDNESS * star[RADIUS]);
    row[RADIUS] = -term / (LOPSIDEDNESS * star[RADIUS] ** 2);
  });
  return slopes;
}
