import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { expectEqualHashes, playSolo, playToTheEnd, startDuel, test } from "../support/fixtures.ts";
import { Player } from "../support/player.ts";
import { type Server, ic } from "../support/programs.ts";
import type { ReplayFacts } from "../support/replays.ts";

/** Both must end on the hash that the server's replay verifies to. */
async function finish(server: Server, winner: Player, loser: Player): Promise<ReplayFacts> {
  await loser.surrender();
  await playToTheEnd(winner, loser);
  await expect(winner.page.getByRole("heading", { name: "Victory" })).toBeVisible();
  const replay = await ic<ReplayFacts>("replay", "verify", await winner.download("Download the replay"));
  expect([winner, loser].map((player) => player.hashes.get(replay.ticks))).toEqual([replay.hash, replay.hash]);
  expect(`${replay.signer}\n`).toBe(await (await fetch(`${server.url}key`)).text());
  return replay;
}

test("everybody reloads and goes on from a keyframe, and a newer tab takes a seat over", async ({ server, newPlayer }) => {
  const [host, guest, link] = await startDuel(server, newPlayer);
  await guest.press(guest.item("Power plant"));
  await guest.passesTick(750);

  for (const player of [host, guest]) player.hashes.clear();
  await Promise.all([host.page.reload(), guest.page.reload()]);
  for (const player of [host, guest]) await player.reaches("playing");
  await expect(guest.item("Power plant")).toContainText("Ready");
  await guest.playsTicks(130);
  await host.status();
  expectEqualHashes(host.hashes, guest.hashes, 2);
  expect(Math.min(...guest.hashes.keys())).toBeGreaterThan(600);

  const newer = new Player(await guest.page.context().newPage());
  await newer.page.goto(link);
  await expect(guest.page.getByRole("heading", { name: "Playing elsewhere" })).toBeVisible();
  await newer.reaches("playing");
  await finish(server, host, newer);
  expect([newer.errors, await server.metric("ic_desyncs_total")]).toEqual([[], 0]);
});

test("a match survives kill -9 of its server", async ({ server, newPlayer }) => {
  const [host, guest] = await startDuel(server, newPlayer);
  await guest.press(guest.item("Power plant"));
  await guest.playsTicks(100);
  await server.kill();
  for (const { page } of [host, guest]) await expect(page.getByRole("alert")).toContainText("Trying to reconnect");
  const [cutPath = ""] = await server.files("replays");
  expect(await ic<ReplayFacts>("replay", "info", cutPath)).toMatchObject({ complete: false });

  await server.restart();
  await host.playsTicks(200);
  await expect(guest.item("Power plant")).toContainText("Ready");
  const { events } = await finish(server, host, guest);
  expect(events.map(({ note }) => note)).toContain("restarted");
  expectEqualHashes(host.hashes, guest.hashes, 8);
  expect(await server.metric("ic_desyncs_total")).toBe(0);
});

test("a desync is reported and repaired", async ({ server, newPlayer }) => {
  const [host, guest] = await startDuel(server, newPlayer);
  const wasTold = await guest.watchFor("Your game went out of sync, and was repaired");
  await guest.page.evaluate(() => {
    ironCurtain.injectDesync(0);
  });
  await wasTold();
  await expect.poll(() => server.files("desyncs")).toHaveLength(1);
  await finish(server, host, guest);

  const [[reportPath = ""], [replayPath = ""]] = [await server.files("desyncs"), await server.files("replays")];
  const report: unknown = JSON.parse(await readFile(reportPath, "utf8"));
  expect(report).toMatchObject({ odd_player: 1, field: "health", entity: expect.any(Number) });
  const diff = await ic<never>("replay", "diff", replayPath).catch((failure: unknown) => failure as { stdout: string });
  expect(JSON.parse(diff.stdout)).toEqual(report);
});

test("a solo match survives a reload and a closed tab", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  await playSolo(player, server.url, { Speed: "Fastest" });
  await player.press(player.item("Power plant"));
  await expect(player.item("Power plant")).toContainText("Ready");
  await player.playsTicks(60);
  await player.page.reload();
  await expect(player.item("Power plant")).toContainText("Ready");

  await player.page.goto("about:blank");
  await player.page.goto(server.url);
  await player.press("Back to your match");
  await expect(player.item("Power plant")).toContainText("Ready");
  await player.surrender();
  await playToTheEnd(player);
  const replay = await ic<ReplayFacts>("replay", "verify", await player.download("Download the replay"));
  expect(replay).toMatchObject({ has_module: true, hash: player.hashes.get(replay.ticks) });
});
