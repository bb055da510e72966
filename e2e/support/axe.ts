import { type Page, expect } from "@playwright/test";
import axeCore from "axe-core";

declare const axe: typeof axeCore;

/** Runs in the page. What is on a phone's screen that is too small to read, or that would make Safari zoom the page. */
function phoneFaults(): string[] {
  if (!matchMedia("(pointer: coarse)").matches) return [];
  return [...document.querySelectorAll("body *")].flatMap((element) => {
    if (element.getClientRects().length === 0) return [];
    const { fontSize, touchAction } = getComputedStyle(element);
    const sizePx = Number.parseFloat(fontSize);
    const hasText = [...element.childNodes].some((node) => node instanceof Text && node.data.trim() !== "");
    const faults = {
      // A size of 0 hides the text that a picture stands for.
      [`has text of ${fontSize}`]: hasText && sizePx > 0 && sizePx < 10,
      "is too narrow for its text": element.matches(".tab, .tile") && element.scrollWidth > element.clientWidth,
      "zooms the page when it gets the focus": element.matches("input[type=text], input:not([type]), textarea, select") && sizePx < 16,
      "zooms the page on a double tap": touchAction === "auto",
    };
    return Object.keys(faults).filter((fault) => faults[fault]).map((fault) => `${element.outerHTML.slice(0, 100)} ${fault}`);
  });
}

export async function expectNoSeriousFinding(page: Page, screen: string): Promise<void> {
  await page.evaluate(axeCore.source);
  const { violations, passes } = await page.evaluate(() => axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`), screen).toEqual([]);
  expect(passes.length, screen).toBeGreaterThan(5);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), screen).toBe(true);
  expect(await page.evaluate(phoneFaults), screen).toEqual([]);
}
