/** The integrals over an element of T_m(r)/r and T_m(r) (x − y)·ν/r³, against each of its polynomials. */
import { gaussRule } from "../../numerics/legendre.ts";
import {
  type Box,
  type FacePoint,
  type Pair,
  pointOn,
  SAMPLE_FIELDS,
  sampleFace,
  withRange,
} from "../geometry/face.ts";
import { gaussRuleOn, Patch, RULE_FIELDS, weighSample } from "../geometry/patch.ts";
import { type Demand, faceDegree, Piece, type Rules } from "../green/subdivision.ts";
import { between, cross, dot, lengthOf } from "../vectors.ts";
import { type Element, HIGHEST_ORDER, lagrangeTable } from "./element.ts";
import { MOST_TERMS } from "./radial-series.ts";

/** A tensor rule, with the element's polynomials on it. */
interface Tensor {
  rows: number;
  columns: number;
  readonly points: Float64Array;
  readonly down: Float64Array;
  readonly across: Float64Array;
}

const LONGEST_LINE = 128;
/** [layer][term][polynomial along v], for one row of a rule. */
const sums = /* @__PURE__ */ new Float64Array(2 * MOST_TERMS * HIGHEST_ORDER);
const line: Tensor = {
  rows: 1,
  columns: 1,
  points: /* @__PURE__ */ new Float64Array(RULE_FIELDS * LONGEST_LINE),
  down: /* @__PURE__ */ new Float64Array(HIGHEST_ORDER * LONGEST_LINE),
  across: /* @__PURE__ */ new Float64Array(HIGHEST_ORDER * LONGEST_LINE),
};
const samples = /* @__PURE__ */ new Float64Array(SAMPLE_FIELDS * LONGEST_LINE);
/** How much the tangents may change over the box round a singular point, and how long that box may be over its width. */
const MOST_CHANGE = 0.6;
const MOST_ASPECT = 3;
const MOST_WAVE_DEGREE = 24;

/** Adds one point's values for every term, by Chebyshev's recurrence. */
function addPoint(
  value: number,
  t: number,
  terms: number,
  across: Float64Array,
  from: number,
  count: number,
  first: number,
): void {
  for (let term = 0, to = first, own = value, before = t * value; term < terms; term++) {
    for (let at = 0; at < count; at++) sums[to++] += own * across[from + at];
    const next = 2 * t * own - before;
    before = own;
    own = next;
  }
}

export class Integrator implements Rules<Tensor> {
  /** [layer that is wanted][term][node] */
  out: Float64Array = new Float64Array(0);
  /** Where the target's moments start in `out`. */
  first = 0;
  private readonly element: Element;
  private readonly demand: Demand;
  private readonly hasDouble: boolean;
  private readonly hasSingle: boolean;
  private readonly root: Piece<Tensor>;
  private readonly plain: Tensor;
  private x = 0.5;
  private y = 0.5;
  private z = 0.5;
  private start = 0.5;
  private width = 0.5;
  private terms = 1;

  constructor(element: Element, demand: Demand, hasDouble: boolean, hasSingle: boolean) {
    const { patch, orders } = element;
    this.element = element;
    this.demand = demand;
    this.hasDouble = hasDouble;
    this.hasSingle = hasSingle;
    this.root = new Piece(patch, [orders[0] - 1, orders[1] - 1]);
    this.plain = this.make(patch, orders);
  }

  aim(x: number, y: number, z: number, start: number, width: number, terms: number): void {
    this.x = x;
    this.y = y;
    this.z = z;
    this.start = start;
    this.width = width;
    this.terms = terms;
  }

  /** For a target off the element. */
  addRegular(): void {
    this.root.visit(this.x, this.y, this.z, this.demand, this);
  }

  /** Takes off what the element's own nodes give, as a back end sums it. */
  subtractPlain(): void {
    this.add(this.plain, -1);
  }

  /** For a target at these parameters: polar rules in a box round it, and regular ones in the rest. */
  addSingular(at: Pair): void {
    const { face, box } = this.element.patch;
    const frame = pointOn(face, ...at);
    const inner = this.innerBox(at, frame);
    for (let side = 0; side < 4; side++) {
      this.addWedge(inner, side, at, frame);
      const [axis, outer] = [side >> 1, side < 2 ? box : withRange(box, 0, inner[0], inner[1])];
      if (inner[side] === box[side]) continue;
      const rest = withRange(outer, axis, Math.min(inner[side], box[side]), Math.max(inner[side], box[side]));
      new Piece<Tensor>(new Patch(face, rest), this.root.degrees).visit(this.x, this.y, this.z, this.demand, this);
    }
  }

  round(order: number): number {
    return order;
  }

  make({ face, box }: Patch, orders: Pair): Tensor {
    const { us, vs, points } = gaussRuleOn(face, box, orders);
    return {
      rows: orders[0],
      columns: orders[1],
      points,
      down: lagrangeTable(this.element, 0, us),
      across: lagrangeTable(this.element, 1, vs),
    };
  }

  use(tensor: Tensor): void {
    this.add(tensor, 1);
  }

