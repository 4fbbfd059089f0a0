/** Composes each compute kernel's source from the WGSL files. */
import apply from "./apply.wgsl?raw";
import assemble from "./assemble.wgsl?raw";
import complex from "./complex.wgsl?raw";
import correctMatrices from "./correct-matrices.wgsl?raw";
import correctProducts from "./correct-products.wgsl?raw";
import elementary from "./elementary.wgsl?raw";
import frequency from "./frequency.wgsl?raw";
import layers from "./layers.wgsl?raw";
import luBlockRow from "./lu-block-row.wgsl?raw";
import luPanel from "./lu-panel.wgsl?raw";
import luStatus from "./lu-status.wgsl?raw";
import luUpdate from "./lu-update.wgsl?raw";
import modifiedBessel from "./modified-bessel.wgsl?raw";
import potentials from "./potentials.wgsl?raw";
import product from "./product.wgsl?raw";
import radial from "./radial.wgsl?raw";
import substitute from "./substitute.wgsl?raw";
import tabulate from "./tabulate.wgsl?raw";
import tiledProduct from "./tiled-product.wgsl?raw";
import rowWindow from "./window.wgsl?raw";

/** Workgroup shapes, all powers of two. They are written into the source, since `override` sizes fail on Safari. */
export interface Tiling {
  /** Columns in an LU panel. */
  readonly panel: number;
  /** Lanes down a panel. */
  readonly rowLanes: number;
  /** A product's workgroup is `lanes` square, and each lane holds `tile` squared outputs. */
  readonly lanes: number;
  readonly tile: number;
}

/** Fits WebGPU's default limits: 256 invocations and 16 KiB to a workgroup. */
export const DEFAULT_TILING: Tiling = { panel: 32, rowLanes: 8, lanes: 16, tile: 4 };

function unrolledProduct({ tile }: Tiling): string {
  const each = (line: (index: number) => string): string =>
    Array.from({ length: tile }, (_, at) => line(at)).join("\n");
  const eachOutput = (line: (i: number, j: number) => string): string => each((i) => each((j) => line(i, j)));
  const accumulate = [
    each((i) => `let left${i} = leftSlab[k][lane.y + ${i}u * LANES];`),
    each((j) => `let right${j} = rightSlab[k][lane.x + ${j}u * LANES];`),
    each((j) => `let turned${j} = vec2f(-right${j}.y, right${j}.x);`),
    eachOutput((i, j) => `sum${i}_${j} = sum${i}_${j} + left${i}.x * right${j} + left${i}.y * turned${j};`),
  ];
  const emit = (i: number, j: number): string =>
    `emit(group.z, top + lane.y + ${i}u * LANES, left + lane.x + ${j}u * LANES, sum${i}_${j});`;
  return tiledProduct
    .replace(
      "// @declare",
      eachOutput((i, j) => `var sum${i}_${j} = vec2f();`),
    )
    .replace("// @accumulate", accumulate.join("\n"))
    .replace("// @emit", eachOutput(emit));
}

/** A kernel that is loaded only with the code that dispatches it. */
export interface Shader {
  readonly name: string;
  readonly parts: readonly string[];
}

/** What such kernels have in common with those below. */
export const SHARED = {
  modifiedBessel: [elementary, modifiedBessel],
  radial: [frequency, radial],
  window: [rowWindow],
};

const PARTS = {
  tabulate: () => [elementary, modifiedBessel, frequency, tabulate],
  assemble: () => [frequency, radial, layers, rowWindow, assemble],
  apply: () => [frequency, radial, layers, apply],
  potentials: () => [frequency, radial, layers, potentials],
  correctMatrices: () => [rowWindow, correctMatrices],
  correctProducts: () => [correctProducts],
  product: (tiling) => [product, unrolledProduct(tiling)],
  luPanel: () => [luPanel],
  luBlockRow: () => [luBlockRow],
  luUpdate: (tiling) => [luUpdate, unrolledProduct(tiling)],
  luStatus: () => [luStatus],
  substitute: () => [substitute],
} satisfies Record<string, (tiling: Tiling) => string[]>;

export type DeviceKernel = keyof typeof PARTS | Shader;

/** The entry point is `main`. Binding 0 is a uniform `Parameters` of u32 fields, and the rest are storage buffers. */
export function kernelSource(kernel: DeviceKernel, tiling: Tiling): string {
  const { panel, rowLanes, lanes, tile } = tiling;
  const sizes = `const PANEL = ${panel}u; const ROW_LANES = ${rowLanes}u; const LANES = ${lanes}u; const TILE = ${tile}u;`;
  return [sizes, complex, ...(typeof kernel === "string" ? PARTS[kernel](tiling) : kernel.parts)].join("\n");
}
