/**
 * Marches the single-layer equation V φ = u, or the direct equation c u + K u − V q = 0, for the scattered field. Each
 * vertex has one unknown: φ; or q where u is given, and else u.
 */
import type { Compute } from "../../backend.ts";
import { plus } from "../../numerics/arrays.ts";
import { Bands, BLOCK, Series } from "./bands.ts";
import { createLayout, type Layout, peakOf, sampleData } from "./layout.ts";
import { collocate, createPotential, type Equation } from "./potential.ts";
import { RowIntegrator } from "./rows.ts";
import { type Recurrence, runRecurrence } from "./stepper.ts";
import type { Effort, Marched, OnProgress, Setting } from "./types.ts";
import type { Walls } from "./walls.ts";

/** A column of the traces gets factor × a vertex's unknown, `shift` steps later. */
interface Link {
  readonly column: number;
  readonly vertex: number;
  readonly factor: number;
  readonly shift: number;
}

/** A Robin slot holds data − coefficient × u − impedance × u_t, with the scheme's own derivative. */
function linksOf({ scheme, step }: Setting, { sites, fixed }: Layout): Link[] {
  const own = Array.from(fixed, (slot, vertex) => ({ column: slot < 0 ? vertex : slot, vertex, factor: 1, shift: 0 }));
  const robin = sites.flatMap(({ vertex, slot, condition, coefficient, impedance }) =>
    condition.type === "dirichlet"
      ? []
      : scheme.symbol.map((weight, shift) => {
          return { column: slot, vertex, factor: -(shift ? 0 : coefficient) - (impedance * weight) / step, shift };
        }),
  );
  return [...own, ...robin.filter(({ factor }) => factor !== 0)];
}

function follow(links: readonly Link[], from: Series, traces: Series): void {
  for (const { column, vertex, factor, shift } of links) {
    const [source, target] = [from.column(vertex), traces.column(column)];
    for (let step = shift; step < target.length; step++) target[step] += factor * source[step - shift];
  }
}

export async function marchBoundary(
  compute: Compute,
  setting: Setting,
  walls: Walls,
  { accuracy, precision, cutoff, assumesSmooth }: Effort,
  onProgress: OnProgress,
): Promise<Marched> {
  const { scheme, step, steps, isDirect } = setting;
  const layout = createLayout(setting, walls);
  const { vertices, columns, slots, fixed } = layout;
  const data = await sampleData(compute, setting, walls, layout, accuracy);
  const traces = data.known;
  const all = linksOf(setting, layout);
  const isKnown = ({ column, vertex }: Link): boolean => fixed[vertex] >= 0 && column !== fixed[vertex];
  const links = all.filter((link) => !isKnown(link));
  follow(all.filter(isKnown), traces, traces);

  const { surface, cells } = walls;
  const equation: Equation = {
    surface,
    slots,
    columns,
    cells,
    hasDouble: isDirect,
    scheme,
    step,
    accuracy,
    assumesSmooth,
  };
  const homes = new Map(layout.sites.map(({ vertex, cell }) => [vertex, cell]));
  const integrator = new RowIntegrator(equation, cutoff);
  const longest = cutoff + links.reduce((most, { shift }) => Math.max(most, shift), 0);
  const folded = new Bands(vertices, 0, longest);
  const driven = new Int32Array(columns)
    .map((_, at) => at)
    .filter((column) => traces.column(column).some((value) => value !== 0));
  // What the data add to the equations of each step, which its solution then replaces.
  const loads = new Series(vertices, steps);
  const { row } = integrator;
  const recurrence: Recurrence = {
    shape: { rows: vertices, columns: vertices, cutoff: longest, isSingle: precision === "single" },
    series: loads,
    integrate(vertex) {
      collocate(integrator, equation, vertex, homes.get(vertex));
      folded.clear();
      for (const link of links) folded.add(link.vertex, row, link.column, link.factor, link.shift);
      return folded;
    },
    present(vertex) {
      if (!isDirect) loads.column(vertex).set(traces.column(vertex));
      for (let at = 0; isDirect && at <= steps; at += BLOCK)
        row.convolve(traces, at, loads.values, loads.origin(vertex) + at, driven);
      return folded.present();
    },
    async advance(at, past, solve) {
      loads.setStep(at, await solve(plus(past, loads.step(at)).map((own) => -own)));
    },
  };
  await runRecurrence(compute, recurrence, onProgress);
  follow(links, loads, traces);
  const peak = peakOf(data, layout);
  return {
    walls,
    layout,
    traces,
    hasFlux: isDirect,
    peak,
    start: data.start,
    createProbe: () => createPotential(equation, traces),
  };
}
