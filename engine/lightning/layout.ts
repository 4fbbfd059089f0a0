/** How many poles and terms one frequency gets, and where more go when the misfit is too large. */
import { largest } from "../numerics/arrays.ts";
import { type Complex, modulus, sqrt } from "../numerics/complex.ts";
import type { Point } from "../problem/types.ts";
import { type Centre, centreBeneath, POLE_ZONE, placeCentres } from "./centres.ts";
import { type Corner, clusterPoles, designCluster } from "./corners.ts";
import { collocationPoints, type Panel } from "./panels.ts";
import { distanceBetween } from "./polygon.ts";
import type { Scene } from "./scene.ts";
import { type Expansion, positionOf } from "./series.ts";

/** Each corner and each centre is to gain a factor exp(digits), and has no terms unless that is positive. */
export interface Layout {
  readonly kappa: Complex;
  readonly cornerDigits: readonly number[];
  readonly centres: readonly (Centre & { readonly digits: number })[];
}

/** Float64 holds no more. */
const MOST_DIGITS = 31;
/** Measured: what a first layout needs beyond the rates of convergence, for one fit to be enough as a rule. */
const HEADROOM = { held: 2, reflecting: 4.5 };
/** A refinement aims this much beyond its target, and trusts the rate of convergence only so far. */
const MARGIN = 1;
const LONGEST_STEP = 5;
/** In reaches from a corner, where the centres start to serve the boundary. */
const CENTRE_ZONE = 0.05;
/** Centres within this factor of the nearest, each in its own depths, serve a panel together. */
const NEIGHBOURS = 1.3;
/** A source's image needs little more than its monopole, and a body's centres help each other. */
const ORDERS_PER_DIGIT = { image: 0.3, alone: 1.15, shared: 0.7 };

/** Any deeper, and a term would vary by too many orders of magnitude over the boundary that it serves. */
function deepestFor(kappa: Complex): number {
  return Math.min(8 / kappa.re, 20 / modulus(kappa));
}

/** The layout that should bring each drive's misfit to `allowed`; nothing if it takes over `most` centres. */
export function firstLayout(
  scene: Scene,
  corners: readonly Corner[],
  s: Complex,
  allowed: readonly number[],
  most: number,
): Layout | undefined {
  const kappa = sqrt(s);
  /** From the size of what arrives within `radius` of a point. */
  const digitsAt = (body: number, point: Point, radius: number): number => {
    const sizes = scene.drives.map(({ sources, data, level }, drive) => {
      let size = data[body] ? level / modulus(s) : 0;
      for (const { at, strength } of sources)
        size +=
          (Math.abs(strength) / (2 * Math.PI)) * Math.exp(-kappa.re * Math.max(0, distanceBetween(at, point) - radius));
      return size / allowed[drive];
    });
    return Math.min(
      MOST_DIGITS,
      Math.max(-1, Math.log(largest(sizes)) + HEADROOM[scene.bodies[body].reflects ? "reflecting" : "held"]),
    );
  };
  const peak = Math.max(0, ...scene.bodies.map((_, body) => digitsAt(body, [0, 0], Infinity)));
  const centres = placeCentres(scene, corners, { range: (peak + 4) / kappa.re, deepest: deepestFor(kappa), most });
  return (
    centres && {
      kappa,
      cornerDigits: corners.map(({ body, at }) => digitsAt(body, at, 0)),
      centres: centres.map((centre) => ({
        ...centre,
        digits: digitsAt(centre.body, positionOf(centre), centre.depth),
      })),
    }
  );
}

export function centreExpansion(
  { anchor, offset, depth }: Pick<Centre, "anchor" | "offset" | "depth">,
  order: number,
): Expansion {
  return { anchor, offset, isPole: false, order, depth, spread: depth / 2 };
}

function reachOf({ reach }: Corner, kappa: Complex): number {
  return Math.min(reach, deepestFor(kappa));
}

