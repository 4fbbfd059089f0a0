/** The curves and numbers that stand beside the picture. */
import type {
  Boundary,
  ConformalMapProblem,
  DiffusionProblem,
  DiffusionResult,
  EigenmodesProblem,
  EigenmodesResult,
  HelmholtzProblem,
  HelmholtzResult,
  InverseScatteringResult,
  LaplaceInversionProblem,
  LaplaceProblem,
  LaplaceResult,
  LoudspeakerProblem,
  Problem,
  RealArray,
  Result,
  VolterraProblem,
  WaveProblem,
  WaveResult,
} from "bromwich";
import { reportInterface, reportInversion, reportLoudspeaker, reportVolterra } from "./curves.ts";
import { isInSpace, type Levels, NO_LEVELS } from "./levels.ts";
import { reportMap } from "./map.ts";
import type { Chart, Reading, Report } from "./protocol.ts";
import { formatReading, sizeOf } from "./readings.ts";

type Series = Chart["series"][number];

/** More curves than this cannot be told apart. The downloads hold them all. */
const MOST_SERIES = 8;
const MOST_CURVE_POINTS = 1e6;

function column({ shape, data }: RealArray, index: number): Float64Array {
  return Float64Array.from({ length: shape[0] }, (_, row) => data[row * shape[1] + index]);
}

function moduli({ shape, data }: RealArray): RealArray {
  const sizes = Float64Array.from({ length: data.length / 2 }, (_, at) => Math.hypot(data[2 * at], data[2 * at + 1]));
  return { shape, data: sizes };
}

const nameOf = (boundaries: readonly Boundary[], index: number): string => boundaries[index].name ?? `body ${index}`;

function atProbes(output: RealArray, { points = [] }: { points?: readonly unknown[] }): Series[] {
  return points.slice(0, MOST_SERIES).map((_, index) => ({ name: `probe ${index}`, curves: [column(output, index)] }));
}

/** A chart and its readings. `uncertainty` is that of each frame. */
function overFrames(
  chart: Omit<Chart, "isByFrame">,
  prefix: string,
  uncertainty: (frame: number, value: number) => number,
): Pick<Report, "charts" | "readings"> {
  // A plot would magnify a curve that is all noise.
  const series = chart.series.map(({ name, curves: [curve] }) => {
    const isNoise = curve.every((value, frame) => Math.abs(value) <= uncertainty(frame, value) / 2);
    return { name, curves: [isNoise ? new Float64Array(curve.length) : curve] };
  });
  return {
    charts: series.length > 0 && chart.x.length > 1 ? [{ ...chart, series, isByFrame: true }] : [],
    readings: chart.series.map(({ name, curves: [curve] }) => ({
      name: `${prefix} ${name}`,
      values: Array.from(curve, (value, frame) => formatReading(value, uncertainty(frame, value))),
    })),
  };
}

function join(moments: Report["moments"], ...parts: Pick<Report, "charts" | "readings">[]): Report {
  const [charts, readings] = [parts.flatMap((part) => part.charts), parts.flatMap((part) => part.readings)];
  return { frameCount: moments.length, moments, charts, readings };
}

function reportDiffusion(problem: DiffusionProblem, result: DiffusionResult, error: number, levels: Levels): Report {
  const { boundaries, sources = [], diffusivity = 1 } = problem;
  const { captured, field, captureMap } = result;
  const x = [...result.times.data];
  const strongest = sizeOf(Float64Array.from(sources, ({ strength = 1 }) => strength));
  const mass = Math.max(strongest, sizeOf(captured.data), sizeOf(result.survival.data));
  // Data feed more as time goes on, and if they have both signs, may put in as much as they take out.
  const massAt = (frame: number): number =>
    Math.max(
      strongest,
      Math.abs(result.survival.data[frame]),
      sizeOf(captured.data.subarray(frame * boundaries.length, (frame + 1) * boundaries.length)),
      (levels.sizes[frame] ?? 0) * Math.min(levels.area, diffusivity * x[frame]),
    );
  const captors = boundaries
    .flatMap(({ condition }, index) =>
      condition === "reflecting" || condition === "hard"
        ? []
        : { name: nameOf(boundaries, index), curves: [column(captured, index)] },
    )
    .map((series) => ({ series, size: sizeOf(series.curves[0]) }));
  const busiest = captors.toSorted((a, b) => b.size - a.size).slice(0, MOST_SERIES);
  const series = captors.filter((own) => mass > 0 && busiest.includes(own)).map((own) => own.series);
  const density = (frame: number): number =>
    Math.max(
      levels.sizes[frame] ?? 0,
      x[frame] > 0 ? strongest / (4 * Math.PI * diffusivity * x[frame]) ** (isInSpace(result) ? 1.5 : 1) : 0,
      sizeOf(field.data.subarray(frame * field.shape[1], (frame + 1) * field.shape[1])),
    );
  const densities = mass > 0 ? atProbes(field, problem) : [];
  const chances = captureMap ? atProbes(captureMap, problem) : [];
  return join(
    x,
    overFrames({ title: "Captured", axis: "t", x, series }, "captured by", (frame) => error * massAt(frame)),
    overFrames({ title: "Density", axis: "t", x, series: densities }, "density at", (frame) => error * density(frame)),
    overFrames({ title: "Chance of capture", axis: "t", x, series: chances }, "chance from", () => error),
  );
}

