/** Where each piece is cut into panels, and the rules that make those cuts fit for use. */
import { tooLarge } from "../errors.ts";
import { describePlace } from "../geometry/region.ts";
import type { GaussRule } from "../numerics/legendre.ts";
import type { Point } from "../problem/types.ts";
import { halvingRatio } from "./corner.ts";
import { createPanel, crookedness, ellipseThrough, type Panel, pathOf } from "./panel.ts";
import type { Boundary } from "./pieces.ts";

export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly panel: Panel;
}

export interface Wishes {
  readonly tolerance: number;
  /** The longest that the equation allows a panel to be. `atCorner` marks the inner panel of a corner. */
  longest(panel: Panel, atCorner: boolean): number;
  /** Points that take part in the equations, besides the nodes. */
  readonly landmarks: readonly Point[];
  readonly mostUnknowns: number;
}

/** Whatever is not among a corner's own panels must lie outside this Bernstein ellipse of its inner ones. */
const CLEAR_ELLIPSE = 4.5;
/** Halving cannot match two arms more closely than √2, which at a sharp corner leaves this much. */
const ARM_ELLIPSE = 3.3;
/** Any other panel keeps the corners outside this one. */
const CORNER_ELLIPSE = 2.9;
const SHORTEST_STRETCH = 2 ** -44;

export class Partition {
  readonly boundary: Boundary;
  rule: GaussRule;
  /** [piece], in order along it. */
  readonly stretches: Stretch[][];
  /** [piece][start, end]: the corner there, or −1. */
  readonly cornersOf: number[][];
  private readonly wishes: Wishes;

  constructor(boundary: Boundary, rule: GaussRule, wishes: Wishes) {
    this.boundary = boundary;
    this.rule = rule;
    this.wishes = wishes;
    this.cornersOf = boundary.pieces.map(() => [-1, -1]);
    boundary.corners.forEach(({ arms }, corner) => {
      for (const { piece, atEnd } of arms) this.cornersOf[piece][Number(atEnd)] = corner;
    });
    // Two corners may share their outer panel.
    const counts = this.cornersOf.map((ends) => 1 + ends.filter((corner) => corner >= 0).length);
    this.checkSize(
      counts.reduce((total, count, piece) => total + count * boundary.pieces[piece].cells.length, 0) * rule.order,
      "at least ",
    );
    this.stretches = counts.map((count, piece) =>
      Array.from({ length: count }, (_, at) => this.stretch(piece, at / count, (at + 1) / count)),
    );
    this.settle();
  }

  get unknowns(): number {
    return (
      this.stretches.reduce((total, own) => total + own.length * own[0].panel.piece.cells.length, 0) * this.rule.order
    );
  }

  /** A corner's arm: its inner stretch and its outer one. */
  star({ piece, atEnd }: { piece: number; atEnd: boolean }): [Stretch, Stretch] {
    const own = this.stretches[piece];
    return atEnd ? [own[own.length - 1], own[own.length - 2]] : [own[0], own[1]];
  }

  /** Halves each panel the number of times asked; an inner panel towards its corner. Returns whether any could be. */
  refine(times: (panel: Panel) => number): boolean {
    const changed = this.split((stretch) => times(stretch.panel));
    this.settle();
    return changed;
  }

  /** Keeps the cuts, and takes another rule on every panel. */
  reorder(rule: GaussRule): void {
    this.rule = rule;
    this.stretches.forEach((own, piece) => {
      this.stretches[piece] = own.map(({ from, to }) => this.stretch(piece, from, to));
    });
    this.checkSize(this.unknowns, "");
  }

  private checkSize(unknowns: number, qualifier: string): void {
    const { mostUnknowns } = this.wishes;
    if (unknowns <= mostUnknowns) return;
    const finest = this.stretches?.flat().reduce((a, b) => (b.panel.length < a.panel.length ? b : a)).panel.start;
    const where = finest ? ` The finest detail is near ${describePlace(this.boundary.domain, ...finest)}.` : "";
    throw tooLarge(
      "boundaries",
      `they need ${qualifier}${unknowns} unknowns, and the memory limit allows ${mostUnknowns}.${where}`,
    );
  }

  /** Neighbouring pieces take their common point from the later one, so that they share it exactly. */
  private endOf(piece: number): Point {
    const { pieces, domain } = this.boundary;
    const { ring, edge } = pieces[piece];
    if (pieces[piece + 1]?.ring === ring) return pieces[piece + 1].edge.point(0);
    return domain.rings[ring].closed ? domain.rings[ring].edges[0].point(0) : edge.point(1);
  }

