import { defineConfig } from "vitest/config";
import { builtWorkerPlugin, kernelsPlugin } from "./scripts/plugins.js";

const ACCEPTANCE = "test/acceptance/*.test.ts";

export default defineConfig({
  plugins: [kernelsPlugin(), builtWorkerPlugin()],
  test: {
    globalSetup: "test/support/setup.ts",
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [ACCEPTANCE] } },
      { extends: true, test: { name: "acceptance", include: [ACCEPTANCE], testTimeout: 900_000 } },
    ],
  },
});
