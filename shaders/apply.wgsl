// Adds one block's product with a vector to the result, with no stored matrix. A workgroup takes 8 rows (x) of one
// vector (y) and matrix (z), with 16 lanes to a row.

struct Parameters {
  // Of the whole matrix.
  height: u32,
  breadth: u32,
  // Of the block.
  row: u32,
  column: u32,
  rows: u32,
  columns: u32,
  width: u32,
  firstGroup: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(5) var<storage, read> vectors: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> products: array<vec2f>;

var<workgroup> partial: array<array<vec2f, 16>, 8>;

@compute @workgroup_size(16, 8)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let row = 8u * (parameters.firstGroup + group.x) + lane.y;
  var sum = vec2f();
  if (row < parameters.rows) {
    let frequency = frequencies[group.z];
    let receiver = receivers[row];
    for (var column = lane.x; column < parameters.columns; column += 16u) {
      let at = (group.z * parameters.breadth + parameters.column + column) * parameters.width + group.y;
      sum += times(entry(frequency, receiver, sources[column]), vectors[at]);
    }
  }
  partial[lane.y][lane.x] = sum;
  // Every lane has written its partial sum before the row's first lane reads them.
  workgroupBarrier();
  if (lane.x != 0u || row >= parameters.rows) { return; }
  for (var other = 1u; other < 16u; other++) { sum += partial[lane.y][other]; }
  products[(group.z * parameters.height + parameters.row + row) * parameters.width + group.y] += sum;
}
