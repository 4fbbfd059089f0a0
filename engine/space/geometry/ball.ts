import type { SpacePoint } from "../../problem/types.ts";
import type { Solid } from "../model.ts";
import { lengthOf } from "../vectors.ts";
import { type Frame, toRegion } from "./frame.ts";

export interface Ball {
  readonly center: SpacePoint;
  readonly radius: number;
}

/** In the frame's units, or else the user's. Absent unless the shape is a sphere. */
export function ballOf(shape: Solid, frame: Frame = { origin: [0, 0, 0], unit: 1 }): Ball | undefined {
  if (shape.type !== "ellipsoid") return undefined;
  const [radius, ...others] = shape.axes.map(lengthOf);
  if (others.some((own) => Math.abs(own - radius) > 1e-14 * radius)) return undefined;
  return { center: toRegion(frame, shape.center), radius: radius / frame.unit };
}
