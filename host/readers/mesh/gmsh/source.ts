import type { GmshModel } from "./model.ts";
import type { Values } from "./values.ts";

/** What the reader of a section works with. */
export interface Source {
  readonly model: GmshModel;
  readonly values: Values;
  /** For the numbers that are text in a binary file too. */
  readonly text: Values;
  /** Refuses to read the end of a binary section as data, which a false count would. */
  checkNotEnded(): void;
}

/** Reads from the line after `$Name` up to `$EndName`. */
export type Section = (source: Source) => void;
