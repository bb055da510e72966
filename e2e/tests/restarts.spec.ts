// Restarts of the server in sequence with other things, as the page shows them.
import { readFile, writeFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { expectEqualHashes, playToTheEnd, startDuel, startMatch, test } from "../support/fixtures.ts";

test("a match, its result and its rematch each survive a restart", async ({ server, newPlayer }) => {
  const [host, guest] = await startDuel(server, newPlayer);
  await server.restart();
  await host.playsTicks(60);
  await guest.surrender();
  await playToTheEnd(host, guest);
  await expect(host.button("Rematch")).toBeVisible();
  await server.restart();
  // The result shows no sign of an outage, so a request may come before the connection does.
  await expect(async () => {
    for (const player of [host, guest]) {
      if (await player.button("Rematch").isVisible()) await player.button("Rematch").click({ timeout: 2000 });
    }
    for (const player of [host, guest]) expect((await player.status()).phase).toBe("lobby");
  }).toPass({ timeout: 30_000 });
  await startMatch(host, guest);
  await server.restart();
  for (const player of [host, guest]) await player.playsTicks(120);
});

test("players are told when a damaged journal sets their match back", async ({ server, newPlayer }) => {
  const [host, guest] = await startDuel(server, newPlayer);
  const [path = ""] = await server.files("journals");
  const earlyBytes = (await readFile(path)).length;
  await host.playsTicks(200);
  await server.kill();
  await writeFile(path, (await readFile(path)).subarray(0, earlyBytes + 3));
  await server.restart();
  for (const { page } of [host, guest]) await expect(page.getByText(/The match goes on from \d:\d\d/)).toBeVisible();
  await host.playsTicks(120);
  await guest.surrender();
  await playToTheEnd(host, guest);
  expectEqualHashes(host.hashes, guest.hashes, 2);
  expect(await server.metric("ic_desyncs_total")).toBe(0);
});

test("a lobby that gives way on a full server is told why", async ({ newServer, newPlayer }) => {
  const server = await newServer(() => ["--max-games", "1", "--min-lobby-idle", "1s"]);
  const [idler, newcomer] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await idler.page.goto(server.url);
  await idler.press("Create room");
  await idler.reaches("lobby");
  await newcomer.page.goto(server.url);
  await newcomer.page.waitForTimeout(1100);
  await newcomer.press("Create room");
  await newcomer.reaches("lobby");
  await expect(idler.page.getByRole("heading", { name: "The idle room was closed" })).toBeVisible();
  expect(await server.metric("ic_idle_rooms_closed_total")).toBe(1);
});
