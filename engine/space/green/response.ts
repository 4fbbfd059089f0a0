/** Solves on finer and finer discretisations, until the outputs that are asked for stop changing. */
import type { Compute } from "../../backend.ts";
import { largest, plus } from "../../numerics/arrays.ts";
import type { Location } from "../geometry/domain.ts";
import type { Basis } from "./basis.ts";
import { defectsOf } from "./defect.ts";
import type { Setting, Task } from "./drive.ts";
import { type Level, solveLevel } from "./system.ts";

/** Where the field is wanted. Refinement favours the parts of the boundary near these places. */
export interface Focus {
  readonly places: readonly Location[];
  readonly hasGradient?: boolean;
}

/** One discretisation, and the way to a finer one. */
export interface Rung {
  readonly basis: Basis;
  assess(level: Level, focus: Focus): Assessment;
}

export interface Assessment {
  /** For each case, a floor on the error from the solution's own tails; and a factor on the change since the last level. */
  readonly doubts: Float64Array;
  readonly caution: number;
  /** Absent if it would cost too much. */
  next(): Rung | undefined;
}

/** What may be wrong with an output. */
export interface Uncertainty {
  /** Shaped like its values: their change from the level before. */
  readonly errors: Float64Array;
  /** For each case, in the field: what the iteration and rounding leave; and a floor on the discretisation's error. */
  readonly noise: Float64Array;
  readonly doubts: Float64Array;
}

export interface Output {
  /** Complex [case][…]. */
  measure(level: Level): Promise<Float64Array>;
  /** The error over what is allowed. */
  judge(values: Float64Array, uncertainty: Uncertainty): number;
}

interface Inquiry {
  readonly focus: Focus;
  readonly outputs: readonly Output[];
  onProgress?(fraction: number): void;
}

export interface Reading {
  readonly level: Level;
  /** For each output. */
  readonly values: readonly Float64Array[];
  /** Over what is allowed. */
  readonly error: number;
  /** Why that is above 1, unless rounding is the cause. */
  readonly shortfall?: string;
}

interface Step {
  readonly rung: Rung;
  readonly level: Level;
  readonly depth: number;
  readonly before?: Level;
}

/** Each way gives its first rung, if it suits. A later way is tried once the one before has run out. */
export type Way = () => Rung | undefined;

const TOO_COSTLY = "a finer discretisation would take too much time or memory";
const STALLED = "a frequency is at or near a resonance of the region";
/** Where noise takes this much of what is allowed, refinement ends once it has come near the noise. */
const HOPELESS = 0.8;
/** Over the outputs' size. */
const ROUNDING = 2e-13;

export class Response {
  /** How many systems were solved, and the largest. */
  solves = 0;
  unknowns = 0;
  private readonly setting: Setting;
  readonly task: Task;
  private readonly ways: Way[];
  /** The latest step of each way that has been tried. */
  private readonly steps: Step[] = [];

  constructor(setting: Setting, task: Task, ways: readonly Way[]) {
    this.setting = setting;
    this.task = task;
    this.ways = [...ways];
  }

  /** Refines as far as these outputs need. What it has solved serves later calls too. */
  async read(
    compute: Compute,
    focus: Focus,
    outputs: readonly Output[],
    onProgress?: Inquiry["onProgress"],
  ): Promise<Reading> {
    let best: Reading | undefined;
    onProgress?.(0);
    for (let way = 0; !best || (best.error > 1 && best.shortfall === TOO_COSTLY); way++) {
      if (way >= this.steps.length && !(await this.startWay(compute, !!best))) break;
      const own = await this.climb(compute, way, { focus, outputs, onProgress });
      if (!best || own.error < best.error) best = own;
    }
    if (!best) throw new Error("No discretisation suits these boundaries.");
    onProgress?.(1);
    return best;
  }

  private async startWay(compute: Compute, isOptional: boolean): Promise<boolean> {
    for (let way = this.ways.shift(); way; way = this.ways.shift()) {
      const rung = way();
      if (!rung || (isOptional && rung.basis.entries > compute.capacity("double") / 2)) continue;
      this.steps.push(await this.solve(compute, rung, 0));
      return true;
    }
    return false;
  }

  private async solve(compute: Compute, rung: Rung, depth: number): Promise<Step> {
    const level = await solveLevel(compute, this.setting, rung.basis, this.task, depth);
    this.solves += this.task.kappas.length;
    this.unknowns = Math.max(this.unknowns, level.unknowns);
    return { rung, level, depth };
  }

  private async climb(compute: Compute, way: number, { focus, outputs, onProgress }: Inquiry): Promise<Reading> {
    const measure = (level: Level): Promise<Float64Array[]> =>
      Promise.all(outputs.map((output) => output.measure(level)));
    let step = this.steps[way];
    let coarse = step.before && (await measure(step.before));
    for (let round = 1; ; round++) {
      const { rung, level } = step;
      const values = await measure(level);
      const noise = Float64Array.from(level.cases, (own) => own.noise);
      const judge = (
        doubts: Float64Array,
        errors = values.map(({ length }): Float64Array => new Float64Array(length)),
      ): number =>
        largest(outputs.map((output, at) => output.judge(values[at], { errors: errors[at], noise, doubts })));
      const floor = judge(new Float64Array(noise.length));
      const reading = { level, values, error: floor, shortfall: level.hasStalled ? STALLED : undefined };
      if (this.setting.degree !== undefined) return reading;
      const { doubts, caution, next: findNext } = rung.assess(level, focus);
      let error = Infinity;
      if (coarse) {
        const changes = coarse.map((own, at) => plus(values[at], own, -1).map((change) => caution * change));
        const isRounding = changes.every((own, at) => largest(own) <= ROUNDING * largest(values[at]));
        error = judge(doubts, changes);
        if (
          !(error > (floor > HOPELESS ? 3 * floor : 1)) ||
          (isRounding && doubts.every((own, at) => own <= noise[at]))
        )
          return { ...reading, error };
      }
      onProgress?.(1 - 0.7 ** round);
      const next = findNext();
      if (!next && !coarse) error = judge(plus(doubts, await defectsOf(compute, level)));
      if (!next) return { ...reading, error, shortfall: reading.shortfall ?? TOO_COSTLY };
      step = { ...(await this.solve(compute, next, step.depth + 1)), before: level };
      // Another job may have gone further meanwhile.
      if (step.level.unknowns > this.steps[way].level.unknowns) this.steps[way] = step;
      coarse = values;
    }
  }
}
