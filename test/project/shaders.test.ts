import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

/** WGSL promises these only to about 2^-11, or leaves their overflow undefined. */
const INEXACT_BUILT_IN = /\b(a?sinh?|a?cosh?|a?tanh?|atan2|pow|exp2?|log2?|fma)\s*\(/;

test.each(readdirSync("shaders").filter((name) => name.endsWith(".wgsl")))("%s calls no inexact built-in", (name) => {
  expect(readFileSync(`shaders/${name}`, "utf8").replace(/\/\/.*/g, "")).not.toMatch(INEXACT_BUILT_IN);
});
