/** Runs in Deno: prints every kernel check's error as JSON. */
import { CHECKS } from "../kernels/checks.ts";
import { measureGpu, OTHER_TILINGS, open, TILED_CHECKS } from "../kernels/on-device.ts";

const report = { device: await open(), errors: {} };
for (const name of Object.keys(CHECKS)) report.errors[`usual ${name}`] = await measureGpu(name, "reference");
for (const tiling of OTHER_TILINGS) {
  for (const name of TILED_CHECKS) report.errors[`${tiling} ${name}`] = await measureGpu(name, "reference", tiling);
}
console.log(JSON.stringify(report));