function orderOf({ digits, depth, isImage, body }: Layout["centres"][number], { kappa, centres }: Layout): number {
  if (isImage) return Math.ceil(ORDERS_PER_DIGIT.image * digits);
  const isAlone = centres.filter((other) => other.body === body && !other.isImage).length === 1;
  return Math.ceil(ORDERS_PER_DIGIT[isAlone ? "alone" : "shared"] * digits + modulus(kappa) * depth);
}

/** The number of terms, without making them: a very sharp corner would ask for millions. */
export function sizeOf(corners: readonly Corner[], layout: Layout): number {
  const { cornerDigits, centres } = layout;
  const poles = corners.reduce((total, corner, at) => total + designCluster(corner, cornerDigits[at]).count, 0);
  return centres.reduce((total, own) => total + (own.digits > 0 ? 2 * orderOf(own, layout) + 1 : 0), 2 * poles);
}

/** Poles come first. */
export function expansionsOf(corners: readonly Corner[], layout: Layout): Expansion[] {
  const { kappa, cornerDigits, centres } = layout;
  const poles = corners.flatMap((corner, at) => {
    const { count, sigma } = designCluster(corner, cornerDigits[at]);
    return clusterPoles(corner, reachOf(corner, kappa), count, sigma);
  });
  return [
    ...poles,
    ...centres.filter(({ digits }) => digits > 0).map((own) => centreExpansion(own, orderOf(own, layout))),
  ];
}

/**
 * Gives more terms to the corner or the centre that serves each panel whose misfit is `excess` times too large.
 * If `isSlow`, the worst panel away from the corners also gets a centre of its own.
 */
export function refineLayout(
  scene: Scene,
  corners: readonly Corner[],
  layout: Layout,
  panels: readonly Panel[],
  excess: readonly number[],
  isSlow: boolean,
): Layout {
  const { kappa, centres } = layout;
  const [cornerSteps, centreSteps] = [corners, centres].map(({ length }) => new Float64Array(length));
  const highest = largest(excess);
  let worst = { excess: 1, added: [] as Layout["centres"] };
  panels.forEach((panel, at) => {
    // Least squares spread a large misfit over the whole boundary, so those far below it say little.
    if (excess[at] < Math.max(0.5, highest * Math.exp(-LONGEST_STEP))) return;
    const step = Math.min(LONGEST_STEP, Math.log(excess[at]) + MARGIN);
    const [sample] = collocationPoints({ ...panel, count: 1 });
    const zone = sample.distance / reachOf(corners[panel.corner], kappa);
    if (zone < POLE_ZONE) cornerSteps[panel.corner] = Math.max(cornerSteps[panel.corner], step);
    if (zone < CENTRE_ZONE) return;
    const distances = centres.map((own) =>
      own.body === panel.body ? distanceBetween(positionOf(own), positionOf(sample)) : Infinity,
    );
    const ratios = distances.map((distance, centre) => distance / centres[centre].depth);
    const least = Math.min(...ratios);
    ratios.forEach((ratio, centre) => {
      if (ratio < NEIGHBOURS * least) centreSteps[centre] = Math.max(centreSteps[centre], step);
    });
    if (!isSlow || excess[at] <= worst.excess) return;
    const edge = corners[panel.edge];
    const along = panel.corner === panel.edge ? sample.distance : edge.length - sample.distance;
    const centre = centreBeneath(scene, edge, along, Math.min(deepestFor(kappa), ...distances) / 2);
    worst = {
      excess: excess[at],
      added: [{ ...centre, digits: Math.min(MOST_DIGITS, Math.log(excess[at]) + LONGEST_STEP) }],
    };
  });
  const raised = (digits: number, step: number): number =>
    step > 0 ? Math.min(MOST_DIGITS, Math.max(0, digits) + step) : digits;
  return {
    kappa,
    cornerDigits: layout.cornerDigits.map((digits, at) => raised(digits, cornerSteps[at])),
    centres: [...centres.map((own, at) => ({ ...own, digits: raised(own.digits, centreSteps[at]) })), ...worst.added],
  };
}
