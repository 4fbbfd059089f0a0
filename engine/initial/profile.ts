/** An initial density, and what it becomes in free space. All is in the region's coordinates, with diffusivity 1. */
import type { DiffusionModel } from "../diffusion/types.ts";
import { invalidInput } from "../errors.ts";
import type { Domain } from "../geometry/cells.ts";
import { nearestOn } from "../geometry/chords.ts";
import { describePlace } from "../geometry/region.ts";
import type { Complex } from "../numerics/complex.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import { heatKernels, type Kernels, massKernel, potentialKernels } from "./kernels.ts";
import { createIntegrator, type Integrand } from "./polar.ts";
import { createSupport, type Support } from "./support.ts";
import { type Density, surveyDensity } from "./survey.ts";
import { createViewer } from "./view.ts";

export interface Profile {
  /** ∫ u0. */
  readonly mass: number;
  /** ∫ |u0|, roughly. */
  readonly absoluteMass: number;
  /** max |u0|, roughly. */
  readonly peak: number;
  /** The least distance from the support to the domain's boundary: 0 if it touches, Infinity with no boundary. */
  readonly clearance: number;
  /** A lower bound on the distance from a point to the support. */
  distanceFrom(x: number, y: number): number;
  /** Complex [kappa]: ∫ K0(κ|x − y|)/2π u0(y) dy, for |arg κ| up to 75°. */
  potentials(kappas: readonly Complex[]): (x: number, y: number) => Float64Array;
  /** Real [time]: ∫ exp(−|x − y|²/4t)/4πt u0(y) dy, and u0(x) itself (0 outside the support) at t = 0. */
  heat(times: Float64Array): (x: number, y: number) => Float64Array;
  /** The measured quadrature error so far, as a fraction of the natural size of the heat field, min(peak, absoluteMass/4πt). */
  readonly error: number;
}

type Initial = NonNullable<DiffusionModel["initial"]>;

/** The first few targets, and then one in so many, are integrated again by a rule that is this much finer. */
const FIRST_CHECKS = 4;
const CHECK_INTERVAL = 37;
const FINER = 30;
const ROUGH_TARGET = 1e-2;
/** In the support's radii: from further away it is below the rounding of the distance. */
const FARTHEST = 2 ** 52;

/** A formula may fail on a border, or a rounding error beyond it, as √(1 − r²) does. There it counts as 0. */
function densityOf(domain: Domain, initial: Initial, { borders }: Support): Density {
  const [[originX, originY], unit] = [domain.origin, domain.unit];
  return (x, y) => {
    try {
      const value = initial.value(originX + unit * x, originY + unit * y) * unit * unit;
      if (Number.isFinite(value)) return value;
      throw invalidInput("initial.value", `it is not finite at ${describePlace(domain, x, y)}.`);
    } catch (failure) {
      if (borders.some(({ ring }) => nearestOn(ring.chords, x, y).distance <= ring.contact)) return 0;
      throw failure;
    }
  };
}

export function createProfile(domain: Domain, initial: Initial, target: number): Profile {
  const support = createSupport(domain, initial.within, target);
  const density = densityOf(domain, initial, support);
  const surveyed: Integrand = {
    ...surveyDensity(support, density),
    density,
    farthest: FARTHEST * support.radius,
    view: createViewer(support),
  };
  const absolute = { ...surveyed, density: (x: number, y: number): number => Math.abs(density(x, y)) };
  const absoluteMass =
    surveyed.peak > 0 ? createIntegrator(absolute, massKernel(surveyed), ROUGH_TARGET)(...support.center).values[0] : 0;
  const integrand = { ...surveyed, absoluteMass };
  let error = 0;

  function measured(kernels: Kernels, aim: number): (x: number, y: number) => Float64Array {
    const { columns, reach } = kernels;
    if (absoluteMass === 0 || columns.length === 0) return () => new Float64Array(columns.length);
    const [usual, finer] = [aim, aim / FINER].map((own) => createIntegrator(integrand, kernels, own));
    let count = 0;
    return (x, y) => {
      if (Math.hypot(x - support.center[0], y - support.center[1]) > reach + 1.1 * support.radius)
        return new Float64Array(columns.length);
      const { values, unresolved } = usual(x, y);
      error = Math.max(error, unresolved);
      if (count < FIRST_CHECKS || count % CHECK_INTERVAL === 0) {
        const better = finer(x, y).values;
        error = columns.reduce(
          (worst, { size }, at) => Math.max(worst, Math.abs(values[at] - better[at]) / size),
          error,
        );
      }
      count++;
      return values;
    };
  }

  // Rays from another point cut the density differently, which shows up a feature that one set of them missed.
  const massFrom = measured(massKernel(integrand), target);
  const [[mass], [again]] = [
    massFrom(...support.center),
    massFrom(support.center[0] + 0.31 * support.radius, support.center[1] - 0.17 * support.radius),
  ];
  if (absoluteMass > 0) error = Math.max(error, Math.abs(mass - again) / absoluteMass);
  // A density that cannot be resolved would spend the whole refinement budget on every target, and gain nothing.
  const attainable = error > 10 * target ? Math.max(target, Math.min(error, LOOSEST_AIM)) : target;

  function heat(times: Float64Array): (x: number, y: number) => Float64Array {
    const positive = [...times].filter((t) => t > 0);
    const integrate = measured(heatKernels(positive, integrand, target), attainable);
    return (x, y) => {
      const values = integrate(x, y);
      let next = 0;
      return times.map((t) => (t > 0 ? values[next++] : support.contains(x, y) ? density(x, y) : 0));
    };
  }
  return {
    mass,
    absoluteMass,
    peak: integrand.peak,
    clearance: support.clearance,
    distanceFrom: support.distanceFrom,
    potentials: (kappas) => measured(potentialKernels(kappas, integrand, target), attainable),
    heat,
    get error(): number {
      return error;
    },
  };
}
