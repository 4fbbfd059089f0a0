import { parseXml, type XmlElement } from "@rgrove/parse-xml";
import { expect, test } from "vitest";
import { surfaceFields, type VtkData, writeVtk } from "../../host/writers/vtk.ts";
import { cube, packed } from "../support/meshes.ts";

/** The attributes of each element, and the values of each array by its parent and name. */
function readBack(data: VtkData) {
  const elements: Record<string, Record<string, string>> = {};
  const arrays: Record<string, (number | string)[]> = {};
  const visit = ({ name, attributes, children, text }: XmlElement, parent: string): void => {
    if (attributes.format !== "binary") {
      elements[name] = { ...attributes };
      for (const child of children) if (child.type === "element") visit(child as XmlElement, name);
      return;
    }
    expect(text.trim()).not.toMatch(/=[^=]/);
    const bytes = Buffer.from(text, "base64");
    expect(Number(bytes.readBigUInt64LE())).toBe(bytes.length - 8);
    const { buffer } = Uint8Array.from(bytes.subarray(8));
    const values =
      attributes.type === "String"
        ? new TextDecoder().decode(buffer).split("\0").slice(0, -1)
        : [...(attributes.type === "Int32" ? new Int32Array(buffer) : new Float64Array(buffer))];
    expect(values.length).toBe(Number(attributes.NumberOfTuples) * Number(attributes.NumberOfComponents ?? 1));
    arrays[`${parent}/${attributes.Name}`] = values;
  };
  visit(parseXml([...writeVtk(data)].join("")).root as XmlElement, "");
  return { elements, arrays };
}

const ramp = (length: number) => Float64Array.from({ length }, (_, at) => at);

test("a surface has its triangles, their boundaries, and the parts of a complex field at each wavenumber", () => {
  const { vertices, triangles } = packed(cube());
  const field = { shape: [2, 8], data: ramp(32).map((at) => (at % 2 ? -4 : 3) * (1 + (at >> 1))) };
  const boundaries = new Int32Array(12).fill(1, 10);
  const normalDerivative = { shape: [2, 8], data: ramp(16) };
  const surface = { vertices: { shape: [8, 3], data: vertices }, triangles, boundaries, field, normalDerivative };
  const frames = { name: "wavenumbers", data: Float64Array.of(1, 0, 2, 0.5), isComplex: true };
  const { elements, arrays } = readBack({ places: surface, fields: surfaceFields(surface), frames });
  expect(elements).toMatchObject({
    VTKFile: { type: "PolyData", byte_order: "LittleEndian", header_type: "UInt64" },
    Piece: { NumberOfPoints: "8", NumberOfPolys: "12" },
    PointData: { Scalars: "field_re_0" },
  });
  const line = (first: number, step: number) => Array.from(ramp(8), (at) => step * (first + at));
  expect(arrays).toEqual({
    "FieldData/wavenumbers": [1, 0, 2, 0.5],
    "PointData/field_re_0": line(1, 3),
    "PointData/field_re_1": line(9, 3),
    "PointData/field_im_0": line(1, -4),
    "PointData/field_im_1": line(9, -4),
    "PointData/field_abs_0": line(1, 5),
    "PointData/field_abs_1": line(9, 5),
    "PointData/normalDerivative_0": line(0, 1),
    "PointData/normalDerivative_1": line(8, 1),
    "CellData/boundary": [...boundaries],
    "Points/Points": [...vertices],
    "Polys/connectivity": [...triangles],
    "Polys/offsets": Array.from(ramp(12), (at) => 3 * at + 3),
  });
});

test("a grid follows the listed points, keeps NaN, and numbers its times so that they sort", () => {
  const places = { grid: { min: [1, 2, 3], max: [2, 6, 9], size: [41, 81, 1] } } as const;
  const count = 2 + 41 * 81;
  const data = ramp(11 * count).map((at) => (at % 7 ? at / 3 : Number.NaN));
  const fields = [
    { name: "field", data },
    { name: "gradient", data: ramp(3 * count), components: 3, isSteady: true },
  ];
  const { elements, arrays } = readBack({ places, fields, firstPlace: 2, frames: { name: "times", data: ramp(11) } });
  expect(elements.ImageData).toEqual({ WholeExtent: "0 40 0 80 0 0", Origin: "1 2 3", Spacing: "0.025 0.05 1" });
  expect(arrays["PointData/field_03"]).toEqual([...data.subarray(3 * count + 2, 4 * count)]);
  expect(arrays["PointData/gradient"]).toEqual([...ramp(3 * count).subarray(6)]);
  expect(Object.keys(arrays)).toHaveLength(13);
});

test("listed points are cells, and users' text stays text", () => {
  const title = '</Array>"<x a="&]]>\u001b é';
  const places = { points: ramp(6) };
  const fields = [{ name: "field", data: ramp(5) }];
  expect(readBack({ places, fields, title, boundaryNames: ["a\0b", undefined, "壁"] }).arrays).toEqual({
    "FieldData/title": [title],
    "FieldData/boundaryNames": ["a\ufffdb", "", "壁"],
    "PointData/field": [0, 1],
    "Points/Points": [0, 1, 2, 3, 4, 5],
    "Verts/connectivity": [0, 1],
    "Verts/offsets": [1, 2],
  });
  expect(() => readBack({ places, fields, firstPlace: 4 })).toThrow("field does not have 1 frames of 6 places");
});
