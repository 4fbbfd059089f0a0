/** Loops to path data that read back as the same loops. Every number keeps all its digits. */
import type { Loop, Segment } from "../../engine/problem/model.ts";

function writeSegment(segment: Segment): string {
  if (segment.type === "line") return `L${segment.to}`;
  if (segment.type === "cubic") return `C${segment.controls.join(" ")} ${segment.to}`;
  const { radii, rotation, sweep, to } = segment;
  // Radii that are too small grow to give exactly half an ellipse. The true ones, once rounded, might not.
  const written = Math.abs(sweep) === Math.PI ? radii.map((radius) => radius / 2) : radii;
  return `A${written} ${(rotation / Math.PI) * 180} ${Number(Math.abs(sweep) > Math.PI)} ${Number(sweep > 0)} ${to}`;
}

export function writePathData(loops: readonly Loop[]): string {
  return loops
    .map(({ segments, closed }) => `M${segments[0].from} ${segments.map(writeSegment).join(" ")}${closed ? " Z" : ""}`)
    .join(" ");
}
