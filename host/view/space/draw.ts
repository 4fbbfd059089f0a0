/** Draws a scene in space, and one frame of its result. */
import { invalidInput } from "../../../engine/errors.ts";
import { checkOptions } from "../../options.ts";
import { circle, rectangle } from "../../writers/picture/canvas.ts";
import { drawWith, frameOf, MANY_MARKS } from "../draw.ts";
import { BAR_ROOM, drawColourBar, drawHeading, type Entry, INSET, markEntries } from "../lettering.ts";
import type { Pen } from "../pen.ts";
import { contextOf, SPACE_DRAW_RULES } from "../rules.ts";
import type { Frame, Scene, SpaceDrawOptions, Surface } from "../types.ts";
import { drawCage, keyOf, visibleMarks } from "./cage.ts";
import { createProjection, refine, usualCamera } from "./projection.ts";
import { Raster } from "./raster.ts";
import { plainColour, render } from "./render.ts";
import type { Scenery } from "./types.ts";

interface Easel {
  readonly raster: Raster;
  readonly canvas: OffscreenCanvas;
  readonly image: ImageData;
}

/** A canvas of up to `few` pixels is rendered twice as finely, for smooth edges; and none with more than `most`. */
const PIXELS = { few: 3e5, most: 4e6 };
/** In CSS pixels, round the bounds. */
const MARGIN = { top: 44, side: 46, foot: 34 };

const easels = new WeakMap<object, Easel>();

function easelFor(owner: object, width: number, height: number): Easel {
  const known = easels.get(owner);
  if (known?.raster.width === width && known.raster.height === height) return known;
  const raster = new Raster(width, height);
  const image = new ImageData(new Uint8ClampedArray(raster.words.buffer), width, height);
  const easel = { raster, image, canvas: new OffscreenCanvas(width, height) };
  easels.set(owner, easel);
  return easel;
}

function drawKey(pen: Pen, width: number, height: number, scenery: Scenery, frame?: Frame): void {
  const { paints, plain } = keyOf(scenery, frame);
  let [edge, top] = [width, INSET];
  for (const paint of paints) {
    const box = drawColourBar(pen, { width, height }, paint, top);
    [edge, top] = [Math.min(edge, box[0]), box[1] + INSET];
  }
  const bodies = plain.map((body): Entry => [body.label, (at) => pen.fill([circle(at, 6)], plainColour(body))]);
  drawHeading(pen, edge, frame?.caption, [...bodies, ...markEntries(pen, scenery.sources, scenery.probes.length)]);
}

export function drawScenery(canvas: Surface, scene: Scene, options: SpaceDrawOptions): void {
  const context = contextOf(canvas);
  const scenery = scene?.scenery;
  if (!scenery) throw invalidInput("scene", "must be what `outlineProblem` gave for a problem in space");
  checkOptions(options, SPACE_DRAW_RULES);
  const frame = frameOf(options.frames, options.frame);
  if (frame && !frame.coat) throw invalidInput("options.frames", "must be those of a problem in space");
  drawWith(context, canvas, options.dark, (pen, width, height) => {
    const isLettered = options.lettering !== false;
    const share = isLettered ? Math.min(1, width / 640) : 0;
    const room = {
      min: [share * MARGIN.side, isLettered ? MARGIN.top : 0],
      max: [width - share * BAR_ROOM, height - (isLettered ? MARGIN.foot : 0)],
    } as const;
    const usual = usualCamera(scenery.slice);
    const {
      azimuth = usual.azimuth,
      elevation = usual.elevation,
      zoom = 1,
      shift = usual.shift,
    } = options.camera ?? {};
    const projection = createProjection(scenery.bounds, room, { azimuth, elevation, zoom, shift }, usual);
    const pixels = canvas.width * canvas.height;
    const factor = (canvas.width / width) * (pixels <= PIXELS.few ? 2 : Math.min(1, Math.sqrt(PIXELS.most / pixels)));
    const easel = easelFor(context, Math.ceil(factor * width), Math.ceil(factor * height));
    render(easel.raster, refine(projection, factor), scenery, frame, 1.3 * factor);
    easel.canvas.getContext("2d")?.putImageData(easel.image, 0, 0);

    pen.fill([rectangle(-1, -1, width + 2, height + 2)], pen.theme.paper);
    if (isLettered) drawCage(pen, projection, scenery.bounds);
    context.drawImage(easel.canvas, 0, 0, easel.raster.width / factor, easel.raster.height / factor);
    const { sources, probes } = visibleMarks(scenery, projection, easel.raster, factor);
    for (const at of probes) pen.probe(at, scenery.probes.length > MANY_MARKS ? 3 : undefined);
    for (const { at, isNegative } of sources)
      pen.source(at, isNegative, scenery.sources.length > MANY_MARKS ? 3 : undefined);
    if (isLettered) drawKey(pen, width, height, scenery, frame);
  });
}
