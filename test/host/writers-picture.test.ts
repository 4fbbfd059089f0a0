import { describe, expect, test } from "vitest";
import type { Point } from "../../engine/problem/types.ts";
import { Canvas, circle, rectangle } from "../../host/writers/picture/canvas.ts";
import { type ColourScale, chooseColourScale } from "../../host/writers/picture/colour-scale.ts";
import { createView, toPixels } from "../../host/writers/picture/frame.ts";
import { GLYPHS } from "../../host/writers/picture/glyphs.ts";
import { textWidth, transliterate, wrapText } from "../../host/writers/picture/lettering.ts";
import { drawPlot } from "../../host/writers/picture/plot.ts";
import { sampleField } from "../../host/writers/picture/sampling.ts";
import { linearTicks } from "../../host/writers/picture/ticks.ts";
import type { Body, Look, Picture, Samples } from "../../host/writers/picture/types.ts";

const VIEW = createView({ min: [-4, -1.5], max: [4, 1.5] });

/** The potential of flow past the unit disc. */
function flow([x, y]: Point): number {
  return Math.hypot(x, y) < 1 ? Number.NaN : x + x / (x * x + y * y);
}

function sample(field: (point: Point) => number, peaks: Point[] = []): Promise<Samples> {
  return sampleField(VIEW, async (points) => points.map(field), { noise: 1e-6, peaks });
}

function scaleOf(values: number[], noise = 1e-6): ColourScale {
  const extremes = { least: Math.min(...values), greatest: Math.max(...values) };
  const samples = { columns: values.length, rows: 1, values: Float64Array.from(values), ...extremes };
  return chooseColourScale({ samples, noise, isLinear: false });
}

function body(loops: Body["loops"], look: Look, encloses = false): Body {
  return { loops, lines: loops.map((points) => ({ points, look, label: "", isScreen: false })), encloses };
}

function inkedArea(draw: (canvas: Canvas) => void): number {
  const canvas = new Canvas(60, 60, [0, 0, 0]);
  draw(canvas);
  return canvas.data.reduce((total, value) => total + value, 0) / 255;
}

describe("sampling", () => {
  test("gives every pixel of the region, up to the boundary, from few evaluations", async () => {
    let evaluations = 0;
    const { columns, values } = await sample((point) => {
      evaluations++;
      return flow(point);
    });
    let worst = 0;
    for (let row = 0; row < VIEW.height; row++) {
      for (let column = 0; column < VIEW.width; column++) {
        const exact = flow([VIEW.min[0] + (column + 0.5) * VIEW.pixel, VIEW.max[1] - (row + 0.5) * VIEW.pixel]);
        if (!Number.isNaN(exact)) worst = Math.max(worst, Math.abs(values[row * columns + column] - exact));
      }
    }
    expect(worst).toBeLessThan(2e-3);
    expect(evaluations).toBeLessThan((VIEW.width * VIEW.height) / 12);
  });

  test("finds a peak that falls between the coarse nodes", async () => {
    const peak: Point = [VIEW.min[0] + 404.5 * VIEW.pixel, VIEW.max[1] - 164.5 * VIEW.pixel];
    const { greatest } = await sample(
      ([x, y]) => Math.exp(-((Math.hypot(x - peak[0], y - peak[1]) / VIEW.pixel) ** 2)),
      [peak],
    );
    expect(greatest).toBeCloseTo(1, 9);
  });

  test("keeps a wave's singular source out of the range of colours", async () => {
    const wave = ([x, y]: Point): number => Math.cos(5 * x) + 1e-3 / (x * x + y * y);
    const { greatest } = await sampleField(VIEW, async (points) => points.map(wave), {
      noise: 1e-6,
      peaks: [[0, 0]],
      isWave: true,
    });
    expect(greatest).toBeGreaterThan(1);
    expect(greatest).toBeLessThan(1.3);
  });
});

