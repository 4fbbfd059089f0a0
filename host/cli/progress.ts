/** A progress bar that is drawn only on a terminal, and leaves no trace. */
import type { Progress } from "../../engine/result.ts";

const LONGEST_BAR = 30;
const ERASE_LINE = "\r\x1b[K";

export async function withProgress<Value>(
  stream: NodeJS.WriteStream,
  action: (onProgress?: (progress: Progress) => void) => Promise<Value>,
): Promise<Value> {
  if (!stream.isTTY || process.env.TERM === "dumb") return action();
  let shown = "";
  const draw = ({ fraction, stage }: Progress): void => {
    const bar = "#".repeat(Math.round(LONGEST_BAR * fraction)).padEnd(LONGEST_BAR, "-");
    // A line that wrapped could not be erased.
    const line = `${String(Math.floor(100 * fraction)).padStart(3)}% [${bar}] ${stage}`.slice(
      0,
      (stream.columns || 80) - 1,
    );
    if (line !== shown) stream.write(ERASE_LINE + line);
    shown = line;
  };
  try {
    return await action(draw);
  } finally {
    stream.write(ERASE_LINE);
  }
}
