/** A wave in the plane: its data, its costs and its solves, for the frequency method. */
import type { Compute } from "../backend.ts";
import { placeOn } from "../geometry/breaks.ts";
import { rescale } from "../geometry/region.ts";
import type { Setting } from "../helmholtz/setting.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { type Complex, modulus } from "../numerics/complex.ts";
import { cutBoundary, findCarriers, type Law } from "../panels/pieces.ts";
import { steadyMaker } from "../panels/steady.ts";
import { hasData } from "../problem/boundaries.ts";
import type { BoundaryFunction, LocalCondition } from "../problem/model.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import { findRims } from "../smooth/rims.ts";
import { arrivalOf } from "./arrival.ts";
import { type Data, type DataPlace, NO_DATA, type Spread, separateData } from "./data.ts";
import type { Costs } from "./economy.ts";
import { type Drive, solveGroup } from "./groups.ts";
import { type Preparation, prepare } from "./preparation.ts";
import { samplePulse } from "./sampled-pulse.ts";
import type { Sampling } from "./sampling.ts";
import type { Scene, Solution } from "./scene.ts";
import { SILENCE, solveSpectrum } from "./spectrum.ts";

function scaledData(
  { domain }: Scene,
  { type }: LocalCondition,
  own: BoundaryFunction | undefined,
): CurveFunction | undefined {
  return rescale(domain, own, type === "dirichlet" ? 0 : 1);
}

function spreadOver(scene: Scene): Spread {
  const { domain, model, aim, slowness } = scene;
  const carriers = findCarriers(domain, model.boundaries, aim);
  return (count, offset) => {
    const each = Math.max(2, Math.ceil(count / carriers.length));
    return carriers.flatMap(({ piece, condition }) =>
      Array.from({ length: each }, (_, at): DataPlace => {
        const place = placeOn(piece.edge, piece.facing, (at + offset) / each);
        const absorption = rescale(domain, condition.coefficient, 1)?.(...place) ?? 0;
        return {
          condition,
          valueHere: (pattern) => scaledData(scene, condition, pattern)?.(...place) ?? 0,
          bend: (2 * Math.PI) / domain.rings[piece.ring].length + absorption,
          slowness: slowness[piece.cells[0]],
        };
      }),
    );
  };
}

function createSetting(scene: Scene, data: Data): Setting {
  const { domain, model, slowness, aim } = scene;
  const lawOf = (condition: LocalCondition): Law => ({
    type: condition.type,
    coefficient: rescale(domain, condition.coefficient, 1),
    extras: [undefined, rescale(domain, condition.impedance, 0)],
    data: data.patterns(condition).map((own) => scaledData(scene, condition, own)),
  });
  const target = aim / 100;
  const boundary = cutBoundary(domain, model.boundaries, lawOf, target);
  return {
    boundary,
    rims: findRims(boundary),
    gradient: false,
    maker: steadyMaker(data.witnesses.length, target, false),
    slowness,
  };
}

/** Digits cost little on smooth curves, and much at corners. */
function costsOf(compute: Compute, { domain, slowness }: Scene, { boundary, rims }: Setting): Costs {
  const weights = domain.rings.map((_, ring) => {
    const { cells } = boundary.pieces.find((piece) => piece.ring === ring) ?? { cells: [] };
    return cells.length * largest(cells.map((cell) => slowness[cell]));
  });
  const perRadian = (rims ? 1 : 4) * sum(domain.rings.map(({ length }, ring) => length * weights[ring]));
  const least = rims ? 32 * domain.rings.length : 30 * boundary.pieces.length;
  const unknownsAt = (s: Complex): number => least + perRadian * modulus(s);
  return {
    unknowns: unknownsAt,
    gain: rims ? 9 : 6,
    suitsSingle: !!rims,
    cost(s) {
      const unknowns = unknownsAt(s);
      if (unknowns > compute.largestSystem("double")) return Infinity;
      return (rims ? 1 : 3) * (1e-10 * unknowns ** 3 + 5e-8 * unknowns ** 2 + 1e-5 * unknowns);
    },
  };
}

/** Absent if nothing reaches a boundary by the last time. */
export async function prepareInPlane(
  compute: Compute,
  scene: Scene,
): Promise<(Preparation & { drive: Drive }) | undefined> {
  const data =
    hasData(scene.model.boundaries) && scene.last > 0 ? await separateData(compute, scene, spreadOver(scene)) : NO_DATA;
  const setting = createSetting(scene, data);
  await compute.pause();
  const met = arrivalOf(scene, setting.boundary.pieces);
  const arrival = met && {
    ...met,
    sample: (sampling: Sampling, target: number) => samplePulse(compute, scene, met, sampling, target),
  };
  const prepared = await prepare(compute, scene, { data, arrival, costs: costsOf(compute, scene, setting) });
  if (!prepared) return undefined;
  const drive = { ...prepared.drive, setting: prepared.drive.signal ? { ...setting, wave: met?.wave } : setting };
  return { ...prepared, drive };
}

export async function solveInPlane(
  compute: Compute,
  scene: Scene,
  onProgress: (fraction: number) => void,
): Promise<Solution> {
  const prepared = await prepareInPlane(compute, scene);
  if (!prepared) return SILENCE;
  return solveSpectrum(
    compute,
    scene,
    prepared,
    (later, nodes, advance) => solveGroup(later, prepared.drive, nodes, advance),
    onProgress,
  );
}
