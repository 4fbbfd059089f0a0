/** Mouse, pen and fingers on the canvas. */
import { distance, type Point } from "../model/plane.ts";
import { dragHandle, dragItem, dragView, type Gesture } from "./gestures.ts";
import type { Handle, Stage } from "./stage.ts";
import { freePlace, type Stroke, TOOLS, type Tool, usualStroke } from "./tools.ts";

/** In pixels: how near counts as on, and how far a click may slip. */
const REACH = { mouse: 7, touch: 16 };
const SLIP = 4;
const ZOOM_PER_WHEEL_PIXEL = 0.0018;
const WHEEL_LINE = 30;

export function wheelZoom({ deltaY, deltaMode }: WheelEvent): number {
  return Math.exp(-ZOOM_PER_WHEEL_PIXEL * deltaY * (deltaMode === 0 ? 1 : WHEEL_LINE));
}

export class Pointer {
  private readonly stage: Stage;
  private readonly onTool: (name: string) => void;
  private tool: Tool | undefined;
  /** The corners clicked so far. */
  private corners: Point[] = [];
  private gesture: Gesture | undefined;
  /** Where the gesture began, until the pointer has really moved. */
  private origin: Point | undefined;
  private readonly touches = new Map<number, Point>();

  constructor(stage: Stage, onTool: (name: string) => void) {
    this.stage = stage;
    this.onTool = onTool;
    const { canvas } = stage;
    canvas.addEventListener("pointerdown", (event) => stage.isSpatial || this.press(event));
    canvas.addEventListener("pointermove", (event) => stage.isSpatial || this.slide(event));
    canvas.addEventListener("pointerup", (event) => this.lift(event, "end"));
    canvas.addEventListener("pointercancel", (event) => this.lift(event, "cancel"));
    canvas.addEventListener("wheel", (event) => stage.isSpatial || this.wheel(event), { passive: false });
  }

  get isBusy(): boolean {
    return this.gesture !== undefined;
  }

  /** Any name but a tool's is for picking. */
  choose(name: string): void {
    this.finish("cancel");
    [this.tool, this.corners, this.stage.ghost] = [TOOLS[name], [], undefined];
    this.stage.canvas.style.cursor = this.tool ? "crosshair" : "";
    this.stage.redraw();
    this.onTool(name);
  }

  /** Without a pointer: ends the polygon that was begun, or else makes the tool's usual thing where there is room. */
  confirm(): void {
    const { stage, tool, corners } = this;
    if (tool)
      this.make(tool, corners.length > 0 ? corners : usualStroke(stage, tool, freePlace(stage, stage.camera.centre)));
  }

  private make(tool: Tool, stroke: Stroke): void {
    const { stage } = this;
    const addition = tool.make(stage.draft.problem, stroke, stage.camera.pixel);
    this.choose("select");
    if (addition) stage.add(addition);
  }

  private drawing(tool: Tool, from: Point, reach: number): Gesture {
    const { stage, corners } = this;
    const stroke = [from];
    const isNear = (other: Point, point = stroke[stroke.length - 1]): boolean =>
      distance(point, other) < reach * stage.camera.pixel;
    return {
      move(point) {
        stroke.push(point);
        stage.ghost = tool.ghost(tool.isByClicks ? [...corners, point] : stroke);
        stage.redraw();
      },
      end: () => {
        if (!tool.isByClicks)
          this.make(tool, stroke.every((point) => isNear(from, point)) ? usualStroke(stage, tool, from) : stroke);
        else if (corners.length === 0 || !(isNear(corners[0]) || isNear(corners[corners.length - 1]))) {
          corners.push(stroke[stroke.length - 1]);
          stage.ghost = tool.ghost(corners);
          stage.redraw();
        } else this.make(tool, corners.length === 1 ? usualStroke(stage, tool, corners[0]) : corners);
      },
      cancel() {
        stage.ghost = undefined;
      },
    };
  }

  private handleAt(point: Point, reach: number): Handle | undefined {
    const gap = ({ at }: Handle): number => distance(at, point) / this.stage.camera.pixel;
    return this.stage.handles.filter((handle) => gap(handle) < reach + 2).sort((a, b) => gap(a) - gap(b))[0];
  }

  private begin(point: Point, reach: number): Gesture {
    const { stage, tool } = this;
    if (tool) return this.drawing(tool, point, reach);
    const [handle, { selected }] = [this.handleAt(point, reach), stage];
    if (handle && selected && "outline" in selected) return dragHandle(stage, selected, handle, point);
    const item = stage.itemAt(point, reach);
    stage.select(item);
    return item ? dragItem(stage, item, point) : dragView(stage, point);
  }

  private finish(how: "end" | "cancel"): void {
    const { gesture } = this;
    this.gesture = undefined;
    gesture?.[how]();
  }

  private press(event: PointerEvent): void {
    const { stage, touches } = this;
    if (event.button > 1) return;
    const place: Point = [event.offsetX, event.offsetY];
    // What was typed into a field belongs to the thing that is picked now, and is written when the field is left.
    stage.canvas.focus({ preventScroll: true, focusVisible: false });
    stage.canvas.setPointerCapture(event.pointerId);
    touches.set(event.pointerId, place);
    this.finish("cancel");
    if (touches.size > 1) return;
    const point = stage.camera.toPlane(place);
    this.origin = place;
    this.gesture =
      event.button === 1
        ? dragView(stage, point)
        : this.begin(point, event.pointerType === "touch" ? REACH.touch : REACH.mouse);
  }

  private slide(event: PointerEvent): void {
    const { stage, touches, gesture, tool, corners } = this;
    const place: Point = [event.offsetX, event.offsetY];
    const before = touches.get(event.pointerId);
    if (before) touches.set(event.pointerId, place);
    const point = stage.camera.toPlane(place);
    if (before && touches.size === 2)
      this.pinch(before, place, [...touches.values()].find((own) => own !== place) ?? place);
    else if (gesture) {
      if (this.origin && distance(this.origin, place) < SLIP) return;
      this.origin = undefined;
      gesture.move(point);
    } else if (!tool) {
      const cursor = this.handleAt(point, REACH.mouse) ? "nesw-resize" : stage.itemAt(point, REACH.mouse) ? "move" : "";
      stage.canvas.style.cursor = cursor;
    } else if (corners.length > 0) {
      stage.ghost = tool.ghost([...corners, point]);
      stage.redraw();
    }
  }

  /** One finger has moved, while the other stayed. */
  private pinch(from: Point, to: Point, other: Point): void {
    const { camera } = this.stage;
    camera.zoom(Math.max(1, distance(to, other)) / Math.max(1, distance(from, other)), [
      (from[0] + other[0]) / 2,
      (from[1] + other[1]) / 2,
    ]);
    camera.pan([(to[0] - from[0]) / 2, (to[1] - from[1]) / 2]);
    this.stage.moved();
  }

  private lift({ pointerId }: PointerEvent, how: "end" | "cancel"): void {
    this.touches.delete(pointerId);
    this.finish(how);
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    this.stage.camera.zoom(wheelZoom(event), [event.offsetX, event.offsetY]);
    this.stage.moved();
  }
}
