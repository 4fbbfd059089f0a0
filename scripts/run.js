/** Runs a TypeScript file of this project from source: `node scripts/run.js FILE [ARGUMENTS]`. */
import { resolve } from "node:path";
import { createServer, createServerModuleRunner } from "vite";
import { builtWorkerPlugin, kernelsPlugin, ROOT } from "./plugins.js";

const [file] = process.argv.splice(2, 1);
const server = await createServer({
  root: ROOT,
  configFile: false,
  logLevel: "warn",
  plugins: [kernelsPlugin(), builtWorkerPlugin()],
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, ws: false, watch: null },
});
try {
  await createServerModuleRunner(server.environments.ssr, { hmr: false }).import(resolve(file));
} finally {
  await server.close();
}
