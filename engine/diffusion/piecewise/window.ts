/** Solves one contour's frequencies on panels. */
import type { Compute } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import { add, type Complex, complex, complexAt, divide, modulus, scale, sqrt } from "../../numerics/complex.ts";
import { concatenate } from "../../operator/batch.ts";
import { greenBetween } from "../../operator/green.ts";
import {
  type Adapted,
  cornerPhase,
  type Judgement,
  longestPhase,
  orderFor,
  solveAdaptively,
} from "../../panels/adapt.ts";
import type { Densities } from "../../panels/densities.ts";
import type { Constraint, Excitation } from "../../panels/equation.ts";
import { LONGEST_PHASE } from "../../panels/kernel-series.ts";
import { ellipseThrough, normalAt, type Panel } from "../../panels/panel.ts";
import { measureResiduals } from "../../panels/residuals.ts";
import { type Contour, integrating, mixingMatrix } from "../../plans/contour.ts";
import type { WindowPlan } from "../../plans/heat-plan.ts";
import { HIGHEST_FREQUENCY, regularSolution } from "../mass-balance.ts";
import { type Channel, columnCount, massScale, STEADY_COLUMN } from "../programme.ts";
import { carries, type Setting } from "./setting.ts";

export interface SolvedWindow extends Omit<Adapted, "densities"> {
  readonly plan: WindowPlan;
  readonly channels: readonly { readonly channel: Channel; readonly densities: readonly Densities[] }[];
}

const SOURCE_ELLIPSE = 3.2;

function releaseOf({ sources, profile }: Setting, kappas: readonly Complex[]): Excitation["incident"] {
  const potentials = profile?.potentials(kappas);
  const known = new Map<string, Float64Array>();
  return (frequency, cell, x, y) => {
    const points = sources.flatMap((source) =>
      source.cell === cell ? scale(greenBetween(kappas[frequency], x - source.x, y - source.y), source.strength) : [],
    );
    if (!potentials) return points.reduce(add, complex(0));
    const values = known.get(`${x} ${y}`) ?? potentials(x, y);
    known.set(`${x} ${y}`, values);
    return points.reduce(add, complexAt(values, frequency));
  };
}

/** The row of mass-balance.ts, for a bounded cell with no Dirichlet piece. */
function massBalance(
  { sources, boundary }: Setting,
  cell: number,
  nodes: readonly Complex[],
  columns: readonly number[],
): Constraint {
  const leaks = boundary.pieces.some(({ cells, law }) => cells[0] === cell && law.type === "robin" && law.coefficient);
  const rowScale = (frequency: number): number =>
    modulus(nodes[frequency]) < HIGHEST_FREQUENCY ? 1 / (leaks ? 1 : modulus(nodes[frequency])) : 0;
  return {
    cell,
    column: () => complex(1),
    row(frequency, panel) {
      const functional = new Float64Array(4 * panel.rule.order);
      for (let node = 0; node < panel.rule.order && rowScale(frequency) > 0; node++) {
        const [x, y] = panel.positions.subarray(2 * node);
        const weight = rowScale(frequency) * panel.rule.weights[node] * panel.speeds[node];
        const [value, gradient] = regularSolution(nodes[frequency], x, y);
        const onValue = scale(gradient, -weight * (x * normalAt(panel, node, 0) + y * normalAt(panel, node, 1)));
        functional.set([onValue.re, onValue.im, weight * value.re, weight * value.im], 4 * node);
      }
      return functional;
    },
    coupling: (frequency) => complex(Number(rowScale(frequency) === 0)),
    rightSide(frequency, excitation) {
      const own =
        columns[excitation] === STEADY_COLUMN && rowScale(frequency) > 0
          ? sources.filter((source) => source.cell === cell)
          : [];
      return own
        .map(({ x, y, strength }) => scale(regularSolution(nodes[frequency], x, y)[0], strength * rowScale(frequency)))
        .reduce(add, complex(0));
    },
  };
}

export function sealedCells({ boundary: { pieces } }: Setting): number[] {
  const cells = [...new Set(pieces.map((piece) => piece.cells[0]))];
  return cells.filter(
    (cell) => cell > 0 && pieces.every((piece) => piece.cells[0] !== cell || piece.law.type !== "dirichlet"),
  );
}

