import { expect } from "@playwright/test";

import { expectNoSeriousFinding } from "../support/axe.ts";
import { PORTRAIT } from "../support/browsers.ts";
import { startMatch, test } from "../support/fixtures.ts";

for (const [name, device] of Object.entries({ computer: {}, phone: PORTRAIT })) {
  test(`axe finds nothing serious on any screen of a ${name}`, async ({ server, newPlayer }) => {
    const player = await newPlayer(device);
    const check = async (screen: string, landmark: string): Promise<void> => {
      await expect(player.button(landmark)).toBeVisible();
      await expectNoSeriousFinding(player.page, screen);
    };
    await player.page.goto(`${server.url}#IRON-2222`);
    await check("a problem", "Join");
    await player.press("Back to menu");
    await check("the menu", "Play solo");
    for (const dialog of ["Settings", "How to play"]) {
      await player.press(dialog);
      await check(dialog, "Done");
      await player.press("Done");
    }
    await player.press("Browse games");
    await check("the game browser", "Add");
    await player.page.goto(server.url);
    await player.press("Create room");
    await player.press("Add bot");
    await check("the lobby", "Remove Bot");
    await startMatch(player);
    await player.press("Army");
    await check("the match", "Stop");
    if (player.usesTouch) {
      await player.page.setViewportSize({ width: 667, height: 375 });
      await check("the match, sideways", "Stop");
      await player.page.setViewportSize({ width: 375, height: 667 });
      await check("the match on a small phone", "Stop");
    }
    await player.press("Menu");
    await check("the match's menu", "Surrender");
    await player.press("Surrender");
    await check("a question", "Yes, surrender");
    await player.press("Yes, surrender");
    await check("the result", "Watch the replay");
    await player.press("Watch the replay");
    await check("a replay", "Back 10 seconds");
    for (const button of ["Menu", "Back to menu", "Replays"]) await player.press(button);
    await check("the library", "Watch");
  });
}

test("the keyboard alone leads from the menu through a match and back", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  const { keyboard } = player.page;
  const tabTo = async (name: string): Promise<void> => {
    const button = player.button(name);
    await expect(button).toBeEnabled();
    const hasFocus = (): Promise<boolean> => button.evaluate((it) => it === document.activeElement);
    for (let presses = 0; presses < 40 && !(await hasFocus()); presses++) await keyboard.press("Tab");
    expect(await hasFocus(), name).toBe(true);
    await keyboard.press("Enter");
  };
  await player.page.goto(server.url);
  for (const name of ["Settings", "Done", "Play solo", "Ready", "Start match"]) await tabTo(name);
  await player.reaches("playing");
  await keyboard.press("Escape");
  for (const name of ["Surrender", "Yes, surrender", "Back to menu"]) await tabTo(name);
  await expect(player.button("Create room")).toBeVisible();
});
