import { describe, expect, test } from "vitest";
import { BromwichError } from "../../engine/errors.ts";
import { check } from "../../engine/problem/schema.ts";
import type { FileContents, MeshShape, SpacePoint } from "../../engine/problem/types.ts";
import { closeMesh } from "../../engine/space/mesh/close.ts";
import { findCrossing } from "../../engine/space/mesh/crossing.ts";
import { meshSchema } from "../../engine/space/mesh/schema.ts";
import { readShape } from "../../host/geometry.ts";
import { resolveFiles } from "../../host/readers/resolve-files.ts";
import { binaryStl, GMSH_FORMS, type GmshBlock, type GmshForm, gmshFile, textStl } from "../support/mesh-files.ts";
import {
  CUBE_FACES,
  CUBE_TETRAHEDRA,
  CUBE_VERTICES,
  cube,
  curvedOctahedron,
  groupAreas,
  placed,
  repairCodes,
  shellVolumes,
  shuffled,
  tilt,
} from "../support/meshes.ts";
import { seeded } from "../support/random.ts";

const closed = (name: string, contents: FileContents) =>
  closeMesh(check(meshSchema, readShape(name, contents)), "shape");

function expectSolid(name: string, contents: FileContents, volumes: number[], groups = {}) {
  const mesh = closed(name, contents);
  expect(shellVolumes(mesh)).toEqual(volumes.map((volume) => expect.closeTo(volume, 9)));
  expect([groupAreas(mesh), repairCodes(mesh), findCrossing([mesh])]).toEqual([groups, [], undefined]);
  return mesh;
}

const objOf = (vertices: readonly SpacePoint[], faces: number[][]) =>
  [
    ...vertices.map((point) => `v ${point.join(" ")}`),
    ...faces.map((face) => `f ${face.map((at) => at + 1).join(" ")}`),
  ].join("\n");

const STL = textStl(cube());
const OBJ = objOf(CUBE_VERTICES, CUBE_FACES);
const BLOCKS: GmshBlock[] = [
  { type: 15, dimension: 0, cells: [[0]], physicals: [1] },
  { type: 8, dimension: 1, cells: [[0, 1, 2]], physicals: [2] },
  { type: 2, dimension: 2, cells: cube().triangles.slice(0, 4), physicals: [1, 70] },
  { type: 3, dimension: 2, cells: CUBE_FACES.slice(2, 5), physicals: [70, 2] },
  { type: 3, dimension: 2, cells: CUBE_FACES.slice(5) },
];
const gmshCube = (form: GmshForm, blocks = BLOCKS) => gmshFile(form, { vertices: CUBE_VERTICES, blocks });

test("a file shape resolves to a mesh, whatever the case of its ending", async () => {
  const boundaries = [
    { shape: { type: "file", path: "a.STL" } },
    { shape: { type: "file", path: "b.Obj", contents: OBJ } },
    { shape: { type: "file", path: "c.msh", contents: Uint8Array.from(gmshCube(GMSH_FORMS[8])).buffer } },
  ];
  const read = async () => binaryStl(cube());
  for (const { shape } of (await resolveFiles({ boundaries }, read)).boundaries) {
    expect(shellVolumes(closeMesh(shape as unknown as MeshShape, "shape"))).toEqual([expect.closeTo(1, 12)]);
  }
  const wrong = resolveFiles({ boundaries: [{ shape: { type: "file", path: "a.msh" } }] }, async () =>
    Buffer.from(OBJ),
  );
  await expect(wrong).rejects.toThrow('boundaries[0].shape.path: a.msh: line 1: expected "$MeshFormat", but found "v"');
});

