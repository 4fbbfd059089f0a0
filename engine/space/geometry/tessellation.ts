/** The faces as small flat triangles, for pictures. */
import { largest, sum } from "../../numerics/arrays.ts";
import type { SurfaceField } from "../../result.ts";
import type { Domain } from "./domain.ts";
import { type Face, SAMPLE_FIELDS, sampleFace } from "./face.ts";
import type { Frame } from "./frame.ts";
import type { Shell } from "./shell.ts";

/** The vertices on one face: a tensor grid of its parameters. */
export interface FaceGrid {
  readonly shell: number;
  readonly face: Face;
  readonly first: number;
  readonly us: readonly number[];
  readonly vs: readonly number[];
}

export interface Tessellation extends Pick<SurfaceField, "vertices" | "triangles" | "boundaries"> {
  readonly grids: readonly FaceGrid[];
  readonly count: number;
}

const SQUARES = 4000;
const FEWEST_SQUARES = 200;

function gridsOn({ patches, area }: Shell, squares: number): Pick<FaceGrid, "face" | "us" | "vs">[] {
  const side = Math.sqrt(area / squares);
  const smooth = [0, 1].map((axis) => largest(patches.map(({ halves }) => halves[axis])));
  return patches.map(({ face, halves }) => {
    // The faces of a smooth surface all take the same steps, so that they meet without cracks.
    const lengths = face.angles ? smooth : halves;
    const [us, vs] = lengths.map((half) => {
      const steps = face.terms[0] === 3 ? 2 : Math.max(1, Math.min(64, Math.round((2 * half) / side)));
      return Array.from({ length: steps + 1 }, (_, at) => (2 * at) / steps - 1);
    });
    return { face, us, vs };
  });
}

/** In the user's units. */
export function tessellate({ shells, origin, unit }: Frame & Pick<Domain, "shells">, squares = SQUARES): Tessellation {
  const area = sum(shells.map((shell) => shell.area));
  const grids: FaceGrid[] = [];
  const [vertices, triangles, boundaries]: number[][] = [[], [], []];
  shells.forEach((own, shell) => {
    for (const grid of gridsOn(own, Math.max(FEWEST_SQUARES, (squares * own.area) / area))) {
      const { face, us, vs } = grid;
      const first = vertices.length / 3;
      const samples = sampleFace(face, us, vs);
      for (let at = 0; at < samples.length; at += SAMPLE_FIELDS)
        vertices.push(...origin.map((start, axis) => start + unit * samples[at + axis]));
      for (let row = 0; row + 1 < us.length; row++) {
        for (let column = 0; column + 1 < vs.length; column++) {
          const corner = first + row * vs.length + column;
          const below = corner + vs.length;
          if (!(face.poles[1] && row + 2 === us.length)) triangles.push(corner, below, below + 1);
          if (!(face.poles[0] && row === 0) && !(face.poles[3] && column + 2 === vs.length))
            triangles.push(corner, below + 1, corner + 1);
        }
      }
      while (3 * boundaries.length < triangles.length) boundaries.push(own.boundary);
      grids.push({ ...grid, shell, first });
    }
  });
  const count = vertices.length / 3;
  return {
    vertices: { shape: [count, 3], data: Float64Array.from(vertices) },
    triangles: Int32Array.from(triangles),
    boundaries: Int32Array.from(boundaries),
    grids,
    count,
  };
}
