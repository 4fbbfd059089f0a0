/** Holds as many strips as memory allows, and assembles the others again for each product. */
import type { Held, Request } from "../../engine/backend.ts";
import { placeTiles } from "../../engine/operator/strips.ts";
import type { Strip, Strips } from "../../engine/operator/types.ts";
import { Lease } from "./lifetime.ts";

function stripRange(strips: Strips, from: number, to: number, isReused: boolean): Strips {
  const heights = strips.heights.slice(from, to);
  const rows = heights.reduce((sum, height) => sum + height, 0);
  const { count, columns } = strips;
  return { count, rows, columns, heights, isReused, strip: (index) => strips.strip(from + index) };
}

/** An operator's data are far smaller than its entries, and are made once. A polar strip's are as large. */
function keepingOperators(strips: Strips): Strips {
  const kept: Strip[] = [];
  return {
    ...strips,
    strip(index) {
      const strip = kept[index] ?? strips.strip(index);
      if (strip.kind === "operator") kept[index] = strip;
      return strip;
    },
  };
}

/** The leading strips that have at most `room` entries together, to be stored, and then the others. Neither is empty. */
function splitStrips(strips: Strips, room: number): Strips[] {
  if (!strips.isReused) return [strips];
  const { count, columns, heights } = strips;
  let fitting = 0;
  for (let rows = 0; fitting < heights.length; fitting++) {
    rows += heights[fitting];
    if (count * rows * columns > room) break;
  }
  const others = keepingOperators(stripRange(strips, fitting, heights.length, false));
  return [stripRange(strips, 0, fitting, true), others].filter(({ rows }) => rows > 0);
}

/** Holds the parts, which lie one below the other, as one. */
async function holdParts(
  whole: Strips,
  parts: readonly Strips[],
  hold: (part: Strips) => Promise<Held>,
): Promise<Held> {
  const held: Held[] = [];
  const dispose = (): void => {
    for (const own of held) own.dispose();
  };
  try {
    for (const part of parts) held.push(await hold(part));
  } catch (error) {
    dispose();
    throw error;
  }
  if (held.length === 1) return held[0];
  return {
    async multiply(values, signal) {
      const products = new Float64Array(2 * whole.count * whole.rows);
      let top = 0;
      for (const [index, { count, rows }] of parts.entries()) {
        placeTiles([{ first: 0, count, top, rows }], await held[index].multiply(values, signal), whole, products);
        top += rows;
      }
      return products;
    },
    dispose,
  };
}

/** Takes what it stores from `room`, until it is disposed. */
export async function holdWithin(
  room: { bytes: number },
  entryBytes: number,
  strips: Strips,
  request: Request,
  hold: (part: Strips, request: Request) => Promise<Held>,
): Promise<Held> {
  const parts = splitStrips(strips, room.bytes / entryBytes);
  const bytes = parts[0]?.isReused ? entryBytes * strips.count * parts[0].rows * strips.columns : 0;
  room.bytes -= bytes;
  // Strips that are assembled for every product would report their progress over and over.
  const quiet = { ...request, onProgress: undefined };
  const holding = holdParts(strips, parts, (part) => hold(part, part.isReused === strips.isReused ? request : quiet));
  const held = await holding.catch((error: unknown) => {
    room.bytes += bytes;
    throw error;
  });
  const lease = new Lease(() => {
    room.bytes += bytes;
    held.dispose();
  });
  return {
    multiply: (values, signal = request.signal) => lease.use(() => held.multiply(values, signal)),
    dispose: () => lease.end(),
  };
}
