/** SVG's drawing elements as the paths that its specification makes of them, which fixes the numbers of their edges. */
import { malformed } from "../faults.ts";
import { type Attributes, readLength, readNumberList, type Viewport } from "./attributes.ts";

type Measure = (name: string) => number | undefined;

function ellipse(measure: Measure, rx = 0, ry = 0): string {
  if (rx === 0 || ry === 0) return "";
  const [x, y] = [measure("cx") ?? 0, measure("cy") ?? 0];
  const arc = `A${rx} ${ry} 0 0 1`;
  return `M${x + rx} ${y} ${arc} ${x} ${y + ry} ${arc} ${x - rx} ${y} ${arc} ${x} ${y - ry} ${arc} ${x + rx} ${y} Z`;
}

/** Either radius stands in for a missing other. */
function radii(measure: Measure): [number, number] {
  return [measure("rx") ?? measure("ry") ?? 0, measure("ry") ?? measure("rx") ?? 0];
}

function rectangle(measure: Measure): string {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => measure(name) ?? 0);
  if (width === 0 || height === 0) return "";
  const given = radii(measure);
  if (given.includes(0)) return `M${x} ${y} H${x + width} V${y + height} H${x} V${y} Z`;
  const [rx, ry] = [Math.min(given[0], width / 2), Math.min(given[1], height / 2)];
  // In this order a side between two full half circles has no length at all.
  const [left, top] = [x + rx, y + ry];
  const [right, bottom] = [left + (width - 2 * rx), top + (height - 2 * ry)];
  const arc = `A${rx} ${ry} 0 0 1`;
  const outward = `M${left} ${y} H${right} ${arc} ${x + width} ${top} V${bottom} ${arc} ${right} ${y + height}`;
  return `${outward} H${left} ${arc} ${x} ${bottom} V${top} ${arc} ${left} ${y} Z`;
}

function polyline({ points = "" }: Attributes, ending: string): string {
  const numbers = readNumberList(points, "points");
  if (numbers.length % 2 === 1) throw malformed(`"points" must hold pairs, but has ${numbers.length} numbers`);
  return numbers.length === 0 ? "" : `M${numbers.join(" ")}${ending}`;
}

/** Empty if the element draws no outline. */
export function pathDataOf(tag: string, attributes: Attributes, viewport: Viewport): string {
  const measure: Measure = (name) => readLength(attributes, name, viewport);
  switch (tag) {
    case "path":
      return attributes.d === "none" ? "" : (attributes.d ?? "");
    case "rect":
      return rectangle(measure);
    case "circle":
      return ellipse(measure, measure("r"), measure("r"));
    case "ellipse":
      return ellipse(measure, ...radii(measure));
    case "line":
      return `M${["x1", "y1", "x2", "y2"].map((name) => measure(name) ?? 0).join(" ")}`;
    case "polyline":
      return polyline(attributes, "");
    case "polygon":
      return polyline(attributes, "Z");
    default:
      return "";
  }
}
