/** A user's volume mesh: its outer shells are the artificial boundary, and its inner shells the obstacles. */
import { invalidInput } from "../../../errors.ts";
import { describePlace } from "../../../problem/variables.ts";
import { createDomain } from "../../geometry/domain.ts";
import { toUser } from "../../geometry/frame.ts";
import type { ClosedMesh } from "../../mesh/types.ts";
import type { SpaceWaveModel } from "../../model.ts";
import { bisect } from "../bisection.ts";
import { longestEdge } from "../triangulation.ts";
import { type CountCheck, createWalls, type Scenery, shellNumbers } from "../walls.ts";
import { tetrahedronAt, type Volume } from "./volume.ts";

const FIELD = "artificialBoundary";

export interface GivenVolume {
  /** The problem with the obstacles alone. */
  readonly model: SpaceWaveModel;
  readonly obstacles: ClosedMesh;
  readonly outer: ClosedMesh;
  readonly tetrahedra: Int32Array;
}

/** Some of a mesh's shells, flat like the tetrahedra. */
function selectShells(mesh: ClosedMesh, shells: readonly number[]): ClosedMesh {
  const shellStarts = [0];
  const kept: number[] = [];
  for (const shell of shells) {
    for (let triangle = mesh.shellStarts[shell]; triangle < mesh.shellStarts[shell + 1]; triangle++)
      kept.push(triangle);
    shellStarts.push(kept.length);
  }
  const numbers = new Map(kept.map((triangle, at) => [triangle, at]));
  const pick = (values: Int32Array): Int32Array =>
    new Int32Array(3 * kept.length).map((_, at) => values[3 * kept[Math.floor(at / 3)] + (at % 3)]);
  const groups = [...mesh.groups].map(
    ([name, own]) => [name, new Set([...own].flatMap((at) => numbers.get(at) ?? []))] as const,
  );
  return {
    vertices: mesh.vertices,
    triangles: pick(mesh.triangles),
    neighbours: pick(mesh.neighbours).map((triangle) => numbers.get(triangle) ?? -1),
    shellStarts,
    groups: new Map(groups),
    repairs: mesh.repairs,
  };
}

export function splitVolumeMesh(model: SpaceWaveModel): GivenVolume {
  const [boundary, another] = model.boundaries;
  const mesh = boundary?.shape.type === "mesh" ? boundary.shape.mesh : undefined;
  if (!mesh?.tetrahedra || another || boundary.encloses)
    throw invalidInput(
      FIELD,
      '"mesh" needs just one boundary, which does not enclose, and whose shape is a mesh of tetrahedra',
    );
  const whole = createDomain({ ...model, boundaries: [{ ...boundary, condition: { type: "dirichlet" } }] });
  const depths = shellNumbers(mesh, whole).map((shell) => {
    const parent = whole.parents[shell];
    return parent < 0 ? 0 : whole.parents[parent] < 0 ? 1 : 2;
  });
  if (depths.includes(2)) throw invalidInput(FIELD, "the mesh has tetrahedra inside an obstacle; leave them out");
  if (!depths.includes(1))
    throw invalidInput(FIELD, "the mesh has no hole, and so no obstacle; mesh the space round the obstacles");
  const [outer, obstacles] = [0, 1].map((depth) =>
    selectShells(
      mesh,
      [...depths.keys()].filter((at) => depths[at] === depth),
    ),
  );
  const boundaries = [{ ...boundary, shape: { type: "mesh", mesh: obstacles } as const }];
  return { model: { ...model, boundaries }, obstacles, outer, tetrahedra: mesh.tetrahedra };
}

/** Of the cube of its longest edge: a tetrahedron with less volume is flat. */
const FLATTEST = 1e-12;

export function createGivenVolume(scenery: Scenery, given: GivenVolume, checkCount: CountCheck): Volume {
  const { domain } = scenery;
  const nodes = given.outer.vertices.map((value, at) => (value - domain.origin[at % 3]) / domain.unit);
  const { tetrahedra } = given;
  const outer = bisect({ vertices: nodes, triangles: given.outer.triangles }, Infinity, -1, () => undefined);
  checkCount(outer.numbers.size, nodes.length / 3);
  for (let at = 0; at < tetrahedra.length; at += 4) {
    const { volume, corners } = tetrahedronAt({ nodes, tetrahedra }, at / 4);
    if (volume > FLATTEST * longestEdge(nodes, tetrahedra.subarray(at, at + 4), 4) ** 3) continue;
    throw invalidInput(
      "boundaries[0].shape",
      `the tetrahedron at ${describePlace(toUser(domain, corners[0]))} is flat`,
    );
  }
  const walls = createWalls(
    scenery,
    domain.shells.map(() => Infinity),
    () => undefined,
  );
  const wallNodes = Int32Array.from(walls.parts.flatMap(({ numbers }) => [...(numbers?.keys() ?? [])]));
  return { nodes, tetrahedra, walls, outer, wallNodes, outerNodes: Int32Array.from(outer.numbers.keys()), balls: [] };
}
