/** Gauss rules for a kernel that is nearly singular on a patch, which is halved until each piece is far enough away. */
import { type Complex, modulus } from "../../numerics/complex.ts";
import type { Pair } from "../geometry/face.ts";
import type { Patch } from "../geometry/patch.ts";

/** What the rules of some frequencies have to resolve. */
export class Demand {
  /** The natural logarithm of the best accuracy, negated. */
  readonly digits: number;
  /** Beyond this no kernel counts. */
  readonly reach: number;
  /** The fastest first; each reaches further than those before. */
  private readonly waves: { speed: number; digits: number; decay: number; reach: number }[] = [];

  constructor(kappas: readonly Complex[], digits: readonly number[]) {
    this.digits = Math.max(...digits);
    const all = kappas.map((kappa, at) => ({
      speed: modulus(kappa),
      digits: digits[at],
      decay: kappa.re,
      reach: (digits[at] + 3) / Math.abs(kappa.re),
    }));
    for (const wave of all.sort((a, b) => b.speed - a.speed)) {
      const isNew = !this.waves.some(({ reach, digits: own }) => reach >= wave.reach && own >= wave.digits);
      if (isNew && wave.speed > 0) this.waves.push(wave);
    }
    this.reach = Math.max(...all.map(({ reach }) => reach));
  }

  /** The degree of a polynomial that follows exp(−κr) over twice this length, at this distance. */
  waveDegree(half: number, gap: number): number {
    let degree = 0;
    for (const { speed, digits, decay } of this.waves) {
      const left = digits - decay * gap;
      // Where (e z/2n)^n = exp(−left).
      if (left > 0) degree = Math.max(degree, speed * half + left / Math.log(Math.E + left / (speed * half)) - 1);
    }
    return degree;
  }
}

/** A finer rule costs more than two halves. */
function highestOrder(digits: number, degree: number): number {
  return Math.ceil(2 + 0.45 * digits + degree / 2);
}

/** The degree in which a face's curvature shows at this accuracy. */
export function faceDegree({ face, box }: Patch, axis: number, digits: number): number {
  const terms = face.terms[axis];
  if (terms <= 3) return 2 * terms - 3;
  return 1 + ((terms - 2) * digits * Math.sqrt((box[2 * axis + 1] - box[2 * axis]) / 2)) / 40;
}

const SMALLEST_HALF = 1e-15;

/** A tree of patches, grown as it is needed. Each keeps whatever has been made for its rules. */
export class Piece<Made> {
  readonly patch: Patch;
  readonly degrees: Pair;
  private readonly made = new Map<number, Made>();
  private readonly halves: Piece<Made>[][] = [];

  constructor(patch: Patch, degrees: Pair) {
    this.patch = patch;
    this.degrees = degrees;
  }

  /** Gauss's rule errs like ρ^(−2 order), where ρ is that of the Bernstein ellipse through the singularity. */
  orderAlong(axis: number, gap: number, demand: Demand): number {
    const half = this.patch.halves[axis];
    const singular = demand.digits / Math.asinh(gap / half);
    const smooth = Math.max(faceDegree(this.patch, axis, demand.digits), demand.waveDegree(half, gap));
    return Math.ceil((Math.max(singular, smooth + 1) + 0.3 * Math.min(singular, smooth) + this.degrees[axis]) / 2);
  }

  /** Visits the rules for a target that is not on the patch. `round` may raise an order, so that targets share more. */
  visit(x: number, y: number, z: number, demand: Demand, rules: Rules<Made>): void {
    const gap = this.patch.gap(x, y, z);
    if (gap > demand.reach) return;
    const rows = this.orderAlong(0, gap, demand);
    const columns = this.orderAlong(1, gap, demand);
    const { halves } = this.patch;
    const splitsU = rows > highestOrder(demand.digits, this.degrees[0]);
    const splitsV = columns > highestOrder(demand.digits, this.degrees[1]);
    if (splitsU || splitsV) {
      if (Math.max(halves[0], halves[1]) < SMALLEST_HALF) return;
      const axis = splitsU && (!splitsV || halves[0] >= halves[1]) ? 0 : 1;
      this.halves[axis] ??= this.patch.cut(axis).map((half) => new Piece<Made>(half, this.degrees));
      for (const half of this.halves[axis]) half.visit(x, y, z, demand, rules);
      return;
    }
    const key = 1024 * rules.round(rows) + rules.round(columns);
    const made = this.made.get(key) ?? this.make(key, rules);
    rules.use(made);
  }

  private make(key: number, rules: Rules<Made>): Made {
    const made = rules.make(this.patch, [key >> 10, key % 1024]);
    this.made.set(key, made);
    return made;
  }
}

export interface Rules<Made> {
  round(order: number): number;
  make(patch: Patch, orders: Pair): Made;
  use(made: Made): void;
}
