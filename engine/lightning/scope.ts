/** Which problems each of the two methods takes. */
import type { DiffusionModel } from "../diffusion/types.ts";
import { invalidInput } from "../errors.ts";
import type { Domain } from "../geometry/cells.ts";
import type { Ring } from "../geometry/rings.ts";
import type { BoundaryModel } from "../problem/model.ts";

export type Method = "lightning" | "small-bodies";

/** The field at fault, and what the method needs. */
type Fault = [part: string, need: string] | undefined;

function lightningFault({ condition }: BoundaryModel, rings: readonly Ring[], hasHole: boolean): Fault {
  if (rings.some(({ edges }) => edges.some(({ isStraight }) => !isStraight))) return ["shape", "takes only polygons"];
  if (hasHole) return ["shape", "takes no polygons with holes"];
  if (condition.type === "list" || condition.type === "penetrable")
    return ["condition", "takes one condition for a whole boundary"];
  if (condition.signal) return ["condition", "takes no data that vary in time"];
  const isLeaky = condition.type === "robin" && (condition.coefficient || condition.data);
  return isLeaky ? ["condition", "takes only absorbing, reflecting and Dirichlet boundaries"] : undefined;
}

function smallBodyFault({ condition }: BoundaryModel, rings: readonly Ring[]): Fault {
  if (condition.type !== "dirichlet" || condition.data || condition.signal)
    return ["condition", "takes only absorbing bodies"];
  return rings.length > 1 ? ["shape", "takes one loop for each body"] : undefined;
}

export function checkScope(method: Method, model: DiffusionModel, { rings, holdsBody }: Domain): void {
  const refuse = (field: string, need: string): never => {
    throw invalidInput(field, `the method "${method}" ${need}; use method "auto".`);
  };
  if (model.initial) refuse("initial", "starts from point sources only");
  model.boundaries.forEach((own, index) => {
    const field = `boundaries[${index}]`;
    const loops = rings.filter(({ boundary }) => boundary === index);
    if (own.encloses) refuse(`${field}.encloses`, "works in the open plane, with no wall");
    if (loops.some(({ closed }) => !closed)) refuse(`${field}.shape`, "takes no open arcs");
    const hasHole = rings.some(({ boundary }, ring) => boundary === index && !holdsBody[ring]);
    const fault = method === "lightning" ? lightningFault(own, loops, hasHole) : smallBodyFault(own, loops);
    if (fault) refuse(`${field}.${fault[0]}`, fault[1]);
  });
}
