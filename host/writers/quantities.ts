/** What a picture can show: of a field, and of a chart. */
export const QUANTITIES = [
  "field",
  "scattered",
  "amplitude",
  "capture-map",
  "values",
  "stability",
  "step",
  "impulse",
  "level",
  "phase",
  "displacement",
  "current",
  "memory-kernel",
  "surface",
  "height",
  "branch",
] as const;

export type Quantity = (typeof QUANTITIES)[number];

/** What can colour the surfaces of a problem in space. */
export const SURFACE_QUANTITIES = ["auto", "field", "normal-derivative", "plain"] as const;

export type SurfaceQuantity = (typeof SURFACE_QUANTITIES)[number];
