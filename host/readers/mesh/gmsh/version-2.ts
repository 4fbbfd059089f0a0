/** The sections of MSH 2.2. Their first counts are text, even in a binary file. */
import { MAX_TETRAHEDRA, MAX_TRIANGLES, MAX_VERTICES } from "../../../../engine/problem/limits.ts";
import { formatCount } from "../../../../engine/problem/wording.ts";
import { TupleIndex, unordered } from "../../../../engine/space/mesh/tuples.ts";
import { checkLimit, malformed } from "../../faults.ts";
import { type ElementType, elementType } from "./elements.ts";
import type { GmshModel } from "./model.ts";
import type { Section, Source } from "./source.ts";
import { readPoint } from "./values.ts";

function readCount({ text, values }: Source, noun: string): number {
  const count = text.size();
  text.endRecord();
  values.checkRoom(count, 3, noun);
  return count;
}

function readNodes(source: Source, isParametric: boolean): void {
  const { values, model } = source;
  const count = readCount(source, "nodes");
  checkLimit(count, MAX_VERTICES, `its ${formatCount(count)} nodes are`);
  for (let node = 0; node < count; node++) {
    source.checkNotEnded();
    model.addNode(values.integer(), readPoint(values));
    if (isParametric) {
      const dimension = values.integer();
      values.integer();
      values.skipReals(dimension === 1 || dimension === 2 ? dimension : 0);
    }
    values.endRecord();
  }
}

/** An element is listed again for each further physical group that has it. A repeat within one group is a fault. */
function mergingRepeats(model: GmshModel, capacity: number) {
  const index = new TupleIndex(4, capacity + 1);
  const physicals: number[] = [];
  const parts: number[][] = [];
  return (type: ElementType, vertices: readonly number[], physical: number): void => {
    const fourth = type.nodes === 3 || type.nodes === 6 ? undefined : vertices[3];
    const number = index.add(unordered(vertices[0], vertices[1], vertices[2], fourth));
    physicals[number] ??= physical;
    if (physicals[number] === physical) {
      const triangles = model.addElement(type, vertices);
      if (triangles.length > 0) parts[number] = triangles;
    }
    model.addToGroups(parts[number] ?? [], [physical]);
  };
}

function readElements(source: Source): void {
  const { values, model } = source;
  const count = readCount(source, "elements");
  const [addFace, addCell] = [MAX_TRIANGLES, MAX_TETRAHEDRA].map((most) =>
    mergingRepeats(model, Math.min(count, most)),
  );
  const readRest = (type: ElementType, tags: number): void => {
    values.checkRoom(tags, 1, "tags");
    const physical = tags > 0 ? values.integer() : 0;
    for (let tag = 1; tag < tags; tag++) values.integer();
    const vertices = model.readNodes(type, values.integer);
    if (type.dimension > 1) (type.dimension === 2 ? addFace : addCell)(type, vertices, physical);
    values.endRecord();
  };
  for (let left = count; left > 0; ) {
    if (!values.isBinary) {
      values.integer();
      readRest(elementType(values.integer()), values.integer());
      left--;
      continue;
    }
    source.checkNotEnded();
    const type = elementType(values.integer());
    const run = values.integer();
    if (run < 0 || run > left)
      throw malformed(`a run of ${run} elements does not fit the count, ${count}; one is false`);
    const tags = values.integer();
    for (let element = 0; element < run; element++) {
      values.integer();
      readRest(type, tags);
    }
    left -= run;
  }
}

export const VERSION_2 = new Map<string, Section>([
  ["Nodes", (source) => readNodes(source, false)],
  ["ParametricNodes", (source) => readNodes(source, true)],
  ["Elements", readElements],
]);
