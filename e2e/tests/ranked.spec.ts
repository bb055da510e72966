import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { PORTRAIT, SMALL } from "../support/browsers.ts";
import { type Person, playToTheEnd, test } from "../support/fixtures.ts";
import { Player } from "../support/player.ts";
import { LAN_ADDRESS, type Server, ic } from "../support/programs.ts";

interface Leader {
  key: string;
  rating: { points: number; matches: number };
}

async function leaders(server: Server): Promise<Leader[]> {
  return ((await (await fetch(`${server.url}ladder`)).json()) as { leaders: Leader[] }).leaders;
}

async function queue(player: Player, server: Server, name: string): Promise<void> {
  await player.page.goto(server.url);
  await player.press("Play ranked");
  await player.textBox("Your name").fill(name);
  await player.press("Change");
  await expect(player.card("Your party")).toContainText(name);
  await player.sees("Play ranked", "No matches yet");
  await player.press("Find a match: 1v1");
}

/** Whoever has the turn bans the first map that is left. The clock bans for a desktop. */
async function banMaps(...people: Person[]): Promise<void> {
  const banOnce = async (): Promise<string[]> => {
    for (const player of people.filter((it) => it instanceof Player)) {
      const ban = player.button(/^Ban/).first();
      // The turn may pass before the click lands.
      if (await ban.isVisible()) await ban.click({ timeout: 3000 }).catch(() => undefined);
    }
    return Promise.all(people.map(async (person) => (await person.status()).phase));
  };
  // Even if the clock made every ban, at 15 s each, the match would start within this time.
  await expect.poll(banOnce, { timeout: 180_000, intervals: [500] }).toEqual(people.map(() => "playing"));
}

test("a ranked 1v1 leads from the queue to the leaderboard, and counts once", async ({ server, newPlayer }) => {
  const [winner, loser] = [await newPlayer(), await newPlayer(PORTRAIT)];
  await queue(winner, server, "North");
  await winner.sees("Looking for a 1v1", "Within 100 points");
  await queue(loser, server, "<b>南</b>");
  await loser.sees("Match found");
  for (const player of [winner, loser]) await player.press("Accept");
  for (const player of [winner, loser]) await player.sees("Ranked 1v1: choose the map", "turn");
  await banMaps(winner, loser);

  await server.restart();
  await winner.playsTicks(60);
  await loser.surrender();
  await winner.sees("Victory", "Rating 1662 (+162)");
  await loser.sees("Defeat", "Rating 1338 (-162)");
  const record = await winner.download("Save the record");
  const signer = (await (await fetch(`${server.url}key`)).text()).trim();
  expect(await ic("rating", "verify", record, "--signer", signer)).toMatchObject({ record: { rating: { points: 1662 } } });

  for (const button of ["Players", "Report: <b>南</b>", "Abuse"]) await winner.press(button);
  await winner.sees("Players", "Reported");
  await winner.press("Close");
  await winner.press("Queue again");
  await winner.sees("1v1 leaderboard", /1\. North.*1662.*2\. <b>南<\/b>.*1338/s);
  await winner.sees("Looking for a 1v1");
  await server.restart();
  const board = await leaders(server);
  expect(board.map(({ rating }) => rating.matches)).toEqual([1, 1]);

  // The winner moves to the loser's phone, after the operator has banned its owner.
  const key = board[1]?.key ?? "";
  expect(await server.admin("reports")).toContain(key);
  await server.admin("ban", key);
  await expect(async () => {
    await loser.page.goto("about:blank");
    await loser.page.goto(`${server.url}#ranked`);
    await expect(loser.page.getByText("has banned your identity")).toBeVisible({ timeout: 10_000 });
  }).toPass({ timeout: 60_000 });
  await winner.page.goto("about:blank");
  await winner.page.goto(server.url);
  await winner.openIdentity();
  const identity = await readFile(await winner.download("Export"), "utf8");
  await loser.press("Back to menu");
  await loser.openIdentity();
  await loser.importIdentity(identity);
  await loser.sees("Play as North?", /North: 1v1 rating 1662.*replaces <b>南<\/b>: 1v1 rating 1338/s);
  for (const button of ["Yes, import", "Done"]) await loser.press(button);
  await loser.press("Play ranked");
  await loser.sees("Your matches", /Won · 1v1.*\+162/s);
  await loser.sees("1v1 leaderboard", "1. North (you)");
  expect(await readFile(await loser.download("Export"), "utf8")).toBe(identity);
  await loser.textBox("Your name").fill("Nord");
  await loser.press("Change");
  await loser.sees("1v1 leaderboard", "1. Nord (you)");
  await loser.press(loser.button(/^Replay/));
  await expect(loser.page.getByRole("slider", { name: "Position" })).toBeVisible();
  await loser.page.goBack();
  await loser.sees("Play ranked", "1662");
});

