/** The sections of MSH 4.1. Nodes and elements come in blocks, one for each entity of the geometry. */
import { MAX_VERTICES } from "../../../../engine/problem/limits.ts";
import { formatCount } from "../../../../engine/problem/wording.ts";
import { checkLimit, malformed } from "../../faults.ts";
import { elementType } from "./elements.ts";
import type { Section, Source } from "./source.ts";
import { readPoint, type Values } from "./values.ts";

function readTags(values: Values): number[] {
  const count = values.size();
  values.checkRoom(count, 1, "tags");
  return Array.from({ length: count }, values.integer);
}

/** A partition's entity has the physical tags of its parent, which for a cut through a volume is no surface. */
function readEntities({ values, model }: Source, isPartitioned: boolean): void {
  const counts = [0, 1, 2, 3].map(() => {
    const count = values.size();
    values.checkRoom(count, 5, "entities");
    return count;
  });
  counts.forEach((count, dimension) => {
    for (let entity = 0; entity < count; entity++) {
      const tag = values.integer();
      const parentDimension = isPartitioned ? values.integer() : dimension;
      if (isPartitioned) {
        values.integer();
        readTags(values);
      }
      values.skipReals(dimension === 0 ? 3 : 6);
      const physicals = readTags(values);
      if (dimension > 0) readTags(values);
      if (dimension === 2 && parentDimension === 2) model.surfaces.set(tag, physicals);
    }
  });
}

function readPartitionedEntities(source: Source): void {
  const { values } = source;
  values.size();
  const ghosts = values.size();
  values.checkRoom(ghosts, 2, "ghost entities");
  for (let at = 0; at < 2 * ghosts; at++) values.integer();
  readEntities(source, true);
}

/** A block's head is its entity's dimension and tag, a number whose meaning depends on the section, and its count. */
function readBlocks(
  source: Source,
  noun: "nodes" | "elements",
  readBlock: (dimension: number, entity: number, detail: number, count: number) => void,
): void {
  const { values } = source;
  const blocks = values.size();
  values.checkRoom(blocks, 4, "blocks");
  const total = values.size();
  values.checkRoom(total, noun === "nodes" ? 4 : 2, noun);
  if (noun === "nodes") checkLimit(total, MAX_VERTICES, `its ${formatCount(total)} nodes are`);
  // The least and the greatest tag.
  values.size();
  values.size();
  const falseCount = (held: string) =>
    malformed(`the count of ${noun} is ${formatCount(total)}, but the blocks hold ${held}; a count is false`);
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    source.checkNotEnded();
    const [dimension, entity, detail, count] = [values.integer(), values.integer(), values.integer(), values.size()];
    if (dimension < 0 || dimension > 3)
      throw malformed(`a block has dimension ${dimension}; a count before it is false`);
    found += count;
    if (found > total) throw falseCount("more");
    readBlock(dimension, entity, detail, count);
  }
  if (found < total) throw falseCount(formatCount(found));
}

function readNodes(source: Source): void {
  const { values, model } = source;
  readBlocks(source, "nodes", (dimension, _, parametric, count) => {
    for (const tag of Array.from({ length: count }, values.size)) {
      model.addNode(tag, readPoint(values));
      if (parametric) values.skipReals(dimension);
      values.endRecord();
    }
  });
}

function readElements(source: Source): void {
  const { values, model } = source;
  readBlocks(source, "elements", (_, entity, number, count) => {
    const type = elementType(number);
    const triangles: number[] = [];
    for (let element = 0; element < count; element++) {
      values.size();
      triangles.push(...model.addElement(type, model.readNodes(type, values.size)));
      values.endRecord();
    }
    model.addToGroups(triangles, model.surfaces.get(entity) ?? []);
  });
}

export const VERSION_4 = new Map<string, Section>([
  ["Entities", (source) => readEntities(source, false)],
  ["PartitionedEntities", readPartitionedEntities],
  ["Nodes", readNodes],
  ["Elements", readElements],
]);
