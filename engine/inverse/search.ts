/** Finds the body roughly: from the guess, and from discs where the echoes point, through ever shorter waves. */
import { largest } from "../numerics/arrays.ts";
import { type Course, descend, type Trial } from "./descent.ts";
import { likelyDiscs } from "./discs.ts";
import type { Scatterer } from "./echoes.ts";
import { fairShare, tracesOf, unexplainedShare } from "./noise.ts";
import { discStar, RADIUS, radiusAt, type Star, surveyMesh, withDegree } from "./star.ts";
import type { Disc } from "./types.ts";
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

/** Enough for a boundary of some 30 of the pulse's main wavelengths. */
const MOST_NODES = 320;
/** A fit that leaves less than this unexplained ends the search. After a fair one, only a few more starts are tried. */
const CONVINCING = 0.008;
const MOST_STARTS = 12;
const FEW_STARTS = 3;
/** A start with less misfit in the first view is followed at once. Of the others, only the best few are. */
const PROMISING = 0.4;
const MOST_RESERVES = 4;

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

function hasPassed({ trials }: Run, star: Star): boolean {
  return trials.some((trial) => separation(trial.star, star) < 0.03);
}

export class Search {
  private readonly scatterer: Scatterer;
  private readonly whole: WholeView;
  private readonly degree: number;
  private readonly stages: readonly Stage[];
  private readonly mostNodes: number;
  private readonly onStage: () => void;
  private readonly finished: Run[] = [];
  private readonly reserves: Run[] = [];
  /** The least that a finished run leaves. */
  private unexplained = Infinity;

  constructor(scatterer: Scatterer, whole: WholeView, degree: number, onStage: () => void) {
    const { band, compute } = scatterer;
    this.scatterer = scatterer;
    this.whole = whole;
    this.degree = degree;
    this.stages = [...lowViews(whole, band.top), { view: whole, reach: band.top / 2 }];
    this.mostNodes = Math.min(MOST_NODES, compute.largestSystem("double") / 2);
    this.onStage = onStage;
  }

  /** The best run through all the views; none if no disc can be solved for. Near ties go to the earlier start. */
  async run(): Promise<{ guess?: Trial; best?: Run }> {
    const fair = fairShare(this.scatterer.scene);
    const guess = await this.tryDisc({ center: [0, 0], radius: 1 });
    if (guess) await this.start(guess);
    if (this.unexplained > CONVINCING) {
      const { reach } = this.stages[Math.min(1, this.stages.length - 1)];
      const wanted = { reach, mostNodes: this.mostNodes, count: MOST_STARTS };
      for (const [index, disc] of (await likelyDiscs(this.scatterer, this.whole, wanted)).entries()) {
        if (this.unexplained <= (index < FEW_STARTS ? CONVINCING : fair)) break;
        const trial = await this.tryDisc(disc);
        if (trial) await this.start(trial);
      }
    }
    for (const run of this.reserves.sort((a, b) => a.misfit - b.misfit).slice(0, MOST_RESERVES))
      if (this.unexplained > fair) await this.finish(run);
    const least = Math.min(...this.finished.map(({ misfit }) => misfit));
    return { guess, best: this.finished.find(({ misfit }) => misfit <= 1.01 * least) };
  }

  private async start(trial: Trial): Promise<void> {
    const run = { trials: [trial], stage: 0, misfit: Infinity };
    await this.advance(run);
    if (run.misfit < PROMISING) await this.finish(run);
    else if (!this.reserves.some((other) => hasPassed(other, lastOf(run).star))) this.reserves.push(run);
  }

  /** A run is dropped on a curve that a finished one has been at. */
  private async finish(run: Run): Promise<void> {
    while (run.stage < this.stages.length) {
      if (this.finished.some((other) => hasPassed(other, lastOf(run).star))) return;
      await this.advance(run);
    }
    this.finished.push(run);
    const traces = await tracesOf(this.scatterer, lastOf(run).echoes);
    this.unexplained = Math.min(this.unexplained, unexplainedShare(this.scatterer.scene, traces));
  }

  private async tryDisc({ center, radius }: Disc): Promise<Trial | undefined> {
    const star = discStar(center, radius);
    const nodes = this.scatterer.nodesFor(star);
    if (nodes > this.mostNodes) return undefined;
    const echoes = await this.scatterer.echoes(star, nodes, false);
    return Number.isFinite(largest(echoes.values.entries)) ? { star, echoes } : undefined;
  }

  /** Takes a run through its next view. */
  private async advance(run: Run): Promise<void> {
    const { scatterer, mostNodes } = this;
    const { view, reach } = this.stages[run.stage++];
    let last = lastOf(run);
    // Waves show little detail beyond the order 2ka.
    const star = withDegree(last.star, Math.min(this.degree, 4 + 2 * Math.ceil(reach * last.star[RADIUS])));
    if (last.echoes.derivatives.columns !== star.length * scatterer.scene.receivers.length)
      last = { star, echoes: await scatterer.echoes(star, Math.min(mostNodes, scatterer.nodesFor(star)), true) };
    const course: Course = { view, samples: 50, enough: 0.02, mostSteps: run.stage === 1 ? 14 : 8, mostNodes };
    const descent = await descend(scatterer, course, last);
    run.trials.push(...descent.steps);
    run.trials[run.trials.length - 1] = descent.last;
    run.misfit = descent.misfit;
    this.onStage();
  }
}