  private add({ rows, columns, points, down, across }: Tensor, sign: number): void {
    const { out, terms, hasDouble, hasSingle } = this;
    const [height, count] = this.element.orders;
    const lines = (Number(hasDouble) + Number(hasSingle)) * terms;
    const slope = 2 / this.width;
    for (let row = 0, from = 0; row < rows; row++) {
      for (let at = 0; at < lines * count; at++) sums[at] = 0;
      for (let column = 0; column < columns; column++, from += RULE_FIELDS) {
        const x = this.x - points[from];
        const y = this.y - points[from + 1];
        const z = this.z - points[from + 2];
        const distance = Math.sqrt(x * x + y * y + z * z);
        const t = (distance - this.start) * slope - 1;
        if (distance === 0 || (t > 1 && distance > this.demand.reach)) continue;
        const inverse = sign / distance;
        if (hasDouble) {
          const value =
            (x * points[from + 4] + y * points[from + 5] + z * points[from + 6]) * inverse * inverse * inverse;
          addPoint(value, t, terms, across, column * count, count, 0);
        }
        if (hasSingle)
          addPoint(points[from + 3] * inverse, t, terms, across, column * count, count, hasDouble ? terms * count : 0);
      }
      for (let own = 0, to = this.first; own < lines; own++) {
        for (let node = 0; node < height; node++) {
          const factor = down[row * height + node];
          for (let at = own * count; at < (own + 1) * count; at++) out[to++] += factor * sums[at];
        }
      }
    }
  }

  /** Nearly a square in space, on which the face is nearly flat and the kernel nearly a polynomial. */
  private innerBox([u, v]: Pair, { alongU, alongV }: FacePoint): Box {
    const { face, box } = this.element.patch;
    const [uSpeed, vSpeed] = [lengthOf(alongU), lengthOf(alongV)];
    const skew = lengthOf(cross(alongU, alongV)) / (uSpeed * vSpeed);
    for (
      let half = (MOST_ASPECT * Math.min(uSpeed * (box[1] - box[0]), vSpeed * (box[3] - box[2]))) / 2;
      ;
      half *= 0.6
    ) {
      const inner: Box = [
        Math.max(box[0], u - half / uSpeed),
        Math.min(box[1], u + half / uSpeed),
        Math.max(box[2], v - half / vSpeed),
        Math.min(box[3], v + half / vSpeed),
      ];
      let change = 0;
      for (let corner = 0; corner < 4; corner++) {
        const own = pointOn(face, inner[corner % 2], inner[2 + (corner >> 1)]);
        change = Math.max(
          change,
          lengthOf(between(alongU, own.alongU)) / uSpeed,
          lengthOf(between(alongV, own.alongV)) / vSpeed,
        );
      }
      if (!(change > MOST_CHANGE * skew || this.demand.waveDegree(half, 0) > MOST_WAVE_DEGREE)) return inner;
    }
  }

  /** Duffy's rule from the target to one side. Along that, t = t₀ + h sinh τ takes out the 1/r. */
  private addWedge(inner: Box, side: number, at: Pair, { alongU, alongV }: FacePoint): void {
    const { element, demand } = this;
    const { digits } = demand;
    const [axis, other] = [side >> 1, 1 - (side >> 1)];
    const [toward, beside] = axis === 0 ? [alongU, alongV] : [alongV, alongU];
    const step = inner[side] - at[axis];
    const nearest = -(step * dot(toward, beside)) / dot(beside, beside);
    const height = (Math.abs(step) * lengthOf(cross(toward, beside))) / dot(beside, beside);
    const from = Math.asinh((inner[2 * other] - at[other] - nearest) / height);
    const half = (Math.asinh((inner[2 * other + 1] - at[other] - nearest) / height) - from) / 2;
    const longest = height * lengthOf(beside) * Math.cosh(Math.max(-from, from + 2 * half));
    const smooth = Math.max(0.55 * digits, demand.waveDegree(longest / 2, 0), faceDegree(element.patch, axis, digits));
    const radial = gaussRule(Math.ceil((smooth + this.root.degrees[0] + this.root.degrees[1]) / 2));
    const bent =
      (0.8 * digits) / Math.asinh(Math.PI / 2 / half) +
      (this.root.degrees[other] + 0.3 * demand.waveDegree(longest / 2, 0)) * Math.max(1, half);
    const { nodes, weights, order } = gaussRule(Math.min(LONGEST_LINE, Math.ceil(bent / 2)));
    const [offsets, shares, varying] = [0, 1, 2].map((): number[] => []);
    for (let node = 0; node < order; node++) {
      const growth = Math.exp(from + half * (1 + nodes[node]));
      offsets.push(nearest + (height * (growth - 1 / growth)) / 2);
      shares.push((weights[node] * half * height * (growth + 1 / growth) * Math.abs(step)) / 4);
    }
    [line.rows, line.columns] = axis === 0 ? [1, order] : [order, 1];
    for (let ring = 0; ring < radial.order; ring++) {
      const radius = (1 + radial.nodes[ring]) / 2;
      for (let node = 0; node < order; node++) varying[node] = at[other] + radius * offsets[node];
      const fixed = [at[axis] + radius * step];
      const [us, vs] = axis === 0 ? [fixed, varying] : [varying, fixed];
      sampleFace(element.patch.face, us, vs, samples);
      for (let node = 0; node < order; node++)
        weighSample(
          samples,
          SAMPLE_FIELDS * node,
          radius * radial.weights[ring] * shares[node],
          line.points,
          RULE_FIELDS * node,
        );
      lagrangeTable(element, 0, us, line.down);
      lagrangeTable(element, 1, vs, line.across);
      this.add(line, 1);
    }
  }
}
