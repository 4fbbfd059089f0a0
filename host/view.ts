/** `bromwich/view`: results on a canvas. Whatever is exported here is promised for good. */
export { drawScene } from "./view/draw.ts";
export { drawSpace, outlineProblem, sampleResult, showResult } from "./view/show.ts";
export type { Camera, Slice } from "./view/space/types.ts";
export type { Display, DrawOptions, Frames, SampleOptions, Scene, SpaceDrawOptions } from "./view/types.ts";
export type { Box } from "./writers/picture/types.ts";
