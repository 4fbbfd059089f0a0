/** The kernel of Bessel values, apart since no solver needs it. */
import bessel from "./bessel.wgsl?raw";
import { SHARED, type Shader } from "./index.ts";

export const BESSEL: Shader = { name: "bessel", parts: [...SHARED.modifiedBessel, bessel] };