test.each([
  ["a.stl", STL],
  ["a.obj", OBJ],
  ["a.msh", gmshCube({ version: "2.2" }).toString()],
  ["b.msh", gmshCube({ version: "4.1" }).toString()],
])("%s reads the same in any encoding, spacing and line ending", (name, text) => {
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const spaced = text.replaceAll(" ", " \t").replaceAll("\n", " \n\n");
  const forms = [text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r"), `\ufeff\n${text.trim()}`, spaced];
  for (const form of [...forms.map((own) => Buffer.from(own)), utf16, Buffer.from(utf16).swap16()]) {
    expect(readShape(name, form)).toEqual(readShape(name, text));
  }
});

describe("STL", () => {
  const other = placed(cube(), [3, 0, 0], 2);

  test("the names of solids are groups", () => {
    const text = textStl(cube(), "solid lid 1") + textStl(other, "constructor");
    for (const form of [text, text.replaceAll("\n", " ")]) {
      expectSolid("a.stl", form, [1, 8], { "solid lid 1": 6, constructor: 24 });
    }
    expect(readShape("a.stl", text).vertices).toHaveLength(16);
  });

  test("capitals and useless normals do no harm", () => {
    expectSolid("a.stl", STL.replaceAll("0 0 0", "-1.#IND nan nan").toUpperCase(), [1]);
  });

  test("binary may start with the word solid, be padded, or hold several solids", () => {
    expectSolid("a.stl", binaryStl(cube(), "solid a\nfacet normal 0 0 1"), [1]);
    expectSolid("a.stl", Buffer.concat([Buffer.alloc(3), binaryStl(cube()), Buffer.alloc(2)]).subarray(3), [1]);
    expectSolid("a.stl", Buffer.concat([binaryStl(cube()), binaryStl(other)]), [1, 8]);
  });

  const patched = (at: number, value: number) => {
    const bytes = binaryStl(cube(), "solid");
    bytes.writeUInt32LE(value, at);
    return bytes;
  };
  test.each([
    [patched(80, 2 ** 32 - 1), "byte 80: the count of triangles is 4,294,967,295, but the file has room for 12"],
    [patched(80, 11), "byte 80: the count of triangles is 11, but the file has room for 12; the count is false"],
    [patched(80, 0), "the count of triangles is 0"],
    [patched(150, 0x7fc00000), "byte 150: a coordinate is NaN"],
    [binaryStl(cube()).subarray(0, 600), "room for 10; it is truncated"],
    [STL.slice(0, STL.indexOf("endsolid")), "line 85: the file ends too soon; it is truncated"],
    [
      STL.replace("1e+0", "1,5"),
      'line 5: expected a finite number, but found "1,5"; save the file with decimal points',
    ],
    [STL.replace("endloop", "vertex 0 0 0"), 'line 7: expected "endloop", but found "vertex"'],
    ["solid\nendsolid", "the file has no triangles"],
  ])("refusal %#", (contents, message) => expect(() => readShape("a.stl", contents)).toThrow(message));

  test("too many triangles are refused from the header", () => {
    const bytes = Buffer.alloc(84 + 50 * 200_001);
    bytes.writeUInt32LE(200_001, 80);
    expect(() => readShape("a.stl", bytes)).toThrow("its 200,001 triangles are over the limit of 200,000");
  });
});

describe("OBJ", () => {
  test("every form of index, continued lines, comments and names", () => {
    const vertices = CUBE_VERTICES.map((point) => `v ${point.join(" \\\n")} 1 0.5 0 # red \\`);
    const faces = ["g a b", "o box 1", "f -8/1/1 -6/1/1 -5/1/1 -7/1/1", "usemtl steel#2", "f 5//1 6//1 8//1 7//1#top"];
    const rest = ["g b", "f 1/1 2/1 \\", "6/1 5/1", "o rest", "usemtl", "f 3 7 8 4 3", "f 1 5 5 7 3", "l 1 2", "s off"];
    const text = ["mtllib x.mtl", "f 2 4 8 6", ...vertices, "vt 0 0", "vn 0 0 1", ...faces, ...rest].join("\n");
    expectSolid("a.obj", text, [1], { "box 1": 3, a: 2, b: 3, "steel#2": 2, rest: 2 });
  });

  function prism(outline: number[][], face = [...outline.keys()], next = (at: number) => (at + 1) % outline.length) {
    const count = outline.length;
    const vertices = [0, 1].flatMap((z) => outline.map(([x, y]) => tilt([x, y, z])));
    const walls = outline.map((_, at) => [at, next(at), next(at) + count, at + count]);
    return objOf(vertices, [[...face].reverse(), face.map((at) => at + count), ...walls]);
  }

  test("faces that are not convex, or have corners in line, are cut within themselves", () => {
    const random = seeded(3);
    for (let trial = 0; trial < 40; trial++) {
      const count = 4 + (trial % 20);
      const radii = Array.from({ length: count }, () => 1.1 + random());
      const step = (2 * Math.PI) / count;
      const star = radii.map((radius, at) => [radius * Math.cos(at * step), radius * Math.sin(at * step)]);
      const area = radii.reduce((sum, radius, at) => sum + (radius * radii[(at + 1) % count] * Math.sin(step)) / 2, 0);
      expectSolid("a.obj", prism(star), [area]);
    }
    const shapes = { "00 10 20 30 33 23 21 11 13 03 02 01": 7, "00 42 04 12": 6, "00 10 20 02": 2 };
    for (const [corners, area] of Object.entries(shapes)) {
      const outline = corners.split(" ").map((pair) => [...pair].map(Number));
      for (const start of outline.keys()) {
        expectSolid("a.obj", prism([...outline.slice(start), ...outline.slice(0, start)]), [area]);
      }
    }
  });

  test("a face may reach a hole by a slit", () => {
    const outline = "00 30 33 03 11 12 22 21".split(" ").map((pair) => [...pair].map(Number));
    expectSolid(
      "a.obj",
      prism(outline, [0, 1, 2, 3, 0, 4, 5, 6, 7, 4], (at) => (at & 4) + ((at + 1) % 4)),
      [8],
    );
  });

  test("a warped quadrangle is cut from its first corner", () => {
    expectSolid("a.obj", OBJ.replace("v 1 1 1", "v 1 1 1.3"), [1.1]);
  });

  test.each([
    [`${OBJ}\nf 1 2 9`, "line 15: there is no vertex 9; the file has 8"],
    [`${OBJ}\nf 1 2 -9`, "line 15: there is no vertex -9; only 8 come before"],
    [`${OBJ}\nf 0 1 2`, "OBJ counts from 1"],
    [`${OBJ}\nf 1 2`, "line 15: a face needs at least three vertices"],
    [`${OBJ}\nf 1 2 3.5`, 'expected the number of a vertex, but found "3.5"'],
    [`${OBJ}\nsurf 0 1 0 1 1 2 3 4`, "free-form surfaces are not supported"],
    [`${OBJ}\nv 3 3 0\nv 3 0 0\nf 1 9 10 4 3`, "line 17: this face crosses itself"],
    ["v 1 2\n", "line 1: a vertex needs three coordinates"],
    ["\nv 1 2 1e999", 'line 2: expected a finite number, but found "1e999"'],
    ["v 1 2 0x10", 'but found "0x10"'],
    ["v 1 2 3", "the file has no faces"],
  ])("refusal %#", (contents, message) => expect(() => readShape("a.obj", contents)).toThrow(message));
});

describe.each(GMSH_FORMS)("Gmsh %j", (form) => {
  test("groups, with any tags", () => {
    const top = form.version === "4.1" && !form.sizeBytes ? 2 ** 52 : 2 ** 31;
    const tags = shuffled([0, 3, 10, 11, 500, 2 ** 20, top - 2, top - 1], seeded(GMSH_FORMS.indexOf(form)));
    const names = [
      [2, 1, "côté  $End"],
      [1, 2, "a line"],
      [2, 9, "unused"],
    ] as const;
    const file = gmshFile(form, { vertices: CUBE_VERTICES, blocks: BLOCKS, names, tags });
    expectSolid("a.msh", file, [1], { "côté  $End": 2, 70: 5, 2: 3 });
  });

  test("a volume gives its surface, and its triangles only their names", () => {
    const blocks = [
      {
        type: 2,
        dimension: 2,
        cells: [
          [0, 1, 3],
          [0, 3, 7],
        ],
        physicals: [4],
      },
      { type: 2, dimension: 2, cells: [[0, 1, 7]], physicals: [5] },
      { type: 4, dimension: 3, cells: CUBE_TETRAHEDRA, physicals: [1, 2] },
    ];
    expect(expectSolid("a.msh", gmshCube(form, blocks), [1], { 4: 0.5 }).tetrahedra).toHaveLength(24);
  });

  test("six-node triangles keep their middles", () => {
    const { vertices, triangles } = curvedOctahedron();
    const file = gmshFile(form, { vertices, blocks: [{ type: 9, dimension: 2, cells: triangles }] });
    expect(new Set(expectSolid("a.msh", file, [4 / 3]).middles).size).toBe(12);
  });

  test("every truncation is refused, with the place", () => {
    const file = gmshCube(form);
    for (let length = 1 + (GMSH_FORMS.indexOf(form) % 7); length < file.indexOf("$EndElements") + 12; length += 7) {
      expect(() => readShape("a.msh", file.subarray(0, length))).toThrow(/^a.msh: (line|byte) [\d,]+: .*truncated/);
    }
  });

  test("false counts are refused", () => {
    for (const section of ["Nodes\n", "Elements\n"]) {
      for (const change of [-1, 1, 2e9]) {
        const file = gmshCube(form);
        const start = file.indexOf(section) + section.length;
        let altered: FileContents = file;
        if (form.version === "4.1" && form.order) {
          const width = form.sizeBytes ?? 8;
          const at = start + (form.order === "LE" ? width : 2 * width - 4);
          file[`writeUInt32${form.order}`](file[`readUInt32${form.order}`](at) + change, at);
        } else {
          const pattern = new RegExp(`(?<=${section}${form.version === "4.1" ? "\\d+ " : ""})\\d+`);
          altered = Buffer.from(
            file.toString("latin1").replace(pattern, (count) => `${Number(count) + change}`),
            "latin1",
          );
        }
        expect(() => readShape("a.msh", altered)).toThrow(/^a.msh: (line|byte) [\d,]+: .*false/);
      }
    }
  });
});

describe("Gmsh", () => {
  const TEXT = gmshCube({ version: "2.2" }).toString();
  const only = (type: number, dimension: number, cell: number[]) =>
    gmshCube({ version: "4.1" }, [{ type, dimension, cells: [cell] }]);

  test("a mesh that is repeated with appended data is read once", () => {
    expect(readShape("a.msh", TEXT + TEXT)).toEqual(readShape("a.msh", TEXT));
  });

  test("a nine-node quadrangle becomes two six-node triangles", () => {
    const vertices = "00 20 22 02 10 21 12 01 11".split(" ").map(([x, y]): SpacePoint => [Number(x), Number(y), 0]);
    const file = gmshFile(
      { version: "2.2" },
      { vertices, blocks: [{ type: 10, dimension: 2, cells: [[...vertices.keys()]] }] },
    );
    const drawn = readShape("a.msh", file).triangles?.map((nodes) =>
      nodes.map((at) => vertices[at].slice(0, 2).join("")).join(" "),
    );
    expect(drawn).toEqual(["00 20 22 10 21 11", "00 22 02 11 12 01"]);
  });

  test("a partition's surfaces keep their groups", () => {
    const surfaces = ["8 2 1 1 1 0 0 0 1 1 1 1 6 0", "9 3 1 2 1 2 0 0 0 1 1 1 1 7 0"];
    const section = `$PartitionedEntities\n2\n1 5 1\n0 0 2 0\n${surfaces.join("\n")}\n$EndPartitionedEntities\n$Nodes`;
    const text = gmshCube({ version: "4.1" })
      .toString()
      .replace("$Nodes", () => section);
    expectSolid("a.msh", text.replace("\n2 1 2 4", "\n2 8 2 4").replace("\n2 2 3 3", "\n2 9 3 3"), [1], { 6: 2 });
  });

  test.each([
    [TEXT.replace("2.2", "4"), "line 2: version 4.0 of Gmsh's format is not supported; save it as MSH 4.1 or 2.2"],
    ["$NOD\n0\n$ENDNOD\n", "version 1 of Gmsh's format"],
    [TEXT.replace("2.2 0", "2.2 1"), "it must be given as bytes"],
    [TEXT.replace("\n2 1 0 0", "\n1 1 0 0"), "line 10: node 1 is defined twice"],
    [TEXT.replace("\n2 1 0 0", "\n20 1 0 0"), "an element has node 2, which is not defined"],
    [TEXT.replace("\n2 1 0 0", "\n2 1 0"), "line 11: expected the line to end"],
    [TEXT + TEXT.replace("\n2 1 0 0", "\n2 2 0 0"), 'a second section "$Nodes" differs from the first'],
    [only(5, 3, [0, 1, 3, 2, 4, 5, 7, 6]), "hexahedra (element type 5) are not supported"],
    [only(21, 2, [0]), "triangles of order 3 or more (element type 21)"],
    [only(999, 2, [0]), "element type 999 is not supported"],
    [only(1, 1, [0, 1]), "the file has no triangles, quadrangles or tetrahedra"],
    [only(3, 2, CUBE_FACES[0]), "the surface is open: it is flat"],
  ])("refusal %#", (contents, message) => expect(() => closed("a.msh", contents)).toThrow(message));
});

test("a damaged file gives a closed surface or a plain refusal", () => {
  const random = seeded(11);
  const below = (count: number) => Math.floor(((random() + 1) / 2) * count);
  const files = [
    ["a.stl", Buffer.from(STL)],
    ["a.stl", binaryStl(cube())],
    ["a.obj", Buffer.from(OBJ)],
    ...GMSH_FORMS.map((form) => ["a.msh", gmshCube(form)] as const),
  ] as const;
  const outcomes = Array.from({ length: 1200 }, (_, trial) => {
    const [name, file] = files[trial % files.length];
    const at = below(file.length);
    const inserted = trial % 3 ? Buffer.from("0123456789-. \n"[below(14)]) : Buffer.of(below(256));
    try {
      const mesh = closed(name, Buffer.concat([file.subarray(0, at), inserted, file.subarray(at + below(3))]));
      return Math.min(...shellVolumes(mesh)) > 0 ? "closed" : "inside out";
    } catch (error) {
      return error instanceof BromwichError && !/\p{C}/u.test(error.message) ? "refused" : error;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(["closed", "refused"]));
});
