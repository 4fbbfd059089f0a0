/** What can be read off a solved level. Everything is complex [case][…], in the region's units. */
import type { Compute } from "../../backend.ts";
import { lagrangeWeights, plus } from "../../numerics/arrays.ts";
import { add, type Complex, complex, complexAt, exp, interleave, multiply, scale } from "../../numerics/complex.ts";
import { concatenate } from "../../operator/batch.ts";
import { partsOf } from "../../problem/model.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Location } from "../geometry/domain.ts";
import { type Face, offPoles, type Pair, pointOn, relativeTo } from "../geometry/face.ts";
import type { Foot } from "../geometry/foot.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { along, cross, dot, stretch, unit, vectorAt } from "../vectors.ts";
import { Identity, isSlow, onesOn, pairUp } from "./balance.ts";
import type { Sheet, Tile } from "./basis.ts";
import {
  accuraciesOf,
  incidentAt,
  kappasIn,
  lawOn,
  mixTerms,
  normalOf,
  positionOf,
  type Setting,
  termsAt,
} from "./drive.ts";
import { potentialsAt, type Target } from "./field.ts";
import { layersOf } from "./laws.ts";
import type { Level } from "./system.ts";

const AXES: readonly SpacePoint[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** A gradient nearer to the boundary than this is taken on it, unless the accuracy is finer still. */
const NEAREST_DIFFERENCE = 1e-7;
/** Within this of a pole, in a face's parameter, a gradient is extrapolated from multiples of it. */
const POLAR_CAP = 5e-3;
const EXTRAPOLATED_FROM = [1, 2, 3, 4, 5, 6];

/** The step of a central difference, over the length on which the field changes. Rounding shows between levels. */
function stepOf({ task }: Level): number {
  return Math.min(1e-3, Math.sqrt(Math.min(...accuraciesOf(task))) / 4);
}

export function tilesOf(sheet: Sheet): Tile[] {
  return sheet.clusters(0).flatMap(({ tiles }) => tiles);
}

const tilesByFace = new WeakMap<Sheet, Map<Face, Tile[]>>();

export function tilesOn(sheet: Sheet, face: Face): Tile[] {
  let byFace = tilesByFace.get(sheet);
  if (!byFace) {
    byFace = new Map();
    for (const tile of tilesOf(sheet)) byFace.set(tile.patch.face, [...(byFace.get(tile.patch.face) ?? []), tile]);
    tilesByFace.set(sheet, byFace);
  }
  return byFace.get(face) ?? [];
}

function tileAt(sheet: Sheet, { face, parameters }: Foot): Tile {
  const excess = ({ patch }: Tile): number =>
    Math.max(...parameters.map((own, axis) => Math.abs(relativeTo(patch.box, axis, own))));
  return tilesOn(sheet, face).reduce((a, b) => (excess(b) < excess(a) ? b : a));
}

/** Complex [case]. */
export function incidentOf({ setting, task }: Level, cell: number, position: SpacePoint): Float64Array {
  const kappas = kappasIn(setting, cell, task.kappas);
  const values = new Float64Array(2 * task.drives.length * kappas.length);
  for (const [at, drive] of task.drives.entries())
    values.set(incidentAt(drive, cell, kappas, position) ?? [], 2 * at * kappas.length);
  return values;
}

/** Complex [case]: a trace, less the lift, at a point of the foot's face. */
function traceAt(
  level: Level,
  { cell, shell }: Location,
  foot: Foot,
  [u, v]: Pair,
  which: "values" | "slopes",
): Float64Array {
  const side = level.setting.domain.sides[cell].findIndex((own) => own.shell === shell);
  const sample = tileAt(level.basis.sheets[shell], foot).sampler([u], [v]);
  return Float64Array.from(level.cases.flatMap(({ inCells }) => [...sample(inCells[cell][side][which])]));
}

/** Complex [case]: the total field on the surface, less the lift. Where it is given, the data are better than their polynomials. */
function valueOn(level: Level, place: Location, foot: Foot): Float64Array {
  const { setting, task } = level;
  const law = lawOn(setting, place.shell, foot.face, foot.parameters);
  if (law.type !== "dirichlet") return traceAt(level, place, foot, foot.parameters, "values");
  const point = Float64Array.of(...foot.position, 1, ...foot.normal);
  const parts = task.drives.map((drive) => {
    const data = mixTerms(
      drive,
      termsAt(setting.domain, drive, place.shell, point, () => law),
    );
    const values = data ? concatenate(data) : new Float64Array(2 * task.kappas.length);
    return drive.lift?.cell === place.cell ? plus(values, drive.lift.at(foot.position, foot.normal)[0], -1) : values;
  });
  return concatenate(parts);
}

/** [axis]: from the slope along the normal, and differences along the surface. */
function gradientAt(level: Level, place: Location, foot: Foot, [u, v]: Pair): Float64Array[] {
  const { cell, shell } = place;
  const { position, alongU, alongV } = pointOn(foot.face, u, v);
  const normal = stretch(unit(cross(alongU, alongV)), cell === shell + 1 ? 1 : -1);
  const volume = dot(normal, cross(alongU, alongV));
  const duals = [cross(alongV, normal), cross(normal, alongU), cross(alongU, alongV)].map((own) =>
    stretch(own, 1 / volume),
  );
  const size = stepOf(level) / 3;
  const difference = (at: (step: number) => Float64Array): Float64Array =>
    plus(at(size), at(-size), -1).map((own) => own / (2 * size));
  const slopes = [
    difference((step) => traceAt(level, place, foot, [u + step, v], "values")),
    difference((step) => traceAt(level, place, foot, [u, v + step], "values")),
    traceAt(level, place, foot, [u, v], "slopes"),
  ];
  return AXES.map((direction, axis) => {
    const incident = difference((step) => incidentOf(level, cell, along(position, direction, -step)));
    return slopes.reduce((sum, own, at) => plus(sum, own, duals[at][axis]), incident);
  });
}

function gradientOn(level: Level, place: Location, foot: Foot): Float64Array[] {
  const { face, parameters } = foot;
  const axis = offPoles(face, parameters, POLAR_CAP).findIndex((own, at) => own !== parameters[at]);
  if (axis < 0) return gradientAt(level, place, foot, parameters);
  const weights = lagrangeWeights(EXTRAPOLATED_FROM, (1 - Math.abs(parameters[axis])) / POLAR_CAP);
  const gradients = EXTRAPOLATED_FROM.map((own) =>
    gradientAt(level, place, foot, offPoles(face, parameters, own * POLAR_CAP)),
  );
  return AXES.map((_, part) =>
    gradients.reduce(
      (sum, own, at) => plus(sum, own[part], weights[at]),
      gradients[0][part].map(() => 0) as Float64Array,
    ),
  );
}

/** [case][place][component] of what the boundaries add to the incident field: its value, or else its gradient. */
export async function fieldOf(
  compute: Compute,
  level: Level,
  places: readonly Location[],
  isGradient = false,
): Promise<Float64Array> {
  const { length: count } = level.cases;
  const components = isGradient ? 3 : 1;
  const out = new Float64Array(2 * count * places.length * components);
  const put = (place: number, component: number, valueAt: (index: number) => Complex): void => {
    for (let index = 0; index < count; index++) {
      const { re, im } = valueAt(index);
      const at = 2 * ((index * places.length + place) * components + component);
      [out[at], out[at + 1]] = [re, im];
    }
  };
  const step = stepOf(level);
  const off = new Map<number, number[]>();
  for (const [at, place] of places.entries()) {
    const { foot, cell, distance, position } = place;
    if (!foot || distance > (isGradient ? Math.min(NEAREST_DIFFERENCE, step * step) : 0))
      off
        .set(cell, off.get(cell) ?? [])
        .get(cell)
        ?.push(at);
    else {
      await compute.pause();
      const own = isGradient
        ? gradientOn(level, place, foot)
        : [plus(valueOn(level, place, foot), incidentOf(level, cell, position), -1)];
      for (const [component, values] of own.entries()) put(at, component, (index) => complexAt(values, index));
    }
  }
  const fastest =
    Math.max(...level.task.kappas.map(({ re, im }) => Math.hypot(re, im))) * Math.max(...level.setting.slowness);
  const stepAt = ({ distance }: Location): number => step * Math.min(distance, 0.1 / Math.max(1, fastest));
  for (const [cell, members] of off) {
    const targets = members.map((at): Target => {
      const { position, distance } = places[at];
      const stencil = isGradient
        ? AXES.flatMap((axis) => [1, -1].map((sign) => along(position, axis, sign * stepAt(places[at]))))
        : undefined;
      return { position, distance, stencil };
    });
    const nearest = members.reduce((least, at) => Math.min(least, places[at].distance), 1);
    const values = await potentialsAt(compute, level, cell, targets, isGradient ? 8 - Math.log(nearest) : 0);
    const width = values.length / (2 * count);
    members.forEach((place, at) => {
      if (!isGradient) put(place, 0, (index) => complexAt(values, index * width + at));
      for (const axis of isGradient ? AXES.keys() : []) {
        const end = (index: number, side: number): Complex =>
          complexAt(values, index * width + 6 * at + 2 * axis + side);
        put(place, axis, (index) => scale(add(end(index, 0), scale(end(index, 1), -1)), 0.5 / stepAt(places[place])));
      }
    });
  }
  return out;
}

/** The shell that is all the Dirichlet boundary of a bounded cell, if one is. */
function onlyOutlet({ domain, boundaries }: Setting, cell: number): number | undefined {
  const outlets = domain.sides[cell].filter(({ shell }) => {
    return partsOf(boundaries[domain.shells[shell].boundary].condition).some(({ type }) => type === "dirichlet");
  });
  return cell > 0 && outlets.length === 1 ? outlets[0].shell : undefined;
}

/** Whether there is one flux, and at low frequencies it follows from Green's identity. */
export function isConserved(setting: Setting): boolean {
  const { boundaries, domain } = setting;
  return (
    boundaries.length === 1 &&
    domain.cells.every(({ isActive }, cell) => !isActive || onlyOutlet(setting, cell) !== undefined)
  );
}

/**
 * [case][boundary]: ∫ ∂u/∂n. In a bounded cell at a low frequency the fluxes nearly cancel, and their integral over a
 * long time would gather every error. So where there is one outlet, it takes what Green's identity leaves.
 */
export function fluxesOf({ setting, task, basis, cases }: Level): Float64Array {
  const { domain, boundaries } = setting;
  const functionals = basis.sheets.map((sheet) => sheet.functional(onesOn(sheet)));
  const fluxes = cases.flatMap(({ onShells, inCells }, at) => {
    const own = boundaries.map(() => complex(0));
    const gain = (shell: number, flux: Complex): void => {
      own[domain.shells[shell].boundary] = add(own[domain.shells[shell].boundary], flux);
    };
    for (const [shell, { slopes }] of onShells.entries()) gain(shell, pairUp(functionals[shell], slopes));
    const [frequency, drive] = [at % task.kappas.length, task.drives[Math.floor(at / task.kappas.length)]];
    for (const [cell, sides] of domain.sides.entries()) {
      const outlet = isSlow(domain, cell, task.kappas[frequency]) ? onlyOutlet(setting, cell) : undefined;
      if (outlet !== undefined)
        gain(
          outlet,
          new Identity(domain, cell, basis.sheets, task.kappas[frequency]).defect(
            layersOf(sides, inCells[cell]),
            frequency,
            drive,
          ),
        );
    }
    return own;
  });
  return interleave(fluxes);
}

function farSum(
  points: Float64Array,
  values: Float64Array,
  slopes: Float64Array,
  kappa: Complex,
  direction: SpacePoint,
): Complex {
  let sum = complex(0);
  for (let node = 0; RULE_FIELDS * node < points.length; node++) {
    const strength = add(
      complexAt(slopes, node),
      multiply(scale(kappa, dot(direction, normalOf(points, node))), complexAt(values, node)),
    );
    sum = add(
      sum,
      scale(
        multiply(strength, exp(scale(kappa, dot(direction, positionOf(points, node))))),
        points[RULE_FIELDS * node + 3],
      ),
    );
  }
  return scale(sum, 1 / (4 * Math.PI));
}

/** [case][direction]: the layers' field tends to this times exp(−κr)/r. */
export async function farFieldOf(
  compute: Compute,
  { setting, task, basis, cases }: Level,
  directions: Float64Array,
): Promise<Float64Array> {
  const count = directions.length / 3;
  const out = new Float64Array(2 * cases.length * count);
  for (const [index, { inCells }] of cases.entries()) {
    for (const [side, { shell }] of setting.domain.sides[0].entries()) {
      const { points, synthesise } = basis.sheets[shell];
      const [values, slopes] = [synthesise(inCells[0][side].values), synthesise(inCells[0][side].slopes)];
      for (let at = 0; at < count; at++) {
        if (at % 16 === 0) await compute.pause();
        const { re, im } = farSum(
          points,
          values,
          slopes,
          task.kappas[index % task.kappas.length],
          vectorAt(directions, at),
        );
        out[2 * (index * count + at)] += re;
        out[2 * (index * count + at) + 1] += im;
      }
    }
  }
  return out;
}
