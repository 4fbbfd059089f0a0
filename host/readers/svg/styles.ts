/** As much CSS as it takes to tell what is drawn. Editors hide layers by class, as well as by attribute. */
import { quote } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";
import type { Attributes } from "./attributes.ts";

export type Style = Readonly<Record<string, string | undefined>>;

const PROPERTIES = ["display", "visibility", "opacity", "fill", "stroke", "transform", "transform-origin"];
/** A tag, a class, a tag with a class, or an id. */
const SIMPLE_SELECTOR = /^(?:\*|[\w-]*\.[\w-]+|#?[\w-]+)$/;

function readDeclarations(text: string): Style {
  const entries = text
    .toLowerCase()
    .split(";")
    .map((declaration) => {
      return declaration
        .replace("!important", "")
        .split(":", 2)
        .map((part) => part.trim());
    });
  return Object.fromEntries(entries.filter(([name, value]) => PROPERTIES.includes(name) && value));
}

/** The rules outside at-rules, such as `@media`, whose conditions a file alone does not settle. */
function* topRules(css: string): Generator<[selectors: string, declarations: string]> {
  const text = css.replace(/\/\*.*?(?:\*\/|$)/gs, "");
  let [depth, start, opening] = [0, 0, 0];
  for (const { 0: mark, index } of text.matchAll(/[{};]/g)) {
    if (mark === "{" && depth++ === 0) opening = index;
    if (mark === "}" && depth > 0 && --depth === 0) {
      const selectors = text.slice(start, opening).trim();
      if (!selectors.startsWith("@")) yield [selectors, text.slice(opening + 1, index)];
    }
    if (depth === 0) start = index + 1;
  }
}

/** Whether the element and all within it are left out. */
export function isRemoved({ display, opacity = "1" }: Style): boolean {
  return display === "none" || Number.parseFloat(opacity) === 0;
}

export function isInvisible({ visibility }: Style): boolean {
  return visibility === "hidden" || visibility === "collapse";
}

export class StyleSheet {
  /** False if a rule that is not understood might give something a fill or a stroke. */
  knowsPaint = true;
  /** For each selector and property, the last value given and when. */
  private readonly rules = new Map<string, Map<string, { value?: string; order: number }>>();
  private order = 0;

  add(css: string): void {
    for (const [selectors, declarations] of topRules(css)) {
      const style = readDeclarations(declarations);
      for (const selector of selectors.split(",")) this.addRule(selector.trim(), style);
    }
  }

  private addRule(selector: string, style: Style): void {
    if (SIMPLE_SELECTOR.test(selector)) {
      const rule = this.rules.get(selector) ?? new Map();
      for (const [name, value] of Object.entries(style)) rule.set(name, { value, order: this.order++ });
      this.rules.set(selector, rule);
    } else if (!/:(?:hover|focus|active)/.test(selector)) {
      if (isRemoved(style) || isInvisible(style) || style.transform) {
        throw malformed(
          `the selector ${quote(selector)} hides or moves shapes, and is not supported; use a class or an id`,
        );
      }
      if (style.fill || style.stroke) this.knowsPaint = false;
    }
  }

  /** Attributes give way to rules, in order of specificity, and those to the `style` attribute. */
  styleOf(tag: string, attributes: Attributes): Style {
    const style: Record<string, string | undefined> = {};
    // The `transform` attribute has a syntax of its own, and is read elsewhere.
    for (const name of PROPERTIES) if (name !== "transform") style[name] = attributes[name]?.trim().toLowerCase();
    const classes =
      attributes.class
        ?.trim()
        .split(/\s+/)
        .map((name) => `.${name}`) ?? [];
    const tiers = [["*"], [tag], classes, classes.map((name) => tag + name), [`#${attributes.id ?? ""}`]];
    for (const selectors of this.rules.size > 0 ? tiers : []) {
      const declared = selectors.flatMap((selector) => [...(this.rules.get(selector) ?? [])]);
      for (const [name, { value }] of declared.sort((first, second) => first[1].order - second[1].order))
        style[name] = value;
    }
    return attributes.style ? { ...style, ...readDeclarations(attributes.style) } : style;
  }
}
