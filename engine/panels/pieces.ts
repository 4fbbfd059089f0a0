/** The boundary as smooth pieces, each with one condition and smooth data, and the corners between them. */
import { invalidInput } from "../errors.ts";
import { alongEdge, breaksOf, probe } from "../geometry/breaks.ts";
import { type Domain, sidesOf } from "../geometry/cells.ts";
import { type Edge, startsAtRest, stretchOf } from "../geometry/edge.ts";
import { describePlace } from "../geometry/region.ts";
import { turnBetween } from "../geometry/rings.ts";
import { largest } from "../numerics/arrays.ts";
import { type BoundaryModel, type LocalCondition, partsOf, type SelectedCondition } from "../problem/model.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import { selectParts, shareOf } from "./selection.ts";

/** A condition in the region's units, in real functions. q is the derivative along the normal into the front cell. */
export type Law =
  | { readonly type: "dirichlet"; readonly data: readonly (CurveFunction | undefined)[] }
  /** (a + Σ factor_k extras_k) u − q = data, where the factors may be complex and depend on the frequency. */
  | {
      readonly type: "robin";
      readonly coefficient?: CurveFunction;
      readonly extras?: readonly (CurveFunction | undefined)[];
      readonly data: readonly (CurveFunction | undefined)[];
    }
  /** u is continuous, and q is `ratio` times the derivative at the back; but the `jump`'s cell adds data to both. */
  | {
      readonly type: "interface";
      readonly ratio: number;
      readonly data: readonly (CurveFunction | undefined)[];
      readonly jump?: { readonly cell: number; readonly slopes: readonly (CurveFunction | undefined)[] };
    };

/** Whether u and q, as this cell has them, include the law's data. */
export function seesData(law: Law, cell: number): boolean {
  return law.type !== "interface" || law.jump?.cell === cell;
}

export interface Piece {
  /** It runs counter-clockwise round its ring. */
  readonly edge: Edge;
  readonly ring: number;
  /** The ring's edge that it is a stretch of. */
  readonly source: { readonly edge: number; readonly from: number; readonly to: number };
  /** 1 if the front cell is to the right of the tangent, and otherwise −1. */
  readonly facing: number;
  readonly law: Law;
  /** The front cell, and for an interface also the back one. */
  readonly cells: readonly number[];
  /** An open arc, with the region on both sides. */
  readonly isScreen: boolean;
  /** Whether its Robin coefficient is large everywhere, so that it is treated like a Dirichlet piece. */
  readonly isStiff: boolean;
}

export interface Corner {
  /** The one or two pieces that meet there, and whether each does so with its end. */
  readonly arms: readonly { readonly piece: number; readonly atEnd: boolean }[];
  /** The solution may behave like the distance to this power, beside smooth terms. */
  readonly exponent: number;
}

export interface Boundary {
  readonly domain: Domain;
  readonly pieces: readonly Piece[];
  readonly corners: readonly Corner[];
}

const DATA_SAMPLES = 4096;
const STIFF = 30;

export function functionsOf(law: Law): CurveFunction[] {
  return [...law.data, ...(law.type === "robin" ? [law.coefficient, ...(law.extras ?? [])] : [])].flatMap(
    (own) => own ?? [],
  );
}

interface Stretch {
  readonly piece: Piece;
  /** Whether its data are singular at its start, and at its end. */
  readonly rough: readonly [boolean, boolean];
}

/** Cuts a stretch with one law where its data are not smooth. */
function cutAtBreaks(domain: Domain, whole: Omit<Piece, "isStiff">, tolerance: number): Stretch[] {
  const { edge, facing, law, source } = whole;
  const breaks = breaksOf(
    domain,
    functionsOf(law).map((own) => alongEdge(edge, facing, own)),
    tolerance,
    functionsOf(law).length &&
      DATA_SAMPLES * shareOf(domain.rings[whole.ring], source.edge) * (source.to - source.from),
  );
  const cuts = [...new Set([0, ...breaks, 1])];
  const coefficient = law.type === "robin" && !law.extras?.some(Boolean) && law.coefficient;
  return cuts.slice(1).map((to, at) => {
    const from = cuts[at];
    const own = stretchOf(edge, from, to);
    const isStiff =
      !!coefficient &&
      probe(alongEdge(own, facing, coefficient)).every(
        (a) => a * domain.rings[whole.ring].length > 2 * Math.PI * STIFF,
      );
    const [start, end] = [from, to].map((t) => source.from + t * (source.to - source.from));
    return {
      piece: { ...whole, edge: own, source: { ...source, from: start, to: end }, isStiff },
      rough: [breaks.includes(from), breaks.includes(to)],
    };
  });
}

