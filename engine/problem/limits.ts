/** The stated limits on a problem. A size past one of them is refused before any memory is set aside for it. */

export const MAX_GRID_POINTS = 1e7;
export const MAX_POINTS = 1e7;
export const MAX_TIMES = 1e7;
/** Numbers in one output, such as times × places: 1.6 GB of float64. */
export const MAX_OUTPUT_NUMBERS = 2e8;
export const MAX_BOUNDARIES = 10_000;
export const MAX_SOURCES = 10_000;
/** Edges in one shape, and in all the boundaries together. */
export const MAX_SEGMENTS = 1e6;
/** In one mesh. */
export const MAX_TRIANGLES = 200_000;
export const MAX_TETRAHEDRA = 1e6;
export const MAX_VERTICES = 2e6;
/** Members of one list of conditions. */
export const MAX_CONDITIONS = 10_000;
export const MAX_WAVENUMBERS = 1e5;
export const MAX_ANGLES = 1e7;
export const MAX_SAMPLES = 1e7;
/** Of convolution quadrature. */
export const MAX_STEPS = 1e6;
export const MAX_CONTOUR_POINTS = 1e7;
/** Of an inverse problem. */
export const MAX_RECEIVERS = 2000;
export const MAX_RECORDED_TIMES = 1e6;
export const MAX_DEGREE = 100;

export const MAX_FORMULA_NESTING = 200;
/** In characters: room for a Fourier series of some 15,000 terms at full precision. */
export const MAX_FORMULA_LENGTH = 1e6;

export const MIN_TOLERANCE = 1e-14;
export const MAX_TOLERANCE = 0.1;
export const DEFAULT_TOLERANCE = 1e-5;
