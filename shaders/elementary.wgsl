// Elementary functions to about one unit in the last place. WGSL promises its own only to 2^-11.

// x (high + low) as a whole number and a rest within ±1/2. `high` has 12 bits, so its product with the top 12 bits of
// x is exact. A compiler that reassociates makes this the plain product, which costs only that product's rounding.
fn splitProduct(x: f32, high: f32, low: f32) -> vec2f {
  let top = bitcast<f32>(bitcast<u32>(x) & 0xfffff000u);
  let exact = top * high;
  let whole = round(exact);
  let rest = (exact - whole) + ((x - top) * high + x * low);
  let carry = round(rest);
  return vec2f(whole + carry, rest - carry);
}

// (cos, sin). The angle is reduced in turns, where taking off whole numbers is exact.
fn unitPhase(angle: f32) -> vec2f {
  let turns = splitProduct(angle, 0.1591796875, -2.474440810465e-5).y;
  let quarters = round(4.0 * turns);
  let x = (turns - 0.25 * quarters) * (2.0 * PI);
  let s = x * x;
  let sine = x + x * s * (-1.0 / 6.0 + s * (1.0 / 120.0 + s * (-1.0 / 5040.0 + s * (1.0 / 362880.0))));
  let cosine = 1.0 + s * (-0.5 + s * (1.0 / 24.0 + s * (-1.0 / 720.0 + s * (1.0 / 40320.0 - s * (1.0 / 3628800.0)))));
  return turn(vec2f(cosine, sine), u32(quarters + 4.0));
}

// value × 2^power, for results that may lie outside float32.
struct Wide {
  value: vec2f,
  power: f32,
}

fn wideExponential(z: vec2f) -> Wide {
  let parts = splitProduct(z.x, 1.44287109375, -1.760528610366e-4);
  let x = parts.y * 0.693147180559945;
  let tail = 1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0)));
  return Wide((1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * tail)))) * unitPhase(z.y), parts.x);
}

// For Re z below 87. Underflows cleanly to zero.
fn exponential(z: vec2f) -> vec2f {
  let wide = wideExponential(z);
  if (wide.power < -120.0) { return vec2f(); }
  return wide.value * bitcast<f32>(u32(min(wide.power, 126.0) + 127.0) << 23u);
}

// For normal x > 0. With x = 2^e m and m within √2 of 1, log m = 2 atanh((m − 1)/(m + 1)).
fn logarithm(x: f32) -> f32 {
  let octave = i32((bitcast<u32>(x) + 0x004afb0du) >> 23u) - 127;
  let m = bitcast<f32>(bitcast<i32>(x) - (octave << 23u));
  let ratio = (m - 1.0) / (m + 1.0);
  let s = ratio * ratio;
  let series = 2.0 + s * (2.0 / 3.0 + s * (2.0 / 5.0 + s * (2.0 / 7.0 + s * (2.0 / 9.0))));
  return f32(octave) * 0.693147180559945 + ratio * series;
}

// arg z for Re z ≥ 0 and z ≠ 0, by the arctangent's series within π/8 of 0 or of π/4.
fn rightArgument(z: vec2f) -> f32 {
  let slope = min(z.x, abs(z.y)) / max(z.x, abs(z.y));
  let steep = slope > 0.41421356;
  let x = select(slope, (slope - 1.0) / (slope + 1.0), steep);
  var series = 0.0;
  for (var k = 17.0; k > 2.0; k -= 2.0) { series = x * x * (1.0 / k - series); }
  let folded = select(0.0, 0.25 * PI, steep) + (x - x * series);
  let angle = select(folded, 0.5 * PI - folded, abs(z.y) > z.x);
  return select(angle, -angle, z.y < 0.0);
}
