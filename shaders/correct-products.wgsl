// Adds the sparse correction's product with the vectors. One invocation per row (x), vector (y) and matrix (z).

struct Parameters {
  height: u32,
  breadth: u32,
  width: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> rowStarts: array<u32>;
@group(0) @binding(2) var<storage, read> columns: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<vec2f>;
@group(0) @binding(4) var<storage, read> vectors: array<vec2f>;
@group(0) @binding(5) var<storage, read_write> products: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= parameters.height) { return; }
  var sum = vec2f();
  for (var at = rowStarts[id.x]; at < rowStarts[id.x + 1u]; at++) {
    let factor = vectors[(id.z * parameters.breadth + columns[at]) * parameters.width + id.y];
    sum += times(values[id.z * rowStarts[parameters.height] + at], factor);
  }
  products[(id.z * parameters.height + id.x) * parameters.width + id.y] += sum;
}
