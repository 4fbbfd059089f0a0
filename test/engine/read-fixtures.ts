/** A small good problem, and ways to vary it. */
import { expect } from "vitest";
import { readDiffusion } from "../../engine/diffusion/read.ts";
import type { ConditionModel } from "../../engine/problem/model.ts";

export const circle = { type: "circle", radius: 1 };
export const trap = { shape: circle, condition: "absorbing" };
export const base = { kind: "diffusion", boundaries: [trap], sources: [{ at: [2, 0] }], times: [1] };
export const grid = { min: [0, 0], max: [1, 1], size: [2, 2] };

export const withShape = (shape: unknown) => ({ boundaries: [{ ...trap, shape }] });
export const withCondition = (condition: unknown) => ({ boundaries: [{ ...trap, condition }] });
export const read = (changes: object) => readDiffusion({ ...base, ...changes });

export function readCondition(condition: unknown, constants?: object): ConditionModel {
  return read({ ...withCondition(condition), constants }).boundaries[0].condition;
}

export function refusal(field: string, words: string, code = "invalid-input"): Error {
  return expect.objectContaining({ name: "BromwichError", code, field, message: expect.stringContaining(words) });
}
