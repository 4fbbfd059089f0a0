// Adds the sparse correction to the matrices. One invocation per row (x) and matrix (z).

struct Parameters {
  window: Window,
  // Of one matrix.
  entries: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> rowStarts: array<u32>;
@group(0) @binding(2) var<storage, read> columns: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> matrices: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = parameters.window.first + id.x;
  if (row >= parameters.window.end) { return; }
  for (var at = rowStarts[row]; at < rowStarts[row + 1u]; at++) {
    matrices[entryAt(parameters.window, id.z, id.x, columns[at])] += values[id.z * parameters.entries + at];
  }
}
