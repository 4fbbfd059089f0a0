// The layer kernels between two nodes, from the radial table. The including file declares `parameters.zero`.

struct Node {
  // The position rounded to float32, and the weight.
  high: vec4f,
  // What the rounding left.
  low: vec4f,
  arrow: vec4f,
}

@group(0) @binding(3) var<storage, read> receivers: array<Node>;
@group(0) @binding(4) var<storage, read> sources: array<Node>;

// XOR with a zero that the compiler cannot see stops it from adding the low parts to the high ones first.
fn separation(receiver: Node, source: Node) -> vec3f {
  let high = bitcast<vec3u>(receiver.high.xyz - source.high.xyz) ^ vec3u(parameters.zero);
  return bitcast<vec3f>(high) + (receiver.low.xyz - source.low.xyz);
}

// One entry of a block, as engine/operator/types.ts defines it.
fn entry(frequency: Frequency, receiver: Node, source: Node) -> vec2f {
  let d = separation(receiver, source);
  let square = dot(d, d);
  if (square < 1e-36) { return vec2f(); }
  let inverse = 1.0 / square;
  let alongSource = dot(d, source.arrow.xyz);
  let alongReceiver = dot(d, receiver.arrow.xyz) * inverse;
  let both = alongReceiver * alongSource;
  let bend = times(times(frequency.kappa, frequency.kappa), frequency.hypersingular);
  let onValue = frequency.singleLayer * (receiver.high.w * source.high.w) - bend * both;
  let onSlope = frequency.doubleLayer * (receiver.high.w * alongSource * inverse)
    - frequency.adjointLayer * (source.high.w * alongReceiver)
    + frequency.hypersingular * ((dot(receiver.arrow.xyz, source.arrow.xyz) - f32(frequency.dimension) * both) * inverse);
  let pair = radial(frequency, sqrt(square));
  return times(pair.xy, onValue) + times(pair.zw, onSlope);
}
