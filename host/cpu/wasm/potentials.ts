/** Layer potentials, and in the plane their gradients too. */
import { addProduct, laneNumbers, lanes, splat, subtractProduct, sumLanes, write } from "./lanes";
import {
  addImaginaryPart,
  addRealPart,
  difference,
  GROUP_BYTES,
  imaginaryPart,
  locate,
  lookUp,
  RADIAL,
  RUN,
  RUN_GROUPS,
  realPart,
  selectTarget,
  VECTOR,
  WEIGHT,
} from "./pairs";

/** Records the factors on A and C of a potential. They are zero for the lanes outside [from, to). */
function measurePotential<T>(sources: usize, groups: usize, from: f64, to: f64, isPlanar: bool): void {
  let numbers = laneNumbers<T>();
  for (let record = RUN; record < RUN + 128 * groups; record += 128, sources += GROUP_BYTES) {
    const x = difference<T>(sources, 0);
    const y = difference<T>(sources, 1);
    let square = addProduct<T>(v128.mul<T>(x, x), y, y);
    let along = addProduct<T>(v128.mul<T>(x, v128.load(sources + VECTOR)), y, v128.load(sources + VECTOR, 16));
    if (!isPlanar) {
      const z = difference<T>(sources, 2);
      square = addProduct<T>(square, z, z);
      along = addProduct<T>(along, z, v128.load(sources + VECTOR, 32));
    }
    locate<T>(square, record);
    const inside = v128.and(v128.ge<T>(numbers, splat<T>(from)), v128.lt<T>(numbers, splat<T>(to)));
    const used = v128.and(inside, v128.gt<T>(square, splat<T>(0)));
    v128.store(record, v128.and(used, v128.load(sources + WEIGHT)), 32);
    v128.store(record, v128.and(used, v128.div<T>(along, square)), 48);
    numbers = v128.add<T>(numbers, splat<T>(f64(lanes<T>())));
  }
}

/** Adds a run's potential to the float64 pair at `out`. A group's strengths are Re μ, Im μ, Re δ and Im δ. */
function addPotential<T>(groups: usize, strengths: usize, out: usize): void {
  let re = splat<T>(0);
  let im = re;
  for (let record = RUN, radial = RADIAL; record < RUN + 128 * groups; record += 128, radial += 64, strengths += 64) {
    const monopoleRe = v128.mul<T>(v128.load(record, 32), v128.load(strengths));
    const monopoleIm = v128.mul<T>(v128.load(record, 32), v128.load(strengths, 16));
    const dipoleRe = v128.mul<T>(v128.load(record, 48), v128.load(strengths, 32));
    const dipoleIm = v128.mul<T>(v128.load(record, 48), v128.load(strengths, 48));
    re = addRealPart<T>(addRealPart<T>(re, radial, monopoleRe, monopoleIm), radial + 32, dipoleRe, dipoleIm);
    im = addImaginaryPart<T>(addImaginaryPart<T>(im, radial, monopoleRe, monopoleIm), radial + 32, dipoleRe, dipoleIm);
  }
  addTo<T>(out, re);
  addTo<T>(out + 8, im);
}

/** Writes each target's potential, the sum over its spans of sources, as a float64 pair. */
export function sumPotentials<T>(
  targets: usize,
  count: usize,
  spanStarts: usize,
  spans: usize,
  sources: usize,
  strengths: usize,
  isPlanar: bool,
  out: usize,
): void {
  for (let target: usize = 0; target < count; target++, out += 16) {
    selectTarget<T>(targets, target);
    v128.store(out, splat<T>(0));
    for (let span = load<u32>(spanStarts + 4 * target); span < load<u32>(spanStarts + 4 * target + 4); span++) {
      const from = usize(load<u32>(spans + 8 * span));
      const to = from + usize(load<u32>(spans + 8 * span + 4));
      const groups = (to + lanes<T>() - 1) / lanes<T>();
      for (let first = from / lanes<T>(); first < groups; first += RUN_GROUPS) {
        const run = min(RUN_GROUPS, groups - first);
        const start = f64(first * lanes<T>());
        measurePotential<T>(sources + first * GROUP_BYTES, run, f64(from) - start, f64(to) - start, isPlanar);
        lookUp<T>(run);
        addPotential<T>(run, strengths + 64 * first, out);
      }
    }
  }
}

/** Records x, y, 1/r² and a mask. The last two are zero where the points coincide. */
function measureOffsets<T>(sources: usize, groups: usize): void {
  for (let record = RUN; record < RUN + 128 * groups; record += 128, sources += GROUP_BYTES) {
    const x = difference<T>(sources, 0);
    const y = difference<T>(sources, 1);
    const square = addProduct<T>(v128.mul<T>(x, x), y, y);
    locate<T>(square, record);
    const apart = v128.gt<T>(square, splat<T>(0));
    v128.store(record, x, 32);
    v128.store(record, y, 48);
    v128.store(record, v128.and(apart, v128.div<T>(splat<T>(1), square)), 64);
    v128.store(record, apart, 80);
  }
}

