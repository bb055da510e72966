// Puppeteer drives these: Playwright cannot hide a tab, nor drive the Firefox that people install.
import { expect } from "@playwright/test";
import puppeteer, { type Browser, type Page } from "puppeteer-core";

import { CHROMIUM_ARGS, CHROMIUM_PATH } from "../support/browsers.ts";
import type { Report, Status } from "../support/diagnostics.ts";
import { expectEqualHashes, expectTransport, playToTheEnd, test } from "../support/fixtures.ts";
import { groundColour, isLit } from "../support/pictures.ts";
import type { Player } from "../support/player.ts";
import { LAN_ADDRESS, ic } from "../support/programs.ts";

const viewport = { width: 720, height: 540 };
const status = (page: Page): Promise<Status> => page.evaluate(() => ironCurtain.status());

function launchChromium(): Promise<Browser> {
  return puppeteer.launch({
    executablePath: CHROMIUM_PATH,
    defaultViewport: viewport,
    args: [...CHROMIUM_ARGS, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
    // A person's browser does slow its hidden tabs down.
    ignoreDefaultArgs: [
      "--disable-background-timer-throttling",
      "--disable-backgrounding-occluded-windows",
      "--disable-renderer-backgrounding",
    ],
  });
}

async function join(browser: Browser, link: string, host: Player): Promise<Page> {
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => host.errors.push(String(error)));
  await page.goto(link);
  await page.locator("button.ready").click();
  await host.getReady();
  return page;
}

async function expectSameEnding(host: Player, guest: Page): Promise<void> {
  await host.surrender();
  await playToTheEnd(host);
  await expect.poll(async () => (await status(guest)).phase).toBe("ended");
  const hashes = Object.entries((await status(guest)).hashes);
  expectEqualHashes(host.hashes, new Map(hashes.map(([tick, hash]) => [Number(tick), hash])), 3);
}

test("a hidden tab loads the match and stays in it", async ({ server, newPlayer }) => {
  const host = await newPlayer({ viewport });
  const browser = await launchChromium();
  try {
    const guest = await join(browser, await host.createRoom(server.url), host);
    await (await browser.newPage()).bringToFront();
    await expect.poll(() => guest.evaluate(() => document.visibilityState)).toBe("hidden");
    await host.press("Start match");
    await host.reaches("playing");
    // Longer than the room waits for a silent player.
    await host.playsTicks(30 * 17);
    await expect(host.page.getByText("has lost the connection")).toBeHidden();
    await expectSameEnding(host, guest);
    expect(await guest.evaluate(() => document.visibilityState)).toBe("hidden");
    await guest.bringToFront();
    await guest.waitForSelector(".verdict.won");
  } finally {
    await browser.close();
  }
});

test("a hidden tab keeps hosting its room", async ({ server, newPlayer }) => {
  const [guest, browser] = [await newPlayer({ viewport }), await launchChromium()];
  try {
    const host = await browser.newPage();
    host.setDefaultTimeout(90_000);
    await host.goto(`${server.url}#host`);
    await host.locator("button.ready").click();
    await guest.page.goto(await host.evaluate(() => location.href));
    await guest.getReady();
    await host.locator("footer button.primary").click();
    await guest.reaches("playing");
    await (await browser.newPage()).bringToFront();
    await expect.poll(() => host.evaluate(() => document.visibilityState)).toBe("hidden");
    await guest.playsTicks(30 * 17);
    // A guest who comes back needs the hidden page to open a new channel.
    await guest.page.reload();
    await guest.reaches("playing");
    if (LAN_ADDRESS !== undefined) await expectTransport(guest, "webrtc");
    await guest.playsTicks(250);
    await expectSameEnding(guest, host);
    expect(await host.evaluate(() => document.visibilityState)).toBe("hidden");
  } finally {
    await browser.close();
  }
});

test("Firefox draws the game, and its hashes equal Chromium's and the native ones", async ({ server, newPlayer }) => {
  const executablePath = process.env.IC_FIREFOX;
  if (executablePath === undefined) throw new Error("IC_FIREFOX is not set. Run this through cargo xtask.");
  const host = await newPlayer({ viewport });
  // Without a GPU, Firefox has WebGL only in a window.
  const headless = process.env.DISPLAY === undefined;
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, headless, defaultViewport: viewport });
  try {
    const guest = await join(browser, await host.createRoom(server.url), host);
    await host.press("Start match");
    await host.reaches("playing");
    await guest.locator("button.item").click();
    await guest.waitForSelector("button.item.ready");
    await host.playsTicks(120);
    expect((await status(guest)).renderer).toBe("webgl2");
    if (LAN_ADDRESS !== undefined) await expect.poll(async () => (await status(guest)).transport).toBe("webrtc");
    const clip = { x: 0, y: 120, width: 440, height: 320 };
    await expect.poll(async () => isLit(groundColour(await guest.screenshot({ clip })))).toBe(true);
    await expectSameEnding(host, guest);

    await guest.locator("dialog button::-p-text(Back to menu)").click();
    await guest.waitForSelector(".menu");
    const native = await ic<Report>("sim", "--players", "2", "--seed", "9");
    expect(await guest.evaluate(() => ironCurtain.simulate(2, 9))).toEqual(native);
  } finally {
    await browser.close();
  }
});
