/** From a problem and its result to a canvas. The engine loads on demand, so a page that only draws goes without it. */
import { invalidInput } from "../../engine/errors.ts";
import { checkOptions } from "../options.ts";
import type { Problem, Result } from "../solver.ts";
import type { Box } from "../writers/picture/types.ts";
import { drawScene, fitView } from "./draw.ts";
import { CAMERA_RULES, contextOf, SAMPLE_RULES, STYLE_RULES } from "./rules.ts";
import type { Camera } from "./space/types.ts";
import type { Display, DrawOptions, Frames, SampleOptions, Scene, SpaceDrawOptions, Surface } from "./types.ts";

/** Needs no solve. So that an editor can show a problem that `solve` would refuse, a part with a fault is left out. */
export async function outlineProblem(problem: Problem): Promise<Scene> {
  return (await import("./scene.ts")).buildScene(problem);
}

/** Evaluates the result on a lattice, for all its frames at once. */
export async function sampleResult(problem: Problem, result: Result, options: SampleOptions = {}): Promise<Frames> {
  checkOptions(options, SAMPLE_RULES);
  return (await import("./frames.ts")).buildFrames(problem, result, options);
}

let renderer: typeof import("./space/draw.ts") | undefined;

/** Like `drawScene`, for a problem in space. Only the first call has to wait, while the renderer loads. */
export async function drawSpace(canvas: Surface, scene: Scene, options: SpaceDrawOptions = {}): Promise<void> {
  renderer ??= await import("./space/draw.ts");
  renderer.drawScenery(canvas, scene, options);
}

/** In CSS pixels: what the colour bar takes on the right, and the caption at the top. */
const LETTERING = [76, 54];

/** The box with that room added, on a canvas of this width and shape. A small canvas gives up a fifth at most. */
function withRoom(box: Box, width: number, aspect: number): Box {
  const sides = [width, aspect * width];
  const rooms = sides.map((side, axis) => Math.min(LETTERING[axis], side / 5));
  const { min, max, pixel } = fitView(box, sides[0] - rooms[0], sides[1] - rooms[1]);
  return { min, max: [max[0] + rooms[0] * pixel, max[1] + rooms[1] * pixel] };
}

function display(
  { labels, errorEstimate, warnings }: Frames,
  first: number | undefined,
  draw: (frame?: number, camera?: Camera) => void,
): Display {
  draw(first);
  return { labels, errorEstimate, warnings, draw };
}

/** Fills the canvas with the result. */
export async function showResult(
  canvas: Surface,
  problem: Problem,
  result: Result,
  options: SampleOptions & Omit<DrawOptions & SpaceDrawOptions, "frames"> = {},
): Promise<Display> {
  checkOptions(options, { ...SAMPLE_RULES, ...STYLE_RULES, ...CAMERA_RULES });
  contextOf(canvas);
  const { frame: first, dark, lettering, camera, ...sampling } = options;
  const scene = await outlineProblem(problem);
  if (scene.space) {
    const { drawScenery } = await import("./space/draw.ts");
    const frames = await sampleResult(problem, result, sampling);
    return display(frames, first, (frame, own = camera) =>
      drawScenery(canvas, scene, { frames, frame, camera: own, dark, lettering }),
    );
  }
  if (camera) throw invalidInput("options.camera", "applies only to a problem in space");
  const [width, height] = [canvas.width || 1, canvas.height || 1];
  const wanted =
    options.box ?? (lettering === false ? scene.box : withRoom(scene.box, canvas.clientWidth || width, height / width));
  const { min, max } = fitView(wanted, width, height);
  const box = { min, max };
  const frames = await sampleResult(problem, result, { ...sampling, box });
  return display(frames, first, (frame) => drawScene(canvas, scene, { frames, frame, box, dark, lettering }));
}
