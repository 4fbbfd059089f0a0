/** As much of a problem's scene as can be read. Each boundary is read alone, so that two which cross are both seen. */

import { buildWavenumbers, wavenumbersSchema } from "../../engine/helmholtz/wavenumbers.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { modulus } from "../../engine/numerics/complex.ts";
import { boundariesSchema, buildBoundaries } from "../../engine/problem/boundaries.ts";
import { COMPLEX_VALUES, STEADY_VALUES, TRANSIENT_VALUES, WAVE_VALUES } from "../../engine/problem/boundary-data.ts";
import { type Constants, constantsSchema, readConstants } from "../../engine/problem/constants.ts";
import { isSpatial } from "../../engine/problem/dimension.ts";
import { readKind } from "../../engine/problem/kind.ts";
import { MAX_BOUNDARIES } from "../../engine/problem/limits.ts";
import { readPlaces } from "../../engine/problem/places.ts";
import { check, isPoint, positiveNumber } from "../../engine/problem/schema.ts";
import { buildTimes, timesSchema } from "../../engine/problem/times.ts";
import type { Point } from "../../engine/problem/types.ts";
import { readFromDisk } from "../disk.ts";
import { createPacer } from "../pacing.ts";
import { resolveFiles } from "../readers/resolve-files.ts";
import type { Problem } from "../solver.ts";
import { bodiesOf, DIFFUSION_WORDS, DRUM_WORDS, POTENTIAL_WORDS, WAVE_WORDS } from "../writers/picture/bodies.ts";
import { boundsOf, givenFrame, grow, longerSide, sceneBounds } from "../writers/picture/frame.ts";
import type { Body, Box, Line, Look } from "../writers/picture/types.ts";
import { attempt, type Fields, fieldsOf, listOf, MOST_MARKS, type Style, sourcesOf, unlessRefused } from "./parts.ts";
import type { Scene } from "./types.ts";

const lastTime = ({ times }: Fields): number => largest(buildTimes(check(timesSchema, times)));
const rate = (value: unknown = 1): number => check(positiveNumber, value);

const WAVE_STYLE: Style = {
  rules: WAVE_VALUES,
  words: WAVE_WORDS,
  margin: 0.4,
  hasSpace: true,
  reach: (problem) => rate(problem.speed) * lastTime(problem),
};

/** A kind with no geometry has none. */
const STYLES: Readonly<Record<Problem["kind"], Style | undefined>> = {
  diffusion: {
    rules: TRANSIENT_VALUES,
    words: DIFFUSION_WORDS,
    margin: 0.15,
    hasSpace: true,
    reach: (problem) => 5 * Math.sqrt(rate(problem.diffusivity) * lastTime(problem)),
  },
  laplace: { rules: STEADY_VALUES, words: POTENTIAL_WORDS, margin: 0.3, hasSpace: true },
  helmholtz: {
    rules: COMPLEX_VALUES,
    words: WAVE_WORDS,
    margin: 0.7,
    hasSpace: true,
    reach: ({ wavenumbers }) => 20 / largest(buildWavenumbers(check(wavenumbersSchema, wavenumbers)).map(modulus)),
  },
  wave: WAVE_STYLE,
  "inverse-scattering": { rules: WAVE_VALUES, words: WAVE_WORDS, margin: 0.1 },
  "conformal-map": { rules: STEADY_VALUES, words: POTENTIAL_WORDS, margin: 0.6, isBare: true },
  eigenmodes: { rules: WAVE_VALUES, words: DRUM_WORDS, margin: 0.1 },
  "laplace-inversion": undefined,
  volterra: undefined,
  loudspeaker: undefined,
  interface: undefined,
};

const OUTLINE_TOLERANCE = 1e-5;
/** Round the points, as a share of the longer side. */
const MARGIN = 0.05;
/** Points are in the box if they enlarge it at most this many times. */
const MOST_ENLARGEMENT = 4;

function readBody(boundary: unknown, constants: Constants, { rules, words }: Style): Body | undefined {
  return attempt(() => {
    const boundaries = buildBoundaries(check(boundariesSchema, [boundary]), constants, rules);
    return bodiesOf({ boundaries, tolerance: OUTLINE_TOLERANCE }, words)[0];
  });
}

