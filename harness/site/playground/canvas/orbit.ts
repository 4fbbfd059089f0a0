/** The camera of a problem in space, and the mouse, fingers and keys that move it. */
import type { Camera } from "bromwich/view";
import { distance, type Point } from "../model/plane.ts";
import { ARROWS, ZOOM_STEP } from "./keyboard.ts";
import { wheelZoom } from "./pointer.ts";
import type { Stage } from "./stage.ts";

const DEGREES_PER_PIXEL = 0.4;
/** In pixels, for an arrow key. */
const STEP = 25;
const ZOOMS = { least: 0.2, most: 50 };

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export class Orbit {
  private readonly stage: Stage;
  /** Absent until the user moves it. */
  private moved: Required<Camera> | undefined;
  private readonly touches = new Map<number, Point>();

  constructor(stage: Stage) {
    this.stage = stage;
    const { canvas } = stage;
    const listen = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      action: (event: HTMLElementEventMap[Name]) => void,
    ): void => canvas.addEventListener(name, (event) => stage.isSpatial && action(event), { passive: false });
    listen("pointerdown", (event) => this.press(event));
    listen("pointermove", (event) => this.slide(event));
    listen("keydown", (event) => this.type(event));
    listen("contextmenu", (event) => event.preventDefault());
    listen("wheel", (event) => {
      event.preventDefault();
      this.zoom(wheelZoom(event));
    });
    for (const name of ["pointerup", "pointercancel"] as const)
      canvas.addEventListener(name, ({ pointerId }) => this.touches.delete(pointerId));
  }

  get camera(): Required<Camera> | undefined {
    return this.moved ?? this.stage.scene?.space?.camera;
  }

  reset(): void {
    this.moved = undefined;
    this.stage.redraw();
  }

  /** About the middle of the canvas. */
  zoom(factor: number): void {
    this.change(({ zoom, shift }) => {
      const allowed = clamp(factor * zoom, ZOOMS.least, ZOOMS.most) / zoom;
      return { zoom: allowed * zoom, shift: [allowed * shift[0], allowed * shift[1]] };
    });
  }

  /** The near side follows the pointer, which has moved by this many pixels. */
  private turn([x, y]: Point): void {
    this.change(({ azimuth, elevation }) => ({
      azimuth: azimuth - DEGREES_PER_PIXEL * x,
      elevation: clamp(elevation + DEGREES_PER_PIXEL * y, -90, 90),
    }));
  }

  private pan([x, y]: Point): void {
    const side = Math.min(this.stage.camera.width, this.stage.camera.height);
    this.change(({ shift }) => ({ shift: [shift[0] + x / side, shift[1] - y / side] }));
  }

  private change(changes: (camera: Required<Camera>) => Camera): void {
    const { camera } = this;
    this.moved = camera && { ...camera, ...changes(camera) };
    this.stage.redraw();
  }

  private press({ pointerId, offsetX, offsetY }: PointerEvent): void {
    const { canvas } = this.stage;
    canvas.focus({ preventScroll: true, focusVisible: false });
    canvas.setPointerCapture(pointerId);
    this.touches.set(pointerId, [offsetX, offsetY]);
  }

  private slide({ pointerId, offsetX, offsetY, shiftKey, buttons }: PointerEvent): void {
    const from = this.touches.get(pointerId);
    if (!from) return;
    const to: Point = [offsetX, offsetY];
    const other = [...this.touches.values()].find((own) => own !== from);
    this.touches.set(pointerId, to);
    const [x, y] = [to[0] - from[0], to[1] - from[1]];
    if (other) {
      this.zoom(Math.max(1, distance(to, other)) / Math.max(1, distance(from, other)));
      this.pan([x / 2, y / 2]);
    } else if (shiftKey || buttons > 1) this.pan([x, y]);
    else this.turn([x, y]);
  }

  private type(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (ARROWS[key]) this[shiftKey ? "pan" : "turn"]([STEP * ARROWS[key][0], -STEP * ARROWS[key][1]]);
    else if (key === "+" || key === "=" || key === "-") this.zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (key === "0") this.reset();
    else return;
    event.preventDefault();
  }
}
