// Judges each pivot as engine/backend.ts describes. One invocation per pivot (x) and matrix (z).

struct Parameters {
  size: u32,
  count: u32,
  // In roundoffs.
  threshold: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> matrices: array<vec2f>;
// After the pivots comes each matrix's status plus one, so that zero shows a kernel that did not run.
@group(0) @binding(2) var<storage, read_write> outcome: array<atomic<u32>>;

// By its bits, since comparisons with NaN differ between drivers.
fn isOrdinary(value: vec2f) -> bool {
  return all((bitcast<vec2u>(value) & vec2u(0x7f800000u)) != vec2u(0x7f800000u));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = parameters.size;
  let k = id.x;
  if (k >= size) { return; }
  let corner = id.z * size * size;
  let pivot = matrices[corner + k * size + k];
  var ordinary = isOrdinary(pivot);
  var cancelled = 0.0;
  for (var j = 0u; j < k; j++) {
    let lower = matrices[corner + k * size + j];
    let upper = matrices[corner + j * size + k];
    ordinary = ordinary && isOrdinary(lower) && isOrdinary(upper);
    cancelled += magnitude(lower) * magnitude(upper);
  }
  let vanished = magnitude(pivot) <= max(1e-37, f32(parameters.threshold) * 0x1p-24f * cancelled);
  atomicMax(&outcome[parameters.count * size + id.z], select(3u, select(1u, 2u, vanished), ordinary));
}
