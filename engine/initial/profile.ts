export interface Profile {
  mass: number;
  absoluteMass: number;
  peak: number;
  clearance: number;
  distanceFrom(x: number, y: number): number;
  potentials(k: readonly unknown[]): (x: number, y: number) => Float64Array;
  heat(t: Float64Array): (x: number, y: number) => Float64Array;
  error: number;
}
export function createProfile(..._: unknown[]): Profile {
  throw new Error("pending");
}
