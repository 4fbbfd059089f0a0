/** Films, as Chromium's own decoders read them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { interpolateRdBu } from "d3-scale-chromatic";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser, type Session } from "../../harness/browser.ts";
import { solve } from "../../host/index.ts";
import { writeApng } from "../../host/writers/film/apng.ts";
import { writeGif } from "../../host/writers/film/gif.ts";
import { planResampling } from "../../host/writers/film/resampling.ts";
import { latticesOf } from "../../host/writers/wave/reels.ts";
import { folderWith, run, SOLVE } from "./cli-fixtures.ts";

let session: Session;
beforeAll(async () => {
  session = await openBrowser();
});
afterAll(() => session?.close());

/** Each frame's RGBA bytes, and its duration in microseconds. */
async function play(bytes: Uint8Array, type: string) {
  const { frames, loops } = await session.page.evaluate(
    async (text, type) => {
      const decoder = new ImageDecoder({ data: Uint8Array.from(atob(text), (own) => own.charCodeAt(0)), type });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      const frames = [];
      for (let frameIndex = 0; frameIndex < decoder.tracks.selectedTrack.frameCount; frameIndex++) {
        const { image } = await decoder.decode({ frameIndex });
        const [width, height] = [image.displayWidth, image.displayHeight];
        const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, width, height);
        let binary = "";
        for (let at = 0; at < data.length; at += 8192) binary += String.fromCharCode(...data.subarray(at, at + 8192));
        frames.push({ width, height, duration: image.duration, text: btoa(binary) });
      }
      return { frames, loops: String(decoder.tracks.selectedTrack.repetitionCount) };
    },
    Buffer.from(bytes).toString("base64"),
    type,
  );
  expect(loops).toBe("Infinity");
  return frames.map(({ text, ...frame }) => ({ ...frame, data: Buffer.from(text, "base64") }));
}

const PALETTE = Array.from({ length: 256 }, (_, at) => [at, (7 * at) % 256, 255 - at]);

/** Each frame overwrites a run of the one before with noise. A long run fills a GIF's table of strings many times. */
const RUN = fc.record({ from: fc.nat(20_000), length: fc.nat(20_000), colours: fc.integer({ min: 1, max: 256 }) });

test.each([
  ["image/png", writeApng],
  ["image/gif", writeGif],
])("any frames come back exactly from %s", async (type, write) => {
  const side = fc.integer({ min: 1, max: 160 });
  const property = fc.asyncProperty(
    side,
    side,
    fc.array(RUN, { minLength: 2, maxLength: 4 }),
    async (width, height, runs) => {
      const pixels = new Uint8Array(width * height);
      let state = 1;
      const given = runs.map(({ from, length, colours }) => {
        for (let at = from % pixels.length, end = Math.min(pixels.length, at + length); at < end; at++) {
          state = (48_271 * state) % 2_147_483_647;
          pixels[at] = state % colours;
        }
        return pixels.slice();
      });
      given.push(pixels);
      const chunks = [];
      for await (const chunk of write({
        width,
        height,
        palette: PALETTE,
        count: given.length,
        delay: 4,
        frames: given,
      }))
        chunks.push(chunk);
      const played = await play(Buffer.concat(chunks), type);
      const expected = given.map((frame) => Buffer.from([...frame].flatMap((index) => [...PALETTE[index], 255])));
      expect(played.map(({ data, duration }, at) => [data.equals(expected[at]), duration])).toEqual(
        given.map(() => [true, 40_000]),
      );
    },
  );
  const whole = [256, 2].map((colours) => ({ from: 0, length: 25_600, colours }));
  await fc.assert(property, { seed: 7, numRuns: 16, examples: [[160, 160, whole]] });
});

test("resampling is exact for a cubic", () => {
  const cubic = (x: number, y: number) => x ** 3 - 2 * x * y ** 2 + y ** 3 * x;
  const [nodes, side] = [fc.integer({ min: 4, max: 12 }), fc.integer({ min: 1, max: 20 })];
  const property = fc.property(nodes, nodes, side, side, (columns, rows, width, height) => {
    const values = new Float64Array(columns * rows).map((_, at) =>
      cubic((at % columns) / (columns - 1), Math.floor(at / columns) / (rows - 1)),
    );
    const errors = planResampling(columns, rows, { width, height })(values).map((value, at) =>
      Math.abs(value - cubic(((at % width) + 0.5) / width, (Math.floor(at / width) + 0.5) / height)),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 7, numRuns: 30 });
});

test("frames keep their order and their way up across reels and strips", async () => {
  const incident = { direction: [3, 4], signal: "sin(t)" };
  const result = await solve({ kind: "wave", boundaries: [], incident, times: [7] }, { backend: "cpu", threads: 1 });
  const grid = { min: [0, 0], max: [9.9, 19.9], size: [100, 200] };
  const shoot = { grid, times: Float64Array.of(1, 2, 3, 4, 5, 6, 7), show: "field", peak: 1 };
  const errors = [];
  for await (const { values } of latticesOf(result, shoot, { onWarning: () => undefined }, 3 * 20_000)) {
    const exact = (at: number) => Math.sin(errors.length + 1 - 0.06 * (at % 100) - 0.08 * (199 - Math.floor(at / 100)));
    errors.push(values.reduce((worst, value, at) => Math.max(worst, Math.abs(value - exact(at))), 0));
  }
  expect(errors).toEqual(Array(7).fill(expect.closeTo(0, 3)));
});

test.each([
  ["a.png", "image/png"],
  ["a.gif", "image/gif"],
])("%s shows a pulse that crosses and leaves the frame, on one scale, with a clock", async (name, type) => {
  const folder = folderWith({
    kind: "wave",
    boundaries: [],
    incident: { direction: [1, 0], signal: "exp(-(t - 4)^2)" },
    times: [10, 2, 4],
    grid: { min: [-5, -2], max: [5, 2], size: [101, 11] },
  });
  expect((await run(folder, [...SOLVE, "--film", name])).stdout).toContain(`${name} (Total field, 3 frames in 0.6 s)`);
  const frames = await play(readFileSync(join(folder, name)), type);
  const { width, height } = frames[0];
  const colourAt = (frame: number, x: number) => [
    ...frames[frame].data.subarray(4 * ((height >> 1) * width + x)).subarray(0, 3),
  ];
  // The plot starts after its grey border, and is 560 pixels wide.
  const left = 1 + Array.from({ length: 100 }, (_, x) => colourAt(2, x)).findLastIndex(([red]) => red < 150);
  for (const [frame, time] of [2, 4, 10].entries()) {
    for (let pixel = 5; pixel < 560; pixel += 50) {
      const value = Math.exp(-((time - 4 - ((pixel + 0.5) / 56 - 5)) ** 2));
      const expected = interpolateRdBu(0.5 - value / 2)
        .match(/\d+/g)
        .map(Number);
      const errors = colourAt(frame, left + pixel).map((part, at) => Math.abs(part - expected[at]));
      expect(Math.max(...errors)).toBeLessThan(5);
    }
  }
  const headings = frames.map(({ data }) => data.toString("base64", 0, 4 * width * 90));
  expect(new Set(headings).size).toBe(3);
});
