import type { EigenmodesProblem, EigenmodesResult } from "../../../engine/eigenmodes/types.ts";
import { modeLabels, PICTURE_TOLERANCE } from "../../writers/eigenmodes/labels.ts";
import { choose, type Show, type Subject } from "../subject.ts";
import type { Frames } from "../types.ts";

export function viewEigenmodes(problem: EigenmodesProblem, result: EigenmodesResult, show?: Show): Subject | Frames {
  choose(show, ["field"]);
  const { eigenvalues, errorEstimate, warnings } = result;
  if (eigenvalues.data.length === 0)
    return { labels: ["none"], list: [{ caption: "The interval holds no eigenvalue" }], errorEstimate, warnings };
  const tolerance = Math.max(PICTURE_TOLERANCE, problem.tolerance ?? 0);
  return {
    labels: modeLabels(result).map((label, mode) => `${mode + 1}: λ = ${label}`),
    tolerance,
    quantity: "u",
    isLinear: true,
    isSigned: true,
    isWave: true,
    hasNodes: true,
    caption: (label) => `Mode ${label}`,
    scale: () => 0,
    wavelength: (mode) => (2 * Math.PI) / Math.sqrt(eigenvalues.data[mode]),
    async evaluate(places, options) {
      const found = await result.evaluate({ ...places, tolerance }, options);
      return [found.field.data, found];
    },
  };
}
