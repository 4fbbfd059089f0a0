/** Which problems each of the two methods takes, and their bodies as polygons in the user's units. */
import type { DiffusionModel } from "../diffusion/types.ts";
import { type BromwichError, invalidInput } from "../errors.ts";
import type { BoundaryFunction, BoundaryModel, Segment, ShapeModel } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import { distanceBetween, nearestOn, type Polygon } from "./polygon.ts";

export interface Outline {
  readonly polygon: Polygon;
  /** Its number in the user's list. */
  readonly boundary: number;
  readonly reflects: boolean;
  readonly data?: BoundaryFunction;
  /** Whether the polygon only stands for a curved shape. */
  readonly isSampled: boolean;
}

type Method = "lightning" | "small-bodies";

const CURVE_SAMPLES = 512;

function outOfScope(method: Method, field: string, need: string): BromwichError {
  return invalidInput(field, `the method "${method}" ${need}; use method "auto".`);
}

function eachBoundary(
  method: Method,
  model: DiffusionModel,
  outlinesOf: (own: BoundaryModel, boundary: number, refuse: (part: string, need: string) => never) => Outline[],
): Outline[] {
  if (model.initial) throw outOfScope(method, "initial", "starts from point sources only");
  return model.boundaries.flatMap((own, boundary) => {
    const refuse = (part: string, need: string): never => {
      throw outOfScope(method, `boundaries[${boundary}].${part}`, need);
    };
    if (own.encloses) refuse("encloses", "works in the open plane, with no wall");
    if (own.shape.type === "outline" && own.shape.loops.some(({ closed }) => !closed))
      refuse("shape", "takes no open arcs");
    return outlinesOf(own, boundary, refuse);
  });
}

export function lightningOutlines(model: DiffusionModel): Outline[] {
  return eachBoundary("lightning", model, ({ shape, condition }, boundary, refuse) => {
    if (shape.type !== "outline" || shape.loops.some(({ segments }) => segments.some(({ type }) => type !== "line")))
      return refuse("shape", "takes only polygons");
    const polygons = shape.loops.map(({ segments }) => segments.map(({ from }) => from));
    if (polygons.some((own) => polygons.some((other) => other !== own && nearestOn(other, own[0]).distance < 0)))
      refuse("shape", "takes no polygons with holes");
    if (condition.type === "list" || condition.type === "penetrable")
      return refuse("condition", "takes one condition for a whole boundary");
    if (condition.signal) refuse("condition", "takes no data that vary in time");
    const reflects = condition.type === "robin";
    if (reflects && (condition.coefficient || condition.data))
      refuse("condition", "takes only absorbing, reflecting and Dirichlet boundaries");
    return polygons.map((polygon) => ({ polygon, boundary, reflects, data: condition.data, isSampled: false }));
  });
}

function onEllipse(
  { center, radii, rotation }: { center: Point; radii: Point; rotation: number },
  angle: number,
): Point {
  const [x, y] = [radii[0] * Math.cos(angle), radii[1] * Math.sin(angle)];
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  return [center[0] + cosine * x - sine * y, center[1] + sine * x + cosine * y];
}

function sampled(position: (fraction: number) => Point): Point[] {
  return Array.from({ length: CURVE_SAMPLES }, (_, at) => position(at / CURVE_SAMPLES));
}

function segmentPoints(segment: Segment): Point[] {
  if (segment.type === "line") return [segment.from];
  if (segment.type === "arc") return sampled((t) => onEllipse(segment, segment.start + t * segment.sweep));
  const { from, controls, to } = segment;
  const along = (t: number, axis: number): number =>
    (1 - t) ** 2 * ((1 - t) * from[axis] + 3 * t * controls[0][axis]) +
    t ** 2 * (3 * (1 - t) * controls[1][axis] + t * to[axis]);
  return sampled((t) => [along(t, 0), along(t, 1)]);
}

function shapePoints(shape: ShapeModel): Point[] {
  if (shape.type === "ellipse") return sampled((t) => onEllipse(shape, 2 * Math.PI * t));
  if (shape.type === "outline") return shape.loops[0].segments.flatMap(segmentPoints);
  return sampled((t) => shape.position(shape.range[0] + t * (shape.range[1] - shape.range[0])));
}

export function smallBodyOutlines(model: DiffusionModel): Outline[] {
  return eachBoundary("small-bodies", model, ({ shape, condition }, boundary, refuse) => {
    if (condition.type !== "dirichlet" || condition.data || condition.signal)
      refuse("condition", "takes only absorbing bodies");
    if (shape.type === "outline" && shape.loops.length > 1) refuse("shape", "takes one loop for each body");
    const polygon = shapePoints(shape);
    if (shape.type === "curve") {
      const extent = Math.max(...polygon.map((point) => distanceBetween(point, polygon[0])));
      if (distanceBetween(shape.position(shape.range[1]), polygon[0]) > 1e-6 * extent)
        refuse("shape", "takes no open arcs");
    }
    const isSampled = shape.type !== "outline" || polygon.length > shape.loops[0].segments.length;
    return [{ polygon, boundary, reflects: false, isSampled }];
  });
}
