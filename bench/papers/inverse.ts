/** Qu and Ma (2025). The paper only draws its results, so the rows are bounds on the distance to the true curve. */
import { createSolver } from "../../host/index.ts";
import { BODIES, EXPERIMENT, forwardProblem, hausdorff, withNoise } from "../../test/support/echoes.ts";
import { below, type Row } from "./row.ts";

const SEEDS = 5;
const EXAMPLES = [
  { body: "peanut", noise: 0.1, bound: 0.03 },
  { body: "acorn", noise: 0.1, bound: 0.03 },
  { body: "acorn", noise: 0.2, bound: 0.03 },
  { body: "kite", noise: 0.01, bound: 0.08 },
] as const;

export async function inverseRows(): Promise<Row[]> {
  const solver = createSolver({ backend: "cpu" });
  const rows: Row[] = [];
  try {
    for (const { body, noise, bound } of EXAMPLES) {
      const { scattered } = await solver.solve(forwardProblem(BODIES[body], EXPERIMENT));
      let worst = 0;
      for (let seed = 1; seed <= SEEDS; seed++) {
        const { outline } = await solver.solve({ ...EXPERIMENT, data: withNoise(scattered, noise, seed) });
        worst = Math.max(worst, hausdorff(outline, BODIES[body]));
      }
      rows.push(below(`${body}, ${100 * noise}% noise: Hausdorff distance, worst of ${SEEDS} seeds`, bound, worst));
    }
    return rows;
  } finally {
    solver.dispose();
  }
}
