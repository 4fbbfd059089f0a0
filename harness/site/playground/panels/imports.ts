/** Files that are dropped or chosen: a problem is opened, a file that it names is filled in, and a shape becomes a body. */
import type { Shape } from "bromwich";
import { readProblem } from "bromwich/files";
import { SVGPathData } from "svg-pathdata";
import { byId } from "../../dom.ts";
import type { Stage } from "../canvas/stage.ts";
import { freePlace } from "../canvas/tools.ts";
import { type Draft, type Fields, fieldsOf, listOf, MOST_CHARACTERS } from "../model/draft.ts";
import { addBody } from "../model/items.ts";
import { formatJson, type Path } from "../model/json-edit.ts";
import { kindOf } from "../model/kinds.ts";
import { centreOf, distance, type Point, snapPoint } from "../model/plane.ts";
import { movePath } from "../model/shapes.ts";
import type { Client } from "../solver/client.ts";
import { faultOf } from "../solver/protocol.ts";
import { notify } from "./notice.ts";

/** Of the canvas's shorter side. */
const BODY_RADIUS = 0.13;
/** Far more than can be solved. Placing a shape of many more would freeze the page. */
const MOST_EDGES = 2000;
const MESH_TOLERANCE = 1e-2;

const isJson = ({ name }: File): boolean => /\.jsonc?$/i.test(name);

/** UTF-8, or UTF-16 by its mark, with plain ends of lines. */
async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Absent for GeoJSON. A problem with a fault is opened all the same, so that it can be mended. */
async function problemText(file: File): Promise<string | undefined> {
  const text = await textOf(file);
  // What was not decoded is for the library to read or refuse.
  const own = /[\0\ufffd]/.test(text) ? formatJson(readProblem(await file.arrayBuffer())) : text;
  return /"coordinates"\s*:/.test(own) && !/"(?:boundaries|receivers)"\s*:/.test(own) ? undefined : own;
}

/** The objects in a problem that name this file. Recordings are replaced by a file of any name. */
function pathsNaming(problem: Fields, name: string): Path[] {
  if (problem.kind === "inverse-scattering") return [["data"]];
  const holders = [
    ...listOf(problem.boundaries).map((own, index) => ({
      shape: fieldsOf(own).shape,
      path: ["boundaries", index, "shape"],
    })),
    { shape: fieldsOf(problem.initial).within, path: ["initial", "within"] },
  ];
  return holders
    .filter(({ shape }) => String(fieldsOf(shape).path).split(/[\\/]/).at(-1) === name)
    .map(({ path }) => path);
}

/** Among other bodies it is sized to the view, since a drawing's units are seldom the problem's. */
function addShape(stage: Stage, name: string, d: string, near: Point): void {
  const { camera, draft } = stage;
  const { minX, minY, maxX, maxY } = new SVGPathData(d).getBounds();
  const [min, max]: Point[] = [
    [minX, minY],
    [maxX, maxY],
  ];
  if (listOf(draft.problem.boundaries).length === 0) {
    const margin = distance(min, max) / 4;
    camera.fit({ min: [minX - margin, minY - margin], max: [maxX + margin, maxY + margin] });
    stage.add(addBody(draft.problem, { type: "path", d }));
    notify(`Added ${name}, in its own coordinates.`);
    return;
  }
  const radius = BODY_RADIUS * Math.min(camera.width, camera.height) * camera.pixel;
  const scale = Number(((2 * radius) / distance(min, max)).toPrecision(2));
  const [[x, y], middle] = [freePlace(stage, near, radius), centreOf({ min, max })];
  const shift = snapPoint([x - scale * middle[0], y - scale * middle[1]], camera.pixel);
  stage.add(addBody(draft.problem, { type: "path", d: movePath(d, { shift, scale }) }));
  notify(`Added ${name}, at ${scale} times its size.`);
}

/** Unless the problem names it, a mesh gets a problem of its own, since nothing else would be of its size. */
function addMesh(draft: Draft, name: string, shape: Shape, paths: readonly Path[]): void {
  const boundaries = [{ condition: { dirichlet: 1 }, shape }];
  const text = `${formatJson({ kind: "laplace", title: `The charge on ${name}`, tolerance: MESH_TOLERANCE, boundaries })}\n`;
  if (text.length > MOST_CHARACTERS) throw new Error("as text it is over the playground's 4 MiB; use the command line");
  if (paths.length > 0) draft.edit(paths.map((path) => [path, shape]));
  else {
    draft.setText(text, "open");
    notify(`Opened ${name} as a conductor at the potential 1. The flux into it is its capacitance.`);
  }
}

async function importFile(stage: Stage, client: Client, file: File, near: Point): Promise<void> {
  const { draft } = stage;
  if (file.size > MOST_CHARACTERS) throw new Error("the playground takes files of up to 4 MiB");
  const isProblem = isJson(file) || /^\s*(?:\{|\/[/*]).*"kind"\s*:/s.test(await textOf(file));
  const text = isProblem ? await problemText(file) : undefined;
  if (text !== undefined) return draft.setText(text, "open");
  const paths = pathsNaming(draft.problem, file.name);
  if (paths[0]?.[0] === "data") return draft.edit([[["data"], { path: file.name, contents: await textOf(file) }]]);
  const shape = await client.call("readShape", file);
  if (shape.type === "mesh") return addMesh(draft, file.name, shape, paths);
  if (stage.isSpatial) throw new Error("a shape in the plane cannot go into a problem in space");
  if (kindOf(draft.problem)?.dials) throw new Error("this kind of problem has no shapes");
  if (!kindOf(draft.problem)?.hasBodies) throw new Error("a shape needs a problem to go into; mend the text first");
  const { d } = shape;
  const edges = d.match(/[LCA]/g)?.length ?? 0;
  if (edges > MOST_EDGES)
    throw new Error(
      `it has about ${edges.toLocaleString("en-US")} edges, and about 200 can be solved; simplify it first`,
    );
  if (paths.length === 0) return addShape(stage, file.name, d, near);
  draft.edit(paths.map((path) => [path, { type: "path", d }]));
  stage.scene = await client.call("outline", draft.text);
  stage.fit();
}

export function startImports(stage: Stage, client: Client): void {
  async function importAll(files: readonly File[], near = stage.camera.centre): Promise<void> {
    const failures: string[] = [];
    notify();
    // A problem comes first, since it may name the others.
    for (const file of files.toSorted((a, b) => Number(isJson(b)) - Number(isJson(a)))) {
      await importFile(stage, client, file, near).catch((error: unknown) => {
        const { message } = faultOf(error);
        failures.push(message.startsWith(file.name) ? message : `${file.name}: ${message}`);
      });
    }
    if (failures.length > 0) notify(failures.join("\n"), true);
  }

  const chooser = byId<HTMLInputElement>("file");
  byId("open-file").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    importAll([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const near = event.target === stage.canvas ? stage.camera.toPlane([event.offsetX, event.offsetY]) : undefined;
    importAll([...(event.dataTransfer?.files ?? [])], near);
  });
}
