const { availableParallelism } = require("node:os");

// Node parses these certificates at each start, which can take three times as long as the rest of it. No test uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

// The workers get these flags. With more room for young objects, they spend half as long collecting garbage.
process.execArgv.push("--min-semi-space-size=64", "--max-semi-space-size=64");

module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  testEnvironment: "<rootDir>/test/support/environment.cjs",
  setupFiles: ["<rootDir>/test/support/setup.ts"],
  // Jest would leave one core idle, which on two is half of them.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 60_000,
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "test/tsconfig.json" }] },
};
