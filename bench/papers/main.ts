/** `npm run papers`: recomputes each paper's examples by that paper's method, and fails on a miss. */
import { type Resources, withResources } from "../../host/scheduler/resources.ts";
import { printTable } from "../table.ts";
import { acornRows } from "./acorn.ts";
import { interfaceRows } from "./interface.ts";
import { inverseRows } from "./inverse.ts";
import { isegerRows } from "./iseger.ts";
import { lightningRows } from "./lightning.ts";
import { loudspeakerRows } from "./loudspeaker.ts";
import { marchingRows } from "./marching.ts";
import { modifiedQuadratureRows } from "./modified-quadrature.ts";
import { multipoleMapRows } from "./multipole-maps.ts";
import { overresolvingRows } from "./overresolving.ts";
import { parabolicRows } from "./parabolic.ts";
import { ringRows } from "./rings.ts";
import { seriesMapRows } from "./series-maps.ts";
import { shieldingRows } from "./shielding.ts";
import { snowflakeRows } from "./snowflake.ts";
import { szegoRows } from "./szego.ts";
import { trapezoidRows } from "./trapezoid.ts";
import { volterraRows } from "./volterra.ts";

const PAPERS = {
  "Cherry, Lindsay and Quaife (2025)": ({ cpu }: Resources) => shieldingRows(cpu),
  "La Croix and Lindsay (2025)": lightningRows,
  "Chapko and Lavryk (2025)": acornRows,
  "Betcke, Salles and Śmigaj (2017)": overresolvingRows,
  "Aldahham and Banjai (2022)": modifiedQuadratureRows,
  "Falletta, Monegato and Scuderi (2018)": marchingRows,
  "Qu and Ma (2025)": inverseRows,
  "den Iseger (2006)": isegerRows,
  "Capobianco, Conte, Del Prete and Russo (2008)": volterraRows,
  "Time-domain Analysis (loudspeakers)": loudspeakerRows,
  "Trefethen and Weideman (2014)": trapezoidRows,
  "Ngounda (2009)": parabolicRows,
  "Lee and Trummer (1994)": szegoRows,
  "Gafai, Murid, Naqos and Wahid (2023)": ringRows,
  "Banjai and Trefethen (2003)": multipoleMapRows,
  "Hassenpflug (1997)": seriesMapRows,
  "Kent and Venkataramani (2014)": interfaceRows,
  "Neuberger, Sieben and Swift (2006)": snowflakeRows,
};

let [agreed, missed] = [0, 0];
for (const [title, compute] of Object.entries(PAPERS)) {
  const rows = await withResources({ backend: "cpu" }, compute);
  printTable(
    [title, "published", "computed", ""],
    rows.map((row) => [row.name, row.published, row.computed, row.agrees ? "ok" : "MISSED"]),
  );
  agreed += rows.filter(({ agrees }) => agrees).length;
  missed += rows.filter(({ agrees }) => !agrees).length;
}
console.log(`${agreed} passed, ${missed} failed`);
if (missed > 0) process.exitCode = 1;
