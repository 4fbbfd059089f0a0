// products = left × right, for every matrix of a batch.

struct Parameters {
  rows: u32,
  columns: u32,
  depth: u32,
  firstGroup: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> leftFactors: array<vec2f>;
@group(0) @binding(2) var<storage, read> rightFactors: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> products: array<vec2f>;

fn readLeft(matrix: u32, row: u32, k: u32) -> vec2f {
  return leftFactors[(matrix * parameters.rows + row) * parameters.depth + k];
}

fn readRight(matrix: u32, k: u32, column: u32) -> vec2f {
  return rightFactors[(matrix * parameters.depth + k) * parameters.columns + column];
}

fn finish(matrix: u32, row: u32, column: u32, sum: vec2f) {
  products[(matrix * parameters.rows + row) * parameters.columns + column] = sum;
}
