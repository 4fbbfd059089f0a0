/** Evaluates a result in space on a slice and on its surfaces, and turns the values into places on colour bars. */
import { largest, sum } from "../../../engine/numerics/arrays.ts";
import { placeCoordinates } from "../../../engine/problem/places.ts";
import type { Grid } from "../../../engine/problem/types.ts";
import type { Diagnostics, SurfaceField } from "../../../engine/result.ts";
import { between, lengthOf } from "../../../engine/space/vectors.ts";
import { createPacer } from "../../pacing.ts";
import type { Problem, Result } from "../../solver.ts";
import { type ColourScale, chooseColourScale } from "../../writers/picture/colour-scale.ts";
import { extremesOf, trimmedExtremes, upright } from "../../writers/picture/sampling.ts";
import { formatNumber } from "../../writers/text.ts";
import { barOf, errorShown, filmPeak, gridFor, isAliased, planSheets, toHeights } from "../sheets.ts";
import type { Frame, Frames, SampleOptions } from "../types.ts";
import { axesOf, onSlice } from "./projection.ts";
import { clearNodes, nudged } from "./section.ts";
import { areaVector, buildSolids } from "./solids.ts";
import { type SpaceSubject, spaceSubject } from "./subjects.ts";
import type { Paint, Scenery, Slice, SolidBody } from "./types.ts";

type Trace = "field" | "normalDerivative";

interface Colouring extends Paint {
  readonly scale: ColourScale;
  readonly remark?: string;
}

/** A place in space costs far more than one in the plane. */
const USUAL_NODES = { smooth: 2000, wave: 4500 };
/** Any more noise would take the colours' range with it, and the picture's warnings say so already. */
const MOST_ERROR = 1e-3;
/** The colours of ∂u/∂n pass over this share of the area, since it is infinite along edges. */
const SINGULAR_AREA = 0.1;
const SPIKED = 2;
const FAINT = 0.03;
/** A peak this many times the end of the colours is mentioned. */
const CLIPPED = 1.2;

/** For each vertex, its body and its share of the area. */
function surveyVertices({ vertices, triangles, boundaries }: SurfaceField): {
  owners: Int32Array;
  areas: Float64Array;
} {
  const [owners, areas] = [new Int32Array(vertices.shape[0]).fill(-1), new Float64Array(vertices.shape[0])];
  for (const [triangle, owner] of boundaries.entries()) {
    const area = lengthOf(areaVector(vertices.data, triangles, triangle));
    for (const vertex of triangles.subarray(3 * triangle, 3 * triangle + 3)) {
      owners[vertex] = owner;
      areas[vertex] += area;
    }
  }
  return { owners, areas };
}

/** By default u, unless it is given and the same all over the body, which would show nothing. */
function chooseTraces(
  subject: SpaceSubject,
  bodies: readonly SolidBody[],
  surface: SurfaceField,
  owners: Int32Array,
  wanted: SampleOptions["surface"] = "auto",
): (Trace | undefined)[] {
  if (wanted === "plain" || (wanted === "auto" && !subject.isTotal)) return bodies.map(() => undefined);
  if (wanted !== "auto") return bodies.map(() => (wanted === "field" ? "field" : "normalDerivative"));
  const { data } = surface.field;
  const [firsts, spreads] = [bodies.map((_, body) => owners.indexOf(body)), bodies.map(() => 0)];
  for (let at = 0; at < data.length; at++) {
    const vertex = at % owners.length;
    const owner = owners[vertex];
    if (owner >= 0) spreads[owner] = Math.max(spreads[owner], Math.abs(data[at] - data[at - vertex + firsts[owner]]));
  }
  const isUniform = (body: number): boolean => spreads[body] <= MOST_ERROR * largest(data);
  return bodies.map(({ look }, body) =>
    look === "dark" || (look === "driven" && isUniform(body)) ? "normalDerivative" : "field",
  );
}

