/** Finds the body roughly: from the guess, and from discs where the echoes point, through ever shorter waves. */
import { largest } from "../numerics/arrays.ts";
import type { Point } from "../problem/types.ts";
import { type Course, descend, misfitIn, type Trial } from "./descent.ts";
import type { Scatterer } from "./echoes.ts";
import { locate } from "./locate.ts";
import { tracesOf, unexplainedShare } from "./noise.ts";
import { discStar, RADIUS, radiusAt, type Star, surveyMesh, withDegree } from "./star.ts";
import { lowViews, type View, type WholeView } from "./views.ts";

/** The curves from one start, which are in order, and have been through the first `stage` views. */
export interface Run {
  readonly trials: Trial[];
  stage: number;
  /** In the last of those views. */
  misfit: number;
}

interface Stage {
  readonly view: View;
  readonly reach: number;
}

/** Up to where a body spans some twelve of the shortest waves. */
const MOST_NODES = 320;
const MOST_PLACES = 3;
const RADII_PER_PLACE = 3;
/** A fit that leaves less than this unexplained ends the search. */
const CONVINCING = 0.03;

/** The greatest radial distance between the curves, in mean radii. */
function separation(first: Star, second: Star): number {
  const { positions, angles } = surveyMesh(first);
  const gaps = angles.map((_, node) => {
    const [x, y] = [positions[2 * node] - second[0], positions[2 * node + 1] - second[1]];
    return Math.hypot(x, y) - radiusAt(second, Math.atan2(y, x))[0];
  });
  return largest(gaps) / first[RADIUS];
}

function lastOf({ trials }: Run): Trial {
  return trials[trials.length - 1];
}

export class Search {
  private readonly scatterer: Scatterer;
  private readonly whole: WholeView;
  private readonly degree: number;
  private readonly stages: readonly Stage[];
  private readonly mostNodes: number;
  private readonly onStage: () => void;

  constructor(scatterer: Scatterer, whole: WholeView, degree: number, onStage: () => void) {
    const { band, compute } = scatterer;
    this.scatterer = scatterer;
    this.whole = whole;
    this.degree = degree;
    this.stages = [...lowViews(whole, band.top), { view: whole, reach: band.top / 2 }];
    this.mostNodes = Math.min(MOST_NODES, compute.largestSystem("double") / 2);
    this.onStage = onStage;
  }

  /** The best run through all the views. None if no disc can be solved for. */
  async run(): Promise<{ guess?: Trial; best?: Run }> {
    const guess = await this.tryDisc([0, 0], 1);
    const finished: Run[] = [];
    const begun: Run[] = [];
    const start = async (trial: Trial, stage: number): Promise<Run> =>
      this.advance({ trials: [trial], stage, misfit: Infinity }, stage + 1);
    const finish = async (run: Run): Promise<boolean> => {
      await this.advance(run, this.stages.length, finished);
      if (run.stage < this.stages.length) return false;
      finished.push(run);
      const { scene } = this.scatterer;
      return run.misfit < 0.9 && unexplainedShare(scene, await tracesOf(this.scatterer, lastOf(run).echoes)) < CONVINCING;
    };
    const choose = (): { guess?: Trial; best?: Run } => {
      const least = Math.min(...finished.map(({ misfit }) => misfit));
      return { guess, best: finished.find(({ misfit }) => misfit <= 1.01 * least) };
    };

    if (guess) {
      const run = await start(guess, 0);
      if (run.misfit > 0.7) begun.push(run);
      else if (await finish(run)) return choose();
    }
    for (const place of await locate(this.scatterer, this.whole, MOST_PLACES)) {
      for (const trial of await this.scanRadii(place)) {
        const run = await start(trial, 0);
        if (run.misfit > 0.7) begun.push(run);
        else if (await finish(run)) return choose();
      }
    }
    for (const run of begun.sort((a, b) => a.misfit - b.misfit).slice(0, finished.length > 0 ? 1 : 3))
      if (await finish(run)) break;
    return choose();
  }

  private async tryDisc(centre: Point, radius: number): Promise<Trial | undefined> {
    const star = discStar(centre, radius);
    const nodes = this.scatterer.nodesFor(star);
    if (nodes > this.mostNodes) return undefined;
    const echoes = await this.scatterer.echoes(star, nodes, false);
    return Number.isFinite(largest(echoes.values.entries)) ? { star, echoes } : undefined;
  }

  /** The discs about a place that fit the first view better than their neighbours in size, the best first. */
  private async scanRadii(centre: Point): Promise<Trial[]> {
    const { view, reach } = this.stages[0];
    const inner = reach * Math.max(1, this.scatterer.scene.slowness);
    const found: { trial: Trial; misfit: number }[] = [];
    for (let radius = Math.min(0.5, 0.15 / inner); radius * inner < 8; radius += Math.min(0.6 * radius, 0.5 / inner)) {
      const trial = await this.tryDisc(centre, radius);
      if (!trial) break;
      const misfit = misfitIn(view, trial.echoes);
      found.push({ trial, misfit });
      if (misfit > 3) break;
    }
    return found
      .filter(({ misfit }, at) => !(found[at - 1]?.misfit < misfit || found[at + 1]?.misfit < misfit))
      .sort((a, b) => a.misfit - b.misfit)
      .slice(0, RADII_PER_PLACE)
      .map(({ trial }) => trial);
  }

  /** Takes a run through the views before `end`. It stops early on a curve that one of `others` has been at. */
  private async advance(run: Run, end: number, others: readonly Run[] = []): Promise<Run> {
    const { scatterer, mostNodes } = this;
    while (run.stage < end) {
      let last = lastOf(run);
      const isRepeat = ({ trials }: Run): boolean => trials.some(({ star }) => separation(star, last.star) < 0.02);
      if (others.some(isRepeat)) break;
      const { view, reach } = this.stages[run.stage++];
      // Waves show little detail beyond the order 2ka.
      const star = withDegree(last.star, Math.min(this.degree, 4 + 2 * Math.ceil(reach * last.star[RADIUS])));
      if (last.echoes.derivatives.columns !== star.length * scatterer.scene.receivers.length)
        last = { star, echoes: await scatterer.echoes(star, scatterer.nodesFor(star), true) };
      const course: Course = { view, samples: 50, enough: 0.02, mostSteps: run.stage === 1 ? 14 : 8, mostNodes };
      const descent = await descend(scatterer, course, last);
      run.trials.push(...descent.steps);
      run.trials[run.trials.length - 1] = descent.last;
      run.misfit = descent.misfit;
      if (globalThis.process?.env.DEBUG) console.log("stage", run.stage, "/", this.stages.length, reach.toFixed(2), descent.steps.length, descent.misfit.toFixed(4), scatterer.nodesFor(descent.last.star), [...run.trials[0].star.slice(0,3), ...descent.last.star.slice(0,3)].map((x) => x.toFixed(2)).join(" "));
      this.onStage();
    }
    return run;
  }
}
