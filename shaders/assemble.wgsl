// Adds rows of one block to every matrix of a batch. One invocation per column (x), row (y) and matrix (z).

struct Parameters {
  window: Window,
  columns: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(5) var<storage, read_write> matrices: array<vec2f>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = parameters.window.first + id.y;
  if (id.x >= parameters.columns || row >= parameters.window.end) { return; }
  matrices[entryAt(parameters.window, id.z, id.y, id.x)] += entry(frequencies[id.z], receivers[row], sources[id.x]);
}
