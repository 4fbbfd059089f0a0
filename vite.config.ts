import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { builtWorkerPlugin, kernelsPlugin } from "./scripts/plugins.js";

const ACCEPTANCE = "test/acceptance/*.test.ts";

export default defineConfig({
  plugins: [kernelsPlugin(), builtWorkerPlugin()],
  test: {
    globalSetup: "test/support/setup.ts",
    // Most tests leave their workers idle much of the time, so even two cores take two files at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [ACCEPTANCE] } },
      { extends: true, test: { name: "acceptance", include: [ACCEPTANCE], testTimeout: 900_000 } },
    ],
  },
});
