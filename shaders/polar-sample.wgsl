// A polar strip's weighted kernel values, as [point][matrix][row]. One invocation per row (x), point (y) and matrix (z).

struct Parameters {
  rows: u32,
  points: u32,
  // Complex numbers from one point to the next.
  stride: u32,
  isSlope: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(3) var<storage, read> distances: array<f32>;
@group(0) @binding(4) var<storage, read> weights: array<f32>;
@group(0) @binding(5) var<storage, read_write> samples: array<vec2f>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= parameters.rows || id.y >= parameters.points) { return; }
  let at = id.y * parameters.rows + id.x;
  let pair = radial(frequencies[id.z], distances[at]);
  let value = select(pair.xy, pair.zw, parameters.isSlope != 0u);
  samples[id.y * parameters.stride + id.z * parameters.rows + id.x] = weights[at] * value;
}
