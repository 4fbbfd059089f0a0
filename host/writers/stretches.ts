/** A problem's boundaries as smooth stretches with one condition each, cut just as the solver cuts them. */
import { createDomain, type Domain } from "../../engine/geometry/cells.ts";
import { toUser } from "../../engine/geometry/region.ts";
import { createRings } from "../../engine/geometry/rings.ts";
import { cutBoundary, type Law, type Piece } from "../../engine/panels/pieces.ts";
import { hasData } from "../../engine/problem/boundaries.ts";
import type { BoundaryModel, LocalCondition } from "../../engine/problem/model.ts";
import type { BoundaryPlace } from "../../engine/problem/types.ts";

export interface Bounded<Value> {
  readonly boundaries: readonly BoundaryModel<Value>[];
  readonly tolerance: number;
}

export interface Stretch<Value> extends Pick<Piece, "edge" | "ring" | "facing"> {
  /** Absent on a penetrable body. */
  readonly condition?: LocalCondition<Value>;
}

export interface DataSample<Value> {
  readonly condition: LocalCondition<Value>;
  readonly place: BoundaryPlace;
  /** That of a circle as long as the loop, or of a ball round the surface, in the user's units. */
  readonly radius: number;
}

const SAMPLES_PER_LOOP = 61;
const FEWEST_SAMPLES = 3;

export function cutStretches<Value>({ boundaries, tolerance }: Bounded<Value>): {
  domain: Domain;
  stretches: Stretch<Value>[];
} {
  const domain = createDomain(createRings(boundaries, tolerance), boundaries);
  const conditions = new Map<Law, LocalCondition<Value>>();
  const lawOf = (condition: LocalCondition<Value>): Law => {
    const law = { type: condition.type, data: [] };
    conditions.set(law, condition);
    return law;
  };
  const { pieces } = cutBoundary(domain, boundaries, lawOf, tolerance);
  return {
    domain,
    stretches: pieces.map(({ edge, ring, facing, law }) => ({ edge, ring, facing, condition: conditions.get(law) })),
  };
}

export function isDriven({ data, signal }: LocalCondition<unknown>): boolean {
  return Boolean(data ?? signal);
}

/** Places spread over the stretches that have data. They avoid ends and middles, where data are often singular. */
export function sampleData<Value>(model: Bounded<Value>): DataSample<Value>[] {
  if (!hasData(model.boundaries)) return [];
  const { domain, stretches } = cutStretches(model);
  return stretches.flatMap(({ edge, ring, facing, condition }) => {
    if (!condition || !isDriven(condition)) return [];
    const { edges, length } = domain.rings[ring];
    const count = Math.max(FEWEST_SAMPLES, Math.ceil(SAMPLES_PER_LOOP / edges.length));
    return Array.from({ length: count }, (_, at) => {
      const along = (at + 0.382) / count;
      const [[x, y], [dx, dy]] = [toUser(domain, ...edge.point(along)), edge.tangent(along)];
      const speed = facing * Math.hypot(dx, dy);
      return {
        condition,
        place: { x, y, nx: -dy / speed, ny: dx / speed, z: 0, nz: 0 },
        radius: (domain.unit * length) / (2 * Math.PI),
      };
    });
  });
}

/** A given flux f changes the field by about f times this depth at most. Dirichlet data have none. */
export function depthOf({ condition, place, radius }: DataSample<number>): number | undefined {
  return condition.type === "dirichlet"
    ? undefined
    : Math.min(radius, 1 / Math.abs(condition.coefficient?.(place) ?? 0));
}
