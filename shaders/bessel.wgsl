// J, Y, I, K and H over the whole plane: the float32 twin of engine/special/bessel.ts. One invocation per point.

struct Parameters {
  first: u32,
  last: u32,
  // J, Y, I, K, H
  kind: u32,
  order: u32,
  scaled: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> points: array<vec2f>;
// (re, im, power of two, 1), the last as a mark of completion.
@group(0) @binding(2) var<storage, read_write> values: array<vec4f>;

// Every kind is a sum of I_n and K_n at one point w of the right half-plane. These are e^(−w) I_n(w) and e^w K_n(w).
struct Basis {
  w: vec2f,
  regular: vec2f,
  singular: vec2f,
  // Whether the argument is −w.
  left: bool,
}

fn basisAt(z: vec2f) -> Basis {
  let w = select(z, -z, z.x < 0.0);
  let regular = scaledBesselI(w);
  let singular = scaledBesselK(w);
  if (parameters.order == 0u) { return Basis(w, regular.xy, singular.xy, z.x < 0.0); }
  return Basis(w, regular.zw, singular.zw, z.x < 0.0);
}

fn scaledI(basis: Basis) -> vec2f {
  return turn(times(basis.regular, unitPhase(basis.w.y)), select(0u, 2u * parameters.order, basis.left));
}

// On the left, K_n(w e^(±iπ)) = (−1)^n K_n(w) ∓ iπ I_n(w); `side` is that sign.
fn scaledK(basis: Basis, side: f32) -> vec2f {
  if (!basis.left) { return basis.singular; }
  let recessive = turn(times(basis.singular, exponential(-2.0 * basis.w)), 2u * parameters.order);
  return recessive + times(basis.regular, vec2f(0.0, -side * PI));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = parameters.first + id.x;
  if (index >= parameters.last) { return; }
  let z = points[index];
  let kind = parameters.kind;
  let order = parameters.order;
  // Y is found in the upper half-plane, and reflected.
  let reflected = kind == 1u && z.y < 0.0;
  let folded = select(z, conjugate(z), reflected);
  let basis = basisAt(select(turn(folded, 3u), z, kind == 2u || kind == 3u));
  let besselJ = turn(scaledI(basis), order);
  let hankel = turn(scaledK(basis, -1.0) * (2.0 / PI), 3u - order);

  var value = besselJ;
  var exponent = vec2f(abs(z.y), 0.0);
  if (kind == 1u) {
    value = turn(times(hankel, exponential(vec2f(-2.0 * folded.y, folded.x))) - besselJ, 3u);
    value = select(value, conjugate(value), reflected);
  } else if (kind == 2u) {
    value = scaledI(basis);
    exponent = vec2f(abs(z.x), 0.0);
  } else if (kind == 3u) {
    value = scaledK(basis, select(1.0, -1.0, z.y < 0.0));
    exponent = -z;
  } else if (kind == 4u) {
    value = hankel;
    exponent = turn(z, 1u);
  }
  if (z.y == 0.0 && kind != 4u && (z.x > 0.0 || kind == 0u || kind == 2u)) { value.y = 0.0; }
  let factor = wideExponential(select(exponent, vec2f(), parameters.scaled != 0u));
  values[index] = vec4f(times(value, factor.value), factor.power, 1.0);
}
