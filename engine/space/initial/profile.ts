/**
 * An initial density in space, in the region's units. Clear of the boundaries, its volume potential is an incident
 * field. Where it reaches them, a particular solution of (κ² − Δ)P = u0 lifts it out of the equation.
 */
import type { Compute } from "../../backend.ts";
import { strayBound } from "../../diffusion/solution.ts";
import { BromwichError, invalidInput } from "../../errors.ts";
import { countUpTo, largest, sum } from "../../numerics/arrays.ts";
import { type Complex, complex, modulus } from "../../numerics/complex.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import { type Domain, type Location, locate } from "../geometry/domain.ts";
import { toUser } from "../geometry/frame.ts";
import type { Shell } from "../geometry/shell.ts";
import type { Drive, PointSource } from "../green/drive.ts";
import type { SpaceDiffusionModel } from "../model.ts";
import { along, between, stretch } from "../vectors.ts";
import { releaseInBall } from "./ball.ts";
import { nearestIn, releaseInBox } from "./box.ts";
import { contentsOf } from "./contents.ts";
import { type Density, heatReach, potentialsOf, type Release, type Sizes } from "./release.ts";
import { placeSupport, pointsOn, type Support } from "./support.ts";
import type { Block } from "./tensor.ts";
import { fitWaves, type Waves } from "./waves.ts";

type Initial = NonNullable<SpaceDiffusionModel["initial"]>;

export interface Profile extends Sizes {
  readonly cell: number;
  /** From the boundaries. */
  readonly clearance: number;
  /** Measured, over the field's scale. */
  readonly error: number;
  drive(kappas: readonly Complex[]): Pick<Drive, "incident" | "lift">;
  /** What the transforms leave out at a place, at ascending times: the density at t = 0, and later any incident field. */
  free(place: Pick<Location, "cell" | "position">, times: Float64Array): Float64Array;
}

/** All but the density itself. */
type Evolution = Omit<Profile, "cell" | "free"> & Partial<Pick<Release, "heat">>;

/** The parts of a problem that every way needs. */
interface Stage {
  readonly compute: Compute;
  readonly domain: Domain;
  readonly support: Support;
  readonly density: Density;
  readonly target: number;
}

/** A ball has another way, which costs less than a longer series. */
const MOST_HARMONICS = { radial: 9, other: 21 };

function densityOf(domain: Domain, { value, constant }: Initial): Density {
  const { origin, unit } = domain;
  if (constant !== undefined) return () => constant * unit ** 3;
  return (x, y, z) => {
    const own = unit ** 3 * value({ x: origin[0] + unit * x, y: origin[1] + unit * y, z: origin[2] + unit * z });
    if (Number.isFinite(own)) return own;
    throw invalidInput("initial.value", `it is not finite at ${describePlace(toUser(domain, [x, y, z]))}.`);
  };
}

/** The point source that lights the nearest boundary about as the release does. */
function likenessOf(
  { domain, support }: Stage,
  { absoluteMass, peak }: Sizes,
  kappas: readonly Complex[],
): PointSource {
  const { ball, block, nearest } = support;
  const lead = block ? Math.min(...between(block.min, block.max)) / 2 : (ball?.radius ?? 0);
  const core = block && { min: along(block.min, [1, 1, 1], lead), max: along(block.max, [1, 1, 1], -lead) };
  const position = core && nearest ? nearestIn(core, nearest.position) : (ball?.center ?? [0, 0, 0]);
  const strengths = kappas
    .map(modulus)
    .map((rate) => complex(Math.min(absoluteMass, (4 * Math.PI * peak * (lead + 1 / rate)) / rate ** 2)));
  return { ...locate(domain, position, true), strengths, lead };
}

async function releaseClear(stage: Stage): Promise<Evolution> {
  const { compute, support, density, target } = stage;
  const { ball, block, cell, nearest } = support;
  const release = ball
    ? await releaseInBall(compute, ball, density, 0, target)
    : await releaseInBox(compute, block as Block, density, nearest?.position, target);
  return {
    ...release,
    error: release.error + strayBound([{ distance: heatReach(target), strength: 1 }], 1),
    clearance: nearest?.distance ?? Infinity,
    drive(kappas) {
      const potentials = potentialsOf(release, kappas, target);
      return {
        incident: {
          cell,
          at: (position) => potentials(position)[0],
          likeness: likenessOf(stage, release, kappas),
          around: (center, visit) => release.around(center, { finest: 1, reach: Infinity }, visit),
        },
      };
    },
  };
}