// @inline
function addTo<T>(out: usize, sum: v128): void {
  write<f64>(out, load<f64>(out) + sumLanes<T>(sum));
}

/** With p = d·r/r², φ = A μ + C p. Records p and C/r² for the gradient, in place of the mask. */
function addValue<T>(groups: usize, strengths: usize, out: usize): void {
  let re = splat<T>(0);
  let im = re;
  for (let record = RUN, radial = RADIAL; record < RUN + 128 * groups; record += 128, radial += 64, strengths += 96) {
    const inverse = v128.load(record, 64);
    const x = v128.mul<T>(v128.load(record, 32), inverse);
    const y = v128.mul<T>(v128.load(record, 48), inverse);
    const alongRe = addProduct<T>(v128.mul<T>(x, v128.load(strengths, 32)), y, v128.load(strengths, 64));
    const alongIm = addProduct<T>(v128.mul<T>(x, v128.load(strengths, 48)), y, v128.load(strengths, 80));
    const monopoleRe = v128.and(v128.load(record, 80), v128.load(strengths));
    const monopoleIm = v128.and(v128.load(record, 80), v128.load(strengths, 16));
    re = addRealPart<T>(addRealPart<T>(re, radial, monopoleRe, monopoleIm), radial + 32, alongRe, alongIm);
    im = addImaginaryPart<T>(addImaginaryPart<T>(im, radial, monopoleRe, monopoleIm), radial + 32, alongRe, alongIm);
    v128.store(record, alongRe, 80);
    v128.store(record, alongIm, 96);
    v128.store(radial, v128.mul<T>(v128.load(radial, 32), inverse), 32);
    v128.store(radial, v128.mul<T>(v128.load(radial, 48), inverse), 48);
  }
  addTo<T>(out, re);
  addTo<T>(out + 8, im);
}

/** ∇φ = (C/r²) d − r (κ² A p + (C/r²)(μ + 2p)). */
function addGradient<T>(groups: usize, strengths: usize, squareRe: f64, squareIm: f64, out: usize): void {
  let xRe = splat<T>(0);
  let xIm = xRe;
  let yRe = xRe;
  let yIm = xRe;
  for (let record = RUN, radial = RADIAL; record < RUN + 128 * groups; record += 128, radial += 64, strengths += 96) {
    const alongRe = v128.load(record, 80);
    const alongIm = v128.load(record, 96);
    const bentRe = subtractProduct<T>(v128.mul<T>(splat<T>(squareRe), alongRe), splat<T>(squareIm), alongIm);
    const bentIm = addProduct<T>(v128.mul<T>(splat<T>(squareRe), alongIm), splat<T>(squareIm), alongRe);
    const bothRe = v128.add<T>(v128.load(strengths), v128.add<T>(alongRe, alongRe));
    const bothIm = v128.add<T>(v128.load(strengths, 16), v128.add<T>(alongIm, alongIm));
    const re = addRealPart<T>(realPart<T>(radial, bentRe, bentIm), radial + 32, bothRe, bothIm);
    const im = addImaginaryPart<T>(imaginaryPart<T>(radial, bentRe, bentIm), radial + 32, bothRe, bothIm);
    const x = v128.load(record, 32);
    const y = v128.load(record, 48);
    xRe = v128.add<T>(
      xRe,
      subtractProduct<T>(realPart<T>(radial + 32, v128.load(strengths, 32), v128.load(strengths, 48)), x, re),
    );
    xIm = v128.add<T>(
      xIm,
      subtractProduct<T>(imaginaryPart<T>(radial + 32, v128.load(strengths, 32), v128.load(strengths, 48)), x, im),
    );
    yRe = v128.add<T>(
      yRe,
      subtractProduct<T>(realPart<T>(radial + 32, v128.load(strengths, 64), v128.load(strengths, 80)), y, re),
    );
    yIm = v128.add<T>(
      yIm,
      subtractProduct<T>(imaginaryPart<T>(radial + 32, v128.load(strengths, 64), v128.load(strengths, 80)), y, im),
    );
  }
  addTo<T>(out, xRe);
  addTo<T>(out + 8, xIm);
  addTo<T>(out + 16, yRe);
  addTo<T>(out + 24, yIm);
}

/**
 * Writes φ, ∂φ/∂x and ∂φ/∂y at each target, as float64 pairs. A group's strengths are the real and imaginary parts of
 * the monopole μ and of both components of the dipole d.
 */
export function sumGradients<T>(
  targets: usize,
  count: usize,
  sources: usize,
  groups: usize,
  strengths: usize,
  squareRe: f64,
  squareIm: f64,
  out: usize,
): void {
  memory.fill(out, 0, 48 * count);
  for (let target: usize = 0; target < count; target++, out += 48) {
    selectTarget<T>(targets, target);
    for (let first: usize = 0; first < groups; first += RUN_GROUPS) {
      const run = min(RUN_GROUPS, groups - first);
      measureOffsets<T>(sources + first * GROUP_BYTES, run);
      lookUp<T>(run);
      addValue<T>(run, strengths + 96 * first, out);
      addGradient<T>(run, strengths + 96 * first, squareRe, squareIm, out + 16);
    }
  }
}
