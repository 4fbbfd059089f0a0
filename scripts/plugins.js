/** Vite plugins shared by the build, the tests and the script runner. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runnerImport } from "vite";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const WASM_SOURCES = join(ROOT, "host/cpu/wasm");
const WASM_FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd"];

/** A TypeScript module that needs none of these plugins. */
export async function importSource(path) {
  return (await runnerImport(join(ROOT, path), { root: ROOT, configFile: false, logLevel: "warn" })).module;
}

/** Compiles the AssemblyScript kernels, or takes them from the cache when no source has changed. */
async function compileKernels(flags) {
  const sources = readdirSync(WASM_SOURCES).map((name) => readFileSync(join(WASM_SOURCES, name), "utf8"));
  const key = createHash("sha256").update(JSON.stringify([sources, flags]));
  const cached = join(ROOT, ".cache", `kernels-${key.digest("hex").slice(0, 16)}.wasm`);
  if (existsSync(cached)) return readFileSync(cached);

  const { default: compiler } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await compiler.main(["index.ts", "--outFile", "kernels.wasm", ...flags], {
    // Decorators on functions are not TypeScript, so the sources carry them as comments.
    readFile: (name) => {
      const path = join(WASM_SOURCES, name);
      return existsSync(path) ? readFileSync(path, "utf8").replaceAll("// @inline", "@inline") : null;
    },
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents);
    },
  });
  if (error) throw new Error(`The WebAssembly kernels do not compile:\n${stderr}`);
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, binary);
  renameSync(`${cached}.${process.pid}`, cached);
  return binary;
}

/** Gzip looks back 32 kB, so what two long texts share is stored once only if their pieces alternate. */
function interleavePieces(...texts) {
  const count = Math.ceil(texts[0].length / 12_000);
  const piece = (text, at) => text.slice((at * text.length) / count, ((at + 1) * text.length) / count);
  return Array.from({ length: count }, (_, at) => texts.map((text) => piece(text, at))).flat();
}

/** `virtual:kernels` holds the WebAssembly as text, so that an app has no file to serve or bundler to configure. */
export function kernelsPlugin() {
  return {
    name: "kernels",
    resolveId: (id) => (id === "virtual:kernels" ? `\0${id}` : undefined),
    async load(id) {
      if (id !== "\0virtual:kernels") return undefined;
      const plain = await compileKernels(WASM_FLAGS);
      const fused = await compileKernels([...WASM_FLAGS, "--enable", "relaxed-simd"]);
      const { bytesToText } = await importSource("host/cpu/byte-text.ts");
      const pieces = interleavePieces(bytesToText(plain), bytesToText(fused));
      return `const pieces = ${JSON.stringify(pieces)};
        export const [plain, fused] = [0, 1].map((own) => pieces.filter((_, at) => at % 2 === own).join(""));`;
    },
  };
}

/** Leaves out the shaders' indentation and comments, but for those that mark where code is spliced in. */
export function compactShadersPlugin() {
  return {
    name: "compact-shaders",
    enforce: "pre",
    load(id) {
      if (!id.endsWith(".wgsl?raw")) return undefined;
      const source = readFileSync(id.slice(0, -"?raw".length), "utf8");
      return `export default ${JSON.stringify(source.replace(/(?<!\/)\/\/(?! @).*/g, "").replace(/\s*\n\s*/g, "\n"))};`;
    },
  };
}

const WORKER_STARTER = "host/cpu/thread.ts";
const WORKER_URL = 'new URL("./worker.js", import.meta.url)';
const BUILT_WORKER = join(ROOT, "dist/worker.js");

/** Replaces the worker's URL by `replacement`, and supplies the built worker's text as `virtual:worker`. */
function workerPlugin(name, replacement) {
  return {
    name,
    enforce: "pre",
    resolveId: (id) => (id === "virtual:worker" ? `\0${id}` : undefined),
    load: (id) =>
      id === "\0virtual:worker"
        ? `export const text = ${JSON.stringify(readFileSync(BUILT_WORKER, "utf8"))};`
        : undefined,
    transform: (code, id) => (id.endsWith(WORKER_STARTER) ? code.replaceAll(WORKER_URL, replacement) : undefined),
  };
}

/** Keeps the worker's URL as written, which is the form that apps' bundlers recognise. */
export function keepWorkerUrlPlugin() {
  return {
    ...workerPlugin("keep-worker-url", "__WORKER_URL__"),
    renderChunk: (code) => code.replaceAll("__WORKER_URL__", WORKER_URL),
  };
}

/** Code that runs from source starts the built worker. */
export function builtWorkerPlugin() {
  return workerPlugin("built-worker", `new URL(${JSON.stringify(pathToFileURL(BUILT_WORKER).href)})`);
}
