/** The acceptance cases, and how a result is judged against one. */
import conformal from "../data/cases/conformal.json";
import diffusion from "../data/cases/diffusion.json";
import eigenmodes from "../data/cases/eigenmodes.json";
import geometry from "../data/cases/geometry.json";
import space from "../data/cases/three-d.json";
import transforms from "../data/cases/transforms.json";
import waves from "../data/cases/waves.json";

export const CASES = { conformal, diffusion, eigenmodes, geometry, space, transforms, waves };

/** The true error may exceed the estimate by this factor, and errors this far below the tolerance are not judged. */
const ESTIMATE_SLACK = 10;
const NEGLIGIBLE = 0.05;

/** The numbers of a JSON output in order, with one for each null or "*" that stands for more. */
function alignedWith(expected, computed) {
  if (!Array.isArray(expected)) return [expected === "*" || !Array.isArray(computed) ? computed : Infinity];
  if (computed?.length !== expected.length) return [];
  return expected.flatMap((own, at) => alignedWith(own, computed[at]));
}

/** The largest error of any checked output, in the units of the tolerance. Takes library and JSON results. */
export function caseError(result, checks, tolerance = 1) {
  let worst = 0;
  for (const { output, value, within, scale = within / tolerance } of checks) {
    const expected = [value].flat(Infinity);
    const computed = result[output].data ? [...result[output].data] : alignedWith(value, result[output]);
    if (computed.length !== expected.length) return Infinity;
    expected.forEach((wanted, at) => {
      if (wanted === "*") return;
      const isOutside = computed[at] === null || Number.isNaN(computed[at]);
      const own = Array.isArray(scale) ? scale[Math.floor((at * scale.length) / expected.length)] : scale;
      if (wanted === null || isOutside) worst = (wanted === null) === isOutside ? worst : Infinity;
      else worst = Math.max(worst, Math.abs(computed[at] - wanted) / own);
    });
  }
  return worst;
}

/** What is wrong with a result; empty if nothing is. */
export function caseFaults(result, checks, { backend, tolerance }) {
  const error = caseError(result, checks, tolerance);
  const isPromised = checks.some(({ scale }) => scale !== undefined);
  return [
    result.backend.name !== backend && `ran on ${result.backend.name}`,
    !(error <= tolerance) && `error ${error}`,
    isPromised && !(result.errorEstimate <= tolerance) && `estimate ${result.errorEstimate}`,
    isPromised &&
      error > NEGLIGIBLE * tolerance &&
      error > ESTIMATE_SLACK * result.errorEstimate &&
      `error ${error} above its estimate`,
    // A case with a fixed bound promises no tolerance, and may admit that it misses it.
    ...result.warnings
      .filter(({ code }) => isPromised || code !== "unresolved" || result.errorEstimate <= tolerance)
      .map(({ message }) => message),
  ].filter(Boolean);
}
