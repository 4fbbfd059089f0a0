// Layer potentials, each a sum over spans of sources. One invocation per receiver (x) and frequency (z).

struct Parameters {
  first: u32,
  last: u32,
  receiverCount: u32,
  sourceCount: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
// (monopole, dipole) by [frequency][source].
@group(0) @binding(5) var<storage, read> strengths: array<vec4f>;
@group(0) @binding(6) var<storage, read> spanStarts: array<u32>;
@group(0) @binding(7) var<storage, read> spans: array<vec2u>;
@group(0) @binding(8) var<storage, read_write> potentials: array<vec2f>;

// Sums are formed in runs, so that rounding does not grow with the number of sources.
const RUN = 32u;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = parameters.first + id.x;
  if (index >= parameters.last) { return; }
  let frequency = frequencies[id.z];
  let receiver = receivers[index];
  var total = vec2f();
  for (var span = spanStarts[index]; span < spanStarts[index + 1u]; span++) {
    let end = spans[span].x + spans[span].y;
    for (var start = spans[span].x; start < end; start += RUN) {
      var sum = vec2f();
      for (var at = start; at < min(end, start + RUN); at++) {
        let source = sources[at];
        let d = separation(receiver, source);
        let square = dot(d, d);
        if (square < 1e-36) { continue; }
        let pair = radial(frequency, sqrt(square));
        let strength = strengths[id.z * parameters.sourceCount + at];
        sum += times(pair.xy, strength.xy) * source.high.w;
        sum += times(pair.zw, strength.zw) * (dot(d, source.arrow.xyz) / square);
      }
      total += sum;
    }
  }
  potentials[id.z * parameters.receiverCount + index] = total;
}
