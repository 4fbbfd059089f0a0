/** Nested bounding boxes over pieces that are listed so that runs of them are compact, as they are along a curve. */

/** Node n holds nodes 2n and 2n + 1, the root is 1, and piece k is node `leaves` + k. */
export interface BoxTree<Axes extends number = 2> {
  readonly axes: Axes;
  readonly leaves: number;
  /** [node][least, greatest][axis] */
  readonly boxes: Float64Array;
}

/** Each piece lies within `margin` of the box whose opposite corners are `start` and `end`. */
export function createBoxTree<Axes extends number = 2>(
  count: number,
  piece: (index: number) => { start: ArrayLike<number>; end: ArrayLike<number>; margin: number },
  axes = 2 as Axes,
): BoxTree<Axes> {
  const leaves = 2 ** Math.ceil(Math.log2(Math.max(1, count)));
  const width = 2 * axes;
  const boxes = new Float64Array(2 * width * leaves);
  for (let index = 0; index < leaves; index++) {
    const own = index < count ? piece(index) : undefined;
    for (let axis = 0, at = width * (leaves + index); axis < axes; axis++, at++) {
      boxes[at] = own ? Math.min(own.start[axis], own.end[axis]) - own.margin : Infinity;
      boxes[at + axes] = own ? Math.max(own.start[axis], own.end[axis]) + own.margin : -Infinity;
    }
  }
  for (let node = leaves - 1; node > 0; node--) {
    for (let side = 0, at = 2 * width * node; side < width; side++, at++) {
      boxes[width * node + side] = (side < axes ? Math.min : Math.max)(boxes[at], boxes[at + width]);
    }
  }
  return { axes, leaves, boxes };
}

/** Hoare's selection: permutes `order` so that no key before `middle` is greater than one from there on. */
function splitAt(order: Int32Array, middle: number, keys: Float64Array): void {
  for (let low = 0, high = order.length - 1, seed = 1; low < high; ) {
    seed = (seed * 48271) % 2147483647;
    const pivot = keys[order[low + (seed % (high - low + 1))]];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[order[up]] < pivot) up++;
      while (keys[order[down]] > pivot) down--;
      if (up > down) break;
      const held = order[up];
      order[up++] = order[down];
      order[down--] = held;
    }
    if (middle <= down) high = down;
    else if (middle >= up) low = up;
    else return;
  }
}

/**
 * An order for pieces that come in none, from their centres as [axis][piece]. Each node of the tree is then split across
 * its widest axis, however unequal the pieces' scales.
 */
export function inSplitOrder(centres: readonly Float64Array[]): Int32Array {
  const split = (order: Int32Array): void => {
    if (order.length < 3) return;
    const widths = centres.map((keys) => {
      let [least, greatest] = [Infinity, -Infinity];
      for (let at = 0; at < order.length; at++) {
        least = Math.min(least, keys[order[at]]);
        greatest = Math.max(greatest, keys[order[at]]);
      }
      return greatest - least;
    });
    const middle = 2 ** (31 - Math.clz32(order.length - 1));
    splitAt(order, middle, centres[widths.indexOf(Math.max(...widths))]);
    split(order.subarray(0, middle));
    split(order.subarray(middle));
  };
  const order = new Int32Array(centres[0].length).map((_, piece) => piece);
  split(order);
  return order;
}

/** Sorted along Morton's curve, on a grid of 2¹² by 2¹² cells. Items in one cell keep their order. */
export function inZOrder<Item>(items: readonly Item[], placeOf: (item: Item) => ArrayLike<number>): Item[] {
  const keys = new Float64Array(items.length);
  for (let axis = 0; axis < 2; axis++) {
    const values = items.map((item) => placeOf(item)[axis]);
    const low = values.reduce((a, b) => Math.min(a, b), Infinity);
    const range = values.reduce((a, b) => Math.max(a, b), low) - low || 1;
    values.forEach((value, at) => {
      const cell = (4095 * (value - low)) / range;
      for (let bit = 0; bit < 12; bit++) keys[at] += (cell & (1 << bit)) << (bit + axis);
    });
  }
  const sorted = keys.map((key, at) => key * items.length + at).sort();
  return Array.from(sorted, (key) => items[key % items.length]);
}

/** Visits pieces, roughly nearest first. `visit` returns the distance beyond which no more are wanted. */
export function visitNear({ leaves, boxes }: BoxTree, x: number, y: number, visit: (index: number) => number): void {
  let reach = Number.MAX_VALUE;
  const distanceOf = (node: number): number => {
    const dx = Math.max(0, boxes[4 * node] - x, x - boxes[4 * node + 2]);
    const dy = Math.max(0, boxes[4 * node + 1] - y, y - boxes[4 * node + 3]);
    return dx + dy < 1e150 ? Math.sqrt(dx * dx + dy * dy) : Math.hypot(dx, dy);
  };
  const open = (node: number): void => {
    if (node >= leaves) {
      reach = Math.min(reach, visit(node - leaves));
      return;
    }
    const first = distanceOf(2 * node);
    const second = distanceOf(2 * node + 1);
    const nearer = first <= second ? 0 : 1;
    if (Math.min(first, second) <= reach) open(2 * node + nearer);
    if (Math.max(first, second) <= reach) open(2 * node + 1 - nearer);
  };
  if (distanceOf(1) <= reach) open(1);
}

/** The first thing that `test` finds among the pairs of pieces whose boxes overlap. The lesser index comes first. */
export function findOverlap<Found>(
  { axes, leaves, boxes }: BoxTree<number>,
  test: (first: number, second: number) => Found | undefined,
): Found | undefined {
  const search = (a: number, b: number): Found | undefined => {
    for (let axis = 0, one = 2 * axes * a, other = 2 * axes * b; axis < axes; axis++, one++, other++) {
      if (boxes[one] > boxes[other + axes] || boxes[other] > boxes[one + axes]) return undefined;
    }
    if (a >= leaves) return a === b ? undefined : test(a - leaves, b - leaves);
    return (
      search(2 * a, 2 * b) ??
      search(2 * a, 2 * b + 1) ??
      (a === b ? undefined : search(2 * a + 1, 2 * b)) ??
      search(2 * a + 1, 2 * b + 1)
    );
  };
  return search(1, 1);
}
