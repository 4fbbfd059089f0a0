/**
 * The equations between the nodes, where the solve did not enforce them. The computed field solves the differential
 * equation exactly, so its error is of the size of this misfit on the boundary.
 */
import type { Compute } from "../backend.ts";
import { add, type Complex, complex, complexAt, interleave, scale, subtract } from "../numerics/complex.ts";
import { interpolationWeights } from "../numerics/legendre.ts";
import { invert } from "../plans/contour.ts";
import { type Densities, type Leaf, wholeLeaf } from "./densities.ts";
import { normalAt, type Panel } from "./panel.ts";
import { seesData } from "./pieces.ts";
import { Potentials, type Target } from "./potentials.ts";

export interface Probe extends Required<Target> {
  readonly cell: number;
}

export interface Residuals {
  readonly probes: readonly Probe[];
  /** Real [output][probe]: the misfit, and u and q there. */
  readonly misfits: Float64Array;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** The levels of a corner that are probed. What the compression leaves out shows on the first few, and peaks at the corner. */
const PROBED_LEVELS = [0, 1, 3, 6, 11];

function pointOn({ powers }: Panel, tau: number): [number, number] {
  const along = (axis: number): number =>
    powers.reduceRight((value, power, at) => (at % 2 === axis ? value * tau + power : value), 0);
  return [along(0), along(1)];
}

/** Interpolation through Gauss nodes is worst near a panel's ends. */
function placeProbes(densities: Densities): Probe[] {
  const { nodes, order } = densities.layout.rule;
  const end = (3 + nodes[order - 1]) / 4;
  const taus = [-end, (nodes[order >> 1] + nodes[(order >> 1) - 1]) / 2, end];
  const leavesOf = (leaf: Leaf): Leaf[] => {
    const halves = leaf.level < Math.max(...PROBED_LEVELS) ? densities.halves(leaf) : undefined;
    return halves
      ? [...(PROBED_LEVELS.includes(leaf.level + 1) ? [halves[1]] : []), ...leavesOf(halves[0])]
      : leaf.isInner
        ? []
        : [leaf];
  };
  return densities.layout.cells.flatMap(({ cell, panels }) =>
    panels
      .flatMap((placed) => leavesOf(wholeLeaf(placed)))
      .flatMap((leaf) =>
        taus.map((tau) => {
          const { panel } = leaf.loaded;
          const local = pointOn(panel, tau);
          return { cell, x: panel.origin[0] + local[0], y: panel.origin[1] + local[1], on: { leaf, tau, local } };
        }),
      ),
  );
}

/** For each column of data, what interpolating it misses at a probe, as a change in u. */
function dataMisfits({ cell, x, y, on: { leaf, tau } }: Probe): number[] {
  const { panel } = leaf.loaded;
  const { law, isStiff } = panel.piece;
  const weights = interpolationWeights(panel.rule, tau);
  const interpolated = (value: (node: number) => number): number =>
    weights.reduce((total, weight, node) => total + weight * value(node), 0);
  const [nx, ny] = [0, 1].map((axis) => interpolated((node) => normalAt(panel, node, axis)));
  return law.data.map((own, column) => {
    if (!own || !seesData(law, cell)) return 0;
    const { values, slopes } = leaf.loaded.given[column];
    if (law.type === "robin" && !isStiff)
      return ((own(x, y, nx, ny) + interpolated((node) => slopes[node])) * panel.length) / panel.rule.order;
    const coefficient = law.type === "robin" ? (law.coefficient?.(x, y, nx, ny) ?? 1) : 1;
    return own(x, y, nx, ny) / coefficient - interpolated((node) => values[node]);
  });
}

export async function measureResiduals(
  compute: Compute,
  densities: Densities,
  mixing: Float64Array,
): Promise<Residuals> {
  const { count, equation, layout } = densities;
  const { incident } = equation.excitations[densities.excitation];
  const probes = placeProbes(densities);
  const traces = probes.map(({ on, cell }) => densities.tracesAt(on.leaf, on.tau, cell));
  const missed = probes.map(dataMisfits);
  const mixed = (value: (frequency: number, probe: number) => Complex): Float64Array =>
    invert(
      mixing,
      count,
      interleave(equation.frequencies.flatMap((_, frequency) => probes.map((_, probe) => value(frequency, probe)))),
    );
  const misfits = mixed((frequency, probe) => {
    const { cell, x, y } = probes[probe];
    const amplitudes = densities.amplitudes(frequency);
    const exact = missed[probe].reduce(
      (total, own, column) => add(total, scale(amplitudes[column], own)),
      complexAt(traces[probe], 2 * frequency),
    );
    return subtract(add(incident?.(frequency, cell, x, y) ?? complex(0), densities.constantIn(frequency, cell)), exact);
  });
  for (const { cell } of layout.cells) {
    const first = probes.findIndex((probe) => probe.cell === cell);
    const own = probes.filter((probe) => probe.cell === cell);
    (await new Potentials(densities, cell, "value").evaluate(compute, own, mixing, "double")).forEach((value, at) => {
      misfits[Math.floor(at / own.length) * probes.length + first + (at % own.length)] += value;
    });
  }
  const [values, slopes] = [0, 1].map((part) =>
    mixed((frequency, probe) => complexAt(traces[probe], 2 * frequency + part)),
  );
  return { probes, misfits, values, slopes };
}
