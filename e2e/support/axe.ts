import { type Page, expect } from "@playwright/test";
import axeCore from "axe-core";

declare const axe: typeof axeCore;

export async function expectNoSeriousFinding(page: Page, screen: string): Promise<void> {
  await page.evaluate(axeCore.source);
  const { violations, passes } = await page.evaluate(() => axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`), screen).toEqual([]);
  expect(passes.length, screen).toBeGreaterThan(5);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), screen).toBe(true);
}
