import { expect, test } from "vitest";
import { factorLu } from "../../host/linalg.ts";
import { watchedDevice } from "../support/devices.ts";
import { backwardError } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";

test("a batch larger than one binding solves at the default limits", async () => {
  const { device, counts } = await watchedDevice();
  const [count, size] = [4200, 64];
  const [entries, right] = [randomValues(2 * count * size * size, 1), randomValues(2 * count * size, 2)];
  expect(device.limits.maxStorageBufferBindingSize).toBe(2 ** 27);
  expect(4 * entries.length).toBeGreaterThan(2 ** 27);

  const factors = await factorLu(
    { shape: [count, size, size], data: entries },
    { backend: "gpu", device, precision: "single" },
  );
  const { data, backend, warnings } = await factors.solve({ shape: [count, size], data: right });
  factors.dispose();
  expect([backend.name, warnings, new Set(factors.status)]).toEqual(["gpu", [], new Set(["regular"])]);
  const part = (values, index) =>
    values.subarray((index * values.length) / count, ((index + 1) * values.length) / count);
  const errors = factors.status.map((_, index) =>
    backwardError(part(entries, index), part(data, index), part(right, index)),
  );
  expect(Math.max(...errors)).toBeLessThan(2 ** -20);
  // The self-test's share included.
  expect(counts.dispatches).toBeLessThan(50);
  expect(counts.readBacks).toBeLessThan(12);
});
