/** Solves a group of wavenumbers on one mesh of panels, which it adapts. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { complex, modulus } from "../numerics/complex.ts";
import { isDamped } from "../operator/green.ts";
import { type Adapted, cornerPhase, longestPhase, solveAdaptively, type Task } from "../panels/adapt.ts";
import { ellipseThrough } from "../panels/panel.ts";
import { judgeSteady } from "../panels/steady.ts";
import { absorberConstraints, placeAbsorbers } from "./absorbers.ts";
import { hiddenError, probeExcitation, resonantScale } from "./resonance.ts";
import type { Request } from "./response.ts";
import type { Setting } from "./setting.ts";

/** A panel keeps a source outside this Bernstein ellipse. */
const SOURCE_ELLIPSE = 4;
const HIDDEN_SHARE = 0.1;
const FINEST_RULE = 1e-12;
const FEWEST_FOR_PILOTS = 5;
const PILOT_MARGIN = 0.7;

/** The request for some of its frequencies. */
function restrict({ frequencies, excitation, scale, ...rest }: Request, kept: readonly number[]): Request {
  const { amplitudes, incident } = excitation;
  return {
    ...rest,
    frequencies: kept.map((at) => frequencies[at]),
    excitation: {
      amplitudes: (at) => amplitudes(kept[at]),
      ...(incident && { incident: (at, ...place) => incident(kept[at], ...place) }),
    },
    scale: (at, driving) => scale(kept[at], driving),
  };
}

async function solveOnPanels(compute: Compute, setting: Setting, whole: Request): Promise<Adapted> {
  const { boundary, wave, slowness, maker, gradient } = setting;
  const { target } = whole;
  const kappas = whole.frequencies.map(({ wavenumber }) => wavenumber(0));
  const highest = largest(kappas.map(modulus));
  const resonant = largest(kappas.map((kappa) => (isDamped(kappa) ? 0 : kappa.im)));
  const absorbers = placeAbsorbers(boundary.domain, (cell) => slowness[cell] * resonant);
  const [phase, atCorners] = [longestPhase(target), cornerPhase(target)];
  const taskFor = ({ frequencies, excitation, scale, onProgress }: Request): Task => {
    const equation = { frequencies, excitations: [excitation, probeExcitation(frequencies, excitation)] };
    return {
      boundary,
      maker,
      equation: { ...equation, constraints: absorberConstraints(absorbers, equation) },
      target,
      longest(panel, atCorner) {
        if (wave?.source && ellipseThrough(panel, ...wave.source) < SOURCE_ELLIPSE) return 0;
        return (atCorner ? atCorners : phase) / (highest * largest(panel.piece.cells.map((cell) => slowness[cell])));
      },
      landmarks: absorbers.map(({ x, y }) => [x, y]),
      // Against what drives the field, so that a resonance, which amplifies the misfit, counts.
      judge: ([densities, probe]) =>
        judgeSteady(compute, densities, gradient, (frequency, probes, sizes) => {
          const driving = probes.map(({ cell, x, y, on }, at) =>
            on.leaf.loaded.panel.piece.law.data.some(Boolean)
              ? sizes[at]
              : modulus(excitation.incident?.(frequency, cell, x, y) ?? complex(0)),
          );
          return resonantScale(densities, probe, frequency, scale(frequency, largest(driving)));
        }),
      onProgress,
    };
  };
  if (kappas.length < FEWEST_FOR_PILOTS) return solveAdaptively(compute, taskFor(whole));
  // The mesh is first adapted to the highest frequency and to the most demanding, and a little beyond their needs.
  const demands = kappas.map((kappa, at) => modulus(kappa) ** 2 / whole.scale(at, 1));
  const pilots = [...new Set([kappas.map(modulus).indexOf(highest), demands.indexOf(largest(demands))])];
  const part = restrict(
    { ...whole, scale: (at, driving) => PILOT_MARGIN * whole.scale(at, driving), onProgress: () => undefined },
    pilots,
  );
  const { mesh, solves } = await solveAdaptively(compute, { ...taskFor(part), isPilot: true });
  const solved = await solveAdaptively(compute, { ...taskFor(whole), start: mesh });
  return { ...solved, solves: solves + solved.solves };
}

/** Close to a resonance, solves again by a rule of higher order. */
export async function solveThroughResonance(compute: Compute, setting: Setting, request: Request): Promise<Adapted> {
  const { target } = request;
  const first = await solveOnPanels(compute, setting, request);
  const hidden = hiddenError(first.densities[1], target);
  if (!(hidden > HIDDEN_SHARE * target && target > FINEST_RULE)) return { ...first, error: first.error + hidden };
  const finer = Math.max(FINEST_RULE, (0.3 * HIDDEN_SHARE * target ** 2) / hidden);
  const scale = (at: number, driving: number): number => (request.scale(at, driving) * target) / finer;
  const second = await solveOnPanels(compute, setting, { ...request, target: finer, scale });
  const error = (second.error * target) / finer + hiddenError(second.densities[1], finer);
  return { ...second, error, solves: first.solves + second.solves };
}
