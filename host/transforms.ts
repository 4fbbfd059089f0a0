/** `bromwich/transforms`. Whatever is exported here is promised for good. */
export { type ConvolutionOptions, type ConvolutionQuadrature, planConvolution } from "./transforms/convolution.ts";