/** The extremes, but for an end that only a small share of the area comes near. */
function extremesByArea(values: Float64Array, areas: readonly number[]): ReturnType<typeof extremesOf> {
  const ascending = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const [least, greatest] = [ascending, ascending.toReversed()].map((order) => {
    let spare = SINGULAR_AREA * sum(areas);
    const inner = order.find((at) => {
      spare -= areas[at];
      return spare < 0;
    });
    return inner === undefined ? 0 : values[inner];
  });
  const whole = extremesOf(values);
  const isSpiked = largest(values) > SPIKED * largest([least, greatest]);
  return isSpiked ? { least, greatest } : whole;
}

/** No tolerance holds on the surfaces, and their error must not give a field of one sign the colours of both. */
function withoutFaintSign({ least, greatest }: ReturnType<typeof extremesOf>): ReturnType<typeof extremesOf> {
  const isFaint = (end: number, other: number): boolean => end * other < 0 && Math.abs(end) < FAINT * Math.abs(other);
  return { least: isFaint(least, greatest) ? 0 : least, greatest: isFaint(greatest, least) ? 0 : greatest };
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** The values are [frame][node], and NaN at the nodes that were passed over. */
async function sampleSlice(
  subject: SpaceSubject,
  { bounds, solids }: Scenery,
  slice: Slice,
  options: SampleOptions,
): Promise<{ grid: Grid; values: Float64Array; found: Diagnostics }> {
  const { nodes = USUAL_NODES[subject.isWave ? "wave" : "smooth"], signal, onProgress } = options;
  const [, first, second] = axesOf(slice);
  const { min, max } = bounds;
  const grid = gridFor(subject, { min: [min[first], min[second]], max: [max[first], max[second]] }, nodes);
  const count = grid.size[0] * grid.size[1];
  const coordinates = placeCoordinates({ points: new Float64Array(), grid, count }, 0, count);
  const clear = clearNodes(solids, nudged(slice, bounds), grid);
  const points = clear.map((node) => onSlice(slice, [coordinates[2 * node], coordinates[2 * node + 1]]));
  const [own, found] = await subject.evaluate({ points }, { signal, onProgress });
  const values = new Float64Array(subject.labels.length * count).fill(Number.NaN);
  for (let at = 0; at < own.length; at++)
    values[Math.floor(at / clear.length) * count + clear[at % clear.length]] = own[at];
  return { grid, values, found };
}

/** The problem's files have been read. */
export async function buildSpaceFrames(
  problem: Problem,
  result: Result,
  scenery: Scenery,
  options: SampleOptions,
): Promise<Frames> {
  const { signal } = options;
  const subject = spaceSubject(problem, result, options.show);
  const { labels, names, isFilm } = subject;
  const slice = options.slice === false ? undefined : (options.slice ?? scenery.slice);
  const sampled = slice && (await sampleSlice(subject, scenery, slice, options));
  const { errorEstimate, warnings } = sampled?.found ?? result;
  const error = Math.min(MOST_ERROR, errorShown(subject, errorEstimate));
  const surface = await subject.surface({ signal });
  const solids = buildSolids(surface, scenery.solids.bodies);
  const { owners, areas } = surveyVertices(surface);
  const traces = chooseTraces(subject, solids.bodies, surface, owners, options.surface);
  const verticesOf = (trace: Trace): number[] =>
    [...owners.keys()].filter((vertex) => traces[owners[vertex]] === trace);
  const painted = { field: verticesOf("field"), normalDerivative: verticesOf("normalDerivative") };
  const onSurface = (trace: Trace, frame: number): Float64Array =>
    Float64Array.from(painted[trace], (vertex) => surface[trace].data[frame * owners.length + vertex]);
  const sliceAt = (frame: number): Float64Array =>
    sampled
      ? upright(sampled.values.subarray((frame * sampled.values.length) / labels.length), sampled.grid.size)
      : new Float64Array();
  const size = lengthOf(between(scenery.bounds.min, scenery.bounds.max));

  /** Gives each frame's colours, which in a film are the same for all. */
  function planColours(
    quantity: string,
    valuesAt: (frame: number) => Float64Array,
    sort: "slice" | Trace,
  ): (frame: number) => Colouring {
    const isSlope = sort === "normalDerivative";
    const isSpiky = isSlope && solids.bodies.some(({ hasEdges }, body) => hasEdges && traces[body] === sort);
    const weights = painted.normalDerivative.map((vertex) => areas[vertex]);
    let known: Colouring | undefined;
    return (frame) => {
      if (known && isFilm) return known;
      const values = valuesAt(frame);
      const peak = isFilm ? filmPeak(labels.length, valuesAt) : 0;
      const own = isSpiky
        ? extremesByArea(values, weights)
        : (subject.isSingular ? trimmedExtremes : extremesOf)(values);
      const { least, greatest } = isFilm ? { least: -peak, greatest: peak } : withoutFaintSign(own);
      const noise = error * largest([subject.scale(frame) / (isSlope ? size : 1), least, greatest]);
      const samples = { columns: values.length, rows: 1, values, least, greatest };
      const scale = chooseColourScale(
        { ...subject, isLinear: subject.isLinear || isSlope, noise, samples },
        sort !== "slice",
      );
      const isClipped = isSpiky && !isFilm && largest(values) > CLIPPED * largest([least, greatest]);
      const remark = isClipped ? `peaks of ${quantity} clipped` : sort === "slice" ? scale.remark : undefined;
      known = { scale, quantity, remark, bar: barOf(scale, noise, !subject.isWave) };
      return known;
    };
  }

  const sliceColours = planColours(
    subject.quantity,
    (frame) =>
      subject.isTotal
        ? joined(sliceAt(frame), surface.field.data.subarray(frame * owners.length, (frame + 1) * owners.length))
        : sliceAt(frame),
    "slice",
  );
  const [fieldColours, slopeColours] = (["field", "normalDerivative"] as const).map((trace) =>
    planColours(names[trace], (frame) => onSurface(trace, frame), trace),
  );
  const sheetOf = sampled && planSheets(subject, sampled.grid);
  const where = slice ? `, on ${slice.axis} = ${formatNumber(slice.at, 4)}` : "";
  const pace = createPacer();
  const list: Frame[] = [];
  for (const [frame, label] of labels.entries()) {
    await pace();
    signal?.throwIfAborted();
    const main = sliceColours(frame);
    const colours = { field: subject.isTotal ? main : fieldColours(frame), normalDerivative: slopeColours(frame) };
    const heights = new Float32Array(owners.length);
    for (const trace of ["field", "normalDerivative"] as const) {
      const values = onSurface(trace, frame);
      toHeights(values, colours[trace].scale);
      for (const [at, vertex] of painted[trace].entries()) heights[vertex] = values[at];
    }
    const own = traces.map((trace) => trace && colours[trace]);
    const sheet = sheetOf?.(sliceAt(frame), main);
    const isClipped =
      isFilm && [heights, sheet?.heights].some((all) => all?.some((own) => 2 * Math.abs(own) > CLIPPED));
    const remarks = [
      ...(isClipped ? ["peaks clipped"] : []),
      ...(sampled && isAliased(subject, sampled.grid, frame) ? ["aliased"] : []),
      ...new Set([...(sampled ? [main] : []), ...own].flatMap((colouring) => colouring?.remark ?? [])),
    ];
    list.push({
      caption: subject.caption(label) + where + (remarks.length > 0 ? ` (${remarks.join("; ")})` : ""),
      sheet,
      coat: {
        solids,
        slice,
        heights,
        paints: own.map((colouring) => colouring && { bar: colouring.bar, quantity: colouring.quantity }),
      },
    });
  }
  return { labels, list, errorEstimate, warnings };
}
