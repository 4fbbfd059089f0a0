/**
 * The weights depend on a quadrature point only through its delay ξ. So each point is spread over a grid of delays, by
 * Lagrange's interpolation, and only the grid's nodes need the weights of every lag.
 */
import type { Bands } from "./bands.ts";
import { convolutionWeights, type Multistep, type Weights, windowOf } from "./weights.ts";

/** The weights of consecutive nodes, as [lag][node], from the first lag that matters to the last. */
interface Group extends Weights {
  readonly first: number;
}

/** How many nodes one pass over a column's lags serves. */
const GROUP = 4;
/** The |δ| up to which exp(−ξδ) is interpolated to the accuracy. A signal that the steps resolve has far less. */
const FASTEST = 1.2;
/** How many numbers the groups may remember, and about what each costs besides. */
const GROUP_NUMBERS = 50;
const MOST_KEPT = 2 ** 22;

export class DelayGrid {
  /** No delay beyond this has arrived by the last lag. */
  readonly horizon: number;
  private readonly scheme: Multistep;
  private readonly accuracy: number;
  private readonly lastLag: number;
  private readonly spacing: number;
  /** The nodes of one point: 1/Π (j − k) over the others for each, and then its weight there. */
  private readonly divisors: Float64Array;
  private readonly shares: Float64Array;
  /** The latest point's first node. */
  private node = 0;
  /** [column]: how far its points' delays lie from its vertex's, and where its moments start. */
  private readonly reaches: Float64Array;
  private readonly starts: Int32Array;
  /** [column]: the node of its first moment, for the present target. */
  private readonly bases: Float64Array;
  private readonly moments: Float64Array;
  private readonly known = new Map<number, Group>();
  private kept = 0;

  /** `size` is the delay across the boundaries. */
  constructor(scheme: Multistep, accuracy: number, lastLag: number, reaches: Float64Array, size: number) {
    const width = accuracy >= 1e-6 ? 6 : accuracy >= 1e-9 ? 8 : 12;
    this.scheme = scheme;
    this.accuracy = accuracy;
    this.lastLag = lastLag;
    // Within a wall a slow field is held by terms in ξ² alone, so the grid also resolves the boundaries' size.
    this.spacing = (2 * (3 * accuracy) ** (1 / width) * Math.min(1, size)) / FASTEST;
    let horizon = lastLag + 1;
    while (windowOf(scheme, horizon, accuracy)[0] <= lastLag) horizon *= 1.05;
    this.horizon = horizon;
    this.shares = new Float64Array(width);
    this.divisors = this.shares.map((_, j) => 1 / this.shares.reduce((product, _own, k) => product * (j - k || 1), 1));
    this.reaches = reaches;
    this.starts = new Int32Array(reaches.length + 1);
    reaches.forEach((reach, column) => {
      const count = reach > 0 ? Math.min(2 * reach, horizon) / this.spacing + width + 2 : 0;
      this.starts[column + 1] = this.starts[column] + GROUP * Math.ceil(count / GROUP) + GROUP;
    });
    this.bases = new Float64Array(reaches.length);
    this.moments = new Float64Array(this.starts[reaches.length]);
  }

  /** Gives the delay from the next target to a column's vertex. */
  center(column: number, delay: number): void {
    this.bases[column] = Math.floor(Math.max(0, delay - this.reaches[column]) / this.spacing) - this.shares.length / 2;
  }

  /** Takes a point, for `add`. */
  select(delay: number): void {
    const { shares, divisors } = this;
    const { length } = shares;
    const place = delay / this.spacing;
    this.node = Math.floor(place) + 1 - length / 2;
    const offset = place - this.node;
    for (let at = 0, product = 1; at < length; product *= offset - at++) shares[at] = product * divisors[at];
    for (let at = length - 1, product = 1; at >= 0; product *= offset - at--) shares[at] *= product;
  }

  /** Adds the point to the columns of a triangle's corners, with a weight for each. */
  add(columns: Int32Array, triangle: number, a: number, b: number, c: number): void {
    const { shares, moments, starts, bases, node } = this;
    const at = 3 * triangle;
    const first = (starts[columns[at]] + (node - bases[columns[at]])) | 0;
    const second = (starts[columns[at + 1]] + (node - bases[columns[at + 1]])) | 0;
    const third = (starts[columns[at + 2]] + (node - bases[columns[at + 2]])) | 0;
    for (let own = 0; own < shares.length; own++) {
      const share = shares[own];
      moments[first + own] += a * share;
      moments[second + own] += b * share;
      moments[third + own] += c * share;
    }
  }

  /** Turns the moments into lags, and clears them. The columns before `doubles` get k_n, and the rest v_n. */
  drain(row: Bands, doubles: number): void {
    const { moments, starts, bases } = this;
    if (this.kept > MOST_KEPT) {
      this.known.clear();
      this.kept = 0;
    }
    for (let column = 0; column < bases.length; column++) {
      for (let at = starts[column]; at + GROUP <= starts[column + 1]; at++) {
        if (moments[at] === 0) continue;
        this.addGroup(row, column, at, bases[column] + (at - starts[column]), column < doubles);
        at += GROUP - 1;
      }
    }
    moments.fill(0);
  }

  private addGroup(row: Bands, column: number, at: number, node: number, isDouble: boolean): void {
    const { moments } = this;
    const group = this.known.get(node) ?? this.createGroup(node);
    const weights = isDouble ? group.double : group.single;
    const values = row.values;
    const a = moments[at];
    const b = moments[at + 1];
    const c = moments[at + 2];
    const d = moments[at + 3];
    for (let from = 0, to = row.origin(column) + group.first; from < weights.length; from += GROUP, to++)
      values[to] += a * weights[from] + b * weights[from + 1] + (c * weights[from + 2] + d * weights[from + 3]);
    if (weights.length > 0) row.widen(column, group.first, group.first + weights.length / GROUP - 1);
  }

  private createGroup(node: number): Group {
    const { scheme, spacing, accuracy } = this;
    const [first] = windowOf(scheme, Math.max(0, node * spacing), accuracy);
    const last = Math.min(this.lastLag, windowOf(scheme, (Math.abs(node) + GROUP) * spacing, accuracy)[1]);
    const members = Array.from({ length: GROUP }, (_, at) =>
      convolutionWeights(scheme, (node + at) * spacing, last + 1),
    );
    const [single, double] = (["single", "double"] as const).map((layer) =>
      new Float64Array(GROUP * Math.max(0, last + 1 - first)).map(
        (_, at) => members[at % GROUP][layer][first + Math.floor(at / GROUP)],
      ),
    );
    this.kept += 2 * single.length + GROUP_NUMBERS;
    const group = { first, single, double };
    this.known.set(node, group);
    return group;
  }
}
