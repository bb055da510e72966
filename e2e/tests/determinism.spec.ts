import { expect } from "@playwright/test";

import type { Report } from "../support/diagnostics.ts";
import { playToTheEnd, test } from "../support/fixtures.ts";
import { ic } from "../support/programs.ts";

test("seeded bot matches give the same hashes natively and in the worker", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  await player.page.goto(server.url);
  await player.reaches("menu");
  for (const [players, seed] of [[2, 1], [2, 4_000_000_007], [4, 3]] as const) {
    const [native, inWorker] = await Promise.all([
      ic<Report>("sim", "--players", String(players), "--seed", String(seed)),
      player.page.evaluate(([players, seed]) => ironCurtain.simulate(players, seed), [players, seed] as const),
    ]);
    expect(native.ticks).toBeGreaterThan(3000);
    expect(inWorker, `${players} players, seed ${seed}`).toEqual(native);
  }
});

test("a native bot joins a browser's room, and they end on the same hash", async ({ server, newPlayer }) => {
  const host = await newPlayer({ viewport: { width: 720, height: 540 } });
  const link = (await host.createRoom(server.url)).replace(server.lanUrl, server.url);
  const bot = ic<Report>("bot", "--join", link, "--name", "Native");
  await host.choose("Speed", "Fastest");
  await host.getReady();
  await host.press("Start match");
  await host.reaches("playing");
  await host.playsTicks(600);
  await host.surrender();
  await playToTheEnd(host);
  const { ticks, winner, hash } = await bot;
  expect([winner, hash]).toEqual([1, host.hashes.get(ticks)]);
  expect(await server.metric("ic_desyncs_total")).toBe(0);
});
