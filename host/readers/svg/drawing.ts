/** An SVG drawing to the loops of all that it shows, in document order: user units, with y negated. */
import type { XmlElement } from "@rgrove/parse-xml";
import type { Loop } from "../../../engine/problem/model.ts";
import { readPathData } from "../../../engine/problem/path-data.ts";
import { checkSegmentCount, countSegments, isFiniteSegment } from "../../../engine/problem/segments.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { quote } from "../../../engine/problem/wording.ts";
import { checkLimit, locating, malformed } from "../faults.ts";
import { describePosition } from "../position.ts";
import { type Affine, compose, isSingular, mapLoop, scaling, translation } from "./affine.ts";
import { type Attributes, fitViewBox, readLength, readTransform, readViewBox, type Viewport } from "./attributes.ts";
import { pathDataOf } from "./basic-shapes.ts";
import { isInvisible, isRemoved, type Style, StyleSheet } from "./styles.ts";
import { checkNesting, childrenOf, parseDocument } from "./xml.ts";

/** With each copy that `use` makes counted again. */
const MAX_VISITS = 1e6;
const MAX_VISITED_CHARACTERS = 2e8;

const GROUPS = ["g", "a", "svg"];
const INHERITED = ["visibility", "fill", "stroke"];

/** What an element takes from those round it. */
interface Context {
  readonly map: Affine;
  readonly viewport: Viewport;
  readonly style: Style;
  /** The attributes of the `use` that refers to this very element. */
  readonly use?: Attributes;
}

function rootViewport(attributes: Attributes): Point {
  function unknown(): never {
    throw malformed('a percentage needs a "viewBox", or a "width" and "height", on the outermost <svg>');
  }
  const size =
    readViewBox(attributes)?.slice(2) ?? ["width", "height"].map((name) => readLength(attributes, name, unknown));
  return [size[0] ?? unknown(), size[1] ?? unknown()];
}

function shift(attributes: Attributes, { map, viewport }: Context): Affine {
  const [x, y] = ["x", "y"].map((name) => readLength(attributes, name, viewport) ?? 0);
  return compose(map, translation(x, y));
}

/** Within an inner `svg` or a `symbol`. Nothing is clipped to it. */
function enterViewport(attributes: Attributes, outer: Context, use: Attributes = {}): Context {
  function side(name: string, axis: number): number {
    return (
      readLength(use, name, outer.viewport) ?? readLength(attributes, name, outer.viewport) ?? outer.viewport()[axis]
    );
  }
  const size: Viewport = () => [side("width", 0), side("height", 1)];
  const [box, map] = [readViewBox(attributes), shift(attributes, outer)];
  if (box) {
    const fitted = compose(map, fitViewBox(box, size(), attributes.preserveAspectRatio));
    return { ...outer, map: fitted, viewport: () => [box[2], box[3]] };
  }
  let known: Point | undefined;
  return { ...outer, map, viewport: () => (known ??= size()) };
}

function ownTransform(attributes: Attributes, style: Style): Affine {
  const isMoved = attributes.transform && !/^(?:0[a-z%]*\s+0[a-z%]*)?$/.test(style["transform-origin"] ?? "");
  if (isMoved || (style.transform ?? "none") !== "none") {
    throw malformed('CSS transforms and "transform-origin" are not supported; use the "transform" attribute alone');
  }
  return readTransform(attributes.transform);
}

class Drawing {
  readonly loops: Loop[] = [];
  private readonly text: string;
  private readonly root: XmlElement;
  /** Such as "svg:", if the file writes its tags that way. */
  private readonly prefix: string;
  private readonly byId = new Map<string, XmlElement>();
  private readonly sheet = new StyleSheet();
  /** The elements that are being drawn, from the root down. */
  private readonly open = new Set<XmlElement>();
  private readonly totals = { visits: 0, characters: 0, segments: 0 };

  constructor(text: string) {
    this.text = text;
    this.root = parseDocument(text);
    this.prefix = this.root.name.slice(0, this.root.name.indexOf(":") + 1);
  }

  read(): void {
    const { root } = this;
    this.at(root, () => {
      if (this.tagOf(root) !== "svg") throw malformed("the outermost element must be <svg>");
    });
    this.index(root, 1);
    this.visit(root, { map: scaling(1, -1), viewport: () => rootViewport(root.attributes), style: {} });
  }

  private tagOf({ name }: XmlElement): string {
    return name.startsWith(this.prefix) ? name.slice(this.prefix.length) : "";
  }

