// LU, step 1: factors one panel with partial pivoting. One workgroup per matrix (z). A lane keeps to one column (x)
// and to every ROW_LANES-th row (y), so neighbouring lanes touch neighbouring addresses.

struct Parameters {
  size: u32,
  first: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> matrices: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> pivots: array<u32>;

struct Candidate {
  size: f32,
  row: u32,
}

var<workgroup> candidates: array<Candidate, ROW_LANES>;
var<workgroup> pivotRow: array<vec2f, PANEL>;

// Ties go to the lower row number.
fn better(a: Candidate, b: Candidate) -> Candidate {
  if (b.size > a.size || (b.size == a.size && b.row < a.row)) { return b; }
  return a;
}

@compute @workgroup_size(PANEL, ROW_LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let size = parameters.size;
  let rows = size - parameters.first;
  let width = min(PANEL, rows);
  let corner = (group.z * size + parameters.first) * size + parameters.first;
  let column = lane.x;
  // Columns are divided by their pivots only at the end: until then other lanes are reading them.
  var ownInverse = vec2f();

  if (column == 0u) {
    var best = Candidate(-1.0, 0u);
    for (var row = lane.y; row < rows; row += ROW_LANES) {
      best = better(best, Candidate(magnitude(matrices[corner + row * size]), row));
    }
    candidates[lane.y] = best;
  }

  for (var k = 0u; k < width; k++) {
    // The candidates and the last update are written before the swap reads them.
    workgroupBarrier();
    storageBarrier();
    if (lane.y == 0u && column < width) {
      var best = candidates[0];
      for (var other = 1u; other < ROW_LANES; other++) { best = better(best, candidates[other]); }
      let chosen = matrices[corner + best.row * size + column];
      matrices[corner + best.row * size + column] = matrices[corner + k * size + column];
      matrices[corner + k * size + column] = chosen;
      pivotRow[column] = chosen;
      if (column == 0u) { pivots[group.z * size + parameters.first + k] = parameters.first + best.row; }
    }
    // The swapped rows and the pivot row are written, and the candidates read, before the update.
    workgroupBarrier();
    storageBarrier();
    let inverse = reciprocal(pivotRow[k]);
    if (column == k) { ownInverse = inverse; }
    if (column > k && column < width) {
      let above = pivotRow[column];
      var best = Candidate(-1.0, k + 1u);
      for (var row = k + 1u + lane.y; row < rows; row += ROW_LANES) {
        let at = corner + row * size;
        let updated = matrices[at + column] - times(times(matrices[at + k], inverse), above);
        matrices[at + column] = updated;
        best = better(best, Candidate(magnitude(updated), row));
      }
      if (column == k + 1u) { candidates[lane.y] = best; }
    }
  }

  // The last pass updates nothing, so its barriers already separate every read of a column from this write.
  if (column < width) {
    for (var row = column + 1u + lane.y; row < rows; row += ROW_LANES) {
      matrices[corner + row * size + column] = times(matrices[corner + row * size + column], ownInverse);
    }
  }
}
