// LU, step 2: repeats the panel's row swaps outside it, and solves its unit lower triangle for the block row to its
// right. One invocation per column (x) and matrix (z).

struct Parameters {
  size: u32,
  first: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> matrices: array<vec2f>;
@group(0) @binding(2) var<storage, read> pivots: array<u32>;

var<workgroup> triangle: array<array<vec2f, PANEL>, PANEL>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let size = parameters.size;
  let first = parameters.first;
  let width = min(PANEL, size - first);
  let top = (id.z * size + first) * size;
  for (var at = lane; at < PANEL * width; at += 64u) {
    if (at % PANEL < at / PANEL) { triangle[at / PANEL][at % PANEL] = matrices[top + (at / PANEL) * size + first + at % PANEL]; }
  }
  // The triangle is written before any lane reads it. No lane writes to the panel's own columns.
  workgroupBarrier();
  let column = id.x;
  if (column >= size || (column >= first && column < first + width)) { return; }

  var solved: array<vec2f, PANEL>;
  for (var k = 0u; k < width; k++) {
    let own = top + k * size + column;
    let other = (id.z * size + pivots[id.z * size + first + k]) * size + column;
    var value = matrices[other];
    matrices[other] = matrices[own];
    if (column > first) {
      for (var j = 0u; j < k; j++) { value -= times(triangle[k][j], solved[j]); }
      solved[k] = value;
    }
    matrices[own] = value;
  }
}
