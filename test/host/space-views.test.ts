/** Results in space as tables, VTK, frames and pixels, against closed forms. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { decode } from "fast-png";
import { beforeAll, describe, expect, test } from "vitest";
import { readSpaceDiffusion } from "../../engine/space/diffusion/read.ts";
import { writeResult } from "../../host/files.ts";
import { solve } from "../../host/index.ts";
import { createProjection, project } from "../../host/view/space/projection.ts";
import { Raster } from "../../host/view/space/raster.ts";
import { render } from "../../host/view/space/render.ts";
import { drawScene, outlineProblem, sampleResult } from "../../host/view.ts";
import { createPresenter } from "../../host/writers/presenter.ts";
import { surveySpaceInitial } from "../../host/writers/space/scales.ts";
import { FREE, folderWith, run, SOLVE } from "./cli-fixtures.ts";

const CPU = { backend: "cpu", threads: 1 };
const CENTER = [1, 2, 3];
const ball = (condition, radius = 2, center = CENTER) => ({ shape: { type: "sphere", radius, center }, condition });
const distanceOf = (place) => Math.hypot(...place.map((own, axis) => own - CENTER[axis]));
/** u = 2/r. */
const CHARGED = {
  kind: "laplace",
  boundaries: [ball({ dirichlet: 1 })],
  points: [[1, 2, 7]],
  grid: { min: [5, 2, 3], max: [9, 2, 3], size: [2, 1, 1] },
  gradient: true,
  tolerance: 1e-3,
};
const PULSE = {
  kind: "wave",
  boundaries: [],
  initial: { center: [0, 0, 0], width: 0.5 },
  times: [1, 0.5],
  points: [[1, 0, 0]],
};

let charged: Awaited<ReturnType<typeof solve>>;
beforeAll(async () => {
  charged = await solve(CHARGED, CPU);
});

const written = async (problem, result, format) => [...(await writeResult(problem, result, format))].join("");

function arrayIn(vtk: string, name: string) {
  const bytes = Buffer.from(new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(vtk)[1], "base64");
  return [...new Float64Array(Uint8Array.from(bytes.subarray(8)).buffer)];
}

describe("files", () => {
  test("a table and a summary have three coordinates and three components", async () => {
    const [heading, ...rows] = (await written(CHARGED, charged, "csv")).split("\n");
    expect(heading).toBe("quantity,boundary,name,point,x,y,z,component,value");
    const cellAfter = (start) => Number(rows.find((row) => row.startsWith(start)).slice(start.length));
    expect(cellAfter("gradient,,,0,1,2,7,z,")).toBeCloseTo(-1 / 8, 3);
    expect(cellAfter("field,,,2,9,2,3,,")).toBeCloseTo(1 / 4, 3);
    const summary = (await createPresenter(CHARGED)).summarise(charged).sections.flat().join("\n");
    expect(summary).toMatch(/du\/dz\n +\(1, 2, 7\) +0\.500 +0\.0000 +0\.0000 +-0\.1250/);
  });

  test("the far field's rows name their directions", async () => {
    const incident = { source: [0, 0, 0] };
    const problem = { kind: "helmholtz", boundaries: [ball("soft")], incident, wavenumbers: [0.5], degree: 3 };
    const own = { ...problem, angles: 1, directions: [[0, 0, -2]] };
    const rows = (await written(own, await solve(own, CPU), "csv")).split("\n");
    expect(rows[0]).toContain(",direction,dx,dy,dz,");
    expect([rows[1], rows[3]].map((row) => row.split(",").slice(3, 7).join())).toEqual(["0,1,0,0", "1,0,0,-1"]);
  });

  test("an initial density is sized, for the digits of the summary", () => {
    const initial = { value: 3, within: ball("soft").shape };
    const model = readSpaceDiffusion({ kind: "diffusion", boundaries: [], initial, times: [1] });
    const { peak, mass } = surveySpaceInitial(model);
    expect([peak, mass / (32 * Math.PI)]).toEqual([3, expect.closeTo(1, 1)]);
  });

  test("VTK holds the charge on the surface, and the grid without the points", async () => {
    const slopes = arrayIn(await written(CHARGED, charged, "vtp"), "normalDerivative");
    expect([Math.min(...slopes), Math.max(...slopes)]).toEqual([expect.closeTo(0.5, 3), expect.closeTo(0.5, 3)]);
    const grid = await written(CHARGED, charged, "vti");
    expect(arrayIn(grid, "field")).toEqual([0.5, 0.25].map((own) => expect.closeTo(own, 3)));
    expect(arrayIn(grid, "gradient")).toEqual([-1 / 8, 0, 0, -1 / 32, 0, 0].map((own) => expect.closeTo(own, 3)));
  });
});

function rendered(scenery, frame, azimuth, elevation) {
  const room = { min: [0, 0], max: [200, 200] };
  const projection = createProjection(scenery.bounds, room, { azimuth, elevation, zoom: 1, shift: [0, 0] });
  const raster = new Raster(200, 200);
  render(raster, projection, scenery, frame, 1);
  /** The colour where a place lies in the picture, and how far before it that is, in the user's units. */
  function at(place) {
    const [x, y, depth] = project(projection, place);
    const pixel = 200 * Math.floor(y) + Math.floor(x);
    return {
      colour: [...new Uint8Array(raster.words.buffer, 4 * pixel, 3)],
      lead: (raster.depths[pixel] - depth) / projection.scale,
    };
  }
  return { raster, projection, at };
}

