/** The 256 colours of a film: the field's shades in order, and then those that its page needs most. */
import type { Colour } from "../picture/canvas.ts";

const COLOURS = 256;

export interface Palette {
  readonly colours: readonly Colour[];
  nearest(red: number, green: number, blue: number): number;
}

function squareDistance([red, green, blue]: Colour, other: Colour): number {
  return (red - other[0]) ** 2 + (green - other[1]) ** 2 + (blue - other[2]) ** 2;
}

function unpack(key: number): Colour {
  return [key >> 16, (key >> 8) & 255, key & 255];
}

/** `page` is RGB. Each new colour is the one whose pixels are, taken together, worst served so far. */
export function choosePalette(shades: readonly Colour[], page: Uint8ClampedArray): Palette {
  const counts = new Map<number, number>();
  for (let at = 0; at < page.length; at += 3) {
    const key = (page[at] << 16) | (page[at + 1] << 8) | page[at + 2];
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const wanted = Array.from(counts, ([key, count]) => ({ colour: unpack(key), count, distance: Infinity }));
  const colours: Colour[] = [];
  while (colours.length < COLOURS) {
    const next =
      shades[colours.length] ??
      wanted.reduce((worst, own) => (own.count * own.distance > worst.count * worst.distance ? own : worst)).colour;
    colours.push(next);
    for (const own of wanted) own.distance = Math.min(own.distance, squareDistance(own.colour, next));
  }

  const known = new Map<number, number>();
  return {
    colours,
    nearest(red, green, blue) {
      const key = (red << 16) | (green << 8) | blue;
      let index = known.get(key);
      if (index === undefined) {
        const distances = colours.map((colour) => squareDistance(colour, unpack(key)));
        index = distances.indexOf(Math.min(...distances));
        known.set(key, index);
      }
      return index;
    },
  };
}
