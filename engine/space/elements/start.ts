/** The first elements: the faces, cut until they resolve the wavelength and can see what the sources do. */
import type { Compute } from "../../backend.ts";
import { invalidInput, tooLarge } from "../../errors.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { partsOf } from "../../problem/model.ts";
import { formatCount } from "../../problem/wording.ts";
import type { Patch } from "../geometry/patch.ts";
import { accuraciesOf, footprintsOf, kappasIn, lawOn, type Setting, type Task } from "../green/drive.ts";
import { faceDegree } from "../green/subdivision.ts";
import { cutElement, type Element, HIGHEST_ORDER, nodeCount } from "./element.ts";
import { settleLaws, tracingLength } from "./junctions.ts";

/** [shell][element] */
export type Mesh = readonly (readonly Element[])[];

export const MOST_NODES = 50_000;
/** A first level is no larger than this, if lower orders can make it so. */
const USUAL_NODES = 1100;
/** Nodes for each radian. */
const WAVE_NODES = 0.6;

export function countNodes(mesh: Mesh): number {
  return sum(mesh.map((elements) => sum(elements.map(nodeCount))));
}

function refuseSize(reason: string): never {
  throw tooLarge("boundaries", `${reason} need over ${formatCount(MOST_NODES)} nodes, which is the limit.`);
}

/** Below this the nodes would not even integrate a curved face's area. */
function leastOrder(patch: Patch, axis: number, digits: number): number {
  return patch.face.terms[axis] > 3 ? Math.ceil(1 + faceDegree(patch, axis, digits) / 2) : 1;
}

function fixedMesh(faces: Mesh, degree: number): Mesh {
  if (degree >= HIGHEST_ORDER)
    throw invalidInput("degree", `on triangles and patches it is at most ${HIGHEST_ORDER - 1}, not ${degree}`);
  return faces.map((elements) => elements.map((element) => ({ ...element, orders: [degree + 1, degree + 1] })));
}

function meshOfOrder(setting: Setting, task: Task, faces: Mesh, order: number, digits: number): Mesh {
  const { domain } = setting;
  let nodes = 0;
  return faces.map((elements, shell) => {
    const cells = [shell + 1, domain.parents[shell] + 1].filter((cell) => domain.cells[cell].isActive);
    const kappas = cells.flatMap((cell) => kappasIn(setting, cell, task.kappas));
    const footprints = footprintsOf(setting, task, cells);
    const resolve = (element: Element): Element[] => {
      const { patch } = element;
      const orders = [0, 1].map((axis) => {
        const half = patch.halves[axis];
        // A wave that dies within the element is the near rule's concern alone.
        const phase = 2 * half * largest(kappas.map(({ re, im }) => (re > 0.15 * Math.abs(im) ? 0 : im)));
        const isBlind = footprints.some(
          ({ position, width }) => half > 0.7 * order * width(patch.gap(...position) + 1e-9),
        );
        return isBlind
          ? Infinity
          : Math.max(
              element.isMixed ? 2 : order,
              Math.ceil(WAVE_NODES * phase + Math.min(order - 1, 1)),
              leastOrder(patch, axis, digits),
            );
      });
      const [first, second] = orders.map((own) => own > Math.max(order, HIGHEST_ORDER - 2));
      if (first || second)
        return cutElement(element, first && (!second || patch.halves[0] > patch.halves[1]) ? 0 : 1).flatMap(resolve);
      nodes += orders[0] * orders[1];
      if (nodes > MOST_NODES) refuseSize("at this wavelength, or with sources this near, they");
      return [{ ...element, orders: [orders[0], orders[1]] }];
    };
    return elements.flatMap(resolve);
  });
}

function facesOn(setting: Setting, shell: number): Element[] {
  const finest = tracingLength(setting, shell);
  return setting.domain.shells[shell].patches.flatMap((patch) => {
    const law = lawOn(setting, shell, patch.face, [0, 0]);
    const element: Element = {
      patch,
      orders: [1, 1],
      law,
      creases: patch.face.creases,
      isMixed: false,
      isFresh: [true, true],
    };
    return settleLaws(setting, shell, element, finest);
  });
}

/** A selector that matches nothing is a slip, or else its patch is too small to have been found. */
function warnOfUnused(compute: Compute, { domain, boundaries }: Setting, faces: Mesh): void {
  const used = new Set(faces.flat().map(({ law }) => law));
  boundaries.forEach(({ condition }, boundary) => {
    const part = partsOf(condition).findIndex((own) => (own.where ?? own.group) && !used.has(own));
    const message = `${domain.labels[boundary]}: condition[${part}] was found to apply nowhere. A patch may be missed if it is smaller than a triangle, or than a fiftieth of a shape's radius.`;
    if (part >= 0) compute.warn({ code: "unused-condition", message });
  });
}

export function firstMesh(compute: Compute, setting: Setting, task: Task): Mesh {
  const faces = setting.domain.shells.map((_, shell) => facesOn(setting, shell));
  warnOfUnused(compute, setting, faces);
  const count = sum(faces.map(({ length }) => length));
  if (count * ((setting.degree ?? 0) + 1) ** 2 > MOST_NODES) refuseSize(`their ${formatCount(count)} elements`);
  if (setting.degree !== undefined) return fixedMesh(faces, setting.degree);
  const digits = -Math.log(Math.min(...accuraciesOf(task)));
  const wanted = Math.max(3, Math.min(HIGHEST_ORDER - 3, Math.ceil(digits / 4)));
  return meshOfOrder(
    setting,
    task,
    faces,
    Math.max(1, Math.min(wanted, Math.floor(Math.sqrt(USUAL_NODES / count)))),
    digits,
  );
}
