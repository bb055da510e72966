import { expect } from "@playwright/test";

import { PORTRAIT, SMALL } from "../support/browsers.ts";
import { playToTheEnd, startMatch, test } from "../support/fixtures.ts";
import type { Player } from "../support/player.ts";
import { ic } from "../support/programs.ts";
import type { ReplayFacts } from "../support/replays.ts";

const FOG = "Fog-Authoritative (maphack-proof)";

async function chooseNetwork(host: Player, name: string): Promise<void> {
  await host.press(host.button(/^Network/));
  await host.press(`Choose: ${name}`);
  await host.sees("Network", "Only the server runs the match");
  await host.press("Close");
}

test("a fog match is won through a reload and a restart, beside a lockstep one", async ({ server, newPlayer }) => {
  await server.configure({ "server_config.toml": "[relay.fogauth]\nmax_concurrent_games = 1\n" });
  const [host, guest] = [await newPlayer(), await newPlayer(SMALL)];
  await guest.page.goto(await host.createRoom(server.url));
  await chooseNetwork(host, FOG);
  await expect(guest.button(`Network: ${FOG}`)).toBeVisible();
  await host.choose("Speed", "Fastest");
  await host.choose("Starting army", "Heavy");
  await expect(guest.page.getByRole("combobox", { name: "Starting army" })).toHaveValue("2");
  await startMatch(host, guest);

  const [x, y] = (await guest.bases()).own;
  await guest.press("Army");
  await guest.pressAt(await guest.minimap([x < 500 ? 80 : 920, y < 500 ? 80 : 920]), "right");
  await host.build("Power plant");
  await host.page.reload();
  await host.reaches("playing");
  await expect(host.item("Refinery")).not.toHaveClass(/locked/);
  await server.restart();
  await host.playsTicks(100);

  const neighbour = await newPlayer(PORTRAIT);
  const link = (await neighbour.createRoom(server.url)).replace(server.lanUrl, server.url);
  const bot = ic<{ ticks: number; hash: string }>("bot", "--join", link);
  await chooseNetwork(neighbour, FOG);
  await neighbour.getReady();
  await neighbour.press("Start match");
  await expect(neighbour.page.getByText("at its limit of fog-authoritative matches")).toBeVisible();
  await chooseNetwork(neighbour, "Lockstep");
  await neighbour.press("Start match");
  await neighbour.reaches("playing");
  await neighbour.playsTicks(60);
  await neighbour.surrender();
  await playToTheEnd(neighbour);
  const { ticks, hash } = await bot;
  expect(neighbour.hashes.get(ticks)).toBe(hash);
  await neighbour.page.close();
  expect([host.hashes.size, guest.hashes.size, await server.metric("ic_fog_matches")]).toEqual([0, 0, 1]);

  await host.press("Army");
  await expect(host.button(/^Selected: 2 Heavy tank/)).toBeVisible();
  await host.page.keyboard.press("KeyA");
  await host.pressAt(await host.minimap((await host.bases()).enemy));
  await playToTheEnd(host, guest);
  await host.sees("Victory", "the last base");
  const replay = await ic<ReplayFacts>("replay", "verify", await host.download("Download the replay"));
  expect([host, guest].map((player) => player.hashes.get(replay.ticks))).toEqual([replay.hash, replay.hash]);
  expect([await server.metric("ic_fog_matches"), await server.metric("ic_fog_refusals_total")]).toEqual([0, 1]);
  await host.press("Last 30 seconds");
  await host.sees("Instant replay");
});
