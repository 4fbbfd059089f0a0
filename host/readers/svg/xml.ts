/** Text to a tree of XML elements. Nothing outside the text is ever fetched. */
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { printable } from "../../../engine/problem/wording.ts";
import { checkLimit, malformed } from "../faults.ts";

const MAX_NESTING = 200;
const MAX_TAGS = 1e6;
const MAX_ENTITY_CHARACTERS = 1e7;

export function checkNesting(depth: number): void {
  checkLimit(depth, MAX_NESTING, "the nesting of elements is");
}

export function childrenOf(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => child instanceof XmlElement);
}

/** Illustrator declares entities for its namespaces and styles. They are replaced once, not recursively. */
function entityResolver(text: string): (reference: string) => string | undefined {
  const declarations = text.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"<]*)"|'([^'<]*)')/g);
  const entities = new Map(Array.from(declarations, ([, name, double, single]) => [`&${name};`, double ?? single]));
  let characters = 0;
  return (reference) => {
    const value = entities.get(reference);
    characters += value?.length ?? 0;
    checkLimit(characters, MAX_ENTITY_CHARACTERS, "the characters from entities are");
    return value;
  };
}

export function parseDocument(text: string): XmlElement {
  checkLimit(text.split("<", MAX_TAGS + 2).length - 1, MAX_TAGS, "the tags are");
  // The declaration has done its work, and would be an error after a blank line. Blanking it keeps every offset.
  const xml = text.replace(/^\s*<\?xml\s[^>]*>/, (declaration) => declaration.replace(/\S/g, " "));
  const options = { includeOffsets: true, ignoreUndefinedEntities: true, resolveUndefinedEntity: entityResolver(text) };
  try {
    // A document without a root element is a syntax error.
    return parseXml(xml, options).root as XmlElement;
  } catch (error) {
    if (error instanceof XmlError) {
      const cause = printable(error.message.split(" (line ")[0].slice(0, 100));
      throw malformed(`line ${error.line}, column ${error.column}: this is not well-formed XML: ${cause}`);
    }
    // The parser recurses, so nesting far past the limit shows as a full stack.
    if (error instanceof Error && ["RangeError", "InternalError"].includes(error.name)) checkNesting(Infinity);
    throw error;
  }
}
