/** The ending of a shape file's name gives its format. */
import { listNames } from "../../engine/problem/wording.ts";
import { malformed } from "./faults.ts";

const OUTLINE_ENDINGS = [".svg", ".csv", ".tsv", ".dat", ".txt", ".geojson", ".json"] as const;
const MESH_ENDINGS = [".stl", ".obj", ".msh"] as const;

export type OutlineEnding = (typeof OUTLINE_ENDINGS)[number];
export type MeshEnding = (typeof MESH_ENDINGS)[number];

export function endingOf(name: string): OutlineEnding | MeshEnding {
  const endings = [...OUTLINE_ENDINGS, ...MESH_ENDINGS];
  const given = name.slice(name.lastIndexOf(".")).toLowerCase();
  const ending = endings.find((known) => known === given);
  if (ending) return ending;
  throw malformed(`this format is not supported; the name must end in ${listNames(endings, "or")}`);
}

export function isMeshEnding(ending: string): ending is MeshEnding {
  return MESH_ENDINGS.some((known) => known === ending);
}
