/** Tells a problem in space from one in the plane, without loading any schema. */
import { isRecord } from "./wording.ts";

export const SPACE_SHAPES = ["sphere", "ellipsoid", "box", "surface", "mesh"] as const;

export function isSpaceShape(shape: unknown): boolean {
  return isRecord(shape) && SPACE_SHAPES.some((type) => type === shape.type);
}

function member(holder: unknown, key: string | number): unknown {
  return typeof holder === "object" && holder !== null ? Reflect.get(holder, key) : undefined;
}

/** By its first shape, or with none by whatever drives it, or its points. Its files have been read. */
export function isSpatial(problem: unknown): boolean {
  const [initial, incident] = [member(problem, "initial"), member(problem, "incident")];
  const shape = member(member(member(problem, "boundaries"), 0), "shape") ?? member(initial, "within");
  if (shape !== undefined) return isSpaceShape(shape);
  const source = member(member(member(problem, "sources"), 0), "at");
  const place = source ?? member(incident, "source") ?? member(incident, "direction") ?? member(initial, "center");
  return member(place ?? member(member(problem, "points"), 0), "length") === 3;
}
