/** The examples of Aldahham and Banjai (2022), with their exact fields; and a small problem for tests. */
import reference from "../data/reference/modified-quadrature.json";
import { largestDifference } from "./measures.ts";

const CRESCENT = "M 0 -1 A 1 1 0 0 1 0 1 A 0.25 0.25 0 0 1 0 0.5 A 0.5 0.5 0 0 0 0 -0.5 A 0.25 0.25 0 0 1 0 -1 Z";
export const CIRCLE = { type: "circle", radius: 1 };
export const SQUARE = { type: "polygon", vertices: pairs([0, 0, 1, 0, 1, 1, 0, 1]) };
export const PULSE = "exp(-2*(t - 3.5)^2)";

function example(shapes, direction, carrier: number, coordinates: number[]) {
  return {
    kind: "wave",
    boundaries: shapes.map((shape) => ({ shape, condition: "soft" })),
    incident: { direction, signal: `-sin(${carrier}*t)*exp(-((t - 4)/0.7)^2)` },
    times: { from: 0, to: 10, count: 65 },
    points: pairs(coordinates),
  };
}

export function pairs(coordinates: number[]) {
  return Array.from({ length: coordinates.length / 2 }, (_, at) => coordinates.slice(2 * at, 2 * at + 2));
}

const ellipses = [-2, 2].map((x) => ({ type: "ellipse", center: [x, 0], radii: [0.4, 0.6] }));

export const EXAMPLES = {
  slowDisc: example([CIRCLE], [0, -1], 1, [0, 2, 2, 0, 0, -2]),
  disc: example([CIRCLE], [0, -1], 5, [0, 2, 2, 0, 0, -2]),
  ellipses: example(ellipses, [0, -1], 5, [0, 0, 2, 1.5, -3.5, -1]),
  crescent: example([{ type: "path", d: CRESCENT }], [Math.SQRT1_2, Math.SQRT1_2], 5, [0, 0, -2, 0, 1.5, 1.5]),
  cavity: {
    kind: "wave",
    boundaries: [{ shape: CIRCLE, condition: "soft", encloses: true }],
    initial: { center: [0.25, 0], width: 0.1 },
    times: { from: 0.125, to: 4, count: 32 },
    points: pairs([0, 0, 0.5, 0, -0.3, 0.4]),
  },
};

export function exampleProblem(name: keyof typeof EXAMPLES, steps: number, choices: object) {
  return { ...EXAMPLES[name], timeStep: EXAMPLES[name].times.to / steps, ...choices };
}

/** The largest error of a result, at the example's points and times. */
export function exampleError(name: keyof typeof EXAMPLES, { field, scattered }) {
  return largestDifference((name === "cavity" ? field : scattered).data, reference[name].flat());
}

export function scattering(shape, choices) {
  return {
    kind: "wave",
    boundaries: [{ shape, condition: "soft" }],
    incident: { direction: [0.6, 0.8], signal: PULSE },
    times: { from: 0, to: 6, count: 13 },
    points: pairs([2, 0.3, -0.5, -1.4]),
    timeStep: 0.1,
    ...choices,
  };
}
