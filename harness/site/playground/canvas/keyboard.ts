/** The keys of the canvas. They act on what is picked, and otherwise on the view. */
import { deleteItem, keyOf, moveItem } from "../model/items.ts";
import { type Point, snapPoint } from "../model/plane.ts";
import { resizing } from "./gestures.ts";
import type { Pointer } from "./pointer.ts";
import type { Stage } from "./stage.ts";

export const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** In pixels. */
const STEPS = { item: 10, fine: 1, view: 40 };
const RESIZE_STEP = 1.1;
export const ZOOM_STEP = 1.4;

function nudge(stage: Stage, [x, y]: Point, isFine: boolean): void {
  const { camera, selected } = stage;
  const step = (isFine ? STEPS.fine : STEPS.item) * camera.pixel;
  if (selected) stage.draft.edit(moveItem(selected, { shift: snapPoint([x * step, y * step], step), scale: 1 }));
  else {
    camera.pan([-x * STEPS.view, y * STEPS.view]);
    stage.moved();
  }
}

export function zoom(stage: Stage, factor: number): void {
  if (stage.isSpatial) stage.orbit.zoom(factor);
  else {
    stage.camera.zoom(factor);
    stage.moved();
  }
}

function enlarge(stage: Stage, power: number): void {
  const { camera, selected } = stage;
  if (!selected || !("outline" in selected)) zoom(stage, ZOOM_STEP ** power);
  else stage.draft.edit(moveItem(selected, resizing(selected, RESIZE_STEP ** power, camera.pixel)));
}

function selectNext(stage: Stage, step: number): void {
  const { items, selected } = stage;
  const at = selected ? items.findIndex((item) => keyOf(item) === keyOf(selected)) : Math.min(0, -step);
  stage.select(items.at((at + step) % items.length));
}

export function deleteSelected(stage: Stage): void {
  const { selected, draft } = stage;
  stage.select();
  if (selected) draft.edit(deleteItem(draft.problem, selected));
}

export function listenToKeys(stage: Stage, pointer: Pointer, togglePlay: () => void): void {
  const actions: Readonly<Record<string, () => void>> = {
    "+": () => enlarge(stage, 1),
    "=": () => enlarge(stage, 1),
    "-": () => enlarge(stage, -1),
    "0": () => stage.fit(),
    n: () => selectNext(stage, 1),
    p: () => selectNext(stage, -1),
    " ": togglePlay,
    Enter: () => pointer.confirm(),
    Delete: () => deleteSelected(stage),
    Backspace: () => deleteSelected(stage),
    Escape() {
      pointer.choose("select");
      stage.select();
    },
  };
  stage.canvas.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (event.ctrlKey || event.metaKey || event.altKey || !(ARROWS[key] || actions[key])) return;
    if (stage.isSpatial && key !== " ") return;
    event.preventDefault();
    if (pointer.isBusy && key !== "Escape") return;
    if (ARROWS[key]) nudge(stage, ARROWS[key], event.shiftKey);
    else actions[key]();
  });
}