function cornerBetween(before: Stretch, after: Stretch, tolerance: number): number | undefined {
  const [first, second] = [before.piece, after.piece];
  const turn = turnBetween(first.edge, second.edge);
  const jumps = functionsOf(first.law).some((own) => {
    const [left, right] = [alongEdge(first.edge, first.facing, own), alongEdge(second.edge, second.facing, own)];
    return (
      first.law === second.law && Math.abs(left(1) - right(0)) > tolerance * largest([...probe(left), ...probe(right)])
    );
  });
  const isSmooth =
    first.law === second.law && Math.abs(turn) < tolerance && !jumps && !before.rough[1] && !after.rough[0];
  if (isSmooth && !startsAtRest(second.edge) && !startsAtRest(first.edge.reversed())) return undefined;
  const isTwoSided = first.isScreen || first.law.type === "interface";
  const opening = Math.PI + (isTwoSided ? Math.abs(turn) : first.facing * turn);
  const isMixed = first.law.type !== second.law.type;
  return Math.PI / opening / (isMixed ? 2 : 1);
}

/** A piece, and the user's condition on it. */
export interface Carrier {
  readonly piece: Piece;
  readonly condition: LocalCondition;
}

/** The pieces whose data vary in time, cut with no regard to those data. */
export function findCarriers(domain: Domain, boundaries: readonly BoundaryModel[], tolerance: number): Carrier[] {
  const conditions = new Map<Law, LocalCondition>();
  const bare = (condition: LocalCondition): Law => {
    const law: Law = { type: "dirichlet", data: [] };
    conditions.set(law, condition);
    return law;
  };
  return cutBoundary(domain, boundaries, bare, tolerance).pieces.flatMap((piece) => {
    const condition = conditions.get(piece.law);
    return condition?.signal ? { piece, condition } : [];
  });
}

/** `lawOf` turns one of the user's conditions into the solver's terms. */
export function cutBoundary<Value>(
  domain: Domain,
  boundaries: readonly BoundaryModel<Value>[],
  lawOf: (condition: SelectedCondition<Value>, boundary: number) => Law,
  tolerance: number,
): Boundary {
  const laws = boundaries.map(({ condition }, index): Law[] =>
    condition.type === "penetrable"
      ? [{ type: "interface", ratio: condition.ratio, data: [] }]
      : partsOf(condition).map((part) => lawOf(part, index)),
  );
  const selections = selectParts(domain, boundaries);
  const pieces: Piece[] = [];
  const corners: Corner[] = [];
  domain.rings.forEach(({ boundary, edges, numbers, closed }, ring) => {
    const stretches = edges.flatMap((edge, index) => {
      const { cuts, choice } = selections[ring][index];
      return cuts.slice(1).flatMap((to, at) => {
        const from = cuts[at];
        const law = laws[boundary][choice((from + to) / 2)];
        if (!law || (!closed && law.type !== "dirichlet")) {
          const place = `${edges.length > 1 ? `edge ${numbers[index]}, ` : ""}near ${describePlace(domain, ...edge.point((from + to) / 2))}`;
          const fault = law
            ? "an open arc must be absorbing, soft or Dirichlet, and this one is not"
            : "no condition applies";
          throw invalidInput(`boundaries[${boundary}].condition`, `${fault} on ${place}.`.replace("on near", "near"));
        }
        const cells = sidesOf(domain, ring).slice(0, law.type === "interface" ? 2 : 1);
        const facing = domain.holdsBody[ring] ? 1 : -1;
        const whole = {
          edge: stretchOf(edge, from, to),
          ring,
          source: { edge: index, from, to },
          facing,
          law,
          cells,
          isScreen: !closed,
        };
        return cutAtBreaks(domain, whole, tolerance);
      });
    });
    const first = pieces.length;
    const last = first + stretches.length - 1;
    stretches.forEach((stretch, at) => {
      pieces.push(stretch.piece);
      const exponent =
        at > 0 || closed ? cornerBetween(stretches.at(at - 1) ?? stretch, stretch, tolerance) : undefined;
      const arms = [
        { piece: at > 0 ? first + at - 1 : last, atEnd: true },
        { piece: first + at, atEnd: false },
      ];
      if (exponent !== undefined) corners.push({ arms, exponent });
    });
    if (!closed)
      corners.push(...[first, last].map((piece, end) => ({ arms: [{ piece, atEnd: end === 1 }], exponent: 0.5 })));
  });
  return { domain, pieces, corners };
}
