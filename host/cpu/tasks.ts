/** The messages that a worker understands, and what it does for each. */
import type { Vectors } from "../../engine/backend.ts";
import { BromwichError, type ErrorCode } from "../../engine/errors.ts";
import type { DenseBatch, FieldBatch, MatrixBatch, SparseMap } from "../../engine/operator/types.ts";
import { type BesselFunction, besselValues } from "../../engine/special/bessel.ts";
import { sumPotentials } from "./assembly.ts";
import { factorBatch, multiplyBatch, type StoredFactors, solveBatch } from "./dense.ts";
import { fitBatch } from "./least-squares.ts";
import { createMachine, type Machine } from "./machine.ts";
import { multiplyPiece, multiplyTiles, type Piece, type StoredTile, storePiece } from "./strips.ts";

export type Task =
  | { readonly type: "factor"; readonly key: number; readonly wide: boolean; readonly batch: MatrixBatch }
  | { readonly type: "solve"; readonly key: number; readonly right: Vectors; readonly transposed: boolean }
  | {
      readonly type: "hold";
      readonly key: number;
      readonly wide: boolean;
      readonly first: number;
      readonly piece: Piece;
    }
  | { readonly type: "apply"; readonly key: number; readonly values: Float64Array }
  | { readonly type: "stream"; readonly wide: boolean; readonly piece: Piece; readonly values: Float64Array }
  | { readonly type: "release"; readonly key: number }
  | { readonly type: "multiply"; readonly wide: boolean; readonly batch: MatrixBatch; readonly vectors: Vectors }
  | { readonly type: "fit"; readonly batch: DenseBatch; readonly right: Vectors; readonly cutoff: number }
  | { readonly type: "potentials"; readonly wide: boolean; readonly batch: FieldBatch }
  | { readonly type: "bessel"; readonly which: BesselFunction; readonly points: Float64Array };

export type Reply = { readonly values: Float64Array } | { readonly message: string; readonly code?: ErrorCode };

/** What a worker keeps between tasks. */
interface Store {
  readonly factors: Map<number, StoredFactors>;
  readonly tiles: Map<number, StoredTile[]>;
  /** Those of the last polar strip. */
  maps: readonly SparseMap[];
}

function withMaps(piece: Piece, store: Store): Piece {
  if (piece.strip.kind !== "polar") return piece;
  store.maps = piece.maps.map((map, at) => map ?? store.maps[at]);
  return { ...piece, strip: { ...piece.strip, maps: store.maps } };
}

function perform(machine: Machine, store: Store, task: Task): Float64Array {
  switch (task.type) {
    case "factor": {
      const factors = factorBatch(machine, task.wide, task.batch);
      store.factors.set(task.key, factors);
      return Float64Array.from(factors.status);
    }
    case "solve": {
      const factors = store.factors.get(task.key);
      if (!factors) throw new BromwichError("disposed", "These factors were disposed.");
      solveBatch(machine, factors, task.right, task.transposed);
      return task.right.values;
    }
    case "hold": {
      const tile = storePiece(machine, task.wide, withMaps(task.piece, store), task.first);
      store.tiles.set(task.key, [...(store.tiles.get(task.key) ?? []), tile]);
      return new Float64Array(0);
    }
    case "apply": {
      const tiles = store.tiles.get(task.key);
      if (!tiles) throw new BromwichError("disposed", "These matrices were disposed.");
      return multiplyTiles(machine, tiles, task.values);
    }
    case "stream":
      return multiplyPiece(machine, task.wide, withMaps(task.piece, store), task.values);
    case "release": {
      for (const own of store.tiles.get(task.key) ?? [store.factors.get(task.key)]) if (own) machine.free(own.address);
      store.factors.delete(task.key);
      store.tiles.delete(task.key);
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
  const store: Store = { factors: new Map(), tiles: new Map(), maps: [] };
  let starting: Promise<Machine> | undefined;
  return async (task) => {
    try {
      starting ??= createMachine();
      const machine = await starting;
      return { values: machine.scoped(() => perform(machine, store, task)) };
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      return { message, code: error instanceof BromwichError ? error.code : undefined };
    }
  };
}
