/**
 * Discs to start from, found by trying every size at every likely place. That is cheap because a disc's echo is nearly
 * the incident field at its centre, times a pattern in the angle of scattering, times exp(−sr)/√r.
 */
import { complex, exp, multiply, scale } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import type { Point } from "../problem/types.ts";
import { Scatterer } from "./echoes.ts";
import { incidentAt } from "./jumps.ts";
import { likelyPlaces } from "./locate.ts";
import { discStar } from "./star.ts";
import type { Disc } from "./types.ts";
import { transformOf, type WholeView } from "./views.ts";

const MOST_RECEIVERS = 30;
const MOST_FREQUENCIES = 10;
/** From 0 to π. */
const ANGLES = 49;
/** In radians of the shortest wave: the steps in place and in radius, and the largest radius. */
const PLACE_STEP = 0.6;
const RADIUS_STEP = 0.4;
const LARGEST_RADIUS = 16;
/** A body's echo may be this many times as strong or as weak as its disc's. */
const LEEWAY = 2;

interface Pattern {
  readonly radius: number;
  /** [frequency][re, im][angle] */
  readonly values: Float64Array;
}

/** The echoes at `distance` of discs at the origin, in a plane wave along x. */
async function patternsOf(few: Scatterer, distance: number, mostNodes: number): Promise<Pattern[]> {
  const { compute, scene, band, work } = few;
  const receivers = Array.from({ length: ANGLES }, (_, at): Point => {
    const angle = (Math.PI * at) / (ANGLES - 1);
    return [distance * Math.cos(angle), distance * Math.sin(angle)];
  });
  const plain = new Scatterer(
    compute,
    { ...scene, incident: { direction: [1, 0] }, lead: 0, receivers },
    { ...band, amplitudes: band.amplitudes.map(() => complex(1)) },
    work,
  );
  const wavenumber = band.top * Math.max(1, scene.slowness);
  const patterns: Pattern[] = [];
  let radius = Math.min(0.5, distance / 10, 0.1 / wavenumber);
  for (; radius * wavenumber < LARGEST_RADIUS; radius += Math.min(0.7 * radius, RADIUS_STEP / wavenumber)) {
    const star = discStar([0, 0], radius);
    const nodes = plain.nodesFor(star);
    if (nodes > mostNodes || radius > 0.8 * distance) break;
    patterns.push({ radius, values: (await plain.echoes(star, nodes, false)).values.entries });
  }
  return patterns;
}

/** How much of the recordings' energy each pattern explains, as a function of the disc's centre. */
function scorer(
  { scene, band }: Scatterer,
  whole: WholeView,
  listed: readonly number[],
  top: number,
  distance: number,
): (place: Point, patterns: readonly Pattern[]) => Float64Array {
  const { frequencies, amplitudes } = band;
  const recorded = listed.map((receiver) => transformOf(whole, top, receiver, frequencies));
  return ([x, y], patterns) => {
    const [overlaps, energies] = [0, 1].map(() => new Float64Array(patterns.length));
    const arrivals = frequencies.map((s, at) => incidentAt(scene, [x, y], s, amplitudes[at]));
    const [alongX, alongY] = arrivals[0].along;
    let nearest = Infinity;
    listed.forEach((receiver, index) => {
      const [across, up] = [scene.receivers[receiver][0] - x, scene.receivers[receiver][1] - y];
      const range = Math.hypot(across, up);
      const turn = Math.atan2(Math.abs(across * alongY - up * alongX), across * alongX + up * alongY);
      const angle = Math.round(((ANGLES - 1) * turn) / Math.PI);
      nearest = Math.min(nearest, range);
      frequencies.forEach((s, at) => {
        const factor = scale(
          multiply(arrivals[at].value, exp(scale(s, distance - range))),
          Math.sqrt(distance / range),
        );
        const { re, im } = multiply(factor, complex(recorded[index][at].re, -recorded[index][at].im));
        const power = factor.re ** 2 + factor.im ** 2;
        for (let pattern = 0, from = 2 * at * ANGLES + angle; pattern < patterns.length; pattern++) {
          const { values } = patterns[pattern];
          overlaps[pattern] += re * values[from] - im * values[from + ANGLES];
          energies[pattern] += power * (values[from] ** 2 + values[from + ANGLES] ** 2);
        }
      });
    });
    return overlaps.map((overlap, pattern) => {
      const strength = Math.min(LEEWAY, Math.max(1 / LEEWAY, overlap / energies[pattern]));
      return patterns[pattern].radius < 0.9 * nearest ? strength * (2 * overlap - strength * energies[pattern]) : 0;
    });
  };
}

/** Discs that differ by a good part of a wavelength, the best first, judged by the frequencies up to `reach`. */
export async function likelyDiscs(
  scatterer: Scatterer,
  whole: WholeView,
  { reach, mostNodes, count }: { reach: number; mostNodes: number; count: number },
): Promise<Disc[]> {
  const { compute, scene, band, work } = scatterer;
  const every = (length: number, most: number): number[] =>
    ranges(length, Math.ceil(length / most)).map(([, to]) => to - 1);
  const sizes = band.amplitudes.map(({ re, im }, at) =>
    at < 2 || band.frequencies[at].im <= reach ? Math.hypot(re, im) : 0,
  );
  const heard = [...sizes.keys()].filter((at) => sizes[at] >= 0.03 * Math.max(...sizes));
  const chosen = every(heard.length, MOST_FREQUENCIES).map((at) => heard[at]);
  const [frequencies, amplitudes] = [band.frequencies, band.amplitudes].map((all) => chosen.map((at) => all[at]));
  const few = new Scatterer(compute, scene, { ...band, frequencies, amplitudes, top: reach }, work);

  const listed = every(scene.receivers.length, MOST_RECEIVERS);
  const places = await likelyPlaces(scatterer, whole, listed, PLACE_STEP / reach);
  const distances = scene.receivers.map(([x, y]) => Math.hypot(x - places[0][0], y - places[0][1]));
  const distance = Math.max(1 / reach, distances.sort((a, b) => a - b)[distances.length >> 1]);
  const patterns = await patternsOf(few, distance, mostNodes);
  const scoresAt = scorer(few, whole, listed, band.top, distance);
  let tried: (Disc & { score: number })[] = [];
  for (const center of places) {
    await compute.pause();
    // The guess decides between places that the echoes cannot tell apart.
    const favour = 1 + 0.05 / (1 + Math.hypot(...center) / distance);
    scoresAt(center, patterns).forEach((score, at) => {
      if (score > 0) tried.push({ center, radius: patterns[at].radius, score: favour * score });
    });
  }
  tried.sort((a, b) => b.score - a.score);
  const discs: Disc[] = [];
  while (tried.length > 0 && discs.length < count) {
    const [{ center, radius }] = tried;
    discs.push({ center, radius });
    const gap = (other: Disc): number =>
      Math.hypot(other.center[0] - center[0], other.center[1] - center[1]) + Math.abs(other.radius - radius);
    tried = tried.filter((other) => gap(other) > Math.min(2 / reach, Math.max(radius, other.radius)));
  }
  return discs;
}
