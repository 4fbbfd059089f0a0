/** Carries each node's misfit through the contour's weights, and sets it against the outputs' scales. */
import { largest } from "../numerics/arrays.ts";
import { modulus } from "../numerics/complex.ts";
import { integrating, invert, mixingMatrix } from "../plans/contour.ts";
import type { DriveFit } from "./fit.ts";
import { fieldScale, type Scene } from "./scene.ts";
import type { Window } from "./windows.ts";

/** [drive][sample time]: what a unit error in one node's transform of the field, or of a flux, adds to the estimate. */
export type Gains = readonly (readonly { readonly field: number; readonly flux: number }[])[];

/**
 * For each node. With boundary data the scale of the captured mass depends on the answer: it comes from `rates`,
 * complex [node][boundary], or before there are any is taken to be the data's size times t.
 */
export function gainsOf(
  { drives, boundaryCount }: Scene,
  { contour, sampleTimes }: Window,
  rates?: Float64Array,
): Gains[] {
  const { strength, level } = drives[0];
  const captured = rates && invert(mixingMatrix(integrating(contour), sampleTimes), contour.nodes.length, rates);
  const capturedScales = sampleTimes.map((time, at) => {
    const found = captured ? largest(captured.subarray(at * boundaryCount, (at + 1) * boundaryCount)) : level * time;
    return level > 0 ? Math.max(strength, level * Math.min(1, time), found) : strength;
  });
  return contour.nodes.map((s, node) =>
    drives.map((drive, index) =>
      sampleTimes.map((time, at) => {
        if (drive.strength === 0 && drive.level === 0) return { field: 0, flux: 0 };
        const weight = modulus(contour.weights[node]) * Math.exp(s.re * time);
        // Of the capture map's drive, only the field is wanted.
        const fluxScale =
          index > 0 ? Infinity : Math.min(Math.max(strength / time, level), modulus(s) * capturedScales[at]);
        return { field: weight / fieldScale(drive, time), flux: weight / fluxScale };
      }),
    ),
  );
}

/** For each drive, about the misfit that adds `share` to the estimate. */
export function allowedMisfits(gains: Gains, share: number): number[] {
  return gains.map((own) => share / largest(own.map(({ field, flux }) => Math.max(field, 2 * Math.PI * flux))));
}

/** [drive][sample time]: one node's part of the estimate. */
export function errorsOf(gains: Gains, fits: readonly DriveFit[]): number[][] {
  return fits.map(({ fieldError, fluxError }, drive) =>
    gains[drive].map(({ field, flux }) => Math.max(field * fieldError, flux * fluxError)),
  );
}

/** For each panel, by what factor its misfit must fall for the node to add only `share`. */
export function excessOf(gains: Gains, fits: readonly DriveFit[], share: number): number[] {
  const factors = errorsOf(gains, fits).map(
    (errors, drive) => largest(errors) / share / (largest(fits[drive].misfits) || 1),
  );
  return Array.from(fits[0].misfits, (_, panel) =>
    largest(fits.map(({ misfits }, drive) => factors[drive] * misfits[panel])),
  );
}
