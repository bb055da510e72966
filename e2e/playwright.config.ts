import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "tests",
  // Browsers draw in software here. With more at once, they would hardly draw at all.
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: "list",
  // These only end a test that hangs. Speed is for the benchmarks to judge.
  timeout: 600_000,
  expect: { timeout: 90_000 },
});
