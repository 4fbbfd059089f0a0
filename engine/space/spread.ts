/** Places spread over the boundaries, at which data that vary in time are watched. */
import { modulus } from "../numerics/complex.ts";
import type { BoundaryFunction, LocalCondition, Signal } from "../problem/model.ts";
import { partsOf } from "../problem/model.ts";
import type { DataPlace } from "../wave/data.ts";
import { frontOf } from "./geometry/domain.ts";
import { gaussRuleOn } from "./geometry/patch.ts";
import { absorptionAt, lawOn, placeOf, type Setting } from "./green/drive.ts";

/** Steps of the sequence that fills a square most evenly: the powers of the plastic number. */
const STEPS = [0.7548776662466927, 0.5698402909980532];
const TRIES = 4000;
const SPECK = 1e-7;

/** About `count` in all, and a few on every part of a boundary that has such a signal. `factor` scales the data. */
export function spreadPlaces(
  setting: Setting,
  type: Signal["type"],
  count: number,
  offset: number,
  factor: number,
): DataPlace[] {
  const { domain, boundaries, slowness } = setting;
  const carriers = domain.shells.flatMap(({ boundary }, shell) =>
    partsOf(boundaries[boundary].condition)
      .filter(({ signal }) => signal?.type === type)
      .map((condition) => ({ shell, condition })),
  );
  const each = Math.max(4, Math.ceil(count / carriers.length));
  return carriers.flatMap(({ shell, condition }) => {
    const { patches, radius } = domain.shells[shell];
    const faces = patches
      .map(({ face }) => face)
      .filter((face) => face.part === undefined || lawOn(setting, shell, face, [0, 0]) === condition);
    const places: DataPlace[] = [];
    for (let at = 0; faces.length > 0 && places.length < each && at < each + TRIES; at++) {
      const face = faces[Math.floor(((offset + at * 0.6180339887) % 1) * faces.length)];
      const [u, v] = STEPS.map((step) => 0.998 * (2 * ((offset + at * step) % 1) - 1));
      if (lawOn(setting, shell, face, [u, v]) !== condition) continue;
      const place = placeOf(
        domain,
        shell,
        gaussRuleOn(face, [u - SPECK, u + SPECK, v - SPECK, v + SPECK], [1, 1]).points,
        0,
      );
      const own = factor * (condition.type === "dirichlet" ? 1 : domain.unit);
      places.push({
        condition: condition as LocalCondition,
        valueHere: (pattern: BoundaryFunction | undefined) => own * (pattern?.(place) ?? 0),
        bend: 1 / radius + modulus(absorptionAt(domain, condition, () => place)),
        slowness: slowness[frontOf(domain, shell)],
      });
    }
    return places;
  });
}
