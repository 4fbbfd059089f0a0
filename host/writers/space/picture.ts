import { invalidInput } from "../../../engine/errors.ts";

export function refusePicture(): never {
  throw invalidInput("--png", "a problem in space has no picture");
}
