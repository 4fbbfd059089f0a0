// Complex numbers are vec2f(re, im). A vec4f holds two of them.

const PI = 3.14159265358979;

fn times(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn timesBoth(pair: vec4f, b: vec2f) -> vec4f {
  return vec4f(times(pair.xy, b), times(pair.zw, b));
}

fn conjugate(a: vec2f) -> vec2f {
  return vec2f(a.x, -a.y);
}

// |re| + |im|
fn magnitude(a: vec2f) -> f32 {
  return abs(a.x) + abs(a.y);
}

// Squares leave float32 beyond 1e±19, so these two scale first. The reciprocal of zero is zero.
fn reciprocal(a: vec2f) -> vec2f {
  let size = magnitude(a);
  if (size < 1e-37) { return vec2f(); }
  let unit = a / size;
  return conjugate(unit) / (dot(unit, unit) * size);
}

fn modulus(a: vec2f) -> f32 {
  let size = max(abs(a.x), abs(a.y));
  if (size < 1e-37) { return 0.0; }
  let unit = a / size;
  return size * sqrt(dot(unit, unit));
}

// For Re a ≥ 0 and a ≠ 0.
fn rightRoot(a: vec2f) -> vec2f {
  let re = sqrt(0.5 * (modulus(a) + a.x));
  return vec2f(re, 0.5 * a.y / re);
}

// Multiplies by i to the given power, exactly.
fn turn(a: vec2f, quarters: u32) -> vec2f {
  let odd = select(a, vec2f(-a.y, a.x), (quarters & 1u) != 0u);
  return select(odd, -odd, (quarters & 2u) != 0u);
}
