import { invalidInput } from "../../../engine/errors.ts";
import { readInverse } from "../../../engine/inverse/read.ts";
import type { InverseScatteringProblem, InverseScatteringResult } from "../../../engine/inverse/types.ts";
import type { Series } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { PICTURE_FLAGS } from "../request.ts";
import { titleOf } from "../text.ts";
import { sketchInverse } from "./picture.ts";
import { summariseInverse } from "./summary.ts";

/** A list of points, which another problem can take as a shape. */
function tabulateOutline({ outline: { shape, data } }: InverseScatteringResult): Series {
  const columns = ["x", "y"].map((name, axis) => ({ name, value: (row: number) => data[2 * row + axis] }));
  return { length: shape[0], columns };
}

export function presentInverse(problem: InverseScatteringProblem): Presenter<InverseScatteringResult> {
  const model = readInverse(problem);
  const title = titleOf(problem) ?? "A body from its echoes";
  return {
    summarise: (result) => summariseInverse(title, model, result),
    tabulate: tabulateOutline,
    planPicture(request) {
      const stray = PICTURE_FLAGS.find((flag) => request[flag] !== undefined);
      if (stray) throw invalidInput(`--${stray}`, "an inverse-scattering problem has only one picture; leave it out");
      return async (result) => ({ picture: sketchInverse(title, model, result), warnings: [] });
    },
  };
}
