/** Writes mesh files from the definitions of their formats. */
import type { SpacePoint } from "../../engine/problem/types.ts";
import type { Mesh } from "./meshes.ts";

export function textStl({ vertices, triangles }: Mesh, name = ""): string {
  const facets = triangles.map((corners) => {
    const lines = corners.map((corner) => `  vertex ${vertices[corner].map((own) => own.toExponential()).join(" ")}\n`);
    return `facet normal 0 0 0\n outer loop\n${lines.join("")} endloop\nendfacet\n`;
  });
  return `solid ${name}\n${facets.join("")}endsolid ${name}\n`;
}

export function binaryStl({ vertices, triangles }: Mesh, title = ""): Buffer {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(title.padEnd(80));
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, triangle) => {
    const coordinates = corners.flatMap((corner) => vertices[corner]);
    for (const [at, value] of coordinates.entries()) bytes.writeFloatLE(value, 96 + 50 * triangle + 4 * at);
  });
  return bytes;
}

export interface GmshBlock {
  readonly type: number;
  readonly dimension: number;
  readonly cells: readonly (readonly number[])[];
  readonly physicals?: readonly number[];
}

export interface GmshForm {
  readonly version: "2.2" | "4.1";
  readonly order?: "LE" | "BE";
  readonly sizeBytes?: 4 | 8;
  readonly isParametric?: boolean;
}

export const GMSH_FORMS: GmshForm[] = [
  ...(["2.2", "4.1"] as const).flatMap((version) =>
    ([undefined, "LE", "BE"] as const).flatMap((order) =>
      [false, true].map((isParametric) => ({ version, order, isParametric })),
    ),
  ),
  { version: "4.1", order: "BE", sizeBytes: 4 },
];

export interface GmshContents {
  readonly vertices: readonly SpacePoint[];
  readonly blocks: readonly GmshBlock[];
  readonly names?: readonly (readonly [dimension: number, tag: number, name: string])[];
  readonly tags?: readonly number[];
}

export function gmshFile(form: GmshForm, contents: GmshContents): Buffer {
  const { version, order, sizeBytes = 8, isParametric } = form;
  const { vertices, blocks, names = [], tags = vertices.map((_, at) => at + 1) } = contents;
  const parts: Buffer[] = [];
  const text = (own: string) => parts.push(Buffer.from(own));
  const numbers =
    (width: number, write: (bytes: Buffer, value: number) => void) =>
    (...values: number[]) => {
      for (const value of values) {
        const bytes = order ? Buffer.alloc(width) : Buffer.from(`${value} `);
        if (order) write(bytes, value);
        parts.push(order === "BE" ? bytes.reverse() : bytes);
      }
    };
  const int = numbers(4, (bytes, value) => bytes.writeInt32LE(value));
  const real = numbers(8, (bytes, value) => bytes.writeDoubleLE(value));
  const size = sizeBytes === 4 ? int : numbers(8, (bytes, value) => bytes.writeBigUInt64LE(BigInt(value)));
  const endLine = () => order || text("\n");
  const section = (name: string, write: () => void) => {
    text(`$${name}\n`);
    write();
    text(`${order ? "\n" : ""}$End${name}\n`);
  };
  section("MeshFormat", () => {
    text(`${version} ${order ? 1 : 0} ${sizeBytes}\n`);
    if (order) int(1);
  });
  const lines = names.map(([dimension, tag, name]) => `${dimension} ${tag} "${name}"\n`);
  text(`$PhysicalNames\n${names.length}\n${lines.join("")}$EndPhysicalNames\n`);
  if (version === "2.2") {
    section(isParametric ? "ParametricNodes" : "Nodes", () => {
      text(`${vertices.length}\n`);
      vertices.forEach((point, at) => {
        int(tags[at]);
        real(...point);
        if (isParametric) int(at % 4, 1);
        if (isParametric) real(...[[], [0.5], [0.5, 0.25], []][at % 4]);
        endLine();
      });
    });
    const runs = blocks.flatMap((block) => (block.physicals ?? [0]).map((physical) => ({ ...block, physical })));
    section("Elements", () => {
      text(`${runs.flatMap(({ cells }) => cells).length}\n`);
      for (const { type, cells, physical } of runs) {
        if (order) int(type, cells.length, 2);
        for (const cell of cells) {
          int(parts.length, ...(order ? [] : [type, 2]), physical, 1, ...cell.map((node) => tags[node]));
          endLine();
        }
      }
    });
  } else {
    const ofDimension = [0, 1, 2, 3].map((dimension) => blocks.filter((block) => block.dimension === dimension));
    section("Entities", () => {
      size(...ofDimension.map(({ length }) => length));
      for (const block of ofDimension.flat()) {
        const { dimension, physicals = [] } = block;
        endLine();
        int(ofDimension[dimension].indexOf(block) + 1);
        real(...new Array(dimension === 0 ? 3 : 6).fill(0));
        size(physicals.length);
        int(...physicals);
        if (dimension > 0) size(1);
        if (dimension > 0) int(-1);
      }
      endLine();
    });
    section("Nodes", () => {
      size(4, vertices.length, Math.min(...tags), Math.max(...tags));
      for (let dimension = 0; dimension < 4; dimension++) {
        const own = [...vertices.keys()].filter((at) => at % 4 === dimension);
        endLine();
        int(dimension, 1, isParametric ? 1 : 0);
        size(own.length, ...own.map((at) => tags[at]));
        for (const at of own) {
          endLine();
          real(...vertices[at], ...new Array(isParametric ? dimension : 0).fill(0.5));
        }
      }
      endLine();
    });
    section("Elements", () => {
      size(blocks.length, blocks.flatMap(({ cells }) => cells).length, 1, 99);
      for (const block of blocks) {
        endLine();
        int(block.dimension, ofDimension[block.dimension].indexOf(block) + 1, block.type);
        size(block.cells.length);
        for (const cell of block.cells) {
          endLine();
          size(parts.length, ...cell.map((node) => tags[node]));
        }
      }
      endLine();
    });
  }
  text("$NodeData\n1\n$Nodes\n$EndNodeData\n");
  return Buffer.concat(parts);
}
