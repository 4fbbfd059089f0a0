/** Numbers tuples of 32-bit integers in the order in which they are first met. A `Map` of strings is ten times slower. */
export class TupleIndex {
  count = 0;
  /** [tuple][member] */
  readonly tuples: Int32Array;
  /** Open addressing: one more than a tuple's number, or 0. */
  private readonly slots: Int32Array;
  private readonly width: number;

  constructor(width: number, capacity: number) {
    this.width = width;
    this.tuples = new Int32Array(width * capacity);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2)));
  }

  /** The number of the tuple, or −1. */
  find(tuple: Int32Array): number {
    return this.slots[this.slotOf(tuple)] - 1;
  }

  /** The number of the tuple, which is `count` − 1 if it is new. */
  add(tuple: Int32Array): number {
    const slot = this.slotOf(tuple);
    if (this.slots[slot] === 0) {
      for (let at = 0; at < this.width; at++) this.tuples[this.width * this.count + at] = tuple[at];
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  private slotOf(tuple: Int32Array): number {
    const { width, slots, tuples } = this;
    let hash = 0;
    for (let at = 0; at < width; at++) {
      hash = Math.imul(hash ^ tuple[at], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      let at = 0;
      while (at < width && tuples[width * (slots[slot] - 1) + at] === tuple[at]) at++;
      if (at === width) return slot;
    }
  }
}

const scratch = new Int32Array(4);

/** Up to four vertices in increasing order, so that their order does not matter. The next call overwrites it. */
export function unordered(a: number, b: number, c = 2 ** 31 - 1, d = 2 ** 31 - 1): Int32Array {
  const lower = Math.max(Math.min(a, b), Math.min(c, d));
  const upper = Math.min(Math.max(a, b), Math.max(c, d));
  scratch[0] = Math.min(a, b, c, d);
  scratch[1] = Math.min(lower, upper);
  scratch[2] = Math.max(lower, upper);
  scratch[3] = Math.max(a, b, c, d);
  return scratch;
}

/** For each of the points, the first that lies at exactly the same place. */
export function firstAtSamePlace(points: Float64Array): Int32Array {
  const count = points.length / 3;
  const index = new TupleIndex(6, count);
  const place = new Float64Array(3);
  const bits = new Int32Array(place.buffer);
  const firsts: number[] = [];
  const found = new Int32Array(count);
  for (let point = 0; point < count; point++) {
    // Adding zero turns −0 into 0.
    for (let axis = 0; axis < 3; axis++) place[axis] = points[3 * point + axis] + 0;
    const number = index.add(bits);
    if (number === firsts.length) firsts.push(point);
    found[point] = firsts[number];
  }
  return found;
}
