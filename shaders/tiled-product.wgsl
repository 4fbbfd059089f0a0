// A matrix product with a TILE by TILE block of outputs in each lane's registers. The including file supplies
// `parameters.rows`, `.columns` and `.depth`, and `readLeft`, `readRight` and `finish`. The lines that start with
// "// @" are replaced by unrolled text. Workgroups go by columns (x), rows (y) and matrix (z).

const SIDE = LANES * TILE;
const SLAB = 8u;

var<workgroup> leftSlab: array<array<vec2f, SIDE>, SLAB>;
var<workgroup> rightSlab: array<array<vec2f, SIDE>, SLAB>;

fn emit(matrix: u32, row: u32, column: u32, sum: vec2f) {
  if (row < parameters.rows && column < parameters.columns) { finish(matrix, row, column, sum); }
}

@compute @workgroup_size(LANES, LANES)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(local_invocation_id) lane: vec3u,
  @builtin(local_invocation_index) laneIndex: u32,
) {
  let top = SIDE * (parameters.firstGroup + group.y);
  let left = SIDE * group.x;
  // @declare
  for (var start = 0u; start < parameters.depth; start += SLAB) {
    for (var at = laneIndex; at < SIDE * SLAB; at += LANES * LANES) {
      // Neighbouring lanes read neighbouring addresses: along the depth on the left, along the row on the right.
      let row = top + at / SLAB;
      let column = left + at % SIDE;
      var fromLeft = vec2f();
      var fromRight = vec2f();
      if (row < parameters.rows && start + at % SLAB < parameters.depth) {
        fromLeft = readLeft(group.z, row, start + at % SLAB);
      }
      if (column < parameters.columns && start + at / SIDE < parameters.depth) {
        fromRight = readRight(group.z, start + at / SIDE, column);
      }
      leftSlab[at % SLAB][at / SLAB] = fromLeft;
      rightSlab[at / SIDE][at % SIDE] = fromRight;
    }
    // The slabs are written before any lane reads them.
    workgroupBarrier();
    for (var k = 0u; k < SLAB; k++) {
      // @accumulate
    }
    // The slabs are read before the next pass overwrites them.
    workgroupBarrier();
  }
  // @emit
}
