/** An estimate for a level that has no other to compare with: just outside a cell, Green's representation should vanish. */
import type { Compute } from "../../backend.ts";
import { magnitude } from "../../numerics/complex.ts";
import { locate } from "../geometry/domain.ts";
import { pointOn, within } from "../geometry/face.ts";
import { along, cross, unit } from "../vectors.ts";
import { potentialsAt } from "./field.ts";
import { incidentOf, tilesOf } from "./outputs.ts";
import type { Level } from "./system.ts";

const PROBES = 200;
/** In an element's widths, and off its middle, where the equation is enforced. */
const DEPTH = 0.3;
const OFF_CENTRE = 0.6;

/** For each case, the largest value there. */
export async function defectsOf(compute: Compute, level: Level): Promise<Float64Array> {
  const { domain } = level.setting;
  const defects = new Float64Array(level.cases.length);
  for (const [cell, sides] of domain.sides.entries()) {
    const tiles = sides.flatMap(({ shell, sign }) =>
      tilesOf(level.basis.sheets[shell]).map(({ patch }) => ({ patch, sign })),
    );
    const probes = tiles
      .filter((_, at) => at % Math.ceil(tiles.length / PROBES) === 0)
      .map(({ patch, sign }) => {
        const { position, alongU, alongV } = pointOn(
          patch.face,
          within(patch.box, 0, OFF_CENTRE),
          within(patch.box, 1, -OFF_CENTRE),
        );
        return locate(
          domain,
          along(position, unit(cross(alongU, alongV)), sign * DEPTH * Math.min(...patch.halves)),
          true,
        );
      })
      .filter((probe) => probe.cell !== cell && probe.distance > 0);
    const values = await potentialsAt(compute, level, cell, probes);
    probes.forEach(({ position }, probe) => {
      const incident = incidentOf(level, cell, position);
      for (const at of defects.keys()) {
        const from = 2 * (at * probes.length + probe);
        defects[at] = Math.max(
          defects[at],
          magnitude(values[from] + incident[2 * at], values[from + 1] + incident[2 * at + 1]),
        );
      }
    });
  }
  return defects;
}
