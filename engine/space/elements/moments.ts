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
import { gaussRuleOn, Patch, RULE_FIELDS, type Rule, weighSample } from "../geometry/patch.ts";
import { type Demand, faceDegree, Piece, type Rules } from "../green/subdivision.ts";
import { between, cross, dot, lengthOf } from "../vectors.ts";
import { type Element, HIGHEST_ORDER, lagrangeTable, nodeRule } from "./element.ts";
import { type Aim, addMoments, doubles, measure, singles, type Tensor } from "./tensor.ts";

const LONGEST_LINE = 128;
const line: Tensor = {
  rows: 1,
  columns: 1,
  points: /* @__PURE__ */ new Float64Array(RULE_FIELDS * LONGEST_LINE),
  down: /* @__PURE__ */ new Float64Array(HIGHEST_ORDER * LONGEST_LINE),
  across: /* @__PURE__ */ new Float64Array(HIGHEST_ORDER * LONGEST_LINE + 3),
  isTransposed: false,
};
const samples = /* @__PURE__ */ new Float64Array(SAMPLE_FIELDS * LONGEST_LINE);
/** How much the tangents may change over the box round a singular point, and how long that box may be over its width. */
const MOST_CHANGE = 0.6;
const MOST_ASPECT = 3;
const MOST_WAVE_DEGREE = 24;

/** An element's rules are many and short-lived, and views of one array cost far less than arrays of their own. */
const arena = /* @__PURE__ */ new Float64Array(2 ** 17);
let used = 0;

function allocate(length: number): Float64Array {
  if (used + length > arena.length) return new Float64Array(length);
  used += length;
  return arena.subarray(used - length, used);
}

/** Only the latest one may be used. */
export class Integrator implements Rules<Tensor> {
  /** [target][layer that is wanted][term][node] */
  private readonly out: Float64Array;
  private first = 0;
  private readonly element: Element;
  private readonly demand: Demand;
  private readonly hasDouble: boolean;
  private readonly hasSingle: boolean;
  private readonly root: Piece<Tensor>;
  private readonly nodes: Rule;
  private readonly plain: Tensor;
  private aim: Aim = { x: 0.5, y: 0.5, z: 0.5, start: 0.5, width: 0.5, terms: 1, reach: 0.5 };
  private isCoplanar = false;

  constructor(element: Element, demand: Demand, hasDouble: boolean, hasSingle: boolean, out: Float64Array) {
    used = 0;
    this.out = out;
    const { patch, orders } = element;
    this.element = element;
    this.demand = demand;
    this.hasDouble = hasDouble;
    this.hasSingle = hasSingle;
    this.root = new Piece(patch, [orders[0] - 1, orders[1] - 1]);
    this.nodes = nodeRule(element);
    this.plain = this.tensorOf(this.nodes);
  }

  /** `first` is where its moments start. */
  aimAt(aim: Aim, first: number): void {
    this.aim = aim;
    this.first = first;
    this.isCoplanar = this.element.patch.holdsInPlane(aim.x, aim.y, aim.z);
  }

  /** The true integrals less what the element's own nodes give. `node` is the target's number if it is one of them. */
  addCorrection(node: number): void {
    const { us, vs } = this.nodes;
    if (this.isCoplanar && !this.hasSingle) return;
    if (node >= 0 && node < us.length * vs.length)
      this.addSingular([us[Math.floor(node / vs.length)], vs[node % vs.length]]);
    else this.root.visit(this.aim.x, this.aim.y, this.aim.z, this.demand, this);
    this.add(this.plain, -1);
  }

  /** For a target at these parameters: polar rules in a box round it, and regular ones in the rest. */
  private addSingular(at: Pair): void {
    const { face, box } = this.element.patch;
    const frame = pointOn(face, ...at);
    const inner = this.innerBox(at, frame);
    for (let side = 0; side < 4; side++) {
      this.addWedge(inner, side, at, frame);
      const [axis, outer] = [side >> 1, side < 2 ? box : withRange(box, 0, inner[0], inner[1])];
      if (inner[side] === box[side]) continue;
      const rest = withRange(outer, axis, Math.min(inner[side], box[side]), Math.max(inner[side], box[side]));
      new Piece<Tensor>(new Patch(face, rest), this.root.degrees).visit(
        this.aim.x,
        this.aim.y,
        this.aim.z,
        this.demand,
        this,
      );
    }
  }

  round(order: number): number {
    return order;
  }

  make({ face, box }: Patch, orders: Pair): Tensor {
    return this.tensorOf(gaussRuleOn(face, box, orders, allocate(RULE_FIELDS * orders[0] * orders[1])));
  }

  private tensorOf({ us, vs, points }: Rule): Tensor {
    return {
      rows: us.length,
      columns: vs.length,
      points,
      down: lagrangeTable(this.element, 0, us, allocate(us.length * this.element.orders[0])),
      across: lagrangeTable(this.element, 1, vs, allocate(vs.length * this.element.orders[1] + 3)),
      isTransposed: false,
    };
  }

  use(tensor: Tensor): void {
    this.add(tensor, 1);
  }

  private add(tensor: Tensor, sign: number): void {
    const { out, first, aim } = this;
    const { orders } = this.element;
    const skipped = this.hasDouble ? aim.terms * orders[0] * orders[1] : 0;
    measure(tensor, aim, sign);
    if (this.hasDouble && !this.isCoplanar) addMoments(tensor, doubles, aim.terms, orders[0], orders[1], out, first);
    if (this.hasSingle) addMoments(tensor, singles, aim.terms, orders[0], orders[1], out, first + skipped);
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
    line.columns = order;
    line.isTransposed = axis === 1;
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
      lagrangeTable(element, axis, fixed, line.down);
      lagrangeTable(element, other, varying, line.across);
      this.add(line, 1);
    }
  }
}
