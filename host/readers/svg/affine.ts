/** Affine maps of the plane, and the images of loops under them. */
import type { Loop, Segment } from "../../../engine/problem/model.ts";
import type { Arc } from "../../../engine/problem/segments.ts";
import type { Point } from "../../../engine/problem/types.ts";

/** (x, y) to (a x + c y + e, b x + d y + f), in the order of SVG's `matrix`. */
export type Affine = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

export function translation(x: number, y: number): Affine {
  return [1, 0, 0, 1, x, y];
}

export function scaling(x: number, y: number): Affine {
  return [x, 0, 0, y, 0, 0];
}

export function turning(cosine: number, sine: number): Affine {
  return [cosine, sine, -sine, cosine, 0, 0];
}

function mapPoint([a, b, c, d, e, f]: Affine, [x, y]: Point): Point {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** The last is applied first. */
export function compose(...maps: readonly Affine[]): Affine {
  return maps.reduce((outer, [a, b, c, d, e, f]): Affine => {
    const linear: Affine = [outer[0], outer[1], outer[2], outer[3], 0, 0];
    return [...mapPoint(linear, [a, b]), ...mapPoint(linear, [c, d]), ...mapPoint(outer, [e, f])];
  }, IDENTITY);
}

export function isSingular([a, b, c, d]: Affine): boolean {
  return a * d === b * c;
}

/**
 * With w = exp(iθ), the image of the ellipse about its centre is p w + q w̄ for complex p and q. So its axes are
 * |p| ± |q|, the first along (arg p + arg q)/2, and θ moves by (arg p − arg q)/2. A reflection has |q| > |p|.
 */
function mapEllipse(map: Affine, { center, radii, rotation, start, sweep }: Arc): Omit<Arc, "type" | "from" | "to"> {
  const [a, b, c, d] = compose(map, turning(Math.cos(rotation), Math.sin(rotation)), scaling(...radii));
  const [forward, backward] = [Math.atan2(b - c, a + d), Math.atan2(b + c, a - d)];
  const major = (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
  // The determinant gives |p| − |q| without cancellation.
  const minor = (a / major) * d - (b / major) * c;
  return {
    center: mapPoint(map, center),
    radii: [major, Math.abs(minor)],
    rotation: (forward + backward) / 2,
    start: Math.sign(minor) * (start + (forward - backward) / 2),
    sweep: Math.sign(minor) * sweep,
  };
}

function mapSegment(map: Affine, segment: Segment): Segment {
  const [from, to] = [mapPoint(map, segment.from), mapPoint(map, segment.to)];
  if (segment.type === "line") return { type: "line", from, to };
  if (segment.type === "arc") return { type: "arc", from, to, ...mapEllipse(map, segment) };
  return {
    type: "cubic",
    from,
    controls: [mapPoint(map, segment.controls[0]), mapPoint(map, segment.controls[1])],
    to,
  };
}

export function mapLoop(map: Affine, { segments, closed }: Loop): Loop {
  return { segments: segments.map((segment) => mapSegment(map, segment)), closed };
}