function reportLaplace(problem: LaplaceProblem, { field, flux }: LaplaceResult, error: number, levels: Levels): Report {
  const size = Math.max(...levels.sizes, sizeOf(field.data), sizeOf(flux.data));
  const list = (values: Float64Array, name: (index: number) => string): Reading[] =>
    Array.from(values.subarray(0, MOST_SERIES), (value, index) => ({
      name: name(index),
      values: [formatReading(value, error * size)],
    }));
  const readings = [
    ...list(flux.data, (index) => `flux into ${nameOf(problem.boundaries, index)}`),
    ...list(field.data.subarray(0, problem.points?.length ?? 0), (index) => `u at probe ${index}`),
  ];
  return { frameCount: 1, moments: [], charts: [], readings };
}

function farFieldChart({ angles }: HelmholtzProblem, { farField }: HelmholtzResult): Chart[] {
  if (!farField || angles === undefined || farField.data.length > MOST_CURVE_POINTS) return [];
  const [rows, count] = farField.shape;
  const x =
    typeof angles === "number" ? Array.from({ length: angles }, (_, at) => (2 * Math.PI * at) / angles) : angles;
  const { data } = moduli(farField);
  const curves = Array.from({ length: rows }, (_, row) => data.slice(row * count, row * count + x.length));
  const degrees = x.map((angle) => (180 * angle) / Math.PI);
  return [{ title: "Far field", axis: "degrees", x: degrees, isByFrame: false, series: [{ name: "modulus", curves }] }];
}

function reportHelmholtz(problem: HelmholtzProblem, result: HelmholtzResult, error: number, levels: Levels): Report {
  const { shape, data } = result.wavenumbers;
  const moments = Array.from({ length: shape[0] }, (_, at) => [data[2 * at], data[2 * at + 1]] as const);
  const amplitudes = moduli(result.field);
  const size = Math.max(...levels.sizes, Number("direction" in (problem.incident ?? {})), sizeOf(amplitudes.data));
  const charts = farFieldChart(problem, result);
  const readings = charts.map(({ series: [{ curves }] }) => ({
    name: "largest far field",
    values: curves.map((curve) => formatReading(sizeOf(curve), error * Math.max(size, sizeOf(curve)))),
  }));
  const sweep = { title: "Amplitude", axis: "k", x: moments.map(([re]) => re), series: atProbes(amplitudes, problem) };
  return join(
    moments,
    { charts, readings },
    overFrames(sweep, "|u| at", () => error * size),
  );
}

function reportWave(problem: WaveProblem, { times, field }: WaveResult, error: number, levels: Levels): Report {
  const [x, size] = [[...times.data], Math.max(...levels.sizes, sizeOf(field.data))];
  return join(
    x,
    overFrames({ title: "Traces", axis: "t", x, series: atProbes(field, problem) }, "u at", () => error * size),
  );
}

function reportInverse({ iterates, uncertainty }: InverseScatteringResult): Report {
  const x = [...iterates.keys()];
  const series = [{ name: "misfit", curves: [Float64Array.from(iterates, ({ misfit }) => misfit)] }];
  const readings = [{ name: "uncertainty of the outline", values: [uncertainty.toPrecision(2)] }];
  const descent = overFrames({ title: "Misfit", axis: "step", x, series }, "relative", (_, value) => value / 100);
  return { ...join(x, descent, { charts: [], readings }), moments: [] };
}

function reportModes(problem: EigenmodesProblem, { eigenvalues, field }: EigenmodesResult, error: number): Report {
  const x = Array.from(eigenvalues.data, (_, mode) => mode + 1);
  if (x.length === 0) return { frameCount: 1, moments: [], charts: [], readings: [] };
  const spectrum = { title: "Spectrum", axis: "mode", x, series: [{ name: "λ", curves: [eigenvalues.data] }] };
  const size = sizeOf(field.data);
  const { readings } = overFrames({ ...spectrum, series: atProbes(field, problem) }, "u at", () => error * size);
  return {
    ...join(
      x,
      overFrames(spectrum, "eigenvalue", (_, value) => error * value),
      { charts: [], readings },
    ),
    moments: [],
  };
}

/** `error` is in the units of the tolerance. */
export function reportOn(problem: Problem, result: Result, error: number, levels: Levels = NO_LEVELS): Report {
  switch (result.kind) {
    case "diffusion":
      return reportDiffusion(problem as DiffusionProblem, result, error, levels);
    case "laplace":
      return reportLaplace(problem as LaplaceProblem, result, error, levels);
    case "helmholtz":
      return reportHelmholtz(problem as HelmholtzProblem, result, error, levels);
    case "wave":
      return reportWave(problem as WaveProblem, result, error, levels);
    case "inverse-scattering":
      return reportInverse(result);
    case "conformal-map":
      return reportMap(problem as ConformalMapProblem, result, error);
    case "eigenmodes":
      return reportModes(problem as EigenmodesProblem, result, error);
    case "laplace-inversion":
      return reportInversion(problem as LaplaceInversionProblem, result, error);
    case "loudspeaker":
      return reportLoudspeaker(problem as LoudspeakerProblem, result, error);
    case "interface":
      return reportInterface(result, error);
    case "volterra":
      return reportVolterra(problem as VolterraProblem, result, error);
  }
}
