// LU, step 3: the trailing matrix loses the product of the panel below the diagonal and the block row beside it.
// The entries read and those written are disjoint.

struct Parameters {
  rows: u32,
  columns: u32,
  depth: u32,
  firstGroup: u32,
  size: u32,
  // The panel's first column.
  first: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> matrices: array<vec2f>;

// Counted from the panel's corner.
fn place(matrix: u32, row: u32, column: u32) -> u32 {
  return (matrix * parameters.size + parameters.first + row) * parameters.size + parameters.first + column;
}

fn readLeft(matrix: u32, row: u32, k: u32) -> vec2f {
  return matrices[place(matrix, PANEL + row, k)];
}

fn readRight(matrix: u32, k: u32, column: u32) -> vec2f {
  return matrices[place(matrix, k, PANEL + column)];
}

fn finish(matrix: u32, row: u32, column: u32, sum: vec2f) {
  matrices[place(matrix, PANEL + row, PANEL + column)] -= sum;
}