  private stretch(index: number, from: number, to: number): Stretch {
    const piece = this.boundary.pieces[index];
    const ends = [piece.edge.point(from), to === 1 ? this.endOf(index) : piece.edge.point(to)] as const;
    return { from, to, panel: createPanel(piece, this.rule, pathOf(piece), from, to, ends) };
  }

  private cornerAt(piece: number, { from, to }: Stretch): number {
    return from === 0 && this.cornersOf[piece][0] >= 0 ? 0 : to === 1 && this.cornersOf[piece][1] >= 0 ? 1 : -1;
  }

  private split(times: (stretch: Stretch, piece: number) => number): boolean {
    const asked = this.stretches.map((own, piece) => own.map((stretch) => times(stretch, piece)));
    const before = this.unknowns;
    const divide = (piece: number, stretch: Stretch, count: number): Stretch[] => {
      const { from, to } = stretch;
      if (count < 1 || to - from < SHORTEST_STRETCH) return [stretch];
      const end = this.cornerAt(piece, stretch);
      const ratio = end < 0 ? 0.5 : halvingRatio(stretch.panel.piece, end === 1);
      const middle = from + (to - from) * (end === 1 ? 1 - ratio : ratio);
      return [this.stretch(piece, from, middle), this.stretch(piece, middle, to)].flatMap((half, at) =>
        divide(piece, half, end < 0 || at === end ? count - 1 : 0),
      );
    };
    asked.forEach((counts, piece) => {
      this.stretches[piece] = this.stretches[piece].flatMap((stretch, at) => divide(piece, stretch, counts[at]));
    });
    return this.unknowns > before;
  }

  /** The inner stretches that are too long for the compression to hold. */
  private crowded(): Set<Stretch> {
    const all = this.stretches.flat();
    const found = new Set<Stretch>();
    for (const { arms } of this.boundary.corners) {
      const stars = arms.map((arm) => this.star(arm));
      stars.forEach(([inner, outer], at) => {
        const intrudes = (x: number, y: number, ellipse = CLEAR_ELLIPSE): boolean =>
          ellipseThrough(inner.panel, x, y) < ellipse;
        const isCrowded = all.some((stretch) => {
          const { positions, start, length } = stretch.panel;
          if (
            Math.hypot(start[0] - inner.panel.start[0], start[1] - inner.panel.start[1]) >
            length + 2 * inner.panel.length
          )
            return false;
          const ellipse = arms.some(({ piece }) => this.boundary.pieces[piece] === stretch.panel.piece)
            ? ARM_ELLIPSE
            : CLEAR_ELLIPSE;
          return (
            !stars.flat().includes(stretch) &&
            stretch.panel.speeds.some((_, node) => intrudes(positions[2 * node], positions[2 * node + 1], ellipse))
          );
        });
        // At each smaller level, the other arm's panels reach twice as far as its inner one.
        const outreaches = stars.some(([{ panel }], other) => {
          const [corner, tip] = arms[other].atEnd ? [panel.end, panel.start] : [panel.start, panel.end];
          return other !== at && intrudes(2 * tip[0] - corner[0], 2 * tip[1] - corner[1], ARM_ELLIPSE);
        });
        const isShort = outer.panel.length < 0.7 * inner.panel.length;
        if (isCrowded || outreaches || isShort || this.wishes.landmarks.some((point) => intrudes(...point)))
          found.add(inner);
      });
    }
    return found;
  }

  private settle(): void {
    const { wishes, boundary } = this;
    const points = boundary.corners.map(({ arms: [{ piece, atEnd }] }) =>
      atEnd ? this.endOf(piece) : boundary.pieces[piece].edge.point(0),
    );
    const passed = new WeakSet<Stretch>();
    const isUnfit = (stretch: Stretch, piece: number): boolean => {
      const { panel } = stretch;
      if (passed.has(stretch)) return false;
      passed.add(stretch);
      const atCorner = this.cornerAt(piece, stretch) >= 0;
      if (panel.length > wishes.longest(panel, atCorner) || !(crookedness(panel, wishes.tolerance) < 1)) return true;
      return (
        !atCorner &&
        this.cornersOf[piece].some((corner) => corner >= 0 && ellipseThrough(panel, ...points[corner]) < CORNER_ELLIPSE)
      );
    };
    for (;;) {
      while (this.split((stretch, piece) => Number(isUnfit(stretch, piece))))
        this.checkSize(this.unknowns, "at least ");
      const crowded = this.crowded();
      if (!this.split((stretch) => Number(crowded.has(stretch)))) break;
    }
    this.checkSize(this.unknowns, "");
  }
}
