/** The WebAssembly kernels in base64, without and with relaxed SIMD. The build supplies this module. */
declare module "virtual:kernels" {
  export const plain: string;
  export const fused: string;
}
