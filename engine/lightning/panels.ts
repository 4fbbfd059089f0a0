/** Panels that halve towards the corners, and the points on them. */
import { type Complex, modulus } from "../numerics/complex.ts";
import { gaussRule } from "../numerics/legendre.ts";
import type { Point } from "../problem/types.ts";
import { distanceFromDrives } from "./centres.ts";
import type { Corner } from "./corners.ts";
import type { Scene } from "./scene.ts";
import { type Expansion, type Place, placeAt, positionOf, separation, termsOf } from "./series.ts";

export interface Panel {
  readonly body: number;
  /** The corner where its edge starts, and the nearer one, from which `from` and `to` are measured. */
  readonly edge: number;
  readonly corner: number;
  readonly anchor: Point;
  readonly direction: Point;
  /** Into the region. */
  readonly normal: Point;
  readonly from: number;
  readonly to: number;
  /** Collocation points. */
  readonly count: number;
}

export interface Sample extends Place {
  readonly panel: Panel;
  /** From the panel's corner. */
  readonly distance: number;
  readonly weight: number;
}

/** The points follow the terms' own density, so few are needed. */
export const ROWS_PER_TERM = 1.8;
const MOST_PANEL_ROWS = 6;
/** In distances from its middle to the nearest singular point. */
const LONGEST_PANEL = 1.1;
/** Re κ × distance, beyond which nothing arrives. */
const SILENT = 40;
const GAUSS_ORDER = 12;

function sampleAt(panel: Panel, fraction: number, share: number): Sample {
  const { anchor, direction, from, to } = panel;
  const distance = from + fraction * (to - from);
  return {
    anchor,
    offset: [distance * direction[0], distance * direction[1]],
    panel,
    distance,
    weight: share * (to - from),
  };
}

export function collocationPoints(panel: Panel): Sample[] {
  return Array.from({ length: panel.count }, (_, at) => sampleAt(panel, (at + 0.5) / panel.count, 1 / panel.count));
}

/** The finer grid, which both measures the misfit and integrates the flux. */
export function gaussPoints(panel: Panel): Sample[] {
  const { nodes, weights } = gaussRule(GAUSS_ORDER);
  return Array.from(nodes, (node, at) => sampleAt(panel, (1 + node) / 2, weights[at] / 2));
}

/** Halves each half edge until the panels resolve the wavelength, the sources and every term. */
export function createPanels(
  scene: Scene,
  corners: readonly Corner[],
  expansions: readonly Expansion[],
  kappa: Complex,
): Panel[] {
  const sources = scene.drives.flatMap((drive) => drive.sources.map(({ at }) => placeAt(at)));
  const panels: Panel[] = [];
  const divide = (panel: Panel): void => {
    const { from, to, body } = panel;
    const middle = sampleAt(panel, 0.5, 1);
    const squareTo = (other: Place): number => separation(middle, other, 0) ** 2 + separation(middle, other, 1) ** 2;
    let nearest = sources.reduce((least, source) => Math.min(least, squareTo(source)), Infinity);
    let density = 0;
    for (const expansion of expansions) {
      const square = squareTo(expansion);
      nearest = Math.min(nearest, square);
      density += (termsOf(expansion) * expansion.spread) / (Math.PI * square);
    }
    const length = to - from;
    const travel = Math.min(Math.sqrt(nearest), distanceFromDrives(scene, body, positionOf(middle))) - length / 2;
    const waves = kappa.re * travel < SILENT ? modulus(kappa) / Math.PI : 0;
    const count = Math.ceil(ROWS_PER_TERM * length * Math.max(density, waves));
    if (count > MOST_PANEL_ROWS || length > LONGEST_PANEL * Math.sqrt(nearest)) {
      divide({ ...panel, to: middle.distance });
      divide({ ...panel, from: middle.distance });
    } else panels.push({ ...panel, count: Math.max(1, count) });
  };
  corners.forEach(({ body, at, tangent: [x, y], length, next }, edge) => {
    const half = { body, edge, normal: [y, -x] as const, from: 0, to: length / 2, count: 0 };
    divide({ ...half, corner: edge, anchor: at, direction: [x, y] });
    divide({ ...half, corner: next, anchor: corners[next].at, direction: [-x, -y] });
  });
  return panels;
}
