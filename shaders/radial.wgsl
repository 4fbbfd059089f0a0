// Reads the radial table.

@group(0) @binding(1) var<storage, read> frequencies: array<Frequency>;
@group(0) @binding(2) var<storage, read> table: array<vec4f>;

// (A, C) at a distance.
fn radial(frequency: Frequency, r: f32) -> vec4f {
  let x = clamp(r * frequency.scale, powerOfTwo(frequency.firstOctave), frequency.end + 0.5);
  let octave = min(3, i32(bitcast<u32>(x) >> 23u) - 127);
  let widths = x * powerOfTwo(3 - octave);
  let whole = floor(widths);
  let cell = min(u32(i32(whole) + 8 * (octave - frequency.firstOctave - 1)), frequency.cells - 1u);
  let at = 5u * (frequency.firstCell + cell);
  let t = (widths - whole) - 0.5;
  return table[at] + t * (table[at + 1u] + t * (table[at + 2u] + t * (table[at + 3u] + t * table[at + 4u])));
}
