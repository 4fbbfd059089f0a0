/** How a panel's unknowns and data make up u and q on it. */
import { type Panel, sampleOn } from "./panel.ts";
import { type Piece, seesData } from "./pieces.ts";

/** Real multipliers that give u and q at each node. */
export interface Cauchy {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** For each of a piece's unknowns, whether it is the charge q |dz/dτ|. Otherwise it is u. */
export function chargesOf({ law, isStiff }: Piece): boolean[] {
  return law.type === "interface" ? [false, true] : [law.type === "dirichlet" || isStiff];
}

export function unknownsOn(panel: Panel): Cauchy[] {
  const { law, isStiff } = panel.piece;
  const coefficients = sampleOn(panel, law.type === "robin" ? law.coefficient : undefined);
  return chargesOf(panel.piece).map((isCharge) => {
    if (!isCharge) return { values: coefficients.map(() => 1), slopes: coefficients };
    const slopes = panel.speeds.map((speed) => 1 / speed);
    return { values: slopes.map((slope, node) => (isStiff ? slope / coefficients[node] : 0)), slopes };
  });
}

/** What the first unknown adds to q through one of the coefficient's extra terms, if the piece has that term. */
export function extraOn(panel: Panel, term: number): Cauchy | undefined {
  const own = panel.piece.law.type === "robin" ? panel.piece.law.extras?.[term] : undefined;
  return own && { values: sampleOn(panel, undefined), slopes: sampleOn(panel, own) };
}

/** The part of u and q that one column of data gives. A stiff piece takes u = f/a + q/a, in which nothing cancels. */
export function givenOn(panel: Panel, column: number): Cauchy {
  const { law, isStiff } = panel.piece;
  const [data, none] = [sampleOn(panel, law.data[column]), sampleOn(panel, undefined)];
  if (law.type === "dirichlet") return { values: data, slopes: none };
  if (law.type === "interface") return { values: data, slopes: sampleOn(panel, law.jump?.slopes[column]) };
  if (!isStiff) return { values: none, slopes: data.map((value) => -value) };
  return { values: sampleOn(panel, law.coefficient).map((a, node) => data[node] / a), slopes: none };
}

/** In one of a piece's cells the field is g + `onValue` K u − `onSlope` S q, and `side` is 1 in front and −1 behind. */
export interface View {
  readonly side: number;
  readonly onValue: number;
  readonly onSlope: number;
  readonly hasData: boolean;
}

export function viewFrom({ cells, law, isScreen }: Piece, cell: number): View | undefined {
  const hasData = seesData(law, cell);
  if (cell === cells[0]) return { side: 1, onValue: isScreen ? 0 : 1, onSlope: 1, hasData };
  return cell === cells[1] && law.type === "interface"
    ? { side: -1, onValue: -1, onSlope: -1 / law.ratio, hasData }
    : undefined;
}

/** A panel with its unknowns' multipliers, and each column of data. On an inner panel the data are projected. */
export interface Loaded {
  readonly panel: Panel;
  readonly unknowns: readonly Cauchy[];
  readonly given: readonly Cauchy[];
}
