/** How much a resonance amplifies the errors of the equations on panels, which their misfit alone does not show. */
import { largest, sum } from "../numerics/arrays.ts";
import { complex, modulus } from "../numerics/complex.ts";
import type { Densities } from "../panels/densities.ts";
import type { Excitation, Frequency } from "../panels/equation.ts";
import { layerSizes } from "../panels/steady.ts";

/** A misfit between Gauss nodes is nearly orthogonal to any mode, so up to this gain it is not amplified at all. */
const HARMLESS_GAIN = 1000;

/** A smooth right side of size 1 with no symmetry. It does not solve the equation, and so excites every mode. */
export function probeExcitation(frequencies: readonly Frequency[], { amplitudes }: Excitation): Excitation {
  const none = amplitudes(0).map(() => complex(0));
  const sizes = frequencies.map(({ wavenumber }) => 1 + modulus(wavenumber(0)));
  return {
    amplitudes: () => none,
    incident: (at, _, x, y) =>
      complex(
        Math.cos(sizes[at] * (0.66 * x + 0.5 * y) + 1),
        (1 + x * y) * Math.sin(sizes[at] * (0.55 * y - 0.24 * x) + 0.3),
      ),
  };
}

/** What to measure the misfit against: `driving`, or less where the probe's response shows a sharp resonance. */
export function resonantScale(solution: Densities, probe: Densities, frequency: number, driving: number): number {
  const gain = sum(layerSizes(probe, frequency)) / HARMLESS_GAIN;
  return gain > 1 ? Math.min(driving, Math.max(driving, sum(layerSizes(solution, frequency))) / gain) : driving;
}

/**
 * The error that the rule itself leaves in the equations is smooth, and the same between the nodes as on them, so no
 * misfit shows it. It is at most this part of the target that the rule was chosen for, and is amplified in full.
 */
const RULE_SHARE = 1e-4;
const ROUNDING = 1e-15;

export function hiddenError(probe: Densities, target: number): number {
  const gains = probe.equation.frequencies.map((_, at) => sum(layerSizes(probe, at)));
  return largest(gains) * Math.max(ROUNDING, RULE_SHARE * target);
}
