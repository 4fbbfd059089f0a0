/** What a kind of problem supplies so that its field can be drawn. */
import type { JobOptions } from "../../engine/backend.ts";
import { invalidInput } from "../../engine/errors.ts";
import type { Places } from "../../engine/problem/types.ts";
import { listNames } from "../../engine/problem/wording.ts";
import type { Diagnostics } from "../../engine/result.ts";
import type { Picture } from "../writers/picture/types.ts";
import type { SampleOptions } from "./types.ts";

export type Show = NonNullable<SampleOptions["show"]>;

export const MOST_FRAMES = 10_000;

export interface Subject extends Pick<Picture, "quantity" | "isLinear" | "isSigned" | "isWave" | "isBlankInside"> {
  readonly labels: readonly string[];
  readonly tolerance: number;
  /** Whether the field may be infinite at a source. */
  readonly isSingular?: boolean;
  /** Whether its nodal lines are drawn. */
  readonly hasNodes?: boolean;
  /** Whether all frames share one colour bar. */
  readonly isFilm?: boolean;
  caption(label: string): string;
  /** The size against which a frame's error is measured, unless its values are larger. */
  scale(frame: number): number;
  /** Of the waves in a frame, if they have just one. */
  wavelength?(frame: number): number;
  /** The pictured number, [frame][node]. */
  evaluate(places: Places, options: JobOptions): Promise<[values: Float64Array, Diagnostics]>;
}

/** The first of the choices is the default. */
export function choose<Choice extends Show>(wanted: Show | undefined, choices: readonly Choice[]): Choice {
  const chosen = choices.find((choice) => choice === (wanted ?? choice));
  if (!chosen) throw invalidInput("options.show", `this problem has no "${wanted}"; use ${listNames(choices, "or")}`);
  return chosen;
}
