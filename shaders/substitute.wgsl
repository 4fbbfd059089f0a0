// Forward and back substitution with L and U, or with Uᵀ and Lᵀ, one block of PANEL rows at a time.
// One workgroup per vector (x) and matrix (z). Vectors are contiguous, and already permuted.

struct Parameters {
  size: u32,
  width: u32,
  firstVector: u32,
  transposed: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> matrices: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> vectors: array<vec2f>;

var<workgroup> partial: array<array<vec2f, ROW_LANES>, PANEL>;
var<workgroup> diagonalBlock: array<array<vec2f, PANEL>, PANEL>;

// One lane finishes the block, whose rows depend on one another.
fn finishBlock(start: u32, height: u32, forward: bool, unit: bool) {
  for (var done = 0u; done < height; done++) {
    let i = select(height - 1u - done, done, forward);
    var sum = vec2f();
    for (var part = 0u; part < ROW_LANES; part++) { sum += partial[i][part]; }
    for (var j = select(i + 1u, 0u, forward); j < select(height, i, forward); j++) {
      sum += times(diagonalBlock[i][j], partial[j][0]);
    }
    var value = vectors[start + i] - sum;
    if (!unit) { value = times(value, reciprocal(diagonalBlock[i][i])); }
    partial[i][0] = value;
    vectors[start + i] = value;
  }
}

@compute @workgroup_size(PANEL * ROW_LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let size = parameters.size;
  let transposed = parameters.transposed != 0u;
  let start = (group.z * parameters.width + parameters.firstVector + group.x) * size;
  // Lanes are numbered along the direction in which the matrix is contiguous.
  let row = select(lane / ROW_LANES, lane % PANEL, transposed);
  let part = select(lane % ROW_LANES, lane / PANEL, transposed);
  let down = select(size, 1u, transposed);
  let across = select(1u, size, transposed);
  let blocks = (size + PANEL - 1u) / PANEL;

  for (var stage = 0u; stage < 2u * blocks; stage++) {
    let forward = stage < blocks;
    let top = PANEL * select(2u * blocks - 1u - stage, stage, forward);
    let height = min(PANEL, size - top);
    if (row < height) {
      let line = group.z * size * size + (top + row) * down;
      var sum = vec2f();
      for (var j = select(top + height, 0u, forward) + part; j < select(size, top, forward); j += ROW_LANES) {
        sum += times(matrices[line + j * across], vectors[start + j]);
      }
      partial[row][part] = sum;
      for (var j = part; j < height; j += ROW_LANES) { diagonalBlock[row][j] = matrices[line + (top + j) * across]; }
    }
    // The partial sums and the block are written before the first lane reads them.
    workgroupBarrier();
    if (lane == 0u) { finishBlock(start + top, height, forward, forward != transposed); }
    // The block's solution is written, and workgroup memory read, before the next stage.
    workgroupBarrier();
    storageBarrier();
  }
}
