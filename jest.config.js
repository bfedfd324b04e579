module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  setupFiles: ["<rootDir>/test/support/setup.ts"],
  testTimeout: 60_000,
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "test/tsconfig.json" }] },
};
