/** The canvas: what it shows, and what is picked on it. */
import { drawScene, drawSpace, type Frames, type Scene } from "bromwich/view";
import { isDark } from "../../theme.ts";
import { type Draft, fieldsOf, listOf } from "../model/draft.ts";
import { type Addition, type Item, itemsOf, keyOf } from "../model/items.ts";
import type { Path } from "../model/json-edit.ts";
import { boxOf, distance, distanceTo, isInside, isPoint, type Outline, type Point } from "../model/plane.ts";
import { pointsField } from "../model/shapes.ts";
import { Camera } from "./camera.ts";
import { Orbit } from "./orbit.ts";

/** A grip on the picked body: one of its points, or with no path, its size. */
export interface Handle {
  readonly at: Point;
  readonly path?: Path;
}

export interface StageEvents {
  onView(): void;
  onSelect(): void;
}

/** In pixels. */
const HANDLE_SIZE = 9;
const HANDLE_CLEARANCE = 10;
const MARK_RING = 11;
const MOST_POINT_HANDLES = 64;
const HIGHLIGHT = "#ff3df0";
/** Space is drawn with this many pixels to a CSS pixel, or with one while changes come sooner than `REST_MILLISECONDS`. */
const FINE_RATIO = 2;
const REST_MILLISECONDS = 150;

export class Stage {
  readonly canvas: HTMLCanvasElement;
  readonly draft: Draft;
  readonly camera = new Camera();
  readonly orbit: Orbit;
  scene: Scene | undefined;
  frames: Frames | undefined;
  frame = 0;
  /** Lines that follow the pointer at once, ahead of the solver. */
  ghost: Outline | undefined;
  private readonly events: StageEvents;
  private selection: string | undefined;
  private isDue = false;
  private lastDrawn = -Infinity;
  private refinement: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement, draft: Draft, events: StageEvents) {
    this.canvas = canvas;
    this.draft = draft;
    this.events = events;
    this.orbit = new Orbit(this);
    this.camera.resize(canvas.clientWidth, canvas.clientHeight);
    new ResizeObserver(() => {
      const { camera } = this;
      if (camera.width === canvas.clientWidth && camera.height === canvas.clientHeight) return;
      camera.resize(canvas.clientWidth, canvas.clientHeight);
      this.moved();
    }).observe(canvas);
  }

  get isSpatial(): boolean {
    return this.scene?.space !== undefined;
  }

  get items(): Item[] {
    return this.isSpatial ? [] : itemsOf(this.draft.problem, this.scene);
  }

  get selected(): Item | undefined {
    return this.selection === undefined ? undefined : this.items.find((item) => keyOf(item) === this.selection);
  }

  get handles(): Handle[] {
    const item = this.selected;
    if (!item || !("outline" in item) || item.outline.length === 0) return [];
    const shape = fieldsOf(item.boundary.shape);
    const field = pointsField(shape) ?? "";
    const points = listOf(shape[field]).filter(isPoint);
    const own = points.length > MOST_POINT_HANDLES ? [] : points;
    const [{ max }, gap] = [boxOf(item.outline), HANDLE_CLEARANCE * this.camera.pixel];
    return [
      ...own.map((at, index) => ({ at, path: [...item.path, "shape", field, index] })),
      { at: [max[0] + gap, max[1] + gap] },
    ];
  }

  select(item?: Pick<Item, "path">): void {
    this.selection = item && keyOf(item);
    this.events.onSelect();
    this.redraw();
  }

  add(addition: Addition): void {
    this.draft.edit(addition.edits);
    this.select(addition);
  }

  /** A mark before an edge, and an edge before the smallest body that holds the point. `reach` is in pixels. */
  itemAt(point: Point, reach: number): Item | undefined {
    const near = reach * this.camera.pixel;
    const rank = (item: Item): number => {
      const gap = ("at" in item ? distance(item.at, point) : distanceTo(item.outline, point)) / near;
      if ("at" in item) return gap < 1.4 ? gap - 2 : Infinity;
      if (gap < 1) return gap;
      const { min, max } = boxOf(item.outline);
      return !item.boundary.encloses && isInside(item.outline, point) ? 1 + distance(min, max) / near : Infinity;
    };
    const ranked = this.items.map((item) => ({ item, rank: rank(item) })).filter((own) => own.rank < Infinity);
    return ranked.sort((a, b) => a.rank - b.rank)[0]?.item;
  }

  fit(): void {
    if (this.scene) this.camera.fit(this.scene.box);
    this.orbit.reset();
    this.moved();
  }

  /** After the camera has changed. */
  moved(): void {
    this.redraw();
    if (!this.isSpatial) this.events.onView();
  }

  redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      const isMoving = this.isSpatial && performance.now() - this.lastDrawn < REST_MILLISECONDS;
      this.drawPicture(isMoving);
      this.drawOverlay();
      this.lastDrawn = performance.now();
      clearTimeout(this.refinement);
      if (isMoving) this.refinement = setTimeout(() => this.redraw(), 1.5 * REST_MILLISECONDS);
    });
  }

  /** Without the marks of editing. */
  async snapshot(): Promise<Blob | null> {
    await this.drawPicture(false);
    this.redraw();
    return new Promise((resolve) => this.canvas.toBlob(resolve));
  }

  private async drawPicture(isMoving: boolean): Promise<void> {
    const { canvas, camera, scene, frames } = this;
    const ratio = this.isSpatial ? (isMoving ? 1 : FINE_RATIO) : devicePixelRatio;
    const [width, height] = [camera.width, camera.height].map((side) => Math.round(side * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const frame = frames && Math.min(this.frame, frames.labels.length - 1);
    if (scene?.space) await drawSpace(canvas, scene, { frames, frame, camera: this.orbit.camera, dark: isDark() });
    else if (scene) drawScene(canvas, scene, { frames, frame, box: camera.box, dark: isDark() });
    else canvas.getContext("2d")?.clearRect(0, 0, width, height);
  }

  private drawOverlay(): void {
    const { camera, selected, ghost } = this;
    const path = new Path2D();
    for (const line of ghost ?? (selected && "outline" in selected ? selected.outline : [])) {
      path.moveTo(...camera.toScreen(line[0]));
      for (const point of line) path.lineTo(...camera.toScreen(point));
    }
    if (selected && "at" in selected && !ghost) path.arc(...camera.toScreen(selected.at), MARK_RING, 0, 2 * Math.PI);
    const grips = new Path2D();
    for (const handle of ghost ? [] : this.handles) {
      const [x, y] = camera.toScreen(handle.at).map((own) => own - HANDLE_SIZE / 2);
      grips.roundRect(x, y, HANDLE_SIZE, HANDLE_SIZE, handle.path ? HANDLE_SIZE : 0);
    }
    const context = this.canvas.getContext("2d");
    if (!context) return;
    context.save();
    context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(context, { lineJoin: "round", lineCap: "round", fillStyle: "white" });
    for (const [strokeStyle, lineWidth] of [
      ["white", 4],
      [HIGHLIGHT, 2],
    ])
      Object.assign(context, { strokeStyle, lineWidth }).stroke(path);
    context.fill(grips);
    context.stroke(grips);
    context.restore();
  }
}
