/** The messages that a worker understands, and what it does for each. */
import type { Vectors } from "../../engine/backend.ts";
import { BromwichError, type ErrorCode } from "../../engine/errors.ts";
import type { DenseBatch, FieldBatch, MatrixBatch } from "../../engine/operator/types.ts";
import { type BesselFunction, besselValues } from "../../engine/special/bessel.ts";
import { sumPotentials } from "./assembly.ts";
import { factorBatch, multiplyBatch, type StoredFactors, solveBatch } from "./dense.ts";
import { fitBatch } from "./least-squares.ts";
import { createMachine, type Machine } from "./machine.ts";

export type Task =
  | { readonly type: "factor"; readonly key: number; readonly wide: boolean; readonly batch: MatrixBatch }
  | { readonly type: "solve"; readonly key: number; readonly right: Vectors; readonly transposed: boolean }
  | { readonly type: "release"; readonly key: number }
  | { readonly type: "multiply"; readonly wide: boolean; readonly batch: MatrixBatch; readonly vectors: Vectors }
  | { readonly type: "fit"; readonly batch: DenseBatch; readonly right: Vectors; readonly cutoff: number }
  | { readonly type: "potentials"; readonly wide: boolean; readonly batch: FieldBatch }
  | { readonly type: "bessel"; readonly which: BesselFunction; readonly points: Float64Array };

export type Reply = { readonly values: Float64Array } | { readonly message: string; readonly code?: ErrorCode };

function perform(machine: Machine, stored: Map<number, StoredFactors>, task: Task): Float64Array {
  switch (task.type) {
    case "factor": {
      const factors = factorBatch(machine, task.wide, task.batch);
      stored.set(task.key, factors);
      return Float64Array.from(factors.status);
    }
    case "solve": {
      const factors = stored.get(task.key);
      if (!factors) throw new BromwichError("disposed", "These factors were disposed.");
      solveBatch(machine, factors, task.right, task.transposed);
      return task.right.values;
    }
    case "release": {
      const factors = stored.get(task.key);
      if (factors) machine.free(factors.address);
      stored.delete(task.key);
      return new Float64Array(0);
    }
    case "multiply":
      return multiplyBatch(machine, task.wide, task.batch, task.vectors);
    case "fit":
      return fitBatch(machine, task.batch, task.right, task.cutoff);
    case "potentials":
      return sumPotentials(machine, task.wide, task.batch);
    case "bessel":
      return besselValues(task.which, task.points);
  }
}

/** A task runner with its own machine. Failures come back as replies. */
export function createRunner(): (task: Task) => Promise<Reply> {
  const stored = new Map<number, StoredFactors>();
  let starting: Promise<Machine> | undefined;
  return async (task) => {
    try {
      starting ??= createMachine();
      const machine = await starting;
      return { values: machine.scoped(() => perform(machine, stored, task)) };
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      return { message, code: error instanceof BromwichError ? error.code : undefined };
    }
  };
}
