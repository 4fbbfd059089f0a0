// K₀, K₁, I₀ and I₁ for Re z ≥ 0: the float32 twin of engine/special/modified-bessel.ts. Pairs are (order 0, order 1).

// Lower than in float64, since the series for K cancels: by 6 at this size, and by 20 at 2.
const SERIES_LIMIT = 1.5;
const ASYMPTOTIC_LIMIT = 10.0;

// K₀(z) and z K₁(z).
fn singularSeries(z: vec2f) -> vec4f {
  let quarter = 0.25 * times(z, z);
  var shift = vec2f(logarithm(modulus(z)) - 0.115931515658412, rightArgument(z));
  var term = vec2f(1.0, 0.0);
  var sums = vec4f();
  for (var k = 1.0; k < 8.5; k += 1.0) {
    let inverse = 1.0 / k;
    sums += timesBoth(vec4f(-shift, inverse * (shift - vec2f(0.5 * inverse, 0.0))), term);
    term = times(term, quarter) * (inverse * inverse);
    shift.x -= inverse;
  }
  return vec4f(sums.xy, vec2f(1.0, 0.0) + 2.0 * times(quarter, sums.zw));
}

fn regularSeries(z: vec2f) -> vec4f {
  let quarter = 0.25 * times(z, z);
  var sums = vec4f(1.0, 0.0, 1.0, 0.0);
  for (var k = 7.0; k > 0.5; k -= 1.0) {
    sums = vec4f(1.0, 0.0, 1.0, 0.0) + timesBoth(sums, quarter) / (k * vec4f(k, k, k + 1.0, k + 1.0));
  }
  return vec4f(sums.xy, 0.5 * times(z, sums.zw));
}

// e^z K by the trapezoid rule with step 0.45 on the integrals against e^(−u²).
fn scaledByTrapezoid(z: vec2f) -> vec4f {
  let inverse = 0.5 * reciprocal(z);
  var weights = array<f32, 11>(
    0.45, 0.735017834338, 0.400372259601, 0.145459073219, 0.0352475055891, 0.00569674388474,
    6.14095247481e-4, 4.41525217106e-5, 2.11731768001e-6, 6.77216093188e-8, 1.44470524967e-9,
  );
  var sums = vec4f();
  for (var j = 10; j >= 0; j--) {
    let square = 0.2025 * f32(j * j);
    let shifted = vec2f(1.0, 0.0) + square * inverse;
    let root = rightRoot(shifted);
    sums += weights[j] * vec4f(conjugate(root) / dot(root, root), 2.0 * square * root);
  }
  return timesBoth(sums, rightRoot(inverse));
}

fn hankelSums(z: vec2f) -> vec4f {
  let inverse = reciprocal(z);
  var sums = vec4f(1.0, 0.0, 1.0, 0.0);
  for (var k = 10.0; k > 0.5; k -= 1.0) {
    let odd = 2.0 * k - 1.0;
    sums = vec4f(1.0, 0.0, 1.0, 0.0) + timesBoth(sums, inverse) * (vec4f(0.0, 0.0, 4.0, 4.0) - odd * odd) / (8.0 * k);
  }
  return sums;
}

// e^z K₀ and e^z K₁.
fn scaledBesselK(z: vec2f) -> vec4f {
  let size = modulus(z);
  if (size <= SERIES_LIMIT) {
    let series = singularSeries(z);
    return timesBoth(vec4f(series.xy, times(series.zw, reciprocal(z))), exponential(z));
  }
  if (size < ASYMPTOTIC_LIMIT) { return scaledByTrapezoid(z); }
  return timesBoth(hankelSums(z), rightRoot(0.5 * PI * reciprocal(z)));
}

// e^(−z) I₀ and e^(−z) I₁.
fn scaledBesselI(z: vec2f) -> vec4f {
  let size = modulus(z);
  if (size <= SERIES_LIMIT) { return timesBoth(regularSeries(z), exponential(-z)); }
  if (size < ASYMPTOTIC_LIMIT) {
    // Miller's recurrence gives I₀ : I₁, and the Wronskian I₀K₁ + I₁K₀ = 1/z their size.
    let twiceInverse = 2.0 * reciprocal(z);
    var pair = vec4f(1e-10, 0.0, 0.0, 0.0);
    for (var k = ceil(size) + 12.0; k > 0.5; k -= 1.0) { pair = vec4f(pair.zw + k * times(twiceInverse, pair.xy), pair.xy); }
    let singular = scaledByTrapezoid(z);
    return timesBoth(pair, reciprocal(times(z, times(pair.xy, singular.zw) + times(pair.zw, singular.xy))));
  }
  let recessive = timesBoth(hankelSums(z), times(exponential(-2.0 * z), vec2f(0.0, sign(z.y))));
  return timesBoth(hankelSums(-z) + vec4f(recessive.xy, -recessive.zw), rightRoot(reciprocal(z) / (2.0 * PI)));
}
