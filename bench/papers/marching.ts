/** Falletta, Monegato and Scuderi (2018): the tables of the first example, the cut-offs, and the examples that are only drawn. */
import { largest } from "../../engine/numerics/arrays.ts";
import { estimateCutoff, MULTISTEPS } from "../../engine/space/marching/weights.ts";
import type { Resources } from "../../host/scheduler/resources.ts";
import { fastWave, marchOn, referenceCase, uniformErrors } from "../../test/support/marching.ts";
import { largestDifference } from "../../test/support/measures.ts";
import { below, near, type Row } from "./row.ts";

/** Levels 1 to 3. The fields are at the radii 1.5 and 2. */
const TABLES = {
  "single-layer": {
    name: "φ",
    numbers: [1, 2, 3],
    pole: [1.32e-2, 3.26e-3, 7.9e-4],
    norm: [4.87e-2, 1.38e-2, 3.66e-3],
    curved: [1.05e-4, 3.66e-5, 1.17e-5],
    fields: [
      [9.15e-4, 1.22e-4, 1.49e-5],
      [7.47e-4, 9.71e-5, 1.18e-5],
    ],
  },
  direct: {
    name: "q",
    numbers: [4, 5, 6],
    pole: [6.6e-3, 1.63e-3, 3.95e-4],
    norm: [2.44e-2, 6.92e-3, 1.83e-3],
    curved: [1.03e-4, 3.47e-5, 1.17e-5],
    fields: [
      [4.61e-3, 1.3e-3, 3.31e-4],
      [3.77e-3, 1.02e-3, 2.6e-4],
    ],
  },
};
const RADII = [1.5, 2];

function within(name: string, published: number, computed: number, percent = 5): Row {
  const agrees = Math.abs(computed / published - 1) <= percent / 100;
  return {
    name,
    published: `${published.toExponential(2)} ± ${percent}%`,
    computed: computed.toExponential(2),
    agrees,
  };
}

async function tableRows(resources: Resources): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [formulation, { name, numbers, pole, norm, curved, fields }] of Object.entries(TABLES)) {
    for (const at of pole.keys()) {
      const flat = await uniformErrors(resources, at + 1, formulation, true, RADII);
      const exact = await uniformErrors(resources, at + 1, formulation, false, []);
      const [first, second, third] = numbers.map((number) => `Table ${number}, ${flat.vertices} vertices:`);
      rows.push(
        within(`${first} ${name} at the pole`, pole[at], flat.pole),
        within(`${second} ${name} in L²`, norm[at], flat.norm),
        within(`${second} the same with the true Jacobian`, curved[at], exact.norm, 10),
        ...RADII.map((radius, own) => within(`${third} u at radius ${radius}`, fields[own][at], flat.fields[own])),
      );
    }
  }
  return rows.sort((a, b) => a.name[6].localeCompare(b.name[6]));
}

/** The example; the sphere's radius and triangles; c; T/N; the threshold; whether there is a double layer; the cut-off. */
const CUTOFFS = [
  ["1", 1, 8192, 1000, 10 / 256, 1e-8, true, 7],
  ["1", 1, 8192, 1000, 10 / 256, 1e-5, false, 4],
  ["2a", 2, 1772, 343, 3 / 1024, 1e-5, true, 21],
  ["2b", 1, 512, 343, 0.4 / 2048, 1e-8, true, 88],
  ["2b", 1, 512, 343, 0.4 / 2048, 1e-5, true, 74],
  ["2b", 1, 512, 343, 0.4 / 2048, 1e-8, false, 80],
  ["2b", 1, 512, 343, 0.4 / 2048, 1e-5, false, 65],
  ["3a", 2, 1772, 1500, 10 / 2048, 1e-5, true, 9],
  ["3a", 1, 1770, 1500, 10 / 2048, 1e-5, false, 6],
  ["3b", 100, 128, 3000, 5 / 1024, 1e-5, true, 48],
  ["3b", 200, 1772, 3000, 4 / 4096, 1e-5, true, 226],
  ["3c", 2, 1772, 6000, 20 / 4096, 1e-5, true, 6],
  ["4", 2, 440, 343, 8 / 4096, 1e-5, true, 27],
] as const;

function cutoffRows(): Row[] {
  return CUTOFFS.map(([example, radius, triangles, speed, step, threshold, isDirect, published]) => {
    const computed = estimateCutoff(MULTISTEPS.bdf2, {
      crossing: (2 * radius) / (speed * step),
      longestEdge: radius * Math.sqrt((16 * Math.PI) / (Math.sqrt(3) * triangles)),
      obliquity: isDirect ? 1 / (2 * radius) : 0,
      threshold,
    });
    const name = `Example ${example}, radius ${radius}: cut-off of ${isDirect ? "V and K" : "V"} at ${threshold.toExponential()}`;
    return { name, published: `${published}`, computed: `${computed}`, agrees: computed === published };
  });
}

/** The longest tetrahedron for 38, 146 and 578 vertices on each sphere. */
const SHELL_SIZES = [2, 1, 0.5];

async function exampleRows(resources: Resources): Promise<Row[]> {
  const { input, expected } = referenceCase("fast-wave-sphere");
  const four = referenceCase("four-spheres");
  const error = async ({ problem, expected: exact }: ReturnType<typeof fastWave>, choices: object): Promise<number> => {
    const result = await marchOn(resources, { ...problem, tolerance: 1e-3, ...choices });
    return largestDifference(result.scattered.data, exact) / largest(exact);
  };
  const pulse = fastWave(input.runs[0], expected.runs[0].field, 183 * (3 / 512));
  const coupled: number[] = [];
  for (const [level, meshSize] of SHELL_SIZES.entries())
    coupled.push(await error(pulse, { artificialBoundary: { radius: 2 }, meshSize, timeStep: 3 / 512 / 2 ** level }));
  const source = fastWave(input.runs[2], expected.runs[2].field, 1.25);
  const spheres = fastWave(four.input, four.expected.field, 0.046875);
  return [
    ...[1, 2].map((level) =>
      near(
        `Example 2a, coupled: order from level ${level} to ${level + 1}`,
        2,
        Math.log2(coupled[level - 1] / coupled[level]),
        0.25,
      ),
    ),
    below("Example 2a, coupled, level 3: error over the peak", 0.002, coupled[2]),
    below(
      "Example 3a, single layer: error over the peak",
      0.01,
      await error(source, { meshSize: 0.6, timeStep: 10 / 2048 }),
    ),
    below(
      "Example 4, single layer: error over the peak",
      0.01,
      await error(spheres, { meshSize: 0.3, timeStep: 8 / 4096 }),
    ),
  ];
}

export async function marchingRows(resources: Resources): Promise<Row[]> {
  return [...(await tableRows(resources)), ...cutoffRows(), ...(await exampleRows(resources))];
}
