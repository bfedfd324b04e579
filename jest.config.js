const { availableParallelism } = require("node:os");

module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  setupFiles: ["<rootDir>/test/support/setup.ts"],
  // Jest would leave one core idle, which on two is half of them.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 60_000,
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "test/tsconfig.json" }] },
};
