// One slip, a reload or Back costs no match, rating or file.
import { readFile, rm } from "node:fs/promises";

import { expect } from "@playwright/test";

import { PORTRAIT, SMALL } from "../support/browsers.ts";
import { playSolo, startDuel, startMatch, test } from "../support/fixtures.ts";
import type { Player } from "../support/player.ts";
import { ic } from "../support/programs.ts";

/** Presses `opener`, and then `answer` in the moment that it appears, as a double-click's second half could. */
async function pressBothAtOnce(player: Player, opener: string, answer: string): Promise<void> {
  const wasPressed = player.page.evaluate(
    (answer) =>
      new Promise<void>((resolve) => {
        // An event's time is that of its making, as a real click's is that of the finger.
        let click = new MouseEvent("click");
        addEventListener("click", () => (click = new MouseEvent("click", { bubbles: true })), { capture: true, once: true });
        new MutationObserver((_, observer) => {
          const button = [...document.querySelectorAll("button")].find((it) => it.textContent.trim() === answer);
          if (button === undefined) return;
          observer.disconnect();
          button.dispatchEvent(click);
          resolve();
        }).observe(document, { subtree: true, childList: true });
      }),
    answer,
  );
  await player.press(opener);
  await wasPressed;
  await expect(player.button(answer)).toBeEnabled();
}

test("a solo match keeps what was set up, and asks before each final step", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const credits = player.page.getByRole("combobox", { name: "Starting credits" }).locator("option:checked");
  await player.page.goto(server.url);
  await player.press("Play solo");
  await player.choose("Starting credits", "20,000");
  await player.choose("Level of Bot", "Normal bot");
  await expect.poll(() => player.page.evaluate(() => JSON.stringify(sessionStorage))).toMatch(/20000.*Normal/);
  await player.page.reload();
  await expect(credits).toHaveText("20,000");
  await startMatch(player);
  for (const button of ["Army", "Store as a group"]) await player.press(button);
  await expect(player.page).toHaveURL(/#solo\/\w+$/);
  await player.page.reload();
  await expect(player.button(/^Group 1/)).toBeVisible();

  await player.press("Sell");
  await player.pressAt(await player.field([0, 0]));
  await player.sees("Sell your last structure?");
  await player.press("Keep it");
  for (const button of ["Menu", "Pause", "Menu"]) await player.press(button);
  await player.sees("Menu", "The match is paused.");
  await pressBothAtOnce(player, "Surrender", "Yes, surrender");
  await player.playsTicks(30);
  await player.reaches("playing");
  await player.press("Yes, surrender");
  await player.press("Play again");
  await expect(credits).toHaveText("20,000");
  await expect(player.page.getByRole("combobox", { name: "Level of Bot" }).locator("option:checked")).toHaveText("Normal bot");

  for (const button of ["Leave", "Replays"]) await player.press(button);
  await player.button("Delete").dblclick();
  await player.press("Keep it");
  await pressBothAtOnce(player, "Delete", "Yes, delete");
  await player.page.reload();
  for (const button of ["Delete", "Yes, delete"]) await player.press(button);
  await expect(player.page.getByText("Every match that you play or watch is kept here.")).toBeVisible();
});

test("a second tab cannot spoil a solo match's replay, and a double tap ends with its dialog", async ({ server, newPlayer }) => {
  const player = await newPlayer(PORTRAIT);
  await playSolo(player, server.url);
  await expect(player.page).toHaveURL(/#solo\/\w+$/);
  const address = player.page.url();
  await player.page.reload();
  await player.reaches("playing");
  await player.playsTicks(60);

  const second = await player.newTab();
  await second.page.goto(`${server.url}#replays`);
  await second.press("Delete");
  await expect(second.button("Yes, delete")).toBeEnabled();
  const { x, y } = (await second.button("Yes, delete").boundingBox()) ?? { x: 0, y: 0 };
  await second.page.evaluate(() => {
    let firstMs: number | undefined;
    document.title = "Clicks at";
    document.addEventListener("click", ({ isTrusted, timeStamp }) => {
      if (isTrusted) document.title += ` ${((timeStamp - (firstMs ??= timeStamp)) / 1000).toFixed(1)} s`;
    });
  });
  // The times are given, so that a busy machine cannot stretch the double tap.
  const devtools = await second.page.context().newCDPSession(second.page);
  const tapAt = async (timestamp: number): Promise<void> => {
    await devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: x + 20, y: y + 10 }], timestamp });
    await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [], timestamp: timestamp + 0.04 });
  };
  const nowS = Date.now() / 1000;
  await tapAt(nowS);
  await expect(second.page.getByRole("dialog")).toHaveCount(0);
  for (const laterS of [0.2, 1]) await tapAt(nowS + laterS);
  await expect(second.page).toHaveTitle("Clicks at 0.0 s 1.0 s");

  await player.playsTicks(90);
  await player.surrender();
  expect(await ic("replay", "verify", await player.download("Download the replay"))).toMatchObject({ has_module: true });
  await second.page.goto(address);
  await second.sees("The match is over", "played to its end");
  await second.press("Watch instead");
  await expect(second.page.getByRole("slider", { name: "Position" })).toBeVisible();
});

