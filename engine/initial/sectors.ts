/** The first panels in the angle about a target, chosen from the geometry alone. */
import type { Direction, View } from "./view.ts";

/** The angles between two breaks, with a parameter from 0 to 1 that stands still at a grazing end. */
export interface Sector {
  angle(part: number): number;
  speed(part: number): number;
}

export interface Panel {
  readonly sector: Sector;
  readonly from: number;
  readonly to: number;
}

/** A feature of the density, with the angle that its core spans on either side. */
export interface Mark {
  readonly angle: number;
  readonly width: number;
}

export interface Scales {
  /** The inverse of the shortest length that matters, and the longest length. */
  readonly rate: number;
  readonly reach: number;
  readonly longestStep: number;
  readonly target: number;
}

const TURN = 2 * Math.PI;
/** In radians: nearer breaks are one, and a panel's ends are looked at from this far inside. */
const FINEST = 1e-13;

function sectorBetween(first: Direction, last: Direction): Sector {
  const width = last.angle - first.angle;
  // The cubic from 0 to 1 with these slopes at its ends.
  const [start, end] = [first.isGrazing ? 0 : last.isGrazing ? 2 : 1, last.isGrazing ? 0 : first.isGrazing ? 2 : 1];
  const [square, cube] = [3 - 2 * start - end, start + end - 2];
  return {
    angle: (part) => first.angle + width * part * (start + part * (square + part * cube)),
    speed: (part) => width * (start + part * (2 * square + 3 * part * cube)),
  };
}

function sectorsOf(breaks: readonly Direction[]): Sector[] {
  const sorted = breaks
    .map(({ angle, isGrazing }) => ({ angle: (angle + TURN) % TURN, isGrazing }))
    .sort((a, b) => a.angle - b.angle);
  const distinct: Direction[] = [];
  for (const own of [...sorted, { ...sorted[0], angle: sorted[0].angle + TURN }]) {
    const last = distinct.at(-1);
    if (!last || own.angle - last.angle > FINEST) distinct.push(own);
    else if (own.isGrazing) distinct[distinct.length - 1] = own;
  }
  return distinct.slice(1).map((last, at) => sectorBetween(distinct[at], last));
}

export function halvesOf({ sector, from, to }: Panel, fraction: number): Panel[] {
  const cut = from + fraction * (to - from);
  return [
    { sector, from, to: cut },
    { sector, from: cut, to },
  ];
}

/**
 * A ray that runs nearly along a border changes its length over angles too small for Gauss nodes to notice, so panels
 * are graded towards it until the lengths on each are comparable. Empty panels are left out.
 */
export function angularPanels(
  view: View,
  marks: readonly Mark[],
  { rate, reach, longestStep, target }: Scales,
): Panel[] {
  const grade = (panel: Panel): Panel[] => {
    const [low, high] = [panel.sector.angle(panel.from), panel.sector.angle(panel.to)];
    const width = high - low;
    const inset = Math.min(width / 4, FINEST);
    const middle = view.stretches(panel.sector.angle((panel.from + panel.to) / 2));
    if (middle.length === 0) return [];
    const [first, last] = [low + inset, high - inset].map((angle) => view.stretches(angle));
    const longest = Math.min(reach, Math.max(...middle, ...first, ...last));
    if (width * Math.min(1, (rate * longest) ** 2) < target / 4 || width < 4 * FINEST) return [panel];
    const split = (fraction: number): Panel[] => halvesOf(panel, fraction).flatMap(grade);
    const hidesMark = marks.some((mark) => {
      const apart = Math.abs(((mark.angle - (low + high) / 2 + 2.5 * TURN) % TURN) - Math.PI);
      return width > 2 * mark.width && apart < width / 2 + 1.75 * mark.width;
    });
    if (width > 3.2 || hidesMark || width * longest > 2 * longestStep) return split(0.5);
    // Ends are matched from the far side, since rounding may add or remove some at the target itself.
    for (let back = 1; back <= middle.length; back++) {
      const vanished = middle[0] === 0 && back >= middle.length - 1 ? 0 : middle[middle.length - back];
      const [start, centre, end] = [first, middle, last].map((ends) => Math.min(reach, ends.at(-back) ?? vanished));
      const [shorter, longer] = [Math.min(start, end), Math.max(start, end)];
      if (width * (rate * longer) ** 2 < target / 4) continue;
      if ((centre > 0 && longer > 3 * centre) || longer > 6 * Math.max(shorter, 2 / rate)) {
        const pointsAtStart = start > end === longer > 3 * centre;
        return split(shorter > 3 * centre ? 0.5 : pointsAtStart ? 0.25 : 0.75);
      }
    }
    return [panel];
  };
  return sectorsOf(view.breaks.length > 0 ? view.breaks : [{ angle: 0, isGrazing: false }]).flatMap((sector) =>
    grade({ sector, from: 0, to: 1 }),
  );
}