test("a ranked search and the bans outlast a reload, and leaving says what it costs", async ({ server, newPlayer }) => {
  const [stayer, leaver] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await queue(stayer, server, "North");
  await stayer.sees("Looking for a 1v1", /0:0[2-9]|0:[1-5]\d/);
  await stayer.page.reload();
  await expect(stayer.card("Looking for a 1v1")).toBeVisible();
  await expect(stayer.card("Looking for a 1v1")).not.toContainText(/0:0[01]/, { timeout: 1 });
  await queue(leaver, server, "South");
  await stayer.sees("Match found");
  await stayer.page.goto("about:blank");
  await stayer.page.goto(server.url);
  await stayer.press("Back to your match");
  for (const player of [stayer, leaver]) await player.press("Accept");

  await expect(leaver.card("Ranked 1v1: choose the map")).toBeVisible();
  await leaver.press("Leave");
  await expect(leaver.card("Leave this ranked match?")).toContainText("counts as a loss");
  await leaver.press("Stay");
  await leaver.page.goto("about:blank");
  await leaver.page.goto(server.url);
  await leaver.press("Back to your match");
  await banMaps(stayer, leaver);

  for (const button of ["Menu", "Leave the match"]) await leaver.press(button);
  await leaver.sees("Leave this ranked match?", "closed to you for 5 minutes");
  await leaver.press("Yes, leave");
  await stayer.sees("Void match", "left in the first two minutes");
  await expect(stayer.page.getByText("Winner")).toBeHidden();
});

test("two friends queue for a 2v2 against two strangers, and queue again together", async ({ server, newPlayer }) => {
  await server.configure({ "vote_config.yaml": "vote_framework: { types: { surrender: { min_game_time_secs: 0, duration_secs: 120 } } }" });
  const [host, friend] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const strangers = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await friend.page.goto(await host.createRoom(server.url, "Play ranked"));
  await expect(host.button("Manage the party")).toBeVisible();
  for (const stranger of strangers) await stranger.createRoom(server.url, "Play ranked");
  for (const player of [host, ...strangers]) await player.press("Find a match: 2v2");
  await Promise.all([host, friend, ...strangers].map((player) => player.press("Accept")));
  await banMaps(host, friend, ...strangers);
  await host.surrender();
  await friend.press("Yes");
  await expect(friend.card("Defeat")).toContainText("Rating 1338");
  expect((await leaders(server)).map(({ rating }) => rating.points)).toEqual([1662, 1662, 1338, 1338]);
  for (const player of [friend, host]) await player.press("Queue again");
  for (const player of [friend, host]) await expect(player.card("Looking for a 2v2")).toBeVisible();
});

if (LAN_ADDRESS !== undefined) {
  test("the desktop game plays ranked in a fog room, pauses and votes", async ({ server, newPlayer, newDesktop }) => {
    const network = '[relay.match_types.ranked]\nnetwork_model = "fog_authoritative"\n';
    await server.configure({ "server_config.toml": `[ranked]\nmin_game_time_for_pause_secs = 0\n${network}` });
    const [browser, desktop] = [await newPlayer(SMALL), await newDesktop()];
    await queue(browser, server, "North");
    await desktop.launch();
    await desktop.press("Play online");
    await desktop.fill("Server", server.url);
    await desktop.press("Play ranked");
    await desktop.press("Find a match: 1v1");
    await desktop.press("Accept");
    await browser.press("Accept");
    await desktop.find("Network: Fog-Authoritative (maphack-proof)");
    await banMaps(browser, desktop);

    expect(await server.metric("ic_fog_matches")).toBe(1);
    await desktop.key("p");
    await browser.sees("Paused", "You can end it in");
    await desktop.press("Resume");
    await browser.page.keyboard.press("Enter");
    await browser.say("/callvote remake");
    await desktop.find(/^Vote to/i);
    await desktop.key("F2");
    await expect(browser.card(/^Vote to/)).toBeHidden();
    await desktop.key("Return");
    await desktop.type("/gg");
    await desktop.key("Return");
    await playToTheEnd(browser, desktop);
    await desktop.find("Rating 1338 (-162)");
    await desktop.press("Statistics");
    await desktop.find(/^Credits earned/);
  });
}
