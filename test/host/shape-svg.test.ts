import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { areaOf, cornersOf, gap, loopsIn, loopsOf, pointAt } from "../support/outlines.ts";

const draw = (body: string) => loopsIn("a.svg", `<svg width="1em" viewBox="5 5 200 100">\n${body}</svg>`);
const RECT = '<rect width="2" height="1"/>';

describe("a drawing", () => {
  test.each([
    ['<rect x="1" y="1" width="2" height="3"/>', 6, 4],
    ['<rect width="1" height="1e-8"/>', 1e-8, 4],
    ['<rect width="4" height="3" rx="1"/>', 8 + Math.PI, 8],
    ['<rect x="-.3" width=".7" height="3" rx="9" ry="1"/>', 0.7 + 0.35 * Math.PI, 6],
    ['<circle cx="3" r="2"/>', 4 * Math.PI, 4],
    ['<ellipse rx="2" ry="3"/>', 6 * Math.PI, 4],
    ['<polygon points="0,0 4,0 4,0 0,3 0,0"/>', 6, 3],
    ['<polyline points="0 0 4 0 0 3 0 0"/>', 6, 3],
    ['<path d="M-.3 0l.1 0l.2 0L0 0V1z"/>', 0.15, 4],
    ['<rect width="25.4mm" height="3pt"/>', 384, 4],
    ['<rect width="1%" height="3%"/>', 6, 4],
    ['<circle r="1" transform="scale(2 3) skewX(40)"/>', 6 * Math.PI, 4],
  ])("%s has area %d and %i edges", (body, area, count) => {
    const [loop, ...others] = draw(body);
    expect([loop.closed, loop.segments.length, others]).toEqual([true, count, []]);
    expect(-areaOf(loop) / area).toBeCloseTo(1, 13);
  });

  const symbol = (rule: string) =>
    `<symbol id="a" viewBox="0 0 2 2" ${rule}>${RECT}</symbol><use href="#a" x="1" width="8" height="4"/>`;
  test.each([
    [`<g transform="translate(10)"><g transform="rotate(90),scale(2)">${RECT}</g></g>`, [10, 0], [8, -4]],
    [`<a transform="rotate(180 1 1)">${RECT}</a>`, [2, -2], [0, -1]],
    [`<defs><g id="a">${RECT}</g></defs><use xlink:href="#a" y="1" transform="scale(3)"/>`, [0, -3], [6, -6]],
    [symbol(""), [3, 0], [7, -2]],
    [symbol('preserveAspectRatio="none"'), [1, 0], [9, -2]],
    [symbol('preserveAspectRatio="xMinYMax slice"'), [1, 4], [9, 0]],
    ['<svg x="1" width="10" height="50%"><rect width="50%" height="10%"/></svg>', [1, 0], [6, -5]],
    [`<switch><foreignObject/>${RECT}<circle r="1"/></switch>`, [0, 0], [2, -1]],
  ])("%s puts a rectangle from %j to %j", (body, first, third) => {
    const corners = draw(body).map(cornersOf);
    expect(corners.map((loop) => [loop[0], loop[2]])).toEqual([[first, third]]);
  });

  test("keeps holes and open strokes, in order", () => {
    const loops = draw('<path d="M0 0H9V9zM5 1h1v1z"/><line x2="1"/><path fill="red" d="M0 0H1V1"/>');
    expect(loops.map(({ closed }) => closed)).toEqual([true, true, false, false]);
  });

  test.each([
    ...["defs", "clipPath", "mask", "symbol", "marker", "pattern", "other:g"].map((tag) => `<${tag}>${RECT}</${tag}>`),
    ...[
      'display="none"',
      'style="fill:red; display : NONE"',
      'visibility="hidden"',
      'opacity="0"',
      'fill="none"',
      'transform="scale(0)"',
    ].map((hiding) => `<g ${hiding}>${RECT}</g>`),
    `<style>/* } */ .b,.c{display:none} .a{display:inline} g{display:inline} .b{display:none}</style><g class="b a">${RECT}</g>`,
    '<text>A</text><circle r="0"/><rect width="1"/><path/>',
  ])("passes over %s", (hidden) => expect(draw(hidden + RECT)).toEqual(draw(RECT)));

  test.each([
    `<g visibility="hidden"><g visibility="visible">${RECT}</g></g>`,
    `<style>@media print { rect { display: none } }</style>${RECT}`,
    `<style>svg > g { stroke: red }</style><g fill="none">${RECT}</g>`,
    `<g stroke="red"><g fill="none">${RECT}</g></g>`,
  ])("shows %s", (body) => expect(draw(body)).toEqual(draw(RECT)));

  test("is the same however it was saved", () => {
    const text = `\r\n<?xml version="1.0"?>\r\n<!DOCTYPE svg [<!ENTITY w "2">]><s:svg><s:title>Café&nbsp;</s:title><s:rect width="&w;" height="1"/></s:svg>`;
    const wide = Buffer.from(`\ufeff${text}`, "utf16le");
    for (const contents of [
      `\ufeff${text}`,
      Buffer.from(text, "latin1"),
      wide,
      new Uint8Array(Buffer.from(wide).swap16()).buffer,
    ]) {
      expect(loopsIn("A.SVG", contents)).toEqual(draw(RECT));
    }
  });

  test("maps every point of a path as its matrix says, to rounding", () => {
    const d = "M100 0a2 1 30 1 0 1 1a1 2 -70 0 1 0 9c1 1 2 -1 3 0a3 3 0 0 1 1 1z";
    const [{ segments }] = loopsOf({ type: "path", d });
    const entry = fc.integer({ min: -30, max: 30 }).map((value) => value / 10);
    const property = fc.property(entry, entry, entry, entry, (a, b, c, e) => {
      fc.pre(Math.abs(a * e - b * c) > 0.5);
      const [image] = draw(`<path d="${d}" transform="matrix(${[a, b, c, e]} 0 0) translate(-100)"/>`);
      expect(image.segments).toHaveLength(segments.length);
      segments.forEach((segment, index) => {
        const [x, y] = pointAt(segment, 0.3);
        expect(gap(pointAt(image.segments[index], 0.3), [a * (x - 100) + c * y, -b * (x - 100) - e * y])).toBeLessThan(
          1e-11,
        );
      });
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});

describe("a bad drawing", () => {
  test.each([
    ["<g>", "not well-formed XML: Missing end tag"],
    ['<circle r="2em"/>', '<circle>: "r" must be a finite number'],
    ['<circle r="-2"/>', "must not be negative"],
    ['<polygon points="0 0 1"/>', "pairs"],
    ['<g><path d="M0 0L1"/></g>', '<path>: cannot read "L1"'],
    ['<g transform="rotate(1 2)"/>', 'transform "rotate(1 2)"'],
    ['<g style="transform: rotate(1deg)"/>', "CSS transforms"],
    ["<style>g > g { display: none }</style>", 'selector "g > g"'],
    ['<use href="other.svg#a"/>', "an element of this file"],
    ['<g id="a"><use href="#a"/></g>', "a use of itself"],
    ['<rect width="1e200" height="1" transform="scale(1e200)"/>', "finite"],
  ])("%s is refused at its line", (body, words) => {
    expect(() => draw(body)).toThrow(/^a\.svg: line 2, column \d+[^\n]*$/);
    expect(() => draw(body)).toThrow(words);
  });

  test("may show nothing", () => expect(() => draw("<text>A</text>")).toThrow("converted to paths"));

  const doubling = Array.from(
    { length: 40 },
    (_, k) => `<g id="g${k}"><use href="#g${k + 1}"/><use href="#g${k + 1}"/></g>`,
  );
  test.each([
    ["nesting", "<g>".repeat(201) + "</g>".repeat(201)],
    ["nesting", "<g>".repeat(1e5)],
    ["with their copies", `${doubling.join("")}<desc id="g40">${"<a/>".repeat(1e4)}</desc>`],
  ])("is over the limit on %s", (words, body) => {
    expect(() => draw(body)).toThrow(
      expect.objectContaining({ code: "too-large", message: expect.stringContaining(words) }),
    );
  });
});
