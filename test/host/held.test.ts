import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import type { Strips } from "../../engine/operator/types.ts";
import { referenceBackend } from "../../engine/reference/backend.ts";
import * as devices from "../../host/gpu/device.ts";
import { Job } from "../../host/scheduler/job.ts";
import { Resources } from "../../host/scheduler/resources.ts";
import { miscompile, narrow, watchedDevice } from "../support/devices.ts";
import { relativeDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";
import { operatorStrips, polarStrips } from "../support/strips.ts";

const [SINGLE, DOUBLE] = [{ precision: "single" }, { precision: "double" }] as const;
const opened: Resources[] = [];

afterEach(() => {
  for (const resources of opened.splice(0)) resources.close();
  vi.restoreAllMocks();
});

function startJob(options) {
  opened.push(new Resources({ backend: "cpu", threads: 1, ...options }));
  return new Job(opened.at(-1), {});
}

/** The strips, with a log of those that were made, a vector and its true product. */
async function caseOf(plain: Strips) {
  const made: number[] = [];
  const strip = (index: number) => {
    made.push(index);
    return plain.strip(index);
  };
  const values = randomValues(2 * plain.count * plain.columns, 7);
  const expected = await (await referenceBackend.hold(plain, DOUBLE)).multiply(values);
  return { strips: { ...plain, strip }, made, values, expected };
}

const polarCase = () => caseOf(polarStrips([4, 5, 6], "single"));
const POLAR_ROW_ENTRIES = 5 * 22;
const codes = (job: Job) => job.warnings.map(({ code }) => code);

describe("on the CPU", () => {
  test("what is held at once shares the memory limit, and what does not fit gives the same product", async () => {
    const job = startJob({ memoryLimit: 16 * 25 * POLAR_ROW_ENTRIES });
    expect([job.capacity("double"), job.capacity("single"), job.largestSystem("double")]).toEqual([2750, 5500, 52]);
    const { strips, made, values, expected } = await polarCase();
    const held = await Promise.all([0, 1, 2].map(() => job.hold(strips, DOUBLE)));
    const whole = await held[0].multiply(values);
    expect(relativeDifference(whole, expected)).toBeLessThan(1e-13);
    const madeFor = async (own) => {
      made.length = 0;
      expect(await own.multiply(values)).toEqual(whole);
      return [...made];
    };
    expect([await madeFor(held[0]), await madeFor(held[1]), await madeFor(held[2])]).toEqual([[], [2], [0, 1, 2]]);
    held[0].dispose();
    held[0].dispose();
    expect(await madeFor(await job.hold(strips, DOUBLE))).toEqual([]);
    expect(await madeFor(await job.hold(strips, DOUBLE))).toEqual([0, 1, 2]);
  });

  test("operator strips that do not fit are still made only once", async () => {
    const { strips, made, values, expected } = await caseOf(operatorStrips([9, 8, 7], 20));
    const held = await startJob({ memoryLimit: 16 * 5 * 10 * 20 }).hold(strips, DOUBLE);
    for (const _ of [0, 1]) expect(relativeDifference(await held.multiply(values), expected)).toBeLessThan(1e-13);
    expect(made).toEqual([0, 1, 2]);
  });

  test("one matrix is shared evenly, and a product is one message to each worker", async () => {
    const job = startJob({ threads: 3 });
    const run = vi.spyOn(opened[0].cpu.pool, "run");
    const held = await job.hold(operatorStrips([60, 60, 60, 60], 300, { wavenumbers: Float64Array.of(1, 2) }), DOUBLE);
    const rows = new Map();
    for (const [make, , seat] of run.mock.calls) rows.set(seat, (rows.get(seat) ?? 0) + make(seat).task.piece.rows);
    expect([...rows.values()]).toEqual([80, 80, 80]);
    run.mockClear();
    await held.multiply(randomValues(600, 1));
    expect(run.mock.calls.map(([, , seat]) => [...rows.keys()].indexOf(seat))).toEqual([0, 1, 2]);
  });

  test("vectors may lie far outside float32, and one that is not finite spoils only its own product", async () => {
    const { strips, values, expected } = await polarCase();
    const sizes = [1e200, 1e-200, Number.NaN, 1, 1e30];
    const held = await startJob({}).hold(strips, SINGLE);
    const products = await held.multiply(values.map((value, at) => value * sizes[Math.floor(at / 44)]));
    const unscaled = products.map((value, at) => value / sizes[Math.floor(at / 30)]);
    expect(products.subarray(60, 90).every(Number.isNaN)).toBe(true);
    expect(relativeDifference(unscaled.fill(0, 60, 90), expected.fill(0, 60, 90))).toBeLessThan(3e-6);
  });
});

describe("on each back end", () => {
  const BINDING = 2 ** 17;
  const shared = {};
  let counts: Record<string, number>;

  beforeAll(async () => {
    const watched = await watchedDevice();
    narrow(watched.device, BINDING);
    counts = watched.counts;
    shared.gpu = new Resources({ backend: "gpu", device: watched.device, memoryLimit: 2 ** 19 });
    shared.cpu = new Resources({ backend: "cpu", threads: 1, memoryLimit: 2 ** 19 });
  });
  afterAll(() => {
    for (const resources of Object.values(shared)) resources.close();
  });

  test.each(["cpu", "gpu"])("%s: a product under way outlives disposal, and a later one is refused", async (name) => {
    const { strips, values, expected } = await polarCase();
    const held = await new Job(shared[name], {}).hold(strips, SINGLE);
    const product = held.multiply(values);
    held.dispose();
    expect(relativeDifference(await product, expected)).toBeLessThan(3e-6);
    await expect(held.multiply(values)).rejects.toMatchObject({ code: "disposed" });
  });

  test.each(["cpu", "gpu"])("%s: cancelling stops the making of strips, and gives their memory back", async (name) => {
    // They take over half of the limit.
    const { strips, made } = await caseOf(operatorStrips([2, 2, 300], 22));
    const job = new Job(shared[name], {});
    const controller = new AbortController();
    const strip = (index: number) => {
      if (index === 1) controller.abort(new Error("enough"));
      return strips.strip(index);
    };
    await expect(job.hold({ ...strips, strip }, { ...SINGLE, signal: controller.signal })).rejects.toThrow("enough");
    (await job.hold(strips, SINGLE)).dispose();
    // A strip that did not fit would not have been made yet.
    expect(made).toEqual([0, 1, 0, 1, 2]);
  });

  test.each([
    ["operator", () => operatorStrips([90, 3, 20], 61)],
    ["polar", () => polarStrips(Array(9).fill(17), "double")],
  ])("gpu: %s strips are cut to the binding limit, and a product is one submit and one read-back", async (_, make) => {
    const { strips, values, expected } = await caseOf(make());
    const job = new Job(shared.gpu, {});
    const [held, passing] = [await job.hold(strips, SINGLE), await job.hold({ ...strips, isReused: false }, SINGLE)];
    const before = { ...counts };
    const products = await held.multiply(values);
    expect([counts.submits - before.submits, counts.readBacks - before.readBacks]).toEqual([1, 1]);
    expect(counts.dispatches - before.dispatches).toBeGreaterThan(1);
    expect(relativeDifference(products, expected)).toBeLessThan(3e-6);
    expect(await passing.multiply(values)).toEqual(products);
    held.dispose();
    await vi.waitFor(() => expect(counts.liveBuffers).toBe(0));
    expect(counts.largestBuffer).toBeLessThanOrEqual(BINDING);
    expect([(await job.describe()).name, codes(job)]).toEqual(["gpu", []]);
  });
});

describe("on a failing device", () => {
  test("strips are made again on a new device, and then on the CPU", async () => {
    const [first, second] = [(await watchedDevice()).device, (await watchedDevice()).device];
    vi.spyOn(devices, "openDevice").mockResolvedValue({ device: second, close() {} });
    const { strips, made, values, expected } = await polarCase();
    const job = startJob({ backend: "gpu", device: first });
    const held = await job.hold(strips, SINGLE);
    for (const device of [first, second]) {
      device.destroy();
      expect(relativeDifference(await held.multiply(values), expected)).toBeLessThan(3e-6);
    }
    expect([made.length, codes(job)]).toEqual([9, ["gpu-restarted", "gpu-lost"]]);
  });

  test("a device whose polar kernel is wrong holds nothing", async () => {
    const { device } = await watchedDevice();
    miscompile(device, "third += factors.z", "third += factors.y");
    Object.defineProperty(device, "adapterInfo", { value: { isFallbackAdapter: false } });
    const { strips, values, expected } = await polarCase();
    const job = startJob({ backend: "auto", device });
    const demanding = new Job(Object.create(opened[0], { backend: { value: "gpu" } }), {});
    await expect(demanding.hold(strips, SINGLE)).rejects.toMatchObject({ code: "no-gpu" });
    expect(relativeDifference(await (await job.hold(strips, SINGLE)).multiply(values), expected)).toBeLessThan(3e-6);
    expect(codes(job)).toEqual(["gpu-self-test"]);
  });
});
