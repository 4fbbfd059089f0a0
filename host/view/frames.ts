/** Evaluates a result on a lattice, and turns its values into places on a colour bar. */

import { invalidInput } from "../../engine/errors.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { isSpatial } from "../../engine/problem/dimension.ts";
import { createPacer } from "../pacing.ts";
import { readOwnFiles } from "../result-of.ts";
import type { Problem, Result } from "../solver.ts";
import { type ColourScale, chooseColourScale } from "../writers/picture/colour-scale.ts";
import { extremesOf, trimmedExtremes, upright } from "../writers/picture/sampling.ts";
import type { Box } from "../writers/picture/types.ts";
import { barOf, errorShown, filmPeak, gridFor, isAliased, planSheets } from "./sheets.ts";
import type { Show, Subject } from "./subject.ts";
import type { ColourBar, Frame, Frames, SampleOptions, Scene } from "./types.ts";

const LOADERS = {
  diffusion: async () => (await import("./kinds/diffusion.ts")).viewDiffusion,
  laplace: async () => (await import("./kinds/laplace.ts")).viewLaplace,
  helmholtz: async () => (await import("./kinds/helmholtz.ts")).viewHelmholtz,
  wave: async () => (await import("./kinds/wave.ts")).viewWave,
  "inverse-scattering": async () => (await import("./kinds/inverse.ts")).viewInverse,
  "conformal-map": async () => (await import("./kinds/conformal.ts")).viewConformal,
  eigenmodes: async () => (await import("./kinds/eigenmodes.ts")).viewEigenmodes,
  "laplace-inversion": async () => (await import("./kinds/inversion.ts")).viewInversion,
  volterra: async () => (await import("./kinds/volterra.ts")).viewVolterra,
  loudspeaker: async () => (await import("./kinds/loudspeaker.ts")).viewLoudspeaker,
  interface: async () => (await import("./kinds/interface.ts")).viewInterface,
};

const USUAL_NODES = 24_000;

async function sampleSubject(subject: Subject, options: SampleOptions & { box: Box }): Promise<Frames> {
  const { box, nodes = USUAL_NODES, signal, onProgress } = options;
  const { labels } = subject;
  const grid = gridFor(subject, box, nodes);
  const [columns, rows] = grid.size;
  const [all, { errorEstimate, warnings }] = await subject.evaluate({ grid }, { signal, onProgress });
  const error = errorShown(subject, errorEstimate);
  const valuesAt = (frame: number): Float64Array => all.subarray(frame * columns * rows, (frame + 1) * columns * rows);
  const peak = subject.isFilm ? filmPeak(labels.length, valuesAt) : undefined;

  function colour(values: Float64Array, frame: number): { scale: ColourScale; bar: ColourBar } {
    const own = subject.isSingular ? trimmedExtremes : extremesOf;
    const { least, greatest } = peak === undefined ? own(values) : { least: -peak, greatest: peak };
    const noise = error * largest([subject.scale(frame), least, greatest]);
    const scale = chooseColourScale({ ...subject, noise, samples: { columns, rows, values, least, greatest } });
    return { scale, bar: barOf(scale, noise, !subject.isWave) };
  }

  const sheetOf = planSheets(subject, grid);
  const pace = createPacer();
  const list: Frame[] = [];
  let colours: ReturnType<typeof colour> | undefined;
  for (const [frame, label] of labels.entries()) {
    await pace();
    signal?.throwIfAborted();
    const values = upright(valuesAt(frame), grid.size);
    if (!colours || !subject.isFilm) colours = colour(values, frame);
    const remark = isAliased(subject, grid, frame) ? "aliased: zoom in" : colours.scale.remark;
    list.push({ caption: subject.caption(label) + (remark ? ` (${remark})` : ""), sheet: sheetOf(values, colours) });
  }
  return { labels, list, errorEstimate, warnings };
}

export async function buildFrames(problem: Problem, result: Result, options: SampleOptions): Promise<Frames> {
  const own = await readOwnFiles(problem, result);
  const outline = async (): Promise<Scene> => (await import("./scene.ts")).buildScene(own);
  const scenery = isSpatial(own) ? (await outline()).scenery : undefined;
  const stray = (scenery ? (["box"] as const) : (["slice", "surface"] as const)).find(
    (name) => options[name] !== undefined,
  );
  if (stray) throw invalidInput(`options.${stray}`, `applies only to a problem in ${scenery ? "the plane" : "space"}`);
  if (scenery) return (await import("./space/frames.ts")).buildSpaceFrames(own, result, scenery, options);
  const view = (await LOADERS[own.kind]()) as (problem: Problem, result: Result, show?: Show) => Subject | Frames;
  const subject = view(own, result, options.show);
  return "list" in subject
    ? subject
    : sampleSubject(subject, { ...options, box: options.box ?? (await outline()).box });
}
