// Stored rows times one vector for each matrix. A workgroup takes 4 rows (x) of one active matrix (z). Its lanes read
// neighbouring columns, and each loads the vector's entry once for all four.

struct Parameters {
  // Of the rows in this buffer.
  top: u32,
  rows: u32,
  // Of the whole matrix.
  height: u32,
  columns: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> chosen: array<u32>;
@group(0) @binding(2) var<storage, read> matrices: array<vec2f>;
@group(0) @binding(3) var<storage, read> vectors: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> products: array<vec2f>;

const WIDTH = 4u * LANES;

var<workgroup> upperSums: array<vec4f, WIDTH>;
var<workgroup> lowerSums: array<vec4f, WIDTH>;

@compute @workgroup_size(WIDTH)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let matrix = chosen[group.z];
  let rows = min(vec4u(4u * group.x) + vec4u(0u, 1u, 2u, 3u), vec4u(parameters.rows - 1u));
  let starts = (vec4u(matrix * parameters.rows) + rows) * parameters.columns;
  var upper = vec4f();
  var lower = vec4f();
  for (var column = lane; column < parameters.columns; column += WIDTH) {
    let factor = vectors[matrix * parameters.columns + column];
    upper += timesBoth(vec4f(matrices[starts.x + column], matrices[starts.y + column]), factor);
    lower += timesBoth(vec4f(matrices[starts.z + column], matrices[starts.w + column]), factor);
  }
  upperSums[lane] = upper;
  lowerSums[lane] = lower;
  for (var reach = WIDTH / 2u; reach > 0u; reach /= 2u) {
    // The sums of the last step are written before other lanes read them.
    workgroupBarrier();
    if (lane < reach) {
      upperSums[lane] += upperSums[lane + reach];
      lowerSums[lane] += lowerSums[lane + reach];
    }
  }
  if (lane != 0u) { return; }
  // A row past the end repeats the last one, and writes the same sum again.
  let places = vec4u(matrix * parameters.height + parameters.top) + rows;
  products[places.w] = lowerSums[0].zw;
  products[places.z] = lowerSums[0].xy;
  products[places.y] = upperSums[0].zw;
  products[places.x] = upperSums[0].xy;
}
