/** Problems in space in the playground, as a new user meets them. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { openSite, type Session } from "../../harness/browser.ts";
import { bundleSite } from "../../scripts/bundle.js";
import { folderWith } from "../host/cli-fixtures.ts";
import { cube } from "../support/meshes.ts";
import { User } from "../support/playground.ts";
import { ONE_DISC } from "../support/problems.ts";

/** Of the unit cube, over 4π (Hwang and Mascagni 2004). */
const CAPACITANCE = 0.660678;

let session: Session;
let user: User;
beforeAll(async () => {
  session = await openSite(await bundleSite("space"));
  user = new User(session.page);
  await session.page.setViewport({ width: 900, height: 560 });
});
afterEach(() => expect(session.errors).toEqual([]));
afterAll(() => session?.close());

const isShown = (selector: string) => user.page.$eval(selector, (own) => own.checkVisibility());

/** Once it has come to rest, and so is drawn finely. */
async function picture() {
  for (;;) {
    await user.picture();
    const fine = await user.page.$eval("#canvas", (own) => own.width === 2 * own.clientWidth && own.toDataURL());
    if (fine) return fine;
  }
}

test("a dropped mesh gives its capacitance, and is turned, sliced and kept in the link", async () => {
  const { vertices, triangles } = cube();
  const file = join(folderWith({}), "cube.obj");
  const lines = [
    ...vertices.map((own) => `v ${own.join(" ")}`),
    ...triangles.map((own) => `f ${own.map((at) => at + 1).join(" ")}`),
  ];
  writeFileSync(file, lines.join("\n"));
  await user.drop([file]);
  await user.page.waitForSelector("body.spatial");
  await user.page.select("#slice-axis", "none");
  await user.until("solved");
  expect((await user.readings())["flux into body 0"] / (4 * Math.PI)).toBeCloseTo(CAPACITANCE, 2);
  expect(
    await Promise.all(['[data-tool="circle"]', "#space-note", "#download-vtp", "#download-vti"].map(isShown)),
  ).toEqual([false, true, true, false]);

  const [first, text] = [await picture(), await user.text()];
  await user.drag([0, 0], [0.1, 0.05]);
  expect(await picture()).not.toBe(first);
  await user.page.keyboard.press("0");
  expect(await picture()).toBe(first);
  await user.page.keyboard.press("ArrowUp");
  expect(await picture()).not.toBe(first);
  expect(await user.text()).toBe(text);

  const turned = await picture();
  await user.page.select("#slice-axis", "z");
  await user.page.focus("#slice-at");
  await user.page.keyboard.press("End");
  await user.until("working");
  await user.until("solved");
  expect(Number((await user.read("#slice-label")).replace("z = ", ""))).toBeGreaterThan(1);
  expect(await picture()).not.toBe(turned);

  await user.page.evaluate(() => sessionStorage.clear());
  await user.page.reload();
  await user.page.waitForSelector("body.spatial");
  expect(await user.text()).toBe(text);
  await user.write(ONE_DISC);
  await user.page.waitForSelector("body:not(.spatial)");
  await user.until("solved");
  expect(await isShown('[data-tool="circle"]')).toBe(true);
});
