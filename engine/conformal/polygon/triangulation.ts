/**
 * The Delaunay triangulation of a polygon's region, with long sides of narrow parts cut so that no triangle spans a
 * channel lengthwise. For the exterior it covers the pockets within the convex hull.
 */
import { createBoxTree, visitNear } from "../../geometry/box-tree.ts";

/** In place of a twin: the edge lies on the polygon, or on the hull. */
export const WALL = -1;
export const OPEN = -2;

/** Angles below this, in radians, count as none. */
const FLAT = 1e-10;

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previousEdge(edge: number): number {
  return nextEdge(nextEdge(edge));
}

/** Triangle t has the edges 3t, 3t + 1 and 3t + 2, anticlockwise. The polygon's own vertices come first. */
export class Triangulation {
  readonly x: number[] = [];
  readonly y: number[] = [];
  /** The side that each point starts, or lies on. */
  readonly sides: number[] = [];
  readonly origins: number[] = [];
  readonly twins: number[] = [];
  /** The vertices left when no more triangles can be cut off: the hull, or for the interior just two. */
  readonly rim: number[] = [];

  constructor(corners: Float64Array) {
    for (let vertex = 0; 2 * vertex < corners.length; vertex++) {
      this.addPoint(corners[2 * vertex], corners[2 * vertex + 1], vertex);
    }
  }

  private addPoint(x: number, y: number, side: number): number {
    this.x.push(x);
    this.y.push(y);
    return this.sides.push(side) - 1;
  }

  distance(a: number, b: number): number {
    return Math.hypot(this.x[b] - this.x[a], this.y[b] - this.y[a]);
  }

  /** The angle at `apex`, anticlockwise from a to b. */
  angle(apex: number, a: number, b: number): number {
    const { x, y } = this;
    const ax = x[a] - x[apex];
    const ay = y[a] - y[apex];
    const bx = x[b] - x[apex];
    const by = y[b] - y[apex];
    return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  }

  /** The angle that faces an edge in its triangle. */
  facing(edge: number): number {
    return this.angle(this.origins[previousEdge(edge)], this.origins[edge], this.origins[nextEdge(edge)]);
  }

  private join(edge: number, origin: number, twin: number): void {
    this.origins[edge] = origin;
    this.twins[edge] = twin;
    if (twin >= 0) this.twins[twin] = edge;
  }

  async clipEars(pause: () => Promise<void>): Promise<void> {
    for (const _ of this.clip()) await pause();
  }

  /** The Delaunay triangulation of the polygon's own vertices, with no pause. */
  fill(): void {
    Array.from(this.clip());
    Array.from(this.flip(this.origins.map((_, edge) => edge)));
  }

  /** Cuts off ears, each a corner whose triangle holds no other vertex. Like `flip`, it yields where a pause is due. */
  private *clip(): Generator<void> {
    const { x, y } = this;
    const count = x.length;
    const tree = createBoxTree(count, (at) => ({ start: [x[at], y[at]], end: [x[at], y[at]], margin: 0 }));
    const [before, after] = [count - 1, 1].map((step) => this.sides.map((vertex) => (vertex + step) % count));
    const beyond = new Int32Array(count).fill(WALL);
    const isGone = new Uint8Array(count);
    const isLeft = (a: number, b: number, point: number): boolean => Math.sin(this.angle(a, b, point)) > -FLAT;
    // A polygon that is joined to a hole by a slit passes twice through each end of it.
    const isApart = (a: number, b: number): boolean => x[a] !== x[b] || y[a] !== y[b];
    const isEar = (a: number, b: number, c: number): boolean => {
      if (!(Math.sin(this.angle(b, c, a)) > FLAT)) return false;
      const [middleX, middleY] = [(x[a] + x[b] + x[c]) / 3, (y[a] + y[b] + y[c]) / 3];
      let reach = 1.001 * Math.max(...[a, b, c].map((at) => Math.hypot(x[at] - middleX, y[at] - middleY)));
      visitNear(tree, middleX, middleY, (at) => {
        const isOther = !isGone[at] && isApart(at, a) && isApart(at, b) && isApart(at, c);
        if (isOther && isLeft(c, a, at) && isLeft(a, b, at) && isLeft(b, c, at)) reach = -1;
        return reach;
      });
      return reach > 0;
    };
    // A vertex whose neighbour has gone waits for its later turn, which keeps the triangles small.
    const queue = this.sides.slice();
    const turns = this.sides.slice();
    for (let turn = 0, left = count; turn < queue.length && left > 2; turn++) {
      if (turn % 256 === 0) yield;
      const tip = queue[turn];
      const [a, c] = [before[tip], after[tip]];
      if (turns[tip] !== turn || !isEar(a, tip, c)) continue;
      const first = this.origins.length;
      this.join(first, a, beyond[a]);
      this.join(first + 1, tip, beyond[tip]);
      this.join(first + 2, c, --left === 2 ? beyond[c] : OPEN);
      [isGone[tip], beyond[a], after[a], before[c]] = [1, first + 2, c, a];
      for (const neighbour of [a, c]) turns[neighbour] = queue.push(neighbour) - 1;
    }
    for (let vertex = 0; vertex < count; vertex++) if (!isGone[vertex]) this.rim.push(vertex);
  }

