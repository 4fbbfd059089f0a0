/** The subcommands, their flags and their help. */
import { Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_TOLERANCE, MAX_TOLERANCE, MIN_TOLERANCE } from "../../engine/problem/limits.ts";
import { version } from "../../package.json";
import { SOLVER_RULES } from "../options.ts";
import { QUANTITIES, SURFACE_QUANTITIES } from "../writers/quantities.ts";
import { AXES, formatNumber } from "../writers/text.ts";
import { PROBE_COMMAND, runProbe } from "./adapter-probe.ts";
import type { SolveFlags } from "./solve.ts";

const SOLVE_HELP = `
Examples:
  bromwich solve problem.json
  bromwich solve problem.json --tolerance 1e-9 --json > result.json
  bromwich solve problem.json --csv table.csv --png field.png --time 10
  bromwich solve pulse.json --csv traces.csv --film pulse.gif --wav pulse.wav
  bromwich solve solid.json --vtk surface.vtp --png solid.png --slice z=0

A small problem file:
  { "kind": "diffusion", "times": [1, 10, 100], "sources": [{ "at": [2, 0] }],
    "boundaries": [{ "shape": { "type": "circle", "radius": 1 },
                     "condition": "absorbing" }] }

Exit status: 0 solved, 2 bad input, 130 interrupted, 1 any other failure.`;

/** Only decimal notation counts, since `Number` would also read "" as 0 and "0x10" as 16. */
function numberFlag(wanted: string, test: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && test(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

/** A forgotten file name must not swallow the next flag. */
function fileFlag(text: string): string {
  if (text === "" || text.startsWith("--")) throw new InvalidArgumentError("It must be a file name.");
  return text;
}

function sliceFlag(text: string): SolveFlags["slice"] {
  if (text === "none") return text;
  const wanted = 'a plane such as z=0.5, or "none"';
  const axis = AXES.find((own) => text.startsWith(`${own}=`));
  if (!axis) throw new InvalidArgumentError(`It must be ${wanted}.`);
  return { axis, at: numberFlag(wanted, () => true)(text.slice(2)) };
}

function cameraFlag(text: string): SolveFlags["camera"] {
  const parts = text.split(",");
  const read = numberFlag("an azimuth and an elevation in degrees, such as 30,20", () => parts.length === 2);
  const [azimuth, elevation] = parts.map(read);
  return { azimuth, elevation };
}

function addSolve(program: Command, signal: AbortSignal): void {
  const tolerance = numberFlag(
    `a number from ${MIN_TOLERANCE} to ${MAX_TOLERANCE}`,
    (value) => value >= MIN_TOLERANCE && value <= MAX_TOLERANCE,
  );
  const mebibytes = numberFlag("a number of MiB, at least 1", (value) => value >= 1);
  const time = numberFlag("a time, 0 or later", (value) => value >= 0);
  const wavenumber = numberFlag("a number", () => true);
  const stretch = numberFlag("a positive number of seconds", (value) => value > 0);
  const backend = new Option("--backend <name>", "where the dense work runs; auto takes a GPU only if it is hardware");
  const show = new Option("--show <quantity>", "what is pictured or heard; by default the field, values or step");
  program
    .command("solve")
    .description("solve a problem file and print a summary of the result")
    .argument("<file>", 'the problem, in JSON; "-" reads standard input')
    .optionsGroup("Solving:")
    .addOption(backend.choices(["auto", "gpu", "cpu"]).default("auto"))
    .option(
      "--tolerance <t>",
      `the largest error allowed (default: the file's, or ${formatNumber(DEFAULT_TOLERANCE)})`,
      tolerance,
    )
    .option("--threads <n>", "CPU workers (default: one a core, up to 16)", numberFlag(...SOLVER_RULES.threads))
    .option("--memory-limit <mib>", "MiB for the matrices held at once (default: 512)", mebibytes)
    .optionsGroup("Output:")
    .option("--json", "print the whole result as JSON instead of the summary")
    .option("--csv <file>", "write the whole result as one table", fileFlag)
    .option("--png <file>", "write a picture, or a chart", fileFlag)
    .option("--svg <file>", "write a conformal map's grid as SVG", fileFlag)
    .option("--map <file>", "save a conformal map as JSON, for loadMap", fileFlag)
    .option("--vtk <file>", "in space: write the surfaces as .vtp, or the grid as .vti", fileFlag)
    .option("--film <file>", "write a film of a wave, as an animated .png or a .gif", fileFlag)
    .option("--wav <file>", "write a wave's traces as sound, a channel for each point", fileFlag)
    .option("--time <t>", "the time pictured (default: the latest, or when a wave scatters most)", time)
    .option("--wavenumber <k>", "picture the nearest of the problem's wavenumbers (default: the highest)", wavenumber)
    .addOption(show.choices(QUANTITIES))
    .option("--slice <plane>", 'in space: the plane pictured, such as z=0.5, or "none"', sliceFlag)
    .addOption(new Option("--surface <quantity>", "in space: what colours the surfaces").choices(SURFACE_QUANTITIES))
    .option("--camera <angles>", "in space: the eye's azimuth and elevation, such as 30,20", cameraFlag)
    .option("--stretch <s>", "seconds of sound for each unit of time (default: 1, if that is audible)", stretch)
    .addHelpText("after", SOLVE_HELP)
    .action(async (file: string, flags: SolveFlags) => (await import("./solve.ts")).runSolve(file, flags, signal));
}

/** Errors are thrown rather than printed, so that all of them are reported in one way. */
export function createProgram(signal: AbortSignal): Command {
  const program = new Command("bromwich")
    .description("Solve problems from their boundaries alone, on WebGPU or the CPU.")
    .version(version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print a command's help")
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  addSolve(program, signal);
  program
    .command("info")
    .description("describe this machine's GPU and CPU, and which one auto takes")
    .option("--json", "print the description as JSON")
    .action(async ({ json }: { json?: boolean }) =>
      (await import("./info.ts")).runInfo(version, json === true, signal),
    );
  program.command(PROBE_COMMAND, { hidden: true }).action(runProbe);
  return program;
}
