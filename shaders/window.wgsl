// Where rows `first` up to `end` of some matrices go in a buffer, in complex numbers.

struct Window {
  first: u32,
  end: u32,
  start: u32,
  rowStride: u32,
  matrixStride: u32,
  // A uniform's member of this type takes a multiple of 16 bytes.
  spare0: u32,
  spare1: u32,
  spare2: u32,
}

// The row counts from `first`.
fn entryAt(window: Window, matrix: u32, row: u32, column: u32) -> u32 {
  return window.start + matrix * window.matrixStride + row * window.rowStride + column;
}