  private at<Result>(element: XmlElement, work: () => Result): Result {
    return locating(() => `${describePosition(this.text, element.start)}, <${element.name.slice(0, 40)}>`, work);
  }

  private index(element: XmlElement, depth: number): void {
    this.at(element, () => {
      checkNesting(depth);
      if (this.tagOf(element) === "style") this.sheet.add(element.text);
    });
    const { id } = element.attributes;
    if (id && !this.byId.has(id)) this.byId.set(id, element);
    for (const child of childrenOf(element)) this.index(child, depth + 1);
  }

  private visit(element: XmlElement, outer: Context): void {
    this.open.add(element);
    const [children, context] = this.at(element, () => this.enter(element, outer)) ?? [[], outer];
    for (const child of children) this.visit(child, context);
    this.open.delete(element);
  }

  private charge({ attributes, children }: XmlElement): void {
    checkNesting(this.open.size);
    checkLimit(++this.totals.visits, MAX_VISITS, "the elements, with their copies, are");
    this.totals.characters += Object.values(attributes).reduce((sum, value) => sum + value.length, children.length);
    checkLimit(this.totals.characters, MAX_VISITED_CHARACTERS, "the characters, with their copies, are");
  }

  /** Draws the element itself, or gives the elements to draw for it. */
  private enter(element: XmlElement, { use, ...outer }: Context): [XmlElement[], Context] | undefined {
    this.charge(element);
    const { attributes } = element;
    const tag = this.tagOf(element);
    const isGroup = GROUPS.includes(tag) || (tag === "symbol" && use !== undefined);
    if (!isGroup && !/^(?:use|switch|path|rect|circle|ellipse|line|polyline|polygon)$/.test(tag)) return undefined;
    const own = this.sheet.styleOf(tag, attributes);
    if (isRemoved(own)) return undefined;
    const style = Object.fromEntries(
      INHERITED.map((name) => [name, own[name] && own[name] !== "inherit" ? own[name] : outer.style[name]]),
    );
    const context = { map: compose(outer.map, ownTransform(attributes, own)), viewport: outer.viewport, style };
    if (tag === "use")
      return [[this.targetOf(attributes)], { ...context, map: shift(attributes, context), use: attributes }];
    if (tag === "switch")
      return [
        childrenOf(element)
          .filter((child) => this.isChoice(child))
          .slice(0, 1),
        context,
      ];
    if (isGroup) {
      const hasViewport = tag === "symbol" || (tag === "svg" && element !== this.root);
      return [childrenOf(element), hasViewport ? enterViewport(attributes, context, use) : context];
    }
    this.draw(tag, attributes, context);
    return undefined;
  }

  private isChoice(element: XmlElement): boolean {
    const { requiredExtensions, systemLanguage } = element.attributes;
    const isContent = !["title", "desc", "metadata", "foreignObject"].includes(this.tagOf(element));
    return isContent && requiredExtensions === undefined && systemLanguage === undefined;
  }

  private targetOf(attributes: Attributes): XmlElement {
    const link = (
      attributes.href ??
      Object.entries(attributes).find(([name]) => name.endsWith(":href"))?.[1] ??
      ""
    ).trim();
    const target = link.startsWith("#") ? this.byId.get(link.slice(1)) : undefined;
    if (!target) throw malformed(`"href" must name an element of this file, but is ${quote(link)}`);
    if (this.open.has(target)) throw malformed(`${quote(link)} contains a use of itself`);
    return target;
  }

  /** A shape with neither fill nor stroke shows nothing: icons carry such a frame. */
  private draw(tag: string, attributes: Attributes, { map, viewport, style }: Context): void {
    const isUnpainted = this.sheet.knowsPaint && style.fill === "none" && (style.stroke ?? "none") === "none";
    if (isUnpainted || isInvisible(style)) return;
    if (!map.every(Number.isFinite)) throw malformed("its transforms are too large to be finite");
    if (isSingular(map)) return;
    const loops = readPathData(pathDataOf(tag, attributes, viewport)).map((loop) => mapLoop(map, loop));
    this.totals.segments += countSegments(loops);
    checkSegmentCount(this.totals.segments);
    for (const loop of loops) {
      if (!loop.segments.every(isFiniteSegment)) throw malformed("its coordinates are too large to be finite");
      this.loops.push(loop);
    }
  }
}

export function readSvg(text: string): Loop[] {
  const drawing = new Drawing(text);
  drawing.read();
  if (drawing.loops.length > 0) return drawing.loops;
  throw malformed("the drawing shows no shapes; text and images count only once they are converted to paths");
}