describe("pictures", () => {
  test("a ball covers a disc with no holes, from any side", async () => {
    const { scenery } = await outlineProblem(CHARGED);
    const angle = (most) => fc.integer({ min: -most, max: most });
    const property = fc.property(angle(180), angle(90), (azimuth, elevation) => {
      const { raster, projection, at } = rendered(scenery, undefined, azimuth, elevation);
      const wrong = raster.words.filter((word, pixel) => {
        const beyond = Math.hypot((pixel % 200) - 99.5, Math.floor(pixel / 200) - 99.5) - 2 * projection.scale;
        return Math.abs(beyond) > 0.2 && beyond < 0 === (word === 0);
      });
      expect(wrong).toHaveLength(0);
      expect(at(CENTER).lead).toBeCloseTo(2, 1);
    });
    fc.assert(property, {
      seed: 9,
      numRuns: 8,
      examples: [
        [0, 90],
        [-90, 0],
      ],
    });
  });

  test.each([
    ["x", 2, [2, 4.5, 4]],
    ["y", 1.5, [-1.5, 1.5, 4]],
    ["z", 3, [3.5, 0, 3]],
  ])("a slice across %s has the colour of 2/r", async (axis, at, place) => {
    const { scenery } = await outlineProblem(CHARGED);
    const bare = { ...CHARGED, gradient: false };
    const [frame] = (await sampleResult(bare, await solve(bare, CPU), { slice: { axis, at }, nodes: 300 })).list;
    const { bar } = frame.sheet;
    // A contour line would lighten the colour.
    bar.levels = [];
    expect([bar.ticks[0].label, bar.ticks.at(-1).label]).toEqual(["0", "1.0"]);
    const { colour, lead } = rendered(scenery, frame, axis === "x" ? -10 : -80, axis === "z" ? 70 : 10).at(place);
    const shade = 3 * Math.round((254 * 2) / distanceOf(place));
    const gaps = Array.from({ length: 255 }, (_, own) =>
      Math.hypot(...colour.map((part, channel) => part - bar.palette[3 * own + channel])),
    );
    expect(Math.abs(gaps.indexOf(Math.min(...gaps)) - shade / 3)).toBeLessThan(4);
    expect(lead).toBeCloseTo(0, 1);
    expect(frame.coat.paints[0].quantity).toBe("du/dn");
  });

  test("a wall is cut away, and the slice ends at it", async () => {
    const problem = {
      kind: "laplace",
      boundaries: [{ ...ball({ dirichlet: "z" }), encloses: true }],
      degree: 2,
      tolerance: 0.01,
    };
    const [{ scenery }, result] = [await outlineProblem(problem), await solve(problem, CPU)];
    const seen = async (slice) =>
      rendered(scenery, (await sampleResult(problem, result, { slice, nodes: 100 })).list[0], -90, 0);
    expect((await seen(false)).at(CENTER).lead).toBeCloseTo(-2, 1);
    const { at } = await seen({ axis: "y", at: 2 });
    expect(at(CENTER).lead).toBeCloseTo(0, 1);
    expect(at([2.5, 2, 4.5]).lead).toBe(-Infinity);
  });

  test("a scene shows what it can of a problem that would be refused", async () => {
    const boundaries = [ball("soft"), ball("sticky", 1), ball("soft", -1), null];
    const scene = structuredClone(await outlineProblem({ kind: "wave", boundaries, incident: { source: [5, 2, 3] } }));
    expect(new Set(scene.scenery.solids.owners)).toEqual(new Set([0, 1]));
    expect(scene.space.slice).toEqual({ axis: "y", at: 2 });
    expect(() => drawScene({ getContext: () => ({}) }, scene)).toThrow("draw it with `drawSpace`");
  });

  test.each([
    [{ box: { min: [0, 0], max: [1, 1] } }, "options.box: applies only to a problem in the plane"],
    [{ slice: { axis: "w", at: 0 } }, "options.slice"],
    [{ show: "scattered" }, 'has no "scattered"'],
  ])("%j is refused", (options, message) => expect(sampleResult(CHARGED, charged, options)).rejects.toThrow(message));
});

describe("the command line", () => {
  test("writes a wave's picture, film and grid", async () => {
    const folder = folderWith({ ...PULSE, grid: { min: [-2, -2, 0], max: [2, 2, 0], size: [3, 3, 1] } });
    const flags = "--png a.png --time 0.4 --camera -30,50 --film a.gif --vtk a.VTI".split(" ");
    const { stdout, stderr } = await run(folder, [...SOLVE, ...flags]);
    expect(stderr).toBe("");
    expect(stdout).toMatch(/a\.png \(Total field at t = 0\.50*, on z = 0/);
    expect(stdout).toContain("a.gif (2 frames");
    expect(decode(readFileSync(join(folder, "a.png"))).height).toBeGreaterThan(760);
    // At the centre, u = (1 − t²/w²) exp(−t²/2w²).
    expect(arrayIn(readFileSync(join(folder, "a.VTI"), "utf8"), "field_0")[4]).toBeCloseTo(-3 * Math.exp(-2), 5);
  });

  test.each([
    [PULSE, "--vtk a.vtk", "end the name in .vtp"],
    [PULSE, "--vtk a.vti", 'holds the "grid", and this problem has none'],
    [PULSE, "--png a.png --slice w=1", "a plane such as z=0.5"],
    [FREE, "--vtk a.vtp", "only a problem in space"],
    [FREE, "--png a.png --camera 1,2", "--camera: it applies only to a problem in space"],
  ])("refuses flags that do not fit (%#)", async (problem, flags, message) => {
    const outcome = await run(folderWith(problem), [...SOLVE, ...flags.split(" ")]);
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
