// Adds one block to every matrix of a batch. One invocation per column (x), row (y) and matrix (z).

struct Parameters {
  size: u32,
  row: u32,
  column: u32,
  rows: u32,
  columns: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(5) var<storage, read_write> matrices: array<vec2f>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= parameters.columns || id.y >= parameters.rows) { return; }
  let at = (id.z * parameters.size + parameters.row + id.y) * parameters.size + parameters.column + id.x;
  matrices[at] += entry(frequencies[id.z], receivers[id.y], sources[id.x]);
}