/** A shape with no condition, drawn as a bare line. */
function readOutline(shape: unknown, constants: Constants, label: string, look: Look = "clear"): Body | undefined {
  const body = readBody({ shape, condition: "soft" }, constants, WAVE_STYLE);
  return body && { ...body, lines: body.lines.map((line): Line => ({ ...line, look, label })) };
}

async function withFileRead(holder: unknown, key: string): Promise<Fields> {
  const own = { boundaries: [{ shape: fieldsOf(holder)[key] }] };
  const read = await resolveFiles(own, readFromDisk).catch(unlessRefused);
  return { ...fieldsOf(holder), [key]: read?.boundaries[0].shape };
}

function markersOf(problem: Fields): Scene["markers"] {
  const { center } = problem;
  return isPoint(center) ? [{ at: center, isNegative: false, label: "centre" }] : sourcesOf(problem, isPoint);
}

function chooseBox(problem: Fields, style: Style, { bodies, markers, probes }: Omit<Scene, "box" | "outlines">): Box {
  const given = attempt(() => readPlaces({ grid: problem.grid })) ?? readPlaces({});
  const frame = givenFrame(given, bodies);
  if (frame) return { min: frame.min, max: frame.max };
  const sources = markers.map(({ at }) => at);
  const core = sceneBounds(bodies, bodies.length + sources.length > 0 ? sources : [[0, 0]]);
  const reach = bodies.length > 0 ? 0 : attempt(() => style.reach?.(problem)) || 3;
  const near = grow(core, reach);
  const whole = boundsOf([near.min, near.max, ...probes]);
  const bounds = longerSide(whole) <= MOST_ENLARGEMENT * longerSide(near) ? whole : near;
  const padded = grow(near, bodies.length > 0 ? style.margin * longerSide(near) : 0);
  const outer = grow(bounds, MARGIN * longerSide(bounds));
  return boundsOf([padded.min, padded.max, outer.min, outer.max]);
}

function outlinesOf(body?: Body): (readonly Point[])[] {
  return body ? [...body.loops, ...body.lines.filter(({ isScreen }) => isScreen).map(({ points }) => points)] : [];
}

export async function buildScene(given: Problem): Promise<Scene> {
  const style = STYLES[readKind(given)];
  if (!style)
    return { box: { min: [0, 0], max: [1, 1] }, outlines: [], bodies: [], markers: [], probes: [], isChart: true };
  const problem = fieldsOf(given);
  const constants = attempt(() => readConstants(check(constantsSchema, problem.constants ?? {}))) ?? new Map();
  const boundaries: Fields[] = [];
  for (const entry of listOf(problem.boundaries, MAX_BOUNDARIES)) boundaries.push(await withFileRead(entry, "shape"));
  if (style.hasSpace && isSpatial({ ...problem, boundaries })) {
    const scenery = await (await import("./space/scenery.ts")).buildScenery(
      { ...problem, boundaries },
      constants,
      style,
    );
    const { bounds, slice } = scenery;
    const box = boundsOf([bounds.min, bounds.max].map(([x, y]) => [x, y]));
    const space = { bounds, slice, camera: (await import("./space/projection.ts")).usualCamera(slice) };
    return { box, outlines: boundaries.map(() => []), bodies: [], markers: [], probes: [], space, scenery };
  }
  const pace = createPacer();
  const own: (Body | undefined)[] = [];
  for (const boundary of boundaries) {
    await pace();
    const bare = style.isBare && readOutline(boundary.shape, constants, "boundary", "light");
    if (bare) own.push({ ...bare, encloses: boundary.encloses === true && bare.loops.length > 0 });
    else own.push(readBody(boundary, constants, style) ?? readOutline(boundary.shape, constants, "no condition"));
  }
  const bodies = [
    ...own,
    readOutline((await withFileRead(problem.initial, "within")).within, constants, "initial density"),
    readOutline({ type: "circle", ...fieldsOf(problem.guess) }, constants, "guess"),
  ].filter((body) => body !== undefined);
  const probes = listOf(problem.points ?? problem.receivers, MOST_MARKS).filter(isPoint);
  const parts = { bodies, markers: markersOf(problem), probes };
  return { box: chooseBox(problem, style, parts), outlines: own.map(outlinesOf), ...parts };
}
