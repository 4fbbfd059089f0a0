// Fills the radial tables of a batch. One invocation per cell (x) and frequency (z).

struct Parameters {
  count: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> frequencies: array<Frequency>;
@group(0) @binding(2) var<storage, read_write> table: array<vec4f>;

// A(r) and C(r) = −r A′(r), as in engine/operator/green.ts.
fn green(dimension: u32, kappa: vec2f, r: f32) -> vec4f {
  let z = kappa * r;
  if (dimension == 3u) { return timesBoth(vec4f(1.0, 0.0, 1.0 + z.x, z.y), exponential(-z) / r); }
  if (magnitude(kappa) == 0.0) { return vec4f(-logarithm(r), 0.0, 1.0, 0.0); }
  if (modulus(z) <= SERIES_LIMIT) { return singularSeries(z); }
  let pair = timesBoth(scaledBesselK(z), exponential(-z));
  return vec4f(pair.xy, times(z, pair.zw));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.z >= parameters.count) { return; }
  let frequency = frequencies[id.z];
  // The last cell stays zero.
  if (id.x + 1u >= frequency.cells) { return; }
  let octave = min(3, frequency.firstOctave + i32(id.x >> 3u));
  let widths = f32(i32(id.x) - 8 * (octave - frequency.firstOctave)) + 8.5;
  let centre = widths * powerOfTwo(octave - 3) / frequency.scale;
  let ratio = 1.0 / widths;
  let square = times(frequency.kappa * centre, frequency.kappa * centre);

  // Taylor coefficients, from r A′ = −C and r C′ = −κ²r² A − (dimension − 2) C.
  var series: array<vec4f, 7>;
  series[0] = green(frequency.dimension, frequency.kappa, centre);
  var previous = vec2f();
  var earlier = vec2f();
  for (var k = 0u; k < 6u; k++) {
    let term = series[k];
    let forcing = times(square, term.xy + ratio * (2.0 * previous + ratio * earlier));
    let next = vec4f(term.zw + f32(k) * term.xy, forcing + f32(frequency.dimension - 2u + k) * term.zw);
    series[k + 1u] = next * (-ratio / f32(k + 1u));
    earlier = previous;
    previous = term.xy;
  }

  // The fifth and sixth powers are folded into the others by the Chebyshev polynomials of [−1/2, 1/2].
  let at = 5u * (frequency.firstCell + id.x);
  table[at] = series[0] + series[6] * (1.0 / 2048.0);
  table[at + 1u] = series[1] - series[5] * (5.0 / 256.0);
  table[at + 2u] = series[2] - series[6] * (9.0 / 256.0);
  table[at + 3u] = series[3] + series[5] * (5.0 / 16.0);
  table[at + 4u] = series[4] + series[6] * (3.0 / 8.0);
}
