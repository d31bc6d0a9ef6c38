import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 600_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which on two is half.
    maxWorkers: availableParallelism(),
    // No test uses the network, and reading these certificates doubles each of many starts of Node.js.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
});
