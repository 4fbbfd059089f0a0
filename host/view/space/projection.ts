/** From space to a picture. */
import type { Point, SpacePoint } from "../../../engine/problem/types.ts";
import { along, between, cross, dot, lengthOf, stretch } from "../../../engine/space/vectors.ts";
import type { Box } from "../../writers/picture/types.ts";
import { AXES } from "../../writers/text.ts";
import type { Bounds, Camera, Slice } from "./types.ts";

/** Three unit vectors, the place that they start from, and where that is in the picture. */
export interface Projection {
  readonly right: SpacePoint;
  readonly up: SpacePoint;
  readonly towardsEye: SpacePoint;
  readonly centre: SpacePoint;
  readonly middle: Point;
  /** Pixels for each unit of length. */
  readonly scale: number;
}

/** For each axis, the angles from which a slice across it is seen well. */
const ANGLES = { x: [-32, 20], y: [-58, 20], z: [-62, 38] } as const;

export function usualCamera({ axis }: Slice): Required<Camera> {
  return { azimuth: ANGLES[axis][0], elevation: ANGLES[axis][1], zoom: 1, shift: [0, 0] };
}

/** The numbers of the axis across a slice, and of the two along it. */
export function axesOf({ axis }: Slice): [across: number, first: number, second: number] {
  const across = AXES.indexOf(axis);
  return [across, across === 0 ? 1 : 0, across === 2 ? 1 : 2];
}

/** From the two coordinates along a slice. */
export function onSlice(slice: Slice, own: readonly number[]): SpacePoint {
  const axes = axesOf(slice);
  const [x, y, z] = [0, 1, 2].map((axis) => [slice.at, ...own][axes.indexOf(axis)]);
  return [x, y, z];
}

function basisOf({ azimuth, elevation }: Required<Camera>): Pick<Projection, "right" | "up" | "towardsEye"> {
  const [turn, tilt] = [azimuth, elevation].map((degrees) => (Math.PI * degrees) / 180);
  const towardsEye: SpacePoint = [Math.cos(tilt) * Math.cos(turn), Math.cos(tilt) * Math.sin(turn), Math.sin(tilt)];
  const right: SpacePoint = [-Math.sin(turn), Math.cos(turn), 0];
  return { right, up: cross(towardsEye, right), towardsEye };
}

/** The bounds fill `room` as they are seen by `fitted`, so that the picture keeps its size while `camera` turns. */
export function createProjection(
  { min, max }: Bounds,
  room: Box,
  camera: Required<Camera>,
  fitted = camera,
): Projection {
  const [sides, { right, up }] = [between(min, max), basisOf(fitted)];
  const [width, height] = [0, 1].map((axis) => Math.max(1, room.max[axis] - room.min[axis]));
  const extent = ([x, y, z]: SpacePoint): number =>
    dot(sides, [Math.abs(x), Math.abs(y), Math.abs(z)]) || lengthOf(sides);
  const [x, y] = camera.shift.map((share) => share * Math.min(width, height));
  return {
    ...basisOf(camera),
    centre: along(stretch(min, 0.5), max, 0.5),
    middle: [room.min[0] + width / 2 + x, room.min[1] + height / 2 - y],
    scale: camera.zoom * Math.min(width / extent(right), height / extent(up)),
  };
}

/** The same, onto pixels that are this many times finer. */
export function refine(projection: Projection, factor: number): Projection {
  const { middle, scale } = projection;
  return { ...projection, middle: [factor * middle[0], factor * middle[1]], scale: factor * scale };
}

/** In pixels: rightwards, downwards, and towards the eye. */
export function project({ right, up, towardsEye, centre, middle, scale }: Projection, place: SpacePoint): SpacePoint {
  const offset = stretch(between(centre, place), scale);
  return [middle[0] + dot(offset, right), middle[1] - dot(offset, up), dot(offset, towardsEye)];
}
