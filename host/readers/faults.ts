/** Faults in a shape file. Each layer puts what it knows in front: the field, the file, the line. */
import { BromwichError } from "../../engine/errors.ts";
import { formatCount } from "../../engine/problem/wording.ts";

export function malformed(message: string): BromwichError {
  return new BromwichError("invalid-input", message);
}

/** `subject` ends with its verb: "the lines are". */
export function checkLimit(count: number, limit: number, subject: string): void {
  if (count > limit) throw new BromwichError("too-large", `${subject} over the limit of ${formatCount(limit)}`);
}

/** Runs `work`, and starts the message of any fault with `place`, which is found only then. */
export function locating<Result>(place: () => string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof BromwichError ? new BromwichError(error.code, `${place()}: ${error.message}`) : error;
  }
}
