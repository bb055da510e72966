import { expect } from "@playwright/test";

import { PORTRAIT } from "../support/browsers.ts";
import { playSolo, test } from "../support/fixtures.ts";
import type { Player } from "../support/player.ts";

/** Keeps a finger on a picture in the sidebar for 0.45 s by the events' own clock, and does `meanwhile`. */
async function rest(player: Player, name: string, meanwhile?: () => Promise<void>): Promise<void> {
  const box = await player.item(name).boundingBox();
  if (box === null) throw new Error(`${name} is not on the screen`);
  const touch = await player.page.context().newCDPSession(player.page);
  const touchPoints = [{ x: box.x + box.width / 2, y: box.y + box.height / 2 }];
  const timestamp = Date.now() / 1000;
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints, timestamp });
  await meanwhile?.();
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [], timestamp: timestamp + 0.45 });
}

test("on a phone, reading a picture buys nothing and Queue does not outlast its button", async ({ server, newPlayer }) => {
  const player = await newPlayer(PORTRAIT);
  await playSolo(player, server.url, { Speed: "Fastest" });

  // The browser sends a click when such a finger lifts.
  await rest(player, "Power plant");
  await rest(player, "Power plant", () => expect(player.page.getByRole("tooltip")).toBeVisible());
  await player.playsTicks(20);
  await expect(player.item("Power plant").locator(".count")).toBeHidden();
  await player.press(player.item("Power plant"));
  await expect(player.item("Power plant").locator(".count")).toHaveText("1");

  for (const button of ["Army", "Queue"]) await player.press(button);
  await expect(player.button("Queue")).toHaveAttribute("aria-pressed", "true");
  for (const button of ["Deselect", "Army"]) await player.press(button);
  await expect(player.button("Queue")).toHaveAttribute("aria-pressed", "false");
});

test("the classic mouse gives orders on the minimap with the left button, and looks with the right", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  const { page } = player;
  await playSolo(player, server.url, { Speed: "Fastest" });
  for (const button of ["Menu", "Settings"]) await player.press(button);
  await page.getByLabel(/^Classic mouse/).check();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toBeHidden();

  const home = await player.camera();
  await player.press("Army");
  await player.pressAt(await player.minimap([500, 500]));
  await player.playsTicks(10);
  expect(await player.camera()).toEqual(home);
  await player.pressAt(await player.minimap([500, 500]), "right");
  await expect.poll(() => player.camera()).not.toEqual(home);

  // The army drives into view, where a box around the middle of the battlefield catches it.
  await player.press("Deselect");
  await player.playsTicks(300);
  await player.drag(await player.field([-4, -3]), await player.field([4, 3]));
  await expect(player.button(/^Selected: /).first()).toBeVisible();
});