/** A frequency needs short panels only as far as its field reaches, and the weaker it is the longer they may be. */
function lengthRule(
  setting: Setting,
  { contour, first, last }: WindowPlan,
  columns: readonly number[],
  target: number,
): (panel: Panel, atCorner: boolean) => number {
  const sources = columns.includes(STEADY_COLUMN) ? setting.sources : [];
  const profile = columns.includes(STEADY_COLUMN) ? setting.profile : undefined;
  const fed = setting.boundary.pieces.filter(({ law }) => columns.some((column) => law.data[column]));
  const marks = fed.flatMap(({ edge }) => Array.from({ length: 17 }, (_, at) => edge.point(at / 16)));
  const weights = mixingMatrix(contour, [first]);
  const digits = -Math.log(target);
  return (panel, atCorner) => {
    const apart = (x: number, y: number): number =>
      Math.max(0, Math.hypot(x - panel.powers[0], y - panel.powers[1]) - panel.length / 2);
    if (
      sources.some(({ x, y }) => apart(x, y) ** 2 < 4 * last * digits && ellipseThrough(panel, x, y) < SOURCE_ELLIPSE)
    )
      return 0;
    const fromMass = Math.min(
      ...sources.map(({ x, y }) => apart(x, y)),
      (profile?.distanceFrom(panel.powers[0], panel.powers[1]) ?? Infinity) - panel.length / 2,
    );
    const fromData = fed.includes(panel.piece)
      ? 0
      : marks.reduce((least, mark) => Math.min(least, apart(...mark) / 2), Infinity);
    const lengths = contour.nodes.map((node, at) => {
      const [kappa, weight] = [sqrt(node), modulus(complexAt(weights, at))];
      const share = Math.max(
        2 * weight * first * Math.exp(-kappa.re * Math.max(0, fromMass)),
        (weight / modulus(node)) * Math.exp(-kappa.re * fromData),
      );
      const phase = atCorner
        ? cornerPhase(target) / Math.sqrt(share)
        : longestPhase(target) / share ** (1 / orderFor(target));
      return share < target / 30 ? Infinity : Math.min(phase, 0.95 * LONGEST_PHASE) / modulus(kappa);
    });
    return Math.min(...lengths);
  };
}

/** The misfit in the field; and that of its integral over time, whose effect on captured mass is of second order. */
async function judgeChannel(
  compute: Compute,
  setting: Setting,
  contour: Contour,
  channel: Channel,
  densities: readonly Densities[],
  times: Float64Array,
): Promise<Judgement> {
  const [now, integrated] = [contour, integrating(contour)].map((own) => channel.mixing(own, times));
  const parts = [];
  for (const [at, own] of densities.entries())
    parts.push(await measureResiduals(compute, own, concatenate([now[at], integrated[at]])));
  const { probes } = parts[0];
  const [misfits, values] = [parts.map((part) => part.misfits), parts.map((part) => part.values)].map((all) =>
    all.reduce((total, own) => total.map((value, at) => value + own[at])),
  );
  const errors = new Float64Array(probes.length);
  times.forEach((time, row) => {
    const level = largest(values.subarray(row * probes.length, (row + 1) * probes.length));
    const scale = Math.max(channel.scale(time), level / 3);
    const mass = Math.max(channel.columns[0] === STEADY_COLUMN ? massScale(setting) : 0, scale * Math.min(1, time));
    for (let probe = 0; probe < probes.length; probe++) {
      const [misfit, total] = [row, times.length + row].map((at) => Math.abs(misfits[at * probes.length + probe]));
      const inMass = (total / mass) * Math.min(1, total / (mass + time * scale));
      if (misfit !== 0) errors[probe] = Math.max(errors[probe], misfit / scale, inMass);
    }
  });
  return { probes, errors };
}

export async function solveWindow(
  compute: Compute,
  setting: Setting,
  plan: WindowPlan,
  channels: readonly Channel[],
  sampleTimes: Float64Array,
  target: number,
  onProgress: (fraction: number) => void,
): Promise<SolvedWindow> {
  const { boundary, maker, profile } = setting;
  const { nodes } = plan.contour;
  const kappas = nodes.map(sqrt);
  const columns = channels.flatMap((channel) => channel.columns);
  const width = columnCount(setting);
  const excitations = columns.map((column): Excitation => {
    const amplitudes = nodes.map((node) =>
      Array.from({ length: width }, (_, at) => divide(complex(Number(at === column && carries(setting, at))), node)),
    );
    return {
      amplitudes: (frequency) => amplitudes[frequency],
      incident: column === STEADY_COLUMN ? releaseOf(setting, kappas) : undefined,
    };
  });
  const constraints = profile ? [] : sealedCells(setting).map((cell) => massBalance(setting, cell, nodes, columns));
  const share = (all: readonly Densities[]): SolvedWindow["channels"] =>
    channels.map((channel) => ({ channel, densities: channel.columns.map((column) => all[columns.indexOf(column)]) }));
  const { densities, ...solved } = await solveAdaptively(compute, {
    boundary,
    maker,
    equation: {
      frequencies: kappas.map((kappa) => ({ wavenumber: () => kappa, extras: [] })),
      excitations,
      constraints,
    },
    target,
    longest: lengthRule(setting, plan, columns, target),
    landmarks: [],
    async judge(all) {
      const judged = [];
      for (const own of share(all))
        judged.push(await judgeChannel(compute, setting, plan.contour, own.channel, own.densities, sampleTimes));
      return judged.reduce((a, b) => ({
        probes: a.probes,
        errors: a.errors.map((error, at) => Math.max(error, b.errors[at])),
      }));
    },
    onProgress,
  });
  return { ...solved, plan, channels: share(densities) };
}
