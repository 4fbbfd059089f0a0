import { defineConfig } from "vitest/config";
import { builtWorkerPlugin, kernelsPlugin } from "./scripts/plugins.js";

export default defineConfig({
  plugins: [kernelsPlugin(), builtWorkerPlugin()],
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
