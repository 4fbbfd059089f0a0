// Adds the sparse correction to the matrices. One invocation per row (x) and matrix (z).

struct Parameters {
  size: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> rowStarts: array<u32>;
@group(0) @binding(2) var<storage, read> columns: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> matrices: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = parameters.size;
  if (id.x >= size) { return; }
  for (var at = rowStarts[id.x]; at < rowStarts[id.x + 1u]; at++) {
    matrices[(id.z * size + id.x) * size + columns[at]] += values[id.z * rowStarts[size] + at];
  }
}
