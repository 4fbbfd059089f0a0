import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { areaOf, cornersOf, loopsIn } from "../support/outlines.ts";

const cornersIn = (contents: string | Uint8Array) => cornersOf(loopsIn("a.csv", contents)[0]);

describe("a list of points", () => {
  const corners = JSON.parse("[[0.5, 0], [1250.25, 0], [0, -3]]");
  test.each([
    "0.5,0\n1250.25,0\n0,-3",
    "\ufeffx,y\r\n0.5,0\r\n\r\n,\r\n1250.25,0\r\n1250.25,0\r\n0,-3\r\n0.5,0\r\n\x1a",
    "sep=;\rProfile 2, 3;\rX;Y\r0,5;0\r1.250,25;0\r0;−3\r",
    '"0,5","0"\n"1250,25","0"\n"0","-3"',
    '0.5, 0\n"1,250.25", 0\n0 , -3,',
    "0,5 0\n1250,25 0\n0 -3",
    "NACA 64 012\n3\n  .5\t0\n 1.25025D+03   0. # tip\n% note\n0 -3\nMeasured in May",
    "# x y z\n0.5 0 7\n1250.25 0 8\n0 -3 9",
    "Y [mm]  X [mm]\n0 0.5\n0 1250.25\n-3 0",
    "Section in the x y plane\n0.5 0 0\n1250.25 0 0.0\n0 -3 0",
    'Chord,100\nid,note,y/c,x/c\n-,-,-,-\n1,"a, b\n4,5",0,0.5\n2,,0,1250.25\n3,c,-3,0',
    "0.5\t\t0\n1250.25\t0\n0\t\t-3",
  ])("is read from %j", (text) => expect(cornersIn(text)).toEqual(corners));

  test.each(["latin1", "utf16le", "utf8"] as const)("may be saved as %s", (encoding) => {
    expect(cornersIn(Buffer.from("Profilé\n0.5 0\n1250.25 0\n0 -3", encoding))).toEqual(corners);
  });

  test("keeps every digit, whatever the separator", () => {
    const value = fc.double({ min: 0.01, max: 0.99, noNaN: true });
    const styles = fc.constantFrom(
      [",", "."],
      [";", ","],
      [";", "."],
      ["\t", ","],
      ["  ", "."],
      [" ", ","],
      ["|", "."],
    );
    const property = fc.property(
      fc.array(value, { minLength: 3 }),
      fc.integer({ min: -30, max: 30 }),
      styles,
      (values, power, [separator, mark]) => {
        const points = values.map((y, k) => [(k + 1 / 3) * 2 ** power, y * 2 ** power]);
        expect(cornersIn(points.map((point) => point.join(separator).replaceAll(".", mark)).join("\n"))).toEqual(
          points,
        );
      },
    );
    fc.assert(property, { seed: 6 });
  });

  test("is the same airfoil in Selig and Lednicer order", () => {
    const selig = loopsIn("a.dat", "Wedge\n1 0\n0.5 0.06\n0 0\n0.5 -0.04\n1 0");
    expect(areaOf(selig[0])).toBeCloseTo(0.05, 15);
    expect(loopsIn("a.dat", "Wedge\n3. 3.\n\n0 0\n0.5 0.06\n1 0\n\n0 0\n0.5 -0.04\n1 0")).toEqual(selig);
    expect(cornersIn("2 2\n0 2\n0 0\n2 0\n3 1")).toHaveLength(5);
  });

  test.each([
    ["", "the file is empty"],
    ["x,y", "no line is a point"],
    ["0,0\n1,1\n0,0", "an outline needs at least 3"],
    ["O.5,0\n1,0\n0,1\n1,1", 'line 1: "O.5" is not'],
    ["about 5,0\n1,0\n0,1\n1,1", 'line 1: "about 5" is not'],
    ["0,0\n1,0\n0,1\n#N/A,#N/A", 'line 4: "#N/A" is not'],
    ["0 0\n1 0\n0 1\n0.5", "line 4: expected x and y"],
    ["0 0\n1 0\nflap\n0 1", "line 3: expected x and y"],
    ['n,x,y\n"a\nb",0,0\nc,1,\nd,0,1', "line 4: a coordinate is missing"],
    ["n,x,y\na,0,0\nb,1,0\nc,0,1\nTotal,1,1", 'line 5: a row marked "Total"'],
    ["1,0,0\n2,1,0\n3,0,1", "line 1: there are 3 columns"],
    ["x,y\n0,5,0\n1,0\n0,1", "line 2: there are 3 columns, but the header"],
    ["x_top,x_low,y\n0,0,0\n1,1,1", 'line 1: the columns "x_top" and "x_low"'],
    ["0;0\n0,5;0\n0;0.5", 'line 2: "0,5" has a decimal comma'],
    ["0\t0\n1,250\t0\n0\t1", 'line 2: "1,250" could mean 1250 or 1.25'],
    [
      "A\n4 3\n0 0\n.5 .1\n1 0\n0 0\n.5 -.1\n1 0",
      "line 2: this Lednicer airfoil should have 4 and 3 points, but has 3 and 3",
    ],
  ])("%j is refused", (text, words) => expect(() => cornersIn(text)).toThrow(`a.csv: ${words}`));
});

describe("GeoJSON", () => {
  const ring = (size: number) => JSON.parse(`[[0, 0, 5], [${size}, 0], [${size}, 0], [0, ${size}], [0, 0]]`);

  test("gives the rings and lines of every container", () => {
    const geometries = [
      { type: "MultiPolygon", coordinates: [[ring(2)], [ring(6).slice(0, -1)]] },
      { type: "Point", coordinates: [1, 2] },
      { type: "MultiLineString", coordinates: [ring(8).slice(0, -1)] },
    ];
    const members = [
      { type: "Polygon", coordinates: [ring(4), ring(1).reverse()] },
      null,
      { type: "GeometryCollection", geometries },
    ];
    const features = members.map((geometry) => ({ type: "Feature", geometry }));
    const loops = loopsIn("a.geojson", JSON.stringify({ type: "FeatureCollection", features }));
    expect(loops.map((loop) => loop.closed && areaOf(loop))).toEqual([8, -0.5, 2, 18, false]);
  });

  test.each([
    ['{"type": "Polygon", "coordinates": [[\n[0, 0],\n [1, "2"]]]}', "line 3, column 2: a position must be"],
    ['{"type": "Polygon", "coordinates": [\n[[0, 0], [1, 2]]]}', "line 2, column 1: a ring needs"],
    ['{"bbox": [],\n"type": "polygon"}', 'line 2, column 9: unknown GeoJSON type "polygon"; did you mean "Polygon"?'],
    ['\n{"type": "LineString"}', 'line 2, column 1: "coordinates" is missing'],
    ['{"type":\n', "line 2, column 1: expected a value"],
    ['{"type": "Point", "coordinates": [0, 0]}', "the file has no polygons or lines"],
  ])("%j is refused", (text, words) => expect(() => loopsIn("a.json", text)).toThrow(`a.json: ${words}`));
});
