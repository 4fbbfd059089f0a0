/** Elements, refined where the error lies: by order where the solution is smooth, and by grading towards edges. */
import type { Compute } from "../../backend.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import type { Basis } from "../green/basis.ts";
import type { Setting, Task } from "../green/drive.ts";
import { absorbs } from "../green/laws.ts";
import type { Rung } from "../green/response.ts";
import { coupleElements } from "./coupling.ts";
import { createElementSheet, cutElement, type Element, HIGHEST_ORDER, nodeCount, SHARP, withOrder } from "./element.ts";
import { type Indicators, indicatorsOf } from "./indicators.ts";
import { quarter, settleLaws } from "./junctions.ts";
import { countNodes, firstMesh, type Mesh } from "./start.ts";

/** The part of the indicators that one step refines, or at least where there is no room for that. */
const MARKED_SHARE = 0.93;
const LEAST_SHARE = 0.7;
/** Indicators are rough. After a smaller step, too much of the error might lie where nothing changed. */
const LEAST_GROWTH = 1.5;
const LAST_GROWTH = 1.2;
const SAFETY = 2.5;
const LEAST_CAUTION = 0.35;
const OVERSHADOWED = 0.1;
/** Where a cut beside an edge lies, from −1 to 1. */
const GRADING = 0.6;
/** In radians. A crease below this is ignored. */
const FAINT = 0.01;
/** Without a second level there is no estimate, so that one may be this much larger than later ones. */
const SECOND_LEVEL = 3;

function refineAlong(element: Element, axis: number, leaning: number): Element[] {
  const order = element.orders[axis];
  const least = order >= 4 ? FAINT : order >= 2 ? SHARP : Infinity;
  const creased = [0, 1].map((side) => element.creases[2 * axis + side] > least);
  const [low, high] = creased.includes(true) ? creased : [leaning < 0, leaning > 0];
  if (!low && !high) {
    if (order < HIGHEST_ORDER && Number.isNaN(leaning)) return [withOrder(element, axis, order + 1)];
    return cutElement(withOrder(element, axis, Math.min(order, HIGHEST_ORDER - 2)), axis);
  }
  // The solution is smooth away from the edge, and the piece beside it will be cut again.
  const cuts = [...(low ? [-GRADING - (high ? 0.1 : 0)] : []), ...(high ? [GRADING + (low ? 0.1 : 0)] : [])];
  const raised = Math.min(HIGHEST_ORDER, order + Number(creased.includes(true)));
  return cutElement(element, axis, cuts).map((part, at) => (at === Number(low) ? withOrder(part, axis, raised) : part));
}

/** Along each axis whose indicator reaches the threshold, unless the other's is far larger and may be its cause. */
function refine(setting: Setting, mesh: Mesh, { values, leanings }: Indicators, threshold: number): Mesh {
  // The edge of a condition is traced as a whole, since only one side of it may show the error.
  const isTracing = mesh
    .flat()
    .some(({ isMixed }, at) => isMixed && Math.max(values[2 * at], values[2 * at + 1]) >= threshold);
  let next = 0;
  return mesh.map((elements, shell) =>
    elements.flatMap((old) => {
      const first = 2 * next++;
      const isFresh = old.orders.map(
        (order, axis) =>
          order === 1 || values[first + axis] >= Math.max(threshold, OVERSHADOWED * values[first + 1 - axis]),
      );
      const element: Element = { ...old, isFresh };
      if (element.isMixed && isTracing)
        return quarter({ ...old, isFresh: [true, true] }).flatMap((part) => settleLaws(setting, shell, part, Infinity));
      return [0, 1].reduce(
        (parts, axis) =>
          isFresh[axis] ? parts.flatMap((part) => refineAlong(part, axis, leanings[first + axis])) : parts,
        [element],
      );
    }),
  );
}

function entriesOf({ domain }: Setting, mesh: Mesh): number {
  const perCell = domain.sides.map((sides) => {
    const elements = sides.flatMap(({ shell }) => mesh[shell]);
    return (
      sum(elements.map(nodeCount)) *
      sum(elements.map((own) => nodeCount(own) * (own.law.type === "penetrable" || absorbs(own.law) ? 2 : 1)))
    );
  });
  return sum(perCell);
}

function basisOf(setting: Setting, mesh: Mesh): Basis {
  const sheets = mesh.map(createElementSheet);
  const patches = mesh.flat().map(({ patch }) => patch);
  return {
    sheets,
    entries: entriesOf(setting, mesh),
    // Beside a thin element the plain rule's entries are large, and the correction cancels them.
    sensitivity: Math.max(2, largest(patches.map(({ halves }) => Math.max(...halves) / Math.min(...halves))) / 30),
    slow: 4 / largest(patches.map(({ radius }) => radius)),
    couple: (compute, request) => coupleElements(compute, setting.domain, sheets, request),
  };
}

/** Marks the largest indicators: most of their sum, and enough for the mesh to grow, as far as `effort` allows. */
function chooseFiner(setting: Setting, mesh: Mesh, indicators: Indicators, effort: number): Mesh | undefined {
  const sorted = indicators.values.toSorted().reverse();
  const whole = sum(sorted);
  const countFor = (share: number): number => {
    let count = 1;
    for (let marked = sorted[0]; marked < share * whole; count++) marked += sorted[count];
    return count;
  };
  // Elements that are alike by symmetry are treated alike.
  const marking = (count: number): Mesh => refine(setting, mesh, indicators, 0.99 * sorted[count - 1]);
  const [wanted, nodes] = [countFor(MARKED_SHARE), LEAST_GROWTH * countNodes(mesh)];
  let best: Mesh | undefined;
  for (let count = countFor(LEAST_SHARE); ; count = Math.min(sorted.length, Math.ceil(1.15 * count))) {
    const finer = marking(count);
    if (entriesOf(setting, finer) > effort)
      return best && countNodes(best) >= LAST_GROWTH * countNodes(mesh) ? best : undefined;
    best = finer;
    if (count === sorted.length || (count >= wanted && countNodes(finer) >= nodes)) return best;
  }
}

function rungAt(setting: Setting, mesh: Mesh, effort: number, steps = 0, before = Infinity): Rung {
  return {
    basis: basisOf(setting, mesh),
    assess(level, focus) {
      const indicators = indicatorsOf(level, mesh, focus);
      // If a step leaves this part of the error, the rest of the way is ratio/(1 − ratio) times the step.
      // The first level's indicators are too rough to tell.
      const ratio = Math.min(2 / 3, indicators.total / before || 0);
      return {
        doubts: indicators.doubts,
        caution: Math.max(steps > 1 ? LEAST_CAUTION : 1, Math.min(2, (SAFETY * ratio) / (1 - ratio))),
        next() {
          const finer = chooseFiner(setting, mesh, indicators, effort * (steps === 0 ? SECOND_LEVEL : 1));
          return finer && rungAt(setting, finer, effort, steps + 1, indicators.total);
        },
      };
    },
  };
}

/** `effort` is the most matrix entries that refinement may go to. */
export function elementRung(compute: Compute, setting: Setting, task: Task, effort: number): Rung {
  return rungAt(setting, firstMesh(compute, setting, task), effort);
}
