// Turns a polar strip's pairs, and stores them. One invocation per pair of columns (x), row (y) and matrix (z).

struct Parameters {
  window: Window,
  // Of the strip.
  rows: u32,
  stride: u32,
  orders: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> slots: array<u32>;
@group(0) @binding(2) var<storage, read> phases: array<vec2f>;
@group(0) @binding(3) var<storage, read> inputs: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> matrices: array<vec2f>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = parameters.window.first + id.y;
  if (2u * id.x >= parameters.window.rowStride || row >= parameters.window.end) { return; }
  let source = 2u * id.x * parameters.stride + id.z * parameters.rows + row;
  let even = inputs[source];
  let odd = inputs[source + parameters.stride];
  let phase = phases[row * parameters.orders + slots[id.x]];
  let at = entryAt(parameters.window, id.z, id.y, 2u * id.x);
  matrices[at] = phase.x * even - phase.y * odd;
  matrices[at + 1u] = phase.y * even + phase.x * odd;
}
