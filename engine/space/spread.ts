/** Places spread over the boundaries, at which data that vary in time are watched. */
import { modulus } from "../numerics/complex.ts";
import type { BoundaryFunction, LocalCondition, Signal } from "../problem/model.ts";
import { partsOf } from "../problem/model.ts";
import type { DataPlace } from "../wave/data.ts";
import { facesOn } from "./elements/junctions.ts";
import { frontOf } from "./geometry/domain.ts";
import { within } from "./geometry/face.ts";
import { gaussRuleOn } from "./geometry/patch.ts";
import { absorptionAt, placeOf, type Setting } from "./green/drive.ts";

/** Steps of the sequence that fills a square most evenly: the powers of the plastic number. */
const STEPS = [0.7548776662466927, 0.5698402909980532];
const GOLDEN = 0.6180339887;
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
    const { radius } = domain.shells[shell];
    const faces = facesOn(setting, shell).filter(({ law }) => law === condition);
    return Array.from({ length: faces.length > 0 ? each : 0 }, (_, at): DataPlace => {
      const { face, box } = faces[Math.floor(((offset + at * GOLDEN) % 1) * faces.length)].patch;
      const [u, v] = STEPS.map((step, axis) => within(box, axis, 0.998 * (2 * ((offset + at * step) % 1) - 1)));
      const place = placeOf(
        domain,
        shell,
        gaussRuleOn(face, [u - SPECK, u + SPECK, v - SPECK, v + SPECK], [1, 1]).points,
        0,
      );
      const own = factor * (condition.type === "dirichlet" ? 1 : domain.unit);
      return {
        condition: condition as LocalCondition,
        valueHere: (pattern: BoundaryFunction | undefined) => own * (pattern?.(place) ?? 0),
        bend: 1 / radius + modulus(absorptionAt(domain, condition, () => place)),
        slowness: slowness[frontOf(domain, shell)],
      };
    });
  });
}
