/** Problems as users write them. */

export type Point = readonly [x: number, y: number];

/** A real number, or a complex one as [re, im]. */
export type FormulaValue = number | readonly [re: number, im: number];

/** Text in the formula language, a constant, or a function standing in for it. */
export type Formula<Argument> = string | number | ((argument: Argument) => FormulaValue);

/** A place on a boundary, and the unit normal that points out of the region there. */
export interface BoundaryPlace {
  readonly x: number;
  readonly y: number;
  readonly nx: number;
  readonly ny: number;
}

export type Shape =
  | { readonly type: "circle"; readonly center?: Point; readonly radius: number }
  | { readonly type: "ellipse"; readonly center?: Point; readonly radii: Point; readonly rotation?: number }
  | { readonly type: "curve"; readonly z: Formula<number>; readonly range?: Point }
  | { readonly type: "curve"; readonly x: Formula<number>; readonly y: Formula<number>; readonly range?: Point };

export type Condition =
  | "absorbing"
  | "soft"
  | "reflecting"
  | "hard"
  | { readonly dirichlet: Formula<BoundaryPlace> }
  | { readonly neumann: Formula<BoundaryPlace> }
  | { readonly robin: { readonly coefficient: Formula<BoundaryPlace>; readonly data?: Formula<BoundaryPlace> } };

export interface Boundary {
  readonly shape: Shape;
  readonly condition: Condition;
  readonly encloses?: boolean;
  readonly name?: string;
}

/** `size[0]` by `size[1]` points from `min` to `max`, ends included; x runs fastest. */
export interface Grid {
  readonly min: Point;
  readonly max: Point;
  readonly size: Point;
}

/** Where a field is wanted. With both, the points come first. */
export interface Places {
  readonly points?: readonly Point[];
  readonly grid?: Grid;
}

export type Times =
  | readonly number[]
  | Float64Array
  | Float32Array
  | { readonly from: number; readonly to: number; readonly count: number; readonly spacing?: "linear" | "log" };

export interface CommonFields {
  readonly title?: string;
  readonly $schema?: string;
  readonly constants?: Readonly<Record<string, number | string>>;
  readonly tolerance?: number;
}
