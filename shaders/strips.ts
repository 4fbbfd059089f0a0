/** The kernels that only held strips need, apart so that they are loaded with them. */
import heldProduct from "./held-product.wgsl?raw";
import { SHARED, type Shader } from "./index.ts";
import polarMap from "./polar-map.wgsl?raw";
import polarSample from "./polar-sample.wgsl?raw";
import polarTurn from "./polar-turn.wgsl?raw";

export const HELD_PRODUCT: Shader = { name: "heldProduct", parts: [heldProduct] };
export const POLAR_SAMPLE: Shader = { name: "polarSample", parts: [...SHARED.radial, polarSample] };
export const POLAR_MAP: Shader = { name: "polarMap", parts: [polarMap] };
export const POLAR_TURN: Shader = { name: "polarTurn", parts: [...SHARED.window, polarTurn] };
