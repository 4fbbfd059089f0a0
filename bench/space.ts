/** The heated acorn, and Helmholtz on 2048 triangles beside NumPy. */
import { largestDifference } from "../test/support/measures.ts";
import { facetedSphere, HEATED_ACORN, HEATED_ACORN_FIELD } from "../test/support/solids.ts";
import { type Comparison, findPython, runJson, solveAlone } from "./comparison.ts";

const MOST_SECONDS = 10;
const ACORN_TOLERANCE = 1e-6;
/** The largest of the boundary data, 4/e². */
const ACORN_SCALE = 4 * Math.exp(-2);
const TRIANGLES = 2048;
/** Of complex float64 entries, as the peer has them. */
const MATRIX_MEGABYTES = (16 * TRIANGLES ** 2) / 1e6;

/** The time is cold. */
async function measureAcorn(): Promise<Comparison> {
  const problem = { ...HEATED_ACORN, times: { from: 0.2, to: 10, count: 50 }, tolerance: ACORN_TOLERANCE };
  const { values, coldSeconds: seconds, ...measured } = await solveAlone(problem, "field", 0, 0);
  const known = HEATED_ACORN.times.flatMap((time) => values.slice(10 * time - 2, 10 * time) as number[]);
  const difference = largestDifference(known, HEATED_ACORN_FIELD) / ACORN_SCALE;
  const fits = Math.max(difference, measured.errorEstimate) <= ACORN_TOLERANCE && seconds < MOST_SECONDS;
  return {
    name: `the acorn at 50 times, within ${MOST_SECONDS} s`,
    seconds,
    details: { ...measured, difference, fits },
  };
}

function trianglesProblem(level: number): object {
  return {
    kind: "helmholtz",
    boundaries: [{ shape: facetedSphere(level), condition: "soft" }],
    wavenumbers: [2],
    incident: { direction: [1, 0, 0] },
    points: [
      [-2, 0, 0],
      [0, 1.2, 0.9],
      [2, 0, 0],
    ],
    degree: 0,
    tolerance: 1e-3,
  };
}

/**
 * Our time leaves out the welding and checking of the mesh, which the peer does not do; `details.seconds` has it all.
 * Both errors are against linear elements on the same triangles. The memory is what a mesh of 32 triangles does not need.
 */
async function compareTriangles(): Promise<Comparison[]> {
  const problem = trianglesProblem(4);
  const { solvingSeconds: seconds, values, ...measured } = await solveAlone(problem, "scattered", 15, 15);
  const [large, small] = [await solveAlone(problem, "none", 0, 0), await solveAlone(trianglesProblem(1), "none", 0, 0)];
  const addedMegabytes = large.peakMegabytes - small.peakMegabytes;
  const name = `Helmholtz on ${TRIANGLES} triangles against NumPy`;
  const python = findPython("scipy");
  if (!python) return [{ name, seconds, target: 3, details: { ...measured, addedMegabytes } }];
  type Peer = Record<"by_lu" | "by_gmres", number> & { scattered: number[] };
  const { scattered, ...peer } = runJson<Peer>(python, ["bench/baseline/triangles_numpy.py"], problem);
  const truth = (await solveAlone({ ...problem, degree: 1 }, "scattered", 0, 0)).values as number[];
  const [error, peerError] = [values as number[], scattered].map((own) => largestDifference(own, truth));
  const fits = error <= peerError && addedMegabytes <= 1.5 * MATRIX_MEGABYTES;
  const difference = largestDifference(values as number[], scattered);
  const details = { ...measured, addedMegabytes, error, peerError, difference, fits };
  return [
    { name: `${name} with LU`, seconds, peerSeconds: peer.by_lu, target: 3, details },
    { name: `${name} with GMRES`, seconds, peerSeconds: peer.by_gmres, target: 3, details },
  ];
}

export async function measureSpace(): Promise<Comparison[]> {
  return [await measureAcorn(), ...(await compareTriangles())];
}
