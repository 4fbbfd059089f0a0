// One matrix's kernel: its wavenumber, its coefficients, and the layout of its radial table, which
// engine/operator/radial-table.ts defines. A cell is five vec4f, one for each power, of (A, C).

struct Frequency {
  kappa: vec2f,
  singleLayer: vec2f,
  doubleLayer: vec2f,
  adjointLayer: vec2f,
  hypersingular: vec2f,
  scale: f32,
  end: f32,
  firstOctave: i32,
  cells: u32,
  firstCell: u32,
  dimension: u32,
}

fn powerOfTwo(power: i32) -> f32 {
  return bitcast<f32>(u32(power + 127) << 23u);
}
