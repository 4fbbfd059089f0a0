/** The splitting probabilities of examples/maze.json, through the built command line, against a random walk. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sum } from "../../engine/numerics/arrays.ts";
import { ROOT, run } from "../host/cli-fixtures.ts";
import { splitByWalking } from "../support/random-walk.ts";

const FILE = "examples/maze.json";
const WALKS = 100_000;
/** One standard error is at most 0.0016. A right answer misses by four of them for under one seed in 5,000. */
const STANDARD_ERRORS = 4;

test("a particle leaves the maze by each exit as often as a random walk does", async () => {
  const { boundaries, sources } = JSON.parse(readFileSync(FILE, "utf8"));
  const [{ vertices }, ...exits] = boundaries.map(({ shape }: { shape: object }) => shape);
  expect(vertices.length).toBeGreaterThanOrEqual(40);

  const { status, stdout, stderr } = await run(ROOT, ["solve", FILE, "--json", "--backend", "cpu"]);
  expect(status, stderr).toBe(0);
  const { captured, warnings, captureMap } = JSON.parse(stdout);
  const [[wall, ...shares]]: number[][] = captured;
  expect([warnings, shares.length]).toEqual([[], 3]);
  expect(Math.abs(wall)).toBeLessThan(1e-5);
  expect(Math.abs(sum(shares) - 1)).toBeLessThan(3e-5);
  // The capture map solves the adjoint problem, for the second exit, and its point is the source.
  expect(Math.abs(captureMap[0][0] - shares[1])).toBeLessThan(2e-5);

  const walked = splitByWalking({ vertices, exits }, sources[0].at, WALKS, 1);
  for (const [exit, share] of shares.entries()) {
    expect(Math.abs(walked[exit] - share)).toBeLessThan(STANDARD_ERRORS * Math.sqrt((share * (1 - share)) / WALKS));
  }
});
