/** Inverts either method's transforms into a `DiffusionResult`. */
import type { Compute, JobOptions, JobRunner } from "../backend.ts";
import type { DiffusionField, DiffusionModel, DiffusionResult } from "../diffusion/types.ts";
import { locate } from "../geometry/cells.ts";
import { toRegion } from "../geometry/region.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { ranges } from "../operator/batch.ts";
import { integrating, invert, mixingMatrix } from "../plans/contour.ts";
import type { PlacesModel } from "../problem/model.ts";
import { checkOutputSize, placeCoordinates, readPlaces } from "../problem/places.ts";
import type { Point } from "../problem/types.ts";
import { admitError } from "../unresolved.ts";
import type { Drive, Scene } from "./scene.ts";
import type { Window } from "./windows.ts";

export interface SolvedWindow extends Window {
  /** Complex [node][boundary]: the transform of the flux. */
  readonly rates: Float64Array;
  /** In the units of the tolerance, with the contour's. */
  readonly error: number;
  /** Complex [node][point]: the transform of what the bodies add to the free field; and its error, if that is its own. */
  scattered(
    compute: Compute,
    drive: number,
    points: readonly Point[],
  ): Promise<{ transforms: Float64Array; error: number }>;
}

export interface Transforms {
  readonly scene: Scene;
  readonly windows: readonly SolvedWindow[];
  readonly work: DiffusionResult["work"];
  /** Why the tolerance is missed, if it is. */
  readonly shortfall: string;
}

type Unreported<Result> = Omit<Result, "warnings" | "backend">;

const CHUNK_PLACES = 4096;
const CHUNK_TIMES = 256;

function freeField({ sources }: Drive, [x, y]: Point, time: number): number {
  let total = 0;
  for (const { at, strength } of sources)
    total += strength * Math.exp(-((x - at[0]) ** 2 + (y - at[1]) ** 2) / (4 * time));
  return total / (4 * Math.PI * time);
}

async function fieldsAt(
  compute: Compute,
  { times: { length: timeCount }, tolerance }: DiffusionModel,
  { scene, windows, shortfall }: Transforms,
  places: PlacesModel,
  start: number,
): Promise<Unreported<DiffusionField>> {
  const fields = scene.drives.map(() => ({
    shape: [timeCount, places.count],
    data: new Float64Array(timeCount * places.count),
  }));
  let measured = largest(windows.map(({ error }) => error));
  for (const [from, to] of ranges(places.count, CHUNK_PLACES)) {
    const coordinates = placeCoordinates(places, from, to);
    const [points, columns]: [Point[], number[]] = [[], []];
    for (let column = from, at = 0; column < to; column++, at += 2) {
      const point = toRegion(scene.domain, [coordinates[at], coordinates[at + 1]]);
      if (scene.domain.cells[locate(scene.domain, ...point).cell].isActive) {
        points.push(point);
        columns.push(column);
      } else
        for (const { data } of fields)
          for (let row = 0; row < timeCount; row++) data[row * places.count + column] = Number.NaN;
    }
    await compute.pause();
    for (const { contour, times, rows, scattered } of windows) {
      for (const [index, drive] of scene.drives.entries()) {
        const { transforms, error } = await scattered(compute, index, points);
        measured = Math.max(measured, error);
        const factor = index === 0 ? scene.domain.unit ** -2 : 1;
        for (const [at, row] of rows.entries()) {
          await compute.pause();
          const values = invert(mixingMatrix(contour, [times[at]]), contour.nodes.length, transforms);
          points.forEach((point, place) => {
            fields[index].data[row * places.count + columns[place]] =
              factor * (values[place] + freeField(drive, point, times[at]));
          });
        }
      }
    }
    compute.report(start + ((1 - start) * to) / places.count, "evaluating");
  }
  const errorEstimate = admitError(compute, measured, tolerance, shortfall);
  compute.report(1, "done");
  return { field: fields[0], ...(fields[1] && { captureMap: fields[1] }), errorEstimate };
}

/** `start` is the progress made so far. */
export async function invertTransforms(
  compute: Compute,
  run: JobRunner,
  model: DiffusionModel,
  transforms: Transforms,
  start: number,
): Promise<Unreported<DiffusionResult>> {
  const { scene, windows, work } = transforms;
  const [timeCount, width] = [model.times.length, scene.boundaryCount];
  const [flux, captured] = [0, 1].map(() => ({ shape: [timeCount, width], data: new Float64Array(timeCount * width) }));
  for (const { contour, times, rows, rates } of windows) {
    for (const [from, to] of ranges(times.length, CHUNK_TIMES)) {
      await compute.pause();
      const [now, total] = [contour, integrating(contour)].map((own) =>
        invert(mixingMatrix(own, times.subarray(from, to)), own.nodes.length, rates),
      );
      rows.slice(from, to).forEach((row, at) => {
        flux.data.set(
          now.subarray(at * width, (at + 1) * width).map((rate) => rate * scene.timeFactor),
          row * width,
        );
        captured.data.set(total.subarray(at * width, (at + 1) * width), row * width);
      });
    }
  }
  const released = sum(model.sources.map(({ strength }) => strength));
  const survival = model.times.map((_, row) => released - sum(captured.data.subarray(row * width, (row + 1) * width)));
  return {
    kind: "diffusion",
    times: { shape: [timeCount], data: model.times },
    flux,
    captured,
    survival: { shape: [timeCount], data: survival },
    ...(await fieldsAt(compute, model, transforms, model.places, start)),
    work,
    async evaluate(wanted: unknown, options: JobOptions = {}): Promise<DiffusionField> {
      const places = readPlaces(wanted);
      checkOutputSize(timeCount, places.count, places.grid ? "grid" : "points");
      return run(options, (later) => fieldsAt(later, model, transforms, places, 0));
    },
  };
}
