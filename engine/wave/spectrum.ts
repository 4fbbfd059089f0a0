/** A wave by boundary integral equations at the frequencies of a damped Fourier inversion, or of convolution quadrature. */
import { type Compute, UNIT_ROUNDOFF } from "../backend.ts";
import { BromwichError } from "../errors.ts";
import { chooseGroups } from "../helmholtz/sweep.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { modulus } from "../numerics/complex.ts";
import { overlapping } from "../overlap.ts";
import { invert } from "../plans/contour.ts";
import type { Preparation } from "./preparation.ts";
import type { Observation, Solution, Spot, Timing } from "./scene.ts";
import { isEvanescent, type Node, SHARES } from "./schedule.ts";

/** Nodes that share a mesh. The figures may change as it is evaluated. */
export interface Group<Where> {
  readonly nodes: readonly Node[];
  readonly nearZone: number;
  readonly unknowns: number;
  readonly solves: number;
  readonly shortfall?: string;
  /** Writes each node's filtered complex field, less the incident one, to its row. Gives the error over its accuracy. */
  evaluate(compute: Compute, places: readonly Where[], rowOf: (node: Node) => Float64Array): Promise<number>;
}

export type GroupSolver<Where> = (
  compute: Compute,
  nodes: readonly Node[],
  onProgress: (fraction: number) => void,
) => Promise<Group<Where>>;

export const SILENCE: Solution<unknown> = {
  nodes: 0,
  nearZone: 0,
  work: () => ({ unknowns: 0, frequencies: 0 }),
  observe: async () => ({ spectrum: new Float64Array(0), mixing: () => new Float64Array(0), error: 0 }),
};

/** Groups this small are solved several at a time, so that the host prepares one while the back end has the others. */
const SMALL_SHARE = 1 / 12;
const AT_ONCE = 4;
/** Below this many places, as many groups are evaluated at a time. */
const FEW_PLACES = 1000;
/** Below this |κ|, a mesh follows the shape more than the wave. */
const SHAPE_BOUND = 6;

function formGroups(nodes: readonly Node[]): Node[][] {
  const sizes = nodes.map(({ frequency }) => modulus(frequency));
  return chooseGroups(sizes, SHAPE_BOUND).map((rows) => rows.map((row) => nodes[row]));
}

class SpectralSolution<Where extends Spot> implements Solution<Where> {
  readonly nodes: number;
  readonly nearZone: number;
  private readonly scene: Timing;
  private readonly prepared: Preparation;
  private readonly groups: Group<Where>[];
  private readonly solveGroup: GroupSolver<Where>;
  /** Evanescent groups, which are solved only once a place is close enough to feel them. */
  private readonly waiting: Set<readonly Node[]>;

  constructor(
    scene: Timing,
    prepared: Preparation,
    groups: Group<Where>[],
    waiting: readonly (readonly Node[])[],
    solveGroup: GroupSolver<Where>,
  ) {
    this.solveGroup = solveGroup;
    this.scene = scene;
    this.prepared = prepared;
    this.groups = groups;
    this.waiting = new Set(waiting);
    this.nodes = prepared.nodes.length;
    // A waiting group's mesh is finer than any that is known, and its reach is judged by the distance.
    this.nearZone = waiting.length > 0 ? Infinity : largest(groups.map(({ nearZone }) => nearZone));
  }

  work(): ReturnType<Solution["work"]> {
    return {
      unknowns: largest(this.groups.map(({ unknowns }) => unknowns)),
      frequencies: sum(this.groups.map(({ solves }) => solves)),
    };
  }

