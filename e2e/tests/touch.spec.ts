import { expect } from "@playwright/test";

import { LANDSCAPE, PORTRAIT } from "../support/browsers.ts";
import { playSolo, playToTheEnd, startMatch, test } from "../support/fixtures.ts";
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

for (const [name, phone] of Object.entries({ upright: PORTRAIT, sideways: LANDSCAPE })) {
  test(`a whole match is won by touch, ${name}`, async ({ server, newPlayer }) => {
    const [player, idler] = [await newPlayer(phone), await newPlayer({ viewport: { width: 320, height: 400 } })];
    await idler.page.goto(await player.createRoom(server.lanUrl));
    await idler.reaches("lobby");
    await player.choose("Speed", "Fastest");
    await player.choose("Starting credits", "10,000");
    await player.choose("Starting army", "None");
    await expect(idler.page.getByRole("combobox", { name: "Starting army" })).toHaveValue("0");
    await startMatch(player, idler);
    const { enemy } = await player.bases();

    for (const structure of ["Power plant", "Refinery", "Factory"]) await player.build(structure);
    await player.press("Vehicles");
    for (let tank = 0; tank < 4; tank++) await player.press(player.item("Light tank"));
    await expect(player.item("Light tank").locator(".count")).toBeVisible();
    await expect(player.item("Light tank").locator(".count")).toBeHidden();
    await player.press("Army");
    await expect(player.button("Selected: 4 Light tank")).toBeVisible();
    await player.press("Attack");
    await player.pressAt(await player.minimap(enemy));

    await playToTheEnd(player, idler);
    await expect(player.page.getByRole("heading", { name: "Victory" })).toBeInViewport();
    await player.press("Back to menu");
    await expect(player.button("Play solo")).toBeVisible();
  });
}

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
});
