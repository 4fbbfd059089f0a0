/** The flags that choose what is pictured. */
import { invalidInput } from "../../engine/errors.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { listNames } from "../../engine/problem/wording.ts";
import type { Camera, Slice } from "../view/space/types.ts";
import type { Quantity, SurfaceQuantity } from "./quantities.ts";

export const PICTURE_FLAGS = ["time", "wavenumber", "show"] as const;

export const SPACE_FLAGS = ["slice", "surface", "camera"] as const;

export type VtkFormat = "vtp" | "vti";
export type FilmFormat = "apng" | "gif";

export interface PictureRequest {
  readonly time?: number;
  readonly wavenumber?: number;
  readonly show?: Quantity;
  readonly slice?: Slice | "none";
  readonly surface?: SurfaceQuantity;
  readonly camera?: Camera;
}

/** Refuses what a kind does not have. `selector` is the flag that picks one of its solutions, if it has several. */
export function checkRequest(
  request: PictureRequest,
  kind: string,
  quantities: readonly Quantity[],
  selector?: "time" | "wavenumber",
): void {
  const stray = PICTURE_FLAGS.find((flag) => flag !== "show" && flag !== selector && request[flag] !== undefined);
  if (stray)
    throw invalidInput(`--${stray}`, `a ${kind} problem has no ${stray}s${selector ? `; use --${selector}` : ""}`);
  if (request.show && !quantities.includes(request.show)) {
    throw invalidInput("--show", `a ${kind} problem has no "${request.show}"; use ${listNames(quantities, "or")}`);
  }
}

/** The index of the value nearest to the one wanted, or else of the greatest. */
export function nearestIndex(values: Float64Array, wanted = Infinity): number {
  // Far past the last value, every difference would round to the same number.
  const target = Math.min(wanted, largest(values));
  return values.reduce(
    (best, value, at) => (Math.abs(value - target) < Math.abs(values[best] - target) ? at : best),
    0,
  );
}