function boundingBlock(shell: Shell): Block {
  const points = pointsOn(shell);
  // A curved face bulges between its samples.
  const margin = shell.patches.some(({ face }) => face.terms[0] > 2) ? 0.005 * shell.radius : 0;
  const [min, max] = [Math.min, Math.max].map((pick, end) =>
    along(
      points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]),
      [1, 1, 1],
      (2 * end - 1) * margin,
    ),
  );
  return { min, max };
}

/** A formula need not hold both in a ball and in the box round the wall. */
function unlessUndefined(failure: unknown): undefined {
  if (failure instanceof BromwichError && failure.code === "invalid-input") return undefined;
  throw failure;
}

async function liftOut({ compute, domain, support, density, target }: Stage): Promise<Evolution> {
  const { ball, cell, holds } = support;
  const block = holds[cell - 1] ? boundingBlock(domain.shells[cell - 1]) : undefined;
  const release =
    ball &&
    (await releaseInBall(compute, ball, density, 10 * domain.contact, target).catch(
      block ? unlessUndefined : undefined,
    ));
  const apex = ball?.center ?? stretch(along((block as Block).min, (block as Block).max), 0.5);
  const parts =
    release && !block ? [{ ...release, change: 0, sign: 1 }] : ([] as (Sizes & { change: number; sign: number })[]);
  for (const { shell, sign } of domain.sides[cell].filter((side) => holds[side.shell]))
    parts.push({ ...(await contentsOf(compute, domain.shells[shell], apex, density, target)), sign });
  const [mass, absoluteMass] = (["mass", "absoluteMass"] as const).map((name) =>
    sum(parts.map((own) => own.sign * own[name])),
  );
  const peak = largest(parts.map((own) => own.peak));
  const waves =
    block &&
    (await fitWaves(
      compute,
      block,
      density,
      peak,
      target,
      release && release.error <= target ? MOST_HARMONICS[release.isRadial ? "radial" : "other"] : Infinity,
    ).catch(release && unlessUndefined));
  const misfit = waves ? waves.misfit / peak || 0 : Infinity;
  const chosen = release && misfit > target && release.error < misfit ? release : undefined;
  return {
    mass,
    absoluteMass,
    peak,
    clearance: 0,
    error: (chosen?.error ?? misfit) + (sum(parts.map(({ change }) => change)) / absoluteMass || 0),
    drive: (kappas) => ({
      lift: { cell, at: chosen ? potentialsOf(chosen, kappas, target) : (waves as Waves).potentials(kappas) },
    }),
  };
}

/** `target` is the error to aim for. */
export async function createProfile(
  compute: Compute,
  domain: Domain,
  { boundaries }: SpaceDiffusionModel,
  initial: Initial,
  target: number,
): Promise<Profile> {
  const support = await placeSupport(compute, domain, boundaries, initial.within);
  const { cell, holds, distanceFrom } = support;
  const density = densityOf(domain, initial);
  const isClear = !domain.sides[cell].some(({ shell }) => holds[shell]);
  const { heat, ...evolution } = await (isClear ? releaseClear : liftOut)({
    compute,
    domain,
    support,
    density,
    target,
  });
  function startAt(position: SpacePoint): number {
    const distance = holds[cell - 1] ? -Infinity : distanceFrom(position);
    try {
      return distance <= domain.contact ? density(...position) : 0;
    } catch (failure) {
      // A formula may fail a rounding error beyond its border, as √(1 − r²) does.
      if (Math.abs(distanceFrom(position)) <= 10 * domain.contact) return 0;
      throw failure;
    }
  }
  return {
    ...evolution,
    cell,
    free(place, times) {
      const [values, started] = [new Float64Array(times.length), countUpTo(times, 0)];
      if (place.cell !== cell) return values;
      if (started > 0) values.fill(startAt(place.position), 0, started);
      if (heat && started < times.length) values.set(heat(place.position, times.subarray(started)), started);
      return values;
    },
  };
}
