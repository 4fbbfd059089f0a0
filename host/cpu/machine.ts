/** One instance of the WebAssembly kernels, and the allocator of its memory. */
import { fused, plain } from "virtual:kernels";
import { BromwichError } from "../../engine/errors.ts";
import { textToBytes } from "./byte-text.ts";

type Address = number;

/** The exports of wasm/index.ts. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  heapStart(): Address;
  probe(a: number, b: number, c: number): number;
  factor(wide: boolean, size: number, a: Address, plane: number, pivots: Address, panel: Address): number;
  transpose(wide: boolean, size: number, from: Address, to: Address, plane: number): void;
  solveMatrix(wide: boolean, size: number, width: number, ...rest: [...Planes, ...Planes, ...Triangle]): void;
  solveVector(wide: boolean, size: number, ...rest: [...Planes, x: Address, ...Triangle]): void;
  subtractMatrix(wide: boolean, rows: number, columns: number, depth: number, ...operands: ThreeOperands): void;
  subtractVector(wide: boolean, rows: number, columns: number, ...operands: ThreeOperands): void;
  triangulate(rows: number, columns: number, length: number, ...rest: [...Planes, work: Address]): void;
  solvePivoted(
    columns: number,
    width: number,
    length: number,
    ...rest: [...Planes, cutoff: number, pivots: Address]
  ): number;
  fillRadial(
    fields: Address,
    rows: number,
    ...rest: [...kappa: Pair, ...logarithm: Pair, accuracy: number, out: Address]
  ): void;
  addBand(fields: Address, rows: number, radial: Address, coefficients: Address, out: Address, stride: number): void;
  expandTable(
    wide: boolean,
    dimension: number,
    centres: Address,
    cells: number,
    ...rest: [taylorDegree: number, degree: number, table: Address]
  ): void;
  useTable(wide: boolean, table: Address, scale: number, firstOctave: number, end: number): void;
  assemble(
    wide: boolean,
    targets: Address,
    from: number,
    to: number,
    sources: Address,
    count: number,
    dimension: number,
    coefficients: Address,
    ...row: Planes
  ): void;
  assembleSpace(
    wide: boolean,
    targets: Address,
    from: number,
    to: number,
    ...rest: [sources: Address, count: number, ...kappa: Pair, coefficients: Address, ...Planes]
  ): void;
  potentials(
    wide: boolean,
    targets: Address,
    count: number,
    spanStarts: Address,
    spans: Address,
    sources: Address,
    strengths: Address,
    isPlanar: boolean,
    out: Address,
  ): void;
  gradients(
    wide: boolean,
    targets: Address,
    count: number,
    ...rest: [sources: Address, groups: number, strengths: Address, squareRe: number, squareIm: number, out: Address]
  ): void;
  samplePolar(
    wide: boolean,
    distances: Address,
    weights: Address,
    ...rest: [points: number, isSlope: boolean, floor: number, out: Address]
  ): void;
  mapPolar(wide: boolean, bundles: number, ...rest: [...Bundled, floor: number, input: Address, output: Address]): void;
  turnPolar(wide: boolean, input: Address, pairs: number, slots: Address, phases: Address, ...row: Planes): void;
}

export type Planes = [address: Address, plane: number];
type Pair = [re: number, im: number];
type ThreeOperands = [...Planes, ...Planes, ...Planes];
type Bundled = [starts: Address, rows: Address, columns: Address, values: Address];
type Triangle = [lower: boolean, unit: boolean];

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;

function alignUp(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
}

export class Machine {
  readonly kernels: Kernels;
  /** In order of address. */
  private readonly used: { start: Address; end: Address }[] = [];
  private temporary: Address[] = [];

  constructor(kernels: Kernels) {
    this.kernels = kernels;
  }

  /** First fit. The memory is not cleared, and growing it detaches earlier views. */
  allocate(bytes: number): Address {
    const length = alignUp(bytes);
    let start = alignUp(this.kernels.heapStart());
    let place = 0;
    while (place < this.used.length && this.used[place].start - start < length) start = this.used[place++].end;
    const missing = start + length - this.kernels.memory.buffer.byteLength;
    try {
      if (missing > 0) this.kernels.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch {
      throw new BromwichError(
        "too-large",
        `A worker could not get ${Math.ceil((start + length) / 2 ** 20)} MiB of memory.`,
      );
    }
    this.used.splice(place, 0, { start, end: start + length });
    return start;
  }

  free(address: Address): void {
    const place = this.used.findIndex(({ start }) => start === address);
    if (place >= 0) this.used.splice(place, 1);
  }

  /** Memory that lasts until the enclosing `scoped` call returns. */
  borrow(bytes: number): Address {
    const address = this.allocate(bytes);
    this.temporary.push(address);
    return address;
  }

  /** A borrowed copy. */
  pack({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
    const address = this.borrow(byteLength);
    new Uint8Array(this.kernels.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  scoped<Result>(action: () => Result): Result {
    const outer = this.temporary;
    this.temporary = [];
    try {
      return action();
    } finally {
      for (const address of this.temporary) this.free(address);
      this.temporary = outer;
    }
  }

  numbers(wide: boolean, address: Address, length: number): Float32Array | Float64Array {
    const { buffer } = this.kernels.memory;
    return wide ? new Float64Array(buffer, address, length) : new Float32Array(buffer, address, length);
  }

  integers(address: Address, length: number): Int32Array {
    return new Int32Array(this.kernels.memory.buffer, address, length);
  }
}

async function instantiate(binary: Uint8Array<ArrayBuffer>): Promise<Kernels> {
  const compiled = await WebAssembly.compile(binary).catch((error: unknown) => {
    // A policy forbids compiling, but not validating.
    const need = WebAssembly.validate(binary)
      ? "a content-security policy must have 'wasm-unsafe-eval' in script-src"
      : "the runtime must have WebAssembly SIMD";
    throw new BromwichError("no-wasm", `The CPU's kernels could not be compiled: ${need}. (${error})`);
  });
  return (await WebAssembly.instantiate(compiled)).exports as unknown as Kernels;
}

/** Takes the kernels with fused multiply-add where the runtime has it and gets it right. */
export async function createMachine(): Promise<Machine> {
  if (typeof WebAssembly === "undefined") throw new BromwichError("no-wasm", "WebAssembly is turned off here.");
  const binary = textToBytes(fused);
  const kernels = WebAssembly.validate(binary) ? await instantiate(binary) : undefined;
  return new Machine(kernels?.probe(2, 3, 5) === 14 ? kernels : await instantiate(textToBytes(plain)));
}
