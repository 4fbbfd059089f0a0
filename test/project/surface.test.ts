import { expect, test } from "vitest";

// Whatever is exported is promised for good: a name is added here deliberately, and never taken away.
test.each([
  ["index", ["BromwichError", "createSolver", "solve"]],
  ["files", ["readProblem", "writeResult"]],
  ["view", ["drawScene", "drawSpace", "outlineProblem", "sampleResult", "showResult"]],
  ["geometry", ["readShape"]],
  ["linalg", ["factorLu", "multiplyMatrices", "solveLeastSquares", "solveLinear"]],
  ["maps", ["fitSeriesMap", "inverseSeries", "loadMap", "potentialFlow", "powerSeries", "seriesMap"]],
  ["special", ["bessel", "ellipticE", "ellipticF", "ellipticPi"]],
  [
    "transforms",
    [
      "cauchyIntegral",
      "chebyshevDifferentiation",
      "contourEigenvalues",
      "faddeeva",
      "findZeros",
      "integrate",
      "invertLaplace",
      "invertLaplace2d",
      "matrixFunction",
      "mittagLeffler",
      "planConvolution",
      "rationalApproximation",
      "reciprocalGamma",
      "solveElliptic",
      "solveParabolic",
      "taylorCoefficients",
    ],
  ],
])("the entry point %s exports just what it promises", async (entry, names) => {
  expect(Object.keys(await import(`../../dist/${entry}.js`)).sort()).toEqual(names);
});