test("every screen has an address, and Back stays in the game", async ({ server, newPlayer }) => {
  const player = await newPlayer(PORTRAIT);
  await player.page.goto(server.url);
  await player.press("How to play");
  await expect(player.page.getByRole("dialog")).toBeVisible();
  await player.page.goBack();
  await expect(player.page.getByRole("dialog")).toBeHidden();
  await expect(player.button("Play solo")).toBeVisible();
  const screens = [
    ["Replays", "Replays", /#replays$/],
    ["Browse games", "Games", /#games$/],
    ["Play ranked", "Play ranked", /#ranked\/IRON-/],
    ["Create room", "Players", /#IRON-/],
  ] as const;
  for (const [button, heading, address] of screens) {
    await player.press(button);
    await expect(player.page).toHaveURL(address);
    await player.page.reload();
    await expect(player.card(heading)).toBeVisible();
    await player.page.goBack();
    await expect(player.button("Play solo")).toBeVisible();
    await player.page.goForward();
    await expect(player.card(heading)).toBeVisible();
    await player.page.goBack();
  }
  await player.page.goto(`${server.url}#ranked/IRON-2222`);
  await expect(player.card("Play ranked")).toBeVisible();

  await player.press("Leave");
  await player.press("Host from this tab");
  const link = await player.textBox("Invite link").inputValue();
  await player.page.reload();
  await player.sees("Your room has closed", "It ran in this tab");
  await player.press("Host a new room");
  await expect(player.textBox("Invite link")).not.toHaveValue(link);

  for (const button of ["Leave", "Settings"]) await player.press(button);
  await player.press(player.page.getByText("Hotkeys", { exact: true }));
  await player.press("Stop S");
  await player.page.keyboard.press("ArrowUp");
  await expect(player.button("Stop ↑")).toBeVisible();
});

test("Back and Watch do not take a player out of a match, and a winner who was away is told", async ({ server, newPlayer }) => {
  const [winner, loser, link] = await startDuel(server, newPlayer);
  for (const buttons of [["Menu"], ["Menu", "Players"]]) {
    for (const button of buttons) await winner.press(button);
    await expect(winner.page.getByRole("dialog", { name: buttons.at(-1) ?? "" })).toBeVisible();
    await winner.page.goBack();
    await expect(winner.page.getByRole("dialog")).toHaveCount(0);
  }
  await winner.page.goBack();
  await winner.sees("Leave the match?");
  await winner.press("Keep playing");
  await expect(winner.page).toHaveURL(/#IRON-/);
  // This one came by the link, so the game was the tab's first page.
  await loser.page.goBack();
  await loser.sees("Leave the match?");
  await loser.press("Keep playing");
  await expect(loser.page).toHaveURL(/#IRON-/);

  const second = await winner.newTab();
  await second.page.goto(`${server.url}#watch/${new URL(link).hash.slice(1)}`);
  await expect(second.card("That is your own match")).toBeVisible();
  await winner.playsTicks(30);
  await second.press("Play here");
  await second.reaches("playing");
  await expect(winner.card("Playing elsewhere")).toBeVisible();
  await second.page.close();

  await loser.surrender();
  await loser.press("Watch the replay");
  await expect(loser.page.getByRole("slider", { name: "Position" })).toBeVisible();
  await loser.page.goBack();
  await expect(loser.card("Defeat")).toContainText("Rematch");
  await loser.page.close();
  // With no journal, the room is gone as it would be five minutes after the end.
  await server.kill();
  for (const journal of await server.files("journals")) await rm(journal);
  await server.restart();
  await winner.page.goto("about:blank");
  await winner.page.goto(`${server.url}#solo`);
  await startMatch(winner);
  await expect(winner.page).toHaveURL(/#solo\/\w+$/);
  await winner.page.goto("about:blank");
  await winner.page.goto(server.url);
  await expect(winner.button("Back to your solo match")).toBeVisible();
  await winner.press("Back to your match");
  await winner.sees("The match is over", "Your side won");
  await winner.press("Watch the replay");
  await expect(winner.page.getByRole("slider", { name: "Position" })).toBeVisible();
});

test("an import is checked, asks, reaches other tabs and can be undone", async ({ server, newPlayer }) => {
  const [owner, player] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const exportOf = async (it: Player): Promise<string> => readFile(await it.download("Export"), "utf8");
  await owner.createRoom(server.url);
  await owner.textBox("Your name").fill("Žofie");
  await owner.page.keyboard.press("Tab");
  await owner.press("Leave");
  await owner.openIdentity();
  const file = await exportOf(owner);
  expect(file).toContain("Žofie");

  const [idle, seated] = [await player.newTab(), await player.newTab()];
  await player.page.goto(server.url);
  await player.openIdentity();
  const own = await exportOf(player);
  await idle.page.goto(server.url);
  await idle.openIdentity();
  await seated.createRoom(server.url);

  await player.importIdentity(file.replace(/:(.)/, (_, digit) => (digit === "0" ? ":1" : ":0")));
  await expect(player.page.getByRole("alert")).toContainText("damaged");
  await player.importIdentity(file);
  await player.sees("Play as Žofie?", "no rating on this server");
  await player.press("Cancel");
  expect(await exportOf(player)).toBe(own);
  await player.importIdentity(file);
  await player.press("Yes, import");
  await expect.poll(() => exportOf(idle)).toBe(file);
  await seated.page.reload();
  await expect(seated.button("Start match")).toBeVisible();
  await expect(seated.page.getByRole("combobox", { name: /^Team of/ })).toHaveCount(1);

  await player.page.reload();
  await player.openIdentity();
  await player.press("Undo the import");
  await expect.poll(() => exportOf(idle)).toBe(own);
});