  async observe(compute: Compute, places: readonly Where[]): Promise<Observation> {
    const { prepared, scene } = this;
    const { plan, steps } = prepared.spectra;
    const { neglected, refusal } = await this.solveWaiting(compute, places);
    const groups = [...this.groups];
    const nodes = groups.flatMap((group) => group.nodes);
    const rows = new Map(nodes.map((node, row) => [node, row]));
    const spectrum = new Float64Array(2 * nodes.length * places.length);
    const ratios = new Map<Node, number>();
    await overlapping(
      groups,
      async (group) => {
        await compute.pause();
        const ratio = await group.evaluate(compute, places, (node) =>
          spectrum.subarray(2 * (rows.get(node) ?? 0) * places.length),
        );
        for (const node of group.nodes) ratios.set(node, ratio);
      },
      places.length < FEW_PLACES ? AT_ONCE : 2,
    );
    const indices = nodes.map(({ index }) => index);
    const mixing = (times: Float64Array): Float64Array =>
      plan.mixing(
        times.map((time) => time - prepared.start),
        indices,
      );
    const { returned, excess } = this.measureEnds(spectrum, mixing);
    const absolute = prepared.combine(prepared.nodes.map((node) => node.accuracy * (ratios.get(node) ?? 0)));
    const solving = absolute / excess;
    const aliasing = Math.max(prepared.aliasing, returned - prepared.error - solving);
    const stuck = groups.find((group) => group.shortfall)?.shortfall;
    const byContour =
      aliasing > scene.model.tolerance / 2 &&
      (scene.model.stepping?.contour.count || scene.model.stepping?.contour.radius);
    const shortfall =
      prepared.shortfall ?? refusal ?? (byContour ? "the contour needs more points, or a smaller radius" : stuck);
    const roundoffs = 2 * Math.exp(plan.decay * steps) * sum(nodes.map(({ part }) => part));
    const isSingle = roundoffs * UNIT_ROUNDOFF.single < 0.15 * scene.aim && (await compute.favoursSingle());
    const precision = isSingle ? "single" : "double";
    const error = prepared.error + aliasing + solving + neglected + roundoffs * UNIT_ROUNDOFF[precision];
    return { spectrum, mixing, precision, error, shortfall };
  }

  /**
   * At its start the field is 0, so what is found there has come round from a period later. And in a cavity the field at
   * the last time may be far larger than its drive, and is then the scale.
   */
  private measureEnds(spectrum: Float64Array, mixing: Observation["mixing"]): { returned: number; excess: number } {
    const { scene, prepared } = this;
    if (spectrum.length === 0) return { returned: 0, excess: 1 };
    const ends = mixing(Float64Array.of(prepared.start, scene.last));
    const values = invert(ends, ends.length / 4, spectrum);
    const size = Math.max(prepared.spectra.peak, largest(values));
    const returned = scene.model.stepping ? 0 : largest(values.subarray(0, values.length / 2)) / size;
    return { returned, excess: size / prepared.spectra.peak };
  }

  private async solveWaiting(
    compute: Compute,
    places: readonly Where[],
  ): Promise<{ neglected: number; refusal?: string }> {
    const { prepared, scene, waiting } = this;
    const { plan, steps } = prepared.spectra;
    const nearest = places.reduce(
      (least, { distance, cell }) => Math.min(least, distance * scene.slowness[cell]),
      Infinity,
    );
    const allowed = (SHARES.skipping * scene.aim) / waiting.size;
    let [neglected, refusal]: [number, string | undefined] = [0, undefined];
    for (const nodes of [...waiting]) {
      const bound = sum(
        nodes.map(({ part, frequency }) => part * Math.exp(plan.decay * steps - frequency.re * nearest)),
      );
      try {
        const group = bound > allowed && (await this.solveGroup(compute, nodes, () => undefined));
        // Another job may have solved it meanwhile.
        if (group && waiting.delete(nodes)) this.groups.push(group);
        if (!group) neglected += bound;
      } catch (error) {
        if (!(error instanceof BromwichError && error.code === "too-large")) throw error;
        neglected += bound;
        refusal = "this close to a boundary, so short a time step needs more unknowns than the memory limit allows";
      }
    }
    return { neglected, refusal };
  }
}

export async function solveSpectrum<Where extends Spot>(
  compute: Compute,
  scene: Timing,
  prepared: Preparation,
  solveGroup: GroupSolver<Where>,
  onProgress: (fraction: number) => void,
): Promise<Solution<Where>> {
  const { nodes, spectra } = prepared;
  const [waiting, needed] = [true, false].map((own) =>
    formGroups(nodes.filter(({ index }) => isEvanescent(spectra.plan, index) === own)),
  );
  const fractions = needed.map(() => 0);
  const groups: Group<Where>[] = [];
  const solve = async (at: number): Promise<void> => {
    groups[at] = await solveGroup(compute, needed[at], (fraction) => {
      fractions[at] = fraction;
      onProgress(
        sum(fractions.map((own, index) => own * needed[index].length)) / sum(needed.map(({ length }) => length)),
      );
    });
  };
  // The highest first, so that a problem too large for the memory is refused at once.
  const mayShare = SMALL_SHARE * compute.largestSystem("double");
  const isSmall = (at: number): boolean => (groups[at - 1]?.unknowns ?? prepared.unknowns) <= mayShare;
  let next = 0;
  while (next < needed.length && !isSmall(next)) await solve(next++);
  await overlapping([...needed.keys()].slice(next), solve, AT_ONCE);
  return new SpectralSolution(scene, prepared, groups, waiting, solveGroup);
}
