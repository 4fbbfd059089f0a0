/** Pictures and films of a real scatterer, in the frame that the command line chooses. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { folderWith, run, SOLVE } from "../host/cli-fixtures.ts";

/** The pulse crosses the soft disc at t = 4.5. */
const DISC = {
  kind: "wave",
  boundaries: [{ shape: { type: "circle", radius: 1 }, condition: "soft" }],
  incident: { direction: [1, 0], signal: "exp(-(t - 4.5)^2)" },
  tolerance: 1e-3,
};

test("by default a picture is at a time when the echo is in the frame", async () => {
  const folder = folderWith({ ...DISC, times: [0, 1, 6, 20] });
  const { stdout } = await run(folder, [...SOLVE, "--png", "a.png", "--show", "scattered"]);
  expect(stdout).toContain("a.png (Scattered field at t = 6)");
});

test("a film fills the body, and has the field right up to its edge", async () => {
  const folder = folderWith({ ...DISC, times: [4.5, 5] });
  await run(folder, [...SOLVE, "--film", "a.png", "--show", "scattered"]);
  // A reader that knows nothing of animation sees the first frame.
  const { width, height, data, palette } = decode(readFileSync(join(folder, "a.png")));
  const isBody = (index: number) => String(palette[index]) === "18,18,26";
  const lines = Array.from({ length: width }, (_, x) => Array.from({ length: height }, (_, y) => data[y * width + x]));
  const counts = lines.map((line) => line.filter(isBody).length);
  const diameter = Math.max(...counts);
  // The frame is two diameters across, in 560 pixels, and the outline covers one or two at each end.
  expect(Math.abs(diameter - 277)).toBeLessThan(3);
  // At the top of the disc the scattered field is −1, which is the deepest blue.
  const line = lines[(counts.indexOf(diameter) + counts.lastIndexOf(diameter)) >> 1];
  const [red, green, blue] = palette[line[line.findLastIndex(isBody) - diameter - 4]];
  expect([red < 30, green < 80, blue > 90]).toEqual([true, true, true]);
});
