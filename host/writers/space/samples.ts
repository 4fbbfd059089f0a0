/** Places on the surfaces that have data, from which the sizes of the outputs are estimated. */
import type { Complex } from "../../../engine/numerics/complex.ts";
import { hasData } from "../../../engine/problem/boundaries.ts";
import type { LocalCondition } from "../../../engine/problem/model.ts";
import type { Domain } from "../../../engine/space/geometry/domain.ts";
import { WHOLE } from "../../../engine/space/geometry/face.ts";
import { gaussRuleOn } from "../../../engine/space/geometry/patch.ts";
import { lawOn, placeOf } from "../../../engine/space/green/drive.ts";
import type { SpaceModel } from "../../../engine/space/model.ts";
import { createSetting } from "../../../engine/space/setting.ts";
import { type DataSample, isDriven } from "../stretches.ts";

const SAMPLES_PER_SHELL = 96;

export function sampleSurfaces<Value extends number | Complex>(
  model: SpaceModel<Value>,
  domain: Domain,
): DataSample<Value>[] {
  const setting = createSetting(domain, model);
  return domain.shells.flatMap(({ patches, radius, boundary }, shell) => {
    if (!hasData([model.boundaries[boundary]])) return [];
    const order = Math.ceil(Math.sqrt(SAMPLES_PER_SHELL / patches.length));
    const samples = patches.flatMap(({ face }) => {
      const { us, vs, points } = gaussRuleOn(face, WHOLE, [order, order]);
      return Array.from({ length: order * order }, (_, node) => ({
        condition: lawOn(setting, shell, face, [
          us[Math.floor(node / order)],
          vs[node % order],
        ]) as LocalCondition<Value>,
        place: placeOf(domain, shell, points, node),
        radius: domain.unit * radius,
      }));
    });
    const driven = samples.filter(({ condition }) => isDriven(condition));
    const stride = Math.ceil(driven.length / (2 * SAMPLES_PER_SHELL));
    return driven.filter((_, at) => at % stride === 0);
  });
}
