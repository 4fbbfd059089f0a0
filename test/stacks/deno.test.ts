/** A second compiler and driver: naga and wgpu on Mesa's lavapipe, which reassociates where SwiftShader does not. */
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { findLavapipe, ROOT } from "../../harness/chromium.ts";
import { bundleModule } from "../../scripts/bundle.js";
import { CHECKS } from "../kernels/checks.ts";
import { OTHER_TILINGS, TILED_CHECKS } from "../kernels/on-device.ts";

const driver = findLavapipe();

// Continuous integration installs the driver, so there its absence is a failure.
describe.runIf(driver || process.env.CI)("kernels in Deno on lavapipe", () => {
  let report: { device: { adapter: string }; errors: Record<string, string> };
  beforeAll(async () => {
    if (!driver) throw new Error("Mesa's lavapipe driver is not installed.");
    const packages = join(ROOT, "node_modules/@deno");
    const deno = readdirSync(packages)
      .map((name) => join(packages, name, "deno"))
      .find(existsSync);
    const script = join(await bundleModule("test/stacks/in-deno.ts"), "main.js");
    const env = {
      ...process.env,
      VK_ICD_FILENAMES: driver,
      DENO_NO_UPDATE_CHECK: "1",
      DENO_DIR: join(ROOT, ".cache/deno"),
    };
    const { stdout } = await promisify(execFile)(
      deno,
      ["run", "--unstable-webgpu", "--no-config", "--no-lock", script],
      { env },
    );
    report = JSON.parse(stdout);
  }, 300_000);

  test("the adapter is lavapipe", () => expect(report.device.adapter).toMatch(/llvmpipe/));

  const runs = [
    ...Object.keys(CHECKS).map((name) => ["usual", name]),
    ...OTHER_TILINGS.flatMap((tiling) => TILED_CHECKS.map((name) => [tiling, name])),
  ];
  test.each(runs)("%s workgroups: %s", (tiling, name) => {
    expect(Number(report.errors[`${tiling} ${name}`])).toBeLessThanOrEqual(CHECKS[name].bounds.single);
  });
});
