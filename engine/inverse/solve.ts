/** `kind: "inverse-scattering"`, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { admitError } from "../unresolved.ts";
import { createBand } from "./band.ts";
import { Scatterer } from "./echoes.ts";
import { fairShare, unexplainedShare } from "./noise.ts";
import { sumOfSquares } from "./normal-equations.ts";
import { checkedTraces, misfitOf, type Polished, polish, type Step, stepsOf } from "./polish.ts";
import { readInverse } from "./read.ts";
import { createScene, cropScene, type Scene } from "./scene.ts";
import { Search } from "./search.ts";
import { outlineOf, RADIUS, type Star, withDegree } from "./star.ts";
import type { InverseModel, InverseScatteringIterate, InverseScatteringResult } from "./types.ts";
import { wholeView } from "./views.ts";

const OUTLINE_POINTS = 512;
const SPARE_ORDERS = 10;
const SEARCH_ACCURACY = 1e-2;
/** Of the mean radius. */
const ILL_DETERMINED = 0.3;

/** How many of the times come before the echoes sink into the noise. */
function loudLength({ data, times, receivers: { length } }: Scene): number {
  const energies = times.map((_, time) => sumOfSquares(data.subarray(time * length, (time + 1) * length)));
  const [peak, median] = [largest(energies), energies.toSorted()[times.length >> 1]];
  const quiet = Math.max(1e-3 * peak, Math.min(3 * median, 0.1 * peak));
  const loud = times[energies.findLastIndex((energy) => energy > quiet)];
  return loud > 0 ? times.findLastIndex((time) => time <= 1.15 * loud) + 1 : times.length;
}

/** Terms of a higher order, well past 2ka for the shortest waves, leave no trace in the echoes and stay 0. */
function visibleDegree({ band, scene }: Scatterer, star: Star): number {
  return SPARE_ORDERS + Math.ceil(2 * band.top * Math.max(1, scene.slowness) * star[RADIUS]);
}

/** In the problem's units. */
function placeStar({ guess, degree }: InverseModel, star: Star): Star {
  return withDegree(star, degree).map((value, at) => (guess.center[at] ?? 0) + guess.radius * value);
}

function iterateOf(model: InverseModel, { star, misfit }: Step): InverseScatteringIterate {
  const [x, y, radius, ...terms] = placeStar(model, star);
  const [cosines, sines] = [0, 1].map((part) => terms.filter((_, at) => at % 2 === part));
  return { center: [x, y], cosines: [radius, ...cosines], sines: [0, ...sines], misfit };
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}

/** Warns of whatever is wrong with the fit, and gives the error that this stands for; 0 if nothing is. */
function admitFit(
  compute: Compute,
  scene: Scene,
  polished: Polished,
  { star, misfit }: Step,
  unexplained: number,
): number {
  const spread = polished.uncertainty / star[RADIUS];
  const faults = [
    {
      code: "poor-fit",
      error: unexplained > fairShare(scene) ? unexplained : 0,
      message:
        `The misfit is ${percent(misfit)}, and about ${percent(unexplained)} of the echoes is left that is not noise. ` +
        'Check the material, the signal and the units, and that the data are the scattered field; or try another "guess" or a higher "degree".',
    },
    {
      code: "not-converged",
      error: polished.isSettled ? 0 : misfit,
      message: `The iteration stopped at a misfit of ${percent(misfit)} before it had settled; try another "guess" or "degree".`,
    },
    {
      code: "ill-determined",
      error: spread <= ILL_DETERMINED ? 0 : Math.min(1, spread || 1),
      message:
        `The recordings leave the outline uncertain by over ${percent(ILL_DETERMINED)} of its radius. ` +
        'It needs more receivers, a shorter pulse, less noise or a lower "degree".',
    },
  ].filter(({ error }) => error !== 0);
  for (const { code, message } of faults) compute.warn({ code, message });
  return largest(faults.map(({ error }) => error));
}

/** The steps from the guess to a rough body, fitted to the part of the recording in which echoes are heard. */
async function findRoughly(rough: Scatterer, scene: Scene, degree: number): Promise<Step[]> {
  const whole = await wholeView(rough);
  let stages = 0;
  const onStage = (): void => rough.compute.report((0.7 * ++stages) / (stages + 5), "searching");
  const { guess, best } = await new Search(rough, whole, degree, onStage).run();
  if (!best) {
    const causes = "spans too many wavelengths for the limit or for memory, or touches a receiver or the source";
    throw tooLarge("guess", `it ${causes}, and the echoes point to no other place; check the units`);
  }
  const isRestarted = guess?.star.some((value, at) => value !== best.trials[0].star[at]);
  return stepsOf(rough, [...(guess && isRestarted ? [guess] : []), ...best.trials], scene);
}

export async function solveInverse(
  problem: unknown,
  run: JobRunner,
  options: JobOptions,
): Promise<InverseScatteringResult> {
  const model = readInverse(problem);
  return run(options, async (compute) => {
    compute.report(0, "planning");
    const scene = createScene(model);
    // Whatever is too long for the last, finest band is refused before the search.
    createBand(scene, scene.aim / 9, 1.11);
    const loud = cropScene(scene, loudLength(scene));
    const rough = new Scatterer(compute, loud, createBand(loud, SEARCH_ACCURACY));
    const found = await findRoughly(rough, scene, model.degree);

    const start = found[found.length - 1];
    const degree = Math.min(model.degree, visibleDegree(rough, start.star));
    const polished = await polish(rough, scene, { ...start, star: withDegree(start.star, degree) }, () =>
      compute.report(0.85, "fitting"),
    );
    const steps = [...found, ...polished.steps];
    const { star } = steps[steps.length - 1];
    compute.report(0.9, "checking");
    const { traces, error, isRough } = await checkedTraces(rough, scene, star);
    const misfit = misfitOf(traces, scene.data);
    steps[steps.length - 1] = { star, misfit };
    const fitError = admitFit(compute, scene, polished, { star, misfit }, unexplainedShare(scene, traces));
    const reason = isRough
      ? "the signal is too rough for it, or does not start from rest"
      : "the echoes did not converge";
    const errorEstimate = Math.max(admitError(compute, error, model.tolerance, reason), fitError || 0);

    const width = scene.receivers.length;
    const scattered = new Float64Array(traces.length);
    traces.forEach((value, at) => {
      scattered[scene.order[Math.floor(at / width)] * width + (at % width)] = scene.peak * value;
    });
    compute.report(1, "done");
    return {
      kind: "inverse-scattering" as const,
      outline: { shape: [OUTLINE_POINTS, 2], data: outlineOf(placeStar(model, star), OUTLINE_POINTS) },
      uncertainty: model.guess.radius * polished.uncertainty,
      misfit,
      iterates: steps.map((step) => iterateOf(model, step)),
      scattered: { shape: [scene.times.length, width], data: scattered },
      errorEstimate,
      work: rough.work,
    };
  });
}
