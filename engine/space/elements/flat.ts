/**
 * A constant on a flat polygon, whose integrals against every power of r have closed forms (after Wilton and others
 * 1984). With h the target's height, d its foot's distance inside a side, b² = d² + h² and s along the side:
 *
 *     ∫ rⁿ ds = ([s rⁿ] + n b² ∫ rⁿ⁻² ds)/(n + 1)        ∬ rⁿ = (Σ d ∫ rⁿ ds + n h² ∬ rⁿ⁻²)/(n + 2)
 */
import type { SpacePoint } from "../../problem/types.ts";
import { pointOn } from "../geometry/face.ts";
import type { Patch } from "../geometry/patch.ts";
import { between, cross, lengthOf, stretch, unit } from "../vectors.ts";
import { MOST_TERMS } from "./radial-series.ts";

/** For each side: its start, its direction, the direction out of the polygon, and its length. */
const SIDE_FIELDS = 10;
/** [n + 1]: ∬ rⁿ, from n = −1. */
const powers = /* @__PURE__ */ new Float64Array(MOST_TERMS + 1);
/** [corner]: the way to it from the target, and the distance. */
const rays = /* @__PURE__ */ new Float64Array(16);

/** Of the triangle with the first corner and two others (Van Oosterom and Strackee 1983). Positive from behind. */
function solidAngle(b: number, c: number): number {
  const volume =
    rays[0] * (rays[b + 1] * rays[c + 2] - rays[b + 2] * rays[c + 1]) +
    rays[1] * (rays[b + 2] * rays[c] - rays[b] * rays[c + 2]) +
    rays[2] * (rays[b] * rays[c + 1] - rays[b + 1] * rays[c]);
  const first = (rays[0] * rays[b] + rays[1] * rays[b + 1] + rays[2] * rays[b + 2]) * rays[c + 3];
  const second = (rays[0] * rays[c] + rays[1] * rays[c + 1] + rays[2] * rays[c + 2]) * rays[b + 3];
  const third = (rays[b] * rays[c] + rays[b + 1] * rays[c + 1] + rays[b + 2] * rays[c + 2]) * rays[3];
  return 2 * Math.atan2(volume, rays[3] * rays[b + 3] * rays[c + 3] + first + second + third);
}

export class Polygon {
  /** The mean square distance from its centroid. */
  readonly spread: number;
  private readonly sides: number[] = [];
  private readonly count: number;
  private readonly normal: SpacePoint;

  /** The patch must be flat. */
  constructor({ face, box }: Patch) {
    const corners = [
      pointOn(face, box[0], box[2]).position,
      pointOn(face, box[1], box[2]).position,
      pointOn(face, box[1], box[3]).position,
    ];
    if (!face.poles[3] || box[3] < 1) corners.push(pointOn(face, box[0], box[3]).position);
    this.count = corners.length;
    this.normal = unit(cross(between(corners[0], corners[1]), between(corners[0], corners[2])));
    let squares = 0;
    for (let at = 0; at < corners.length; at++) {
      const start = corners[at];
      const side = between(start, corners[(at + 1) % corners.length]);
      const length = lengthOf(side);
      const along = stretch(side, 1 / length);
      squares += length * length;
      const out = cross(along, this.normal);
      this.sides.push(start[0], start[1], start[2], along[0], along[1], along[2], out[0], out[1], out[2], length);
    }
    this.spread = squares / (corners.length === 3 ? 36 : 24);
  }

  /**
   * Writes ∬ rᵐ h/r³ at `double` and ∬ rᵐ/r at `single`, unless that is negative, for `terms` values of m. The double
   * layer's kernel has no term with m = 1, which is left out.
   */
  writeMoments(
    x: number,
    y: number,
    z: number,
    isCoplanar: boolean,
    terms: number,
    out: Float64Array,
    double: number,
    single: number,
  ): void {
    const { sides, count, normal } = this;
    for (let at = 0, from = 0; at < 4 * count; at += 4, from += SIDE_FIELDS) {
      rays[at] = sides[from] - x;
      rays[at + 1] = sides[from + 1] - y;
      rays[at + 2] = sides[from + 2] - z;
      rays[at + 3] = Math.sqrt(rays[at] * rays[at] + rays[at + 1] * rays[at + 1] + rays[at + 2] * rays[at + 2]);
    }
    const height = isCoplanar ? 0 : -(rays[0] * normal[0] + rays[1] * normal[1] + rays[2] * normal[2]);
    const angle = isCoplanar ? 0 : -solidAngle(4, 8) - (count > 3 ? solidAngle(8, 12) : 0);
    for (let at = 0; at < terms; at++) powers[at] = 0;
    for (let side = 0; side < count; side++) this.addSide(side, height, terms);
    powers[0] -= height * angle;
    for (let at = 1; at < terms; at++)
      powers[at] = (powers[at] + (at > 1 ? (at - 1) * height * height * powers[at - 2] : 0)) / (at + 1);
    for (let at = 0; single >= 0 && at < terms; at++) out[single + at] = powers[at];
    for (let at = 0; double >= 0 && at < terms; at++)
      out[double + at] = at > 1 ? height * powers[at - 2] : at === 0 ? angle : 0;
  }

  private addSide(side: number, height: number, terms: number): void {
    const { sides } = this;
    const at = 4 * side;
    const from = SIDE_FIELDS * side;
    const offset = rays[at] * sides[from + 6] + rays[at + 1] * sides[from + 7] + rays[at + 2] * sides[from + 8];
    const square = offset * offset + height * height;
    if (offset === 0) return;
    let start = rays[at] * sides[from + 3] + rays[at + 1] * sides[from + 4] + rays[at + 2] * sides[from + 5];
    let end = start + sides[from + 9];
    const near = rays[at + 3];
    const far = rays[side + 1 < this.count ? at + 7 : 3];
    // r + s cancels where s is negative, and is then b²/(r − s).
    let before = Math.log(
      (end < 0 ? square / (far - end) : far + end) / (start < 0 ? square / (near - start) : near + start),
    );
    let latest = end - start;
    powers[0] += offset * before;
    for (let power = 1; power < terms; power++) {
      powers[power] += offset * latest;
      start *= near;
      end *= far;
      const next = (end - start + power * square * before) / (power + 1);
      before = latest;
      latest = next;
    }
  }
}
