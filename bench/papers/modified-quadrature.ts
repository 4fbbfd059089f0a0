/**
 * Aldahham and Banjai (2022). Their errors are only drawn, so each row is an error against the exact field, beside what
 * an independent program measured for the same scheme, or the gain that the paper claims. Meshes are coarser than theirs.
 */
import { solveWave } from "../../engine/wave/solve.ts";
import type { Resources } from "../../host/scheduler/resources.ts";
import { runnerOn } from "../../test/support/polygons.ts";
import { type EXAMPLES, exampleError, exampleProblem } from "../../test/support/retarded.ts";
import { below, near, type Row } from "./row.ts";

const STEPS = 256;
const METHODS = {
  MFS: { method: "mfs", meshSize: 0.04 },
  Galerkin: { method: "galerkin", meshSize: 0.02 },
};

export async function modifiedQuadratureRows(resources: Resources): Promise<Row[]> {
  const run = runnerOn(resources);
  const error = async (name: keyof typeof EXAMPLES, choices: object, steps = STEPS): Promise<number> =>
    exampleError(name, await solveWave(exampleProblem(name, steps, { tolerance: 1e-4, ...choices }), run, {}));
  const both = (name: keyof typeof EXAMPLES, choices: object, steps = STEPS): Promise<number[]> =>
    Promise.all([false, true].map((modified) => error(name, { ...choices, modified }, steps)));
  const rows: Row[] = [];

  for (const [title, method] of Object.entries(METHODS)) {
    const [standard, modified] = await both("disc", { ...method, scheme: "bdf2" });
    const [plain, shifted] = await both("disc", { ...method, scheme: "trapezoid" });
    const finer = await error("disc", { ...method, scheme: "bdf2", modified: true }, 4 * STEPS);
    const label = `7.1 disc, ω = 5, ${title}`;
    rows.push(
      near(`${label}, 256 steps: standard BDF2`, 0.1, standard, 0.01),
      below(`${label}, 256 steps: modified BDF2`, 2e-3, modified),
      near(`${label}, 256 steps: standard trapezoid`, 0.026, plain, 0.003),
      below(`${label}, 256 steps: modified trapezoid`, 5e-4, shifted),
      below(`${label}, 1024 steps: modified BDF2`, 1.25e-4, finer),
    );
  }

  const others = [
    ["7.1 disc, ω = 1, MFS", "slowDisc", METHODS.MFS],
    ["7.1 two ellipses, MFS", "ellipses", METHODS.MFS],
    ["7.2 crescent, Galerkin", "crescent", METHODS.Galerkin],
    ["7.3 Gaussian in a disc, MFS", "cavity", METHODS.MFS],
  ] as const;
  for (const [label, name, method] of others) {
    const [standard, modified] = await both(name, { ...method, scheme: "bdf2" });
    rows.push(
      below(`${label}, 256 steps: modified BDF2`, 2e-3, modified),
      below(`${label}: that over the standard scheme's error`, 0.05, modified / standard),
    );
  }
  return rows;
}
