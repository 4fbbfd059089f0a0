/** Elements, refined where the error lies: by order where the solution is smooth, and by grading towards edges. */
import { largest, sum } from "../../numerics/arrays.ts";
import type { Basis } from "../green/basis.ts";
import type { Setting, Task } from "../green/drive.ts";
import { absorbs } from "../green/laws.ts";
import type { Rung } from "../green/response.ts";
import { coupleElements } from "./coupling.ts";
import { createElementSheet, cutElement, type Element, HIGHEST_ORDER, nodeCount, withOrder } from "./element.ts";
import { indicatorsOf } from "./indicators.ts";
import { quarter, settleLaws } from "./junctions.ts";
import { firstMesh, type Mesh } from "./start.ts";

/** The part of the indicators that one step refines, or at least where there is no room for that. */
const MARKED_SHARES = [0.93, 0.8, 0.6];
/** Where a cut beside an edge lies, from −1 to 1. */
const GRADING = 0.6;
/** In radians. At a milder crease the singularity is so weak that higher orders come first. */
const SHARP = 0.5;
const FAINT = 0.01;
/** Without a second level there is no estimate, so that one may be this much larger than later ones. */
const SECOND_LEVEL = 3;

function refineAlong(element: Element, axis: number): Element[] {
  const order = element.orders[axis];
  const least = order >= 4 ? FAINT : order >= 2 ? SHARP : Infinity;
  const [low, high] = [0, 1].map((side) => element.creases[2 * axis + side] > least);
  if (!low && !high) {
    if (order < HIGHEST_ORDER) return [withOrder(element, axis, order + 1)];
    return cutElement(withOrder(element, axis, order - 2), axis);
  }
  // The solution is smooth away from the edge, and the piece beside it will be cut again.
  const cuts = [...(low ? [-GRADING - (high ? 0.1 : 0)] : []), ...(high ? [GRADING + (low ? 0.1 : 0)] : [])];
  return cutElement(element, axis, cuts).map((part, at) =>
    at === Number(low) ? withOrder(part, axis, Math.min(HIGHEST_ORDER, order + 1)) : part,
  );
}

function refine(setting: Setting, mesh: Mesh, isMarked: (entry: number) => boolean): Mesh {
  let index = 0;
  return mesh.map((elements, shell) =>
    elements.flatMap((element) => {
      const axes = [0, 1].filter((axis) => isMarked(2 * index + axis) || element.orders[axis] === 1);
      index++;
      if (element.isMixed && axes.length > 0)
        return quarter(element).flatMap((part) => settleLaws(setting, shell, part, 0));
      return axes.reduce((parts, axis) => parts.flatMap((part) => refineAlong(part, axis)), [element]);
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

function rungAt(setting: Setting, mesh: Mesh, effort: number, before?: number): Rung {
  return {
    basis: basisOf(setting, mesh),
    assess(level) {
      const { energies } = indicatorsOf(level, mesh, []);
      // If a step leaves this part of the error, the rest of the way is ratio/(1 − ratio) times the step.
      const ratio = Math.min(
        0.8,
        sum(energies.map((own, at) => own / level.task.allowances[at] || 0)) / (before ?? Infinity) || 0,
      );
      return { doubts: energies.map((energy) => 0.3 * energy), caution: Math.max(1, (1.5 * ratio) / (1 - ratio)) };
    },
    next(level, places) {
      const { values, energies } = indicatorsOf(level, mesh, places);
      const sorted = values.toSorted().reverse();
      const whole = sum(values);
      for (const share of MARKED_SHARES) {
        let [marked, last] = [sorted[0], 0];
        while (marked < share * whole) marked += sorted[++last];
        // Elements that are alike by symmetry are treated alike.
        const finer = refine(setting, mesh, (entry) => values[entry] >= 0.99 * sorted[last]);
        if (entriesOf(setting, finer) > effort * (before === undefined ? SECOND_LEVEL : 1)) continue;
        return rungAt(setting, finer, effort, sum(energies.map((own, at) => own / level.task.allowances[at] || 0)));
      }
      return undefined;
    },
  };
}

/** `effort` is the most matrix entries that refinement may go to. */
export function elementRung(setting: Setting, task: Task, effort: number): Rung {
  return rungAt(setting, firstMesh(setting, task), effort);
}
