/** Plain words for whatever was thrown. */
import { getSystemErrorMap } from "node:util";
import { isRecord } from "../../engine/problem/wording.ts";

/** Such as "ENOENT", for an error of the operating system. */
export function codeOf(error: unknown): unknown {
  return isRecord(error) ? error.code : undefined;
}

/** A system error is given without its code, call and path, which may be that of a temporary file. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || error.message;
}