describe("colours", () => {
  test("diverge about zero only when both signs are above the noise", () => {
    expect(scaleOf([-1e-6, 0.5, 1]).isDiverging).toBe(false);
    const scale = scaleOf([-0.2, 0.5, 1]);
    expect([scale.isDiverging, scale.position(0)]).toEqual([true, 0.5]);
    expect(scale.colourAt(scale.position(1e-7))).toEqual(scale.colourAt(scale.position(-1e-7)));
  });

  test("do not stretch noise", () => {
    for (const [level, word] of [
      [0, "zero"],
      [0.3, "uniform"],
    ] as const) {
      const { position, levels, remark } = scaleOf([level - 5e-7, level + 5e-7]);
      expect(position(level + 5e-7) - position(level - 5e-7)).toBeLessThan(0.011);
      expect([levels, remark]).toEqual([[], `${word} to within 1e-6`]);
    }
  });

  test("are logarithmic for a narrow peak", () => {
    const { position, ticks } = scaleOf(Array.from({ length: 100 }, (_, at) => Math.exp(-((at / 4) ** 2))));
    expect(ticks.map(({ label }) => label)).toEqual(["0", "0.001", "0.01", "0.1", "1"]);
    expect(position(1) - position(0.1)).toBeCloseTo(position(0.1) - position(0.01), 3);
  });
});

test("a narrow frame is widened, not stretched", () => {
  const view = createView({ min: [0, 0], max: [1e-9, 1e-6] });
  expect((view.max[0] - view.min[0]) / (view.max[1] - view.min[1])).toBeCloseTo(view.width / view.height, 9);
  expect(view.width).toBeGreaterThan(700);
});

test("ticks far from the origin stay distinct", () => {
  expect(linearTicks(1e6, 1e6 + 1, 2).map(({ label }) => Number(label))).toEqual([1e6, 1e6 + 0.5, 1e6 + 1]);
});

test("fills and strokes cover their exact areas", () => {
  const polygonArea = 16 * 20 ** 2 * Math.sin(Math.PI / 16);
  const ring = [circle([30.3, 29.6], 20), rectangle(25.5, 25.5, 10, 10)];
  expect(inkedArea((canvas) => canvas.fill(ring, [255, 0, 0]))).toBeCloseTo(polygonArea - 100, 0);
  expect(
    inkedArea((canvas) =>
      canvas.stroke(
        [
          [
            [-9, 20.3],
            [99, 20.3],
          ],
        ],
        2.5,
        [255, 0, 0],
      ),
    ),
  ).toBeCloseTo(150, 0);
});

test("a plot puts bodies where they are, with y upwards", async () => {
  const picture: Picture = {
    ...{ title: "", caption: "", quantity: "", view: VIEW, noise: 0, isLinear: true, markers: [] },
    samples: await sample(([, y]) => y + 2),
    bodies: [
      body([circle([0, 0], 1.4)], "light", true),
      body([circle([0.7, 0.7], 0.2)], "dark"),
      body([circle([-0.6, 0.5], 0.4), circle([-0.6, 0.5], 0.2)], "dark"),
      body([circle([0.6, -0.5], 0.3)], "clear"),
    ],
  };
  const { data } = drawPlot(picture, chooseColourScale(picture));
  const greenAt = (point: Point): number => {
    const [column, row] = toPixels(VIEW, point).map(Math.floor);
    return data[3 * (row * VIEW.width + column) + 1];
  };
  expect(greenAt([0.7, 0.7])).toBeLessThan(30);
  expect(greenAt([-0.9, 0.5])).toBeLessThan(30);
  // The field depends on y alone, and shows through a hole and through a penetrable body.
  expect(greenAt([-0.6, 0.5])).toBe(greenAt([0, 0.5]));
  expect(greenAt([0.6, -0.5])).toBe(greenAt([0, -0.5]));
  expect(greenAt([3, -1])).toBeGreaterThan(240);
  expect(greenAt([0, 1.1])).toBeGreaterThan(greenAt([0, -1.1]) + 100);
});

describe("lettering", () => {
  const style = { size: 14, weight: 1, colour: [0, 0, 0] } as const;

  test("has a well-formed glyph for all of printable ASCII", () => {
    const characters = Array.from({ length: 94 }, (_, at) => String.fromCharCode(33 + at));
    expect(Object.keys(GLYPHS).sort()).toEqual(characters);
    expect(characters.filter((character) => !(textWidth(character, style) < 17))).toEqual([]);
  });

  test("spells what it can in ASCII", () => {
    expect(transliterate("Größe – κ ≤ 5 µm 日")).toBe("Grosse - kappa <= 5 um 日");
  });

  test("wraps at spaces, and ends in dots when out of lines", () => {
    const width = textWidth("one two th", style);
    expect(wrapText("one two three", style, width, 2)).toEqual(["one two", "three"]);
    expect(wrapText("one two three four five", style, width, 2)).toEqual([
      "one two",
      expect.stringMatching(/^three.*\.\.\.$/),
    ]);
  });
});
