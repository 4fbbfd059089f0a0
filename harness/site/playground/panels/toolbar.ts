/** The buttons above the canvas, and the keys for undo. */
import { byId } from "../../dom.ts";
import { listenToKeys, ZOOM_STEP, zoom } from "../canvas/keyboard.ts";
import { Pointer } from "../canvas/pointer.ts";
import type { Stage } from "../canvas/stage.ts";
import { TOOLS } from "../canvas/tools.ts";
import { kindOf } from "../model/kinds.ts";
import { notify } from "./notice.ts";

/** Gives the function that brings the buttons up to date. */
export function startToolbar(stage: Stage, togglePlay: () => void): () => void {
  const { draft } = stage;
  const buttons = [...document.querySelectorAll<HTMLButtonElement>("[data-tool]")];
  const pointer = new Pointer(stage, (name) => {
    for (const button of buttons) button.ariaPressed = String(button.dataset.tool === name);
    notify(TOOLS[name]?.hint);
  });
  listenToKeys(stage, pointer, togglePlay);
  for (const button of buttons) {
    button.addEventListener("click", ({ detail }) => {
      pointer.choose(button.dataset.tool ?? "");
      // A button pressed from the keyboard has no pointer to wait for.
      if (detail === 0) pointer.confirm();
      stage.canvas.focus({ preventScroll: detail > 0 });
    });
  }
  const [undo, redo] = ["undo", "redo"].map(byId<HTMLButtonElement>);
  undo.addEventListener("click", () => draft.undo());
  redo.addEventListener("click", () => draft.redo());
  byId("zoom-in").addEventListener("click", () => zoom(stage, ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => zoom(stage, 1 / ZOOM_STEP));
  byId("fit").addEventListener("click", () => stage.fit());
  document.addEventListener("keydown", (event) => {
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    const isInField = event.target instanceof HTMLInputElement && event.target.type === "text";
    if ((key !== "z" && key !== "y") || event.altKey || isInField) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) draft.redo();
    else draft.undo();
  });

  return () => {
    const kind = kindOf(draft.problem);
    for (const button of buttons) {
      const { tool } = button.dataset;
      button.disabled =
        tool !== "select" && (stage.isSpatial || !(tool === "source" ? kind?.hasSources : kind?.hasBodies));
      if (button.disabled && button.ariaPressed === "true") pointer.choose("select");
    }
    byId("download-svg").hidden = draft.problem.kind !== "conformal-map";
    byId("download-vti").hidden = draft.problem.grid === undefined;
    [undo.disabled, redo.disabled] = [!draft.canUndo, !draft.canRedo];
  };
}
