/** Builds `dist/`: the worker, the library, the command line, the JSON Schema and (unless `--no-types`) declarations. */
import { chmodSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "vite";
import { ENTRY_POINTS, manifest } from "./manifest.js";
import { compactShadersPlugin, importSource, keepWorkerUrlPlugin, kernelsPlugin, ROOT } from "./plugins.js";

const NAMES = { function: true, class: true };
/** A page may load the library as it is. Stack traces keep their names, and apps' bundlers their annotations. */
const MINIFIED = {
  minify: { compress: { keepNames: NAMES }, mangle: { keepNames: NAMES }, codegen: { removeWhitespace: true } },
  comments: { annotation: true, jsdoc: false, legal: false },
};

/**
 * What nearly every solve needs, in layers: each takes the modules that it matches and all that they import, unless an
 * earlier one has them. Left to itself, the bundler makes some thirty files of these.
 */
const LAYERS = Object.entries({
  base: [
    "problem/limits",
    "operator/batch",
    "numerics/arrays",
    "numerics/periodic",
    "special/bessel",
    "engine/unresolved",
    "host/options",
    "host/pacing",
    "host/disk",
    "readers/resolve-files",
  ],
  formulas: ["problem/variables", "problem/common"],
  boundaries: ["problem/boundaries", "problem/places", "problem/times", "plans/contour", "operator/columns"],
  solver: ["host/solver"],
}).map(([name, paths], at, all) => ({
  name,
  test: (id) => paths.some((path) => id.endsWith(`/${path}.ts`)),
  priority: all.length - at,
}));

/** Many modules are called `solve`, so a chunk takes its folder's name too. */
function chunkNames(prefix) {
  return ({ facadeModuleId }) => `${prefix}-${facadeModuleId ? `${basename(dirname(facadeModuleId))}-` : ""}[name].js`;
}

function bundle(entry, { external = [], output, ...options }) {
  return build({
    root: ROOT,
    configFile: false,
    logLevel: "warn",
    plugins: [kernelsPlugin(), keepWorkerUrlPlugin(), compactShadersPlugin()],
    build: {
      target: "es2022",
      minify: false,
      emptyOutDir: false,
      lib: { entry, formats: ["es"] },
      rolldownOptions: {
        checks: { pluginTimings: false },
        preserveEntrySignatures: "strict",
        external,
        output: { entryFileNames: "[name].js", ...output },
      },
      ...options,
    },
  });
}

// The worker comes first, since the others hold a copy of its text. Its stack traces never leave it, so it needs no names.
await bundle({ worker: "host/cpu/worker.ts" }, { output: { ...MINIFIED, minify: true }, emptyOutDir: true });
// The library imports no package, so that a page needs no bundler.
await bundle(Object.fromEntries(ENTRY_POINTS.map(({ name, source }) => [name, source])), {
  output: { ...MINIFIED, chunkFileNames: chunkNames("chunk"), codeSplitting: { groups: LAYERS } },
  license: { fileName: "licences-library.md" },
});
// On its own, or what it shares with the library would cut the library into more files.
await bundle(
  { cli: "host/cli/main.ts" },
  {
    external: [/^node:/, ...Object.keys(manifest.dependencies)],
    output: { ...MINIFIED, chunkFileNames: chunkNames("cli") },
    license: { fileName: "licences-cli.md" },
  },
);
chmodSync(join(ROOT, "dist/cli.js"), 0o755);

const { problemJsonSchema } = await importSource("engine/json-schema/index.ts");
const schemaFile = join(ROOT, manifest.exports["./problem.schema.json"]);
writeFileSync(schemaFile, `${JSON.stringify(problemJsonSchema(), null, 2)}\n`);

if (!process.argv.includes("--no-types")) (await import("./declarations.js")).writeDeclarations();
