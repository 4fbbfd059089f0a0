import { afterAll, describe, expect, test } from "vitest";
import { referenceBackend } from "../../engine/reference/backend.ts";
import { CpuBackend } from "../../host/cpu/backend.ts";
import { Pool } from "../../host/cpu/pool.ts";
import { CHECKS } from "./checks.ts";

const cpu = new CpuBackend(new Pool(2));
afterAll(() => cpu.pool.close());

describe.each(["single", "double"])("the worker pool in %s precision", (precision) => {
  test.each(Object.keys(CHECKS))("%s", async (name) => {
    expect(await CHECKS[name].measure(cpu, precision, referenceBackend)).toBeLessThanOrEqual(
      CHECKS[name].bounds[precision],
    );
    expect(cpu.pool.ranInPlace).toBe(false);
  });
});

describe("the reference itself", () => {
  test.each(Object.keys(CHECKS).filter((name) => /LU of size (1|2|31|64),|status/.test(name)))("%s", async (name) => {
    expect(await CHECKS[name].measure(referenceBackend, "double", cpu)).toBeLessThanOrEqual(CHECKS[name].bounds.double);
  });
});
