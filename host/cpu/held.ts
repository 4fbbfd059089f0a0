/** Spreads strips over the workers, and gathers their products. */
import type { Held, Request } from "../../engine/backend.ts";
import { ranges } from "../../engine/operator/batch.ts";
import { activeMatrices, placeTiles, sliceStrip, type Tile } from "../../engine/operator/strips.ts";
import type { SparseMap, Strip, Strips } from "../../engine/operator/types.ts";
import { createPacer } from "../pacing.ts";
import type { Pool, Seat } from "./pool.ts";
import type { Piece } from "./strips.ts";

/** Fewer entries than this are not worth another worker's messages. */
const FEWEST_ENTRIES = 2 ** 14;
/** The busiest worker may have this much more than the average. */
const IMBALANCE = 1.1;

/** The maps of the last polar strip that each worker got. It keeps them, so shared maps are sent once. */
const knownMaps = new WeakMap<Seat, readonly SparseMap[]>();

/** Sends a tile somewhere. The function makes its message for the worker that takes it. */
type Sender = (tile: Tile, pieceFor: (seat: Seat) => Piece) => Promise<unknown>;

function workersFor(pool: Pool, { count, rows, columns }: Strips): number {
  return Math.max(1, Math.min(pool.size, Math.floor((count * rows * columns) / FEWEST_ENTRIES)));
}

/** Into how few pieces each strip can be cut, so that the workers get about as many each. */
function piecesFor(strips: number, workers: number): number {
  let pieces = 1;
  while (Math.ceil((strips * pieces) / workers) * workers > IMBALANCE * strips * pieces) pieces++;
  return pieces;
}

/** By matrices if there are enough, since each piece of a matrix needs its table. Tops count from the strip's. */
function cut({ kind, count, rows }: Strip, pieces: number): Tile[] {
  const byRows = kind === "operator" && count % pieces !== 0 && count < 4 * pieces;
  if (byRows)
    return ranges(rows, Math.ceil(rows / pieces)).map(([top, end]) => ({ first: 0, count, top, rows: end - top }));
  return ranges(count, Math.ceil(count / pieces)).map(([first, end]) => ({ first, count: end - first, top: 0, rows }));
}

function pieceOf(whole: Strip, { first, count, top, rows }: Tile, seat: Seat): Piece {
  const strip = sliceStrip(whole, first, first + count);
  if (strip.kind === "operator") return { strip, top, rows, maps: [] };
  const known = knownMaps.get(seat);
  knownMaps.set(seat, strip.maps);
  const maps = strip.maps.map((map, at) => (map === known?.[at] ? undefined : map));
  return { strip: { ...strip, maps: [] }, top, rows, maps };
}

/** Makes the strips in turn, at most one ahead of those that the workers have. */
async function sendStrips(
  strips: Strips,
  workers: number,
  control: Omit<Request, "precision">,
  send: Sender,
): Promise<void> {
  const { heights } = strips;
  const pieces = piecesFor(heights.length, workers);
  const pace = createPacer();
  const pending = new Set<Promise<void>>();
  let done = 0;
  for (let index = 0, top = 0; index < heights.length; top += heights[index++]) {
    if (heights[index] === 0) continue;
    while (pending.size > workers) await Promise.race(pending);
    await pace();
    control.signal?.throwIfAborted();
    const strip = strips.strip(index);
    for (const tile of cut(strip, pieces)) {
      const sending = send({ ...tile, top: top + tile.top }, (seat) => pieceOf(strip, tile, seat)).then(() => {
        done += tile.count * tile.rows;
        control.onProgress?.(done / (strips.count * strips.rows));
        pending.delete(sending);
      });
      // A failure stays pending, and is heard at the next wait.
      sending.catch(() => undefined);
      pending.add(sending);
    }
  }
  await Promise.all(pending);
}

/** Each product assembles the strips again, in whichever workers are free. */
export function streamStrips(pool: Pool, strips: Strips, { precision, onProgress }: Request): Held {
  const wide = precision === "double";
  const { count, rows, columns } = strips;
  return {
    async multiply(all, signal) {
      const products = new Float64Array(2 * count * rows);
      if (activeMatrices(all, columns).length === 0) return products;
      await sendStrips(strips, workersFor(pool, strips), { signal, onProgress }, async (tile, pieceFor) => {
        const own = await pool.run((seat) => {
          const values = all.slice(2 * tile.first * columns, 2 * (tile.first + tile.count) * columns);
          return { task: { type: "stream", wide, piece: pieceFor(seat), values }, transfer: [values] };
        }, signal);
        placeTiles([tile], own, strips, products);
      });
      return products;
    },
    dispose: () => undefined,
  };
}

/** Every worker gets an equal share, whichever is free first, since a product lasts as long as the largest. */
export async function storeStrips(pool: Pool, strips: Strips, request: Request, key: number): Promise<Held> {
  const wide = request.precision === "double";
  const shares = pool.takeSeats(workersFor(pool, strips)).map((seat) => ({ seat, load: 0, tiles: [] as Tile[] }));
  // A worker takes its tasks in order, so nothing is stored after this.
  const dispose = (): void => {
    for (const { seat } of shares) pool.release(key, seat);
  };
  const send: Sender = (tile, pieceFor) => {
    const share = shares.reduce((least, other) => (other.load < least.load ? other : least));
    share.load += tile.count * tile.rows;
    share.tiles.push(tile);
    return pool.run(
      (seat) => ({ task: { type: "hold", key, wide, first: tile.first, piece: pieceFor(seat) }, transfer: [] }),
      request.signal,
      share.seat,
    );
  };
  await sendStrips(strips, shares.length, request, send).catch((error: unknown) => {
    dispose();
    throw error;
  });
  return {
    async multiply(all, signal) {
      const products = new Float64Array(2 * strips.count * strips.rows);
      const gathered = shares.map(async ({ seat, tiles }) => {
        if (tiles.length === 0) return;
        const values = all.slice();
        const own = await pool.run(() => ({ task: { type: "apply", key, values }, transfer: [values] }), signal, seat);
        placeTiles(tiles, own, strips, products);
      });
      await Promise.all(gathered);
      return products;
    },
    dispose,
  };
}
