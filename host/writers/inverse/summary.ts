/** The tables of an inverse problem's summary. */
import type { InverseModel, InverseScatteringResult } from "../../../engine/inverse/types.ts";
import { type Column, counted, listFacts, omittedRows, type Summary, selectRows, tabulate } from "../summary.ts";
import { formatFixed, formatNumber } from "../text.ts";

export function summariseInverse(title: string, model: InverseModel, result: InverseScatteringResult): Summary {
  const { iterates, uncertainty, work } = result;
  const { cosines, sines } = iterates[iterates.length - 1];
  const length = (value: number): string => formatFixed(value, Math.min(uncertainty, cosines[0] / 100));
  const percent = (share: number): string => `${(100 * share).toPrecision(3)}%`;
  const steps: Column[] = [
    { heading: "step", cell: String },
    { heading: "misfit", cell: (row) => percent(iterates[row].misfit) },
    { heading: "centre", cell: (row) => `(${iterates[row].center.map(length).join(", ")})` },
    { heading: "mean radius", cell: (row) => length(iterates[row].cosines[0]) },
  ];
  const terms: Column[] = [
    { heading: "m", cell: String },
    { heading: "cos mt", cell: (row) => length(cosines[row]) },
    { heading: "sin mt", cell: (row) => (row > 0 ? length(sines[row]) : "") },
  ];
  const [stepRows, termRows] = [selectRows(iterates.length), [...cosines.keys()].slice(0, 13)];
  const omitted = [
    ...omittedRows(stepRows, iterates.length, "iterates"),
    ...omittedRows(termRows, cosines.length, "orders"),
  ];
  const sections = [
    tabulate("Iterates", steps, stepRows),
    tabulate("Radius about the last centre, at the angle t", terms, termRows),
    listFacts([
      ["Misfit", `${percent(result.misfit)} of the recordings, noise included`],
      ["Uncertainty", `${formatNumber(uncertainty, 2)} in the outline, at two standard deviations`],
    ]),
    omitted.length > 0 ? [`Not shown: ${omitted.join("; ")}. The JSON output holds everything.`] : [],
  ];
  const size = `${counted(work.frequencies, "system")} of up to ${counted(work.unknowns, "unknown")}`;
  return { title, tolerance: model.tolerance, sections, work: size };
}