  /** Lawson's flips, from these edges on. The list is used up. */
  private *flip(pending: number[]): Generator<void> {
    const { origins, twins } = this;
    for (let count = 1; pending.length > 0; count++) {
      if (count % 4096 === 0) yield;
      const edge = pending.pop() as number;
      const twin = twins[edge];
      if (twin < 0 || !(this.facing(edge) + this.facing(twin) > Math.PI + FLAT)) continue;
      const [last, twinLast] = [previousEdge(edge), previousEdge(twin)];
      const [outer, twinOuter] = [twins[last], twins[twinLast]];
      this.join(edge, origins[twinLast], twinOuter);
      this.join(twin, origins[last], outer);
      this.join(last, origins[last], twinLast);
      pending.push(edge, twin, nextEdge(edge), nextEdge(twin));
    }
  }

  /** Whether a wall is long beside its distance from the vertex that faces it. The tip of a wedge is let be. */
  private isTooLong(edge: number): boolean {
    const [a, b, c] = [edge, nextEdge(edge), previousEdge(edge)].map((own) => this.origins[own]);
    const [length, fromStart, fromEnd] = [this.distance(a, b), this.distance(a, c), this.distance(b, c)];
    if (length < 1e-12) return false;
    const [atStart, atEnd] = [this.facing(nextEdge(edge)), this.facing(previousEdge(edge))];
    if (this.twins[previousEdge(edge)] === WALL && atStart < Math.PI / 4) return fromStart < length / 1.5;
    if (this.twins[nextEdge(edge)] === WALL && atEnd < Math.PI / 4) return fromEnd < length / 1.5;
    const isAbove = Math.max(atStart, atEnd) < Math.PI / 2;
    return (isAbove ? fromStart * Math.sin(atStart) : Math.min(fromStart, fromEnd)) < length / 3;
  }

  /** Makes the triangulation Delaunay, and halves walls until none is too long or there are `most` points. */
  async refine(most: number, pause: () => Promise<void>): Promise<void> {
    const { x, y, origins, twins } = this;
    const pending = origins.map((_, edge) => edge);
    for (let known = 0; known < x.length; ) {
      known = x.length;
      for (const _ of this.flip(pending)) await pause();
      await pause();
      const long = origins.map((_, edge) => edge).filter((edge) => twins[edge] === WALL && this.isTooLong(edge));
      for (const edge of long) {
        if (x.length >= most || twins[edge] !== WALL) continue;
        const [next, first] = [nextEdge(edge), origins.length];
        const [a, b, c] = [origins[edge], origins[next], origins[previousEdge(edge)]];
        const middle = this.addPoint((x[a] + x[b]) / 2, (y[a] + y[b]) / 2, this.sides[a]);
        this.join(first, middle, WALL);
        this.join(first + 1, b, twins[next]);
        this.join(first + 2, c, next);
        origins[next] = middle;
        pending.push(first + 1, next, previousEdge(edge));
      }
    }
  }
}
