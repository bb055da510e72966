import { expect } from "@playwright/test";

import { LANDSCAPE, PORTRAIT } from "../support/browsers.ts";
import { expectSameMatch, playSolo, playToTheEnd, startMatch, test } from "../support/fixtures.ts";
import { groundColour, isLit, scanQrCode } from "../support/pictures.ts";
import type { Player, Point } from "../support/player.ts";

/** Moves fingers from one set of places to another, after resting them for `restMs`. */
async function swipe({ page }: Player, from: Point[], to: Point[], restMs = 0): Promise<void> {
  const touch = await page.context().newCDPSession(page);
  const touchPoints = (places: Point[]): { x: number; y: number; id: number }[] =>
    places.map(([x, y], id) => ({ x, y, id }));
  const timestamp = Date.now() / 1000;
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: touchPoints(from), timestamp });
  const moved = { type: "touchMove", touchPoints: touchPoints(to), timestamp: timestamp + restMs / 1000 } as const;
  await touch.send("Input.dispatchTouchEvent", moved);
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

const QUICK_MATCH = { Speed: "Fastest", "Starting credits": "10,000", "Starting army": "None" };

/** Builds a base and four tanks, and sends them at the enemy's base. */
async function attackByTouch(player: Player): Promise<void> {
  const { enemy } = await player.bases();
  for (const structure of ["Power plant", "Refinery", "Factory"]) await player.build(structure);
  await player.press("Vehicles");
  for (let tank = 0; tank < 4; tank++) await player.press(player.item("Light tank"));
  const selectArmy = async (): Promise<number> => {
    await player.press("Army");
    return player.button("Selected: 4 Light tank").count();
  };
  await expect.poll(selectArmy, { timeout: 180_000 }).toBe(1);
  await player.press("Attack");
  await player.pressAt(await player.minimap(enemy));
}

async function expectVictory(player: Player): Promise<void> {
  await expect(player.page.getByRole("heading", { name: "Victory" })).toBeInViewport();
  await player.press("Back to menu");
  await expect(player.button("Play solo")).toBeVisible();
}

test("an iPhone scans WebKit's QR code and wins by touch, while WebKit reloads and then watches the replay", async ({ server, newPlayer, webkit }) => {
  const phone = await newPlayer(PORTRAIT);
  await webkit.goto(server.url);
  await webkit.press("Create room");
  let link = "";
  await expect(async () => (link = scanQrCode(await webkit.screenshot()))).toPass({ timeout: 60_000 });
  for (const [name, label] of Object.entries(QUICK_MATCH)) await webkit.choose(name, label);
  await phone.page.goto(link);
  expect(await phone.page.evaluate(() => [isSecureContext, "pointerLockElement" in document, "onbeforeunload" in window])).toEqual([false, false, false]);
  await expect(phone.page.getByRole("combobox", { name: "Starting army" })).toHaveValue("0");
  await startMatch(webkit, phone);

  await webkit.click("//button[contains(@class, 'item')][contains(., 'Power plant')]");
  await webkit.shows("Ready");
  await expect.poll(async () => isLit(groundColour(await webkit.screenshot()))).toBe(true);
  await webkit.reload();
  await webkit.reaches("playing");
  await webkit.shows("Ready");

  await attackByTouch(phone);
  await expectSameMatch(phone, webkit);
  const { tick } = await phone.status();
  await expectVictory(phone);
  await phone.page.close();
  expect(await server.metric("ic_desyncs_total")).toBe(0);

  await webkit.shows("Defeat");
  await webkit.press("Watch the replay");
  await webkit.reaches("playing");
  await webkit.choose("Speed", "16×");
  await playToTheEnd(webkit);
  await expect.poll(async () => (await webkit.status()).hashes[tick]).toBe(phone.hashes.get(tick));
});

test("a whole match is won by touch, sideways", async ({ server, newPlayer }) => {
  const [player, idler] = [await newPlayer(LANDSCAPE), await newPlayer({ viewport: { width: 320, height: 400 } })];
  await idler.page.goto(await player.createRoom(server.lanUrl));
  await idler.reaches("lobby");
  for (const [name, label] of Object.entries(QUICK_MATCH)) await player.choose(name, label);
  await expect(idler.page.getByRole("combobox", { name: "Starting army" })).toHaveValue("0");
  await startMatch(player, idler);
  await attackByTouch(player);
  await playToTheEnd(player, idler);
  await expectVictory(player);
});

test("fingers box, drag and pinch, and the page itself stays put", async ({ server, newPlayer }) => {
  const player = await newPlayer(PORTRAIT);
  const { page } = player;
  await playSolo(player, server.url);
  await swipe(player, [await player.field([-4.9, -5])], [await player.field([4.9, 6])], 600);
  await expect(player.button(/^Selected: 1 Light tank/)).toBeVisible();

  const [x] = await player.camera();
  await swipe(player, [await player.field([2, 0])], [await player.field([-2, 0])]);
  await expect.poll(async () => (await player.camera())[0]).toBeGreaterThan(x + 50);

  const seen = (): Promise<number> => page.locator(".minimap polygon").evaluate((it) => it.getBoundingClientRect().width);
  const before = await seen();
  const fingers = (apart: number): Promise<Point[]> => Promise.all([player.field([-apart, 0]), player.field([apart, 0])]);
  await swipe(player, await fingers(1), await fingers(2));
  await expect.poll(seen).toBeLessThan(before * 0.6);
  expect(await page.evaluate(() => [visualViewport?.scale, scrollX, scrollY])).toEqual([1, 0, 0]);

  await test.step("but a page that is zoomed in can be pinched back out", async () => {
    const safariMayZoom = (): Promise<boolean> => page.evaluate(() => dispatchEvent(new Event("gesturestart", { cancelable: true })));
    expect(await safariMayZoom()).toBe(false);
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Emulation.setPageScaleFactor", { pageScaleFactor: 2 });
    await expect(page.locator(".battlefield")).toHaveCSS("touch-action", "pinch-zoom");
    expect(await safariMayZoom()).toBe(true);
    const pinchOut = async (): Promise<number | undefined> => {
      const fingers = (apart: number): { x: number; y: number; id: number }[] => [-1, 1].map((side, id) => ({ x: 100, y: 280 + side * apart, id }));
      await devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(130) });
      for (let apart = 110; apart >= 30; apart -= 20) await devtools.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(apart) });
      await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
      return page.evaluate(() => visualViewport?.scale);
    };
    await expect.poll(pinchOut).toBe(1);
    await expect(page.locator(".battlefield")).toHaveCSS("touch-action", "none");
  });
});
