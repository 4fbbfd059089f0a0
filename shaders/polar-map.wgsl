// Applies a real sparse map, bundled in fours as engine/operator/polar-layout.ts describes. One invocation per two
// complex numbers of a line (x) and bundle (y). Neighbouring lanes read neighbouring inputs, and the same entries.

struct Parameters {
  bundles: u32,
  // The vec4f in a line.
  width: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> starts: array<u32>;
@group(0) @binding(2) var<storage, read> rows: array<vec4u>;
@group(0) @binding(3) var<storage, read> columns: array<u32>;
@group(0) @binding(4) var<storage, read> values: array<vec4f>;
@group(0) @binding(5) var<storage, read> inputs: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> outputs: array<vec4f>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= parameters.width || id.y >= parameters.bundles) { return; }
  var first = vec4f();
  var second = vec4f();
  var third = vec4f();
  var fourth = vec4f();
  let end = starts[id.y + 1u];
  for (var at = starts[id.y]; at < end; at++) {
    let own = inputs[columns[at] * parameters.width + id.x];
    let factors = values[at];
    first += factors.x * own;
    second += factors.y * own;
    third += factors.z * own;
    fourth += factors.w * own;
  }
  let places = rows[id.y] * parameters.width + vec4u(id.x);
  outputs[places.x] = first;
  outputs[places.y] = second;
  outputs[places.z] = third;
  outputs[places.w] = fourth;
}
