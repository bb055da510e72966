// The game browser.
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { type AddressInfo, type Socket, connect } from "node:net";
import { join } from "node:path";

import { type Locator, expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { startMatch, test } from "../support/fixtures.ts";
import { startIrc } from "../support/neighbours.ts";
import type { Player } from "../support/player.ts";
import { LAN_ADDRESS, end, freePort } from "../support/programs.ts";

const MARKUP = "<img src=x onerror=a()>";

function row(player: Player, text: string | RegExp): Locator {
  return player.page.getByRole("listitem").filter({ hasText: text });
}

async function addDirectory(player: Player, url: string): Promise<void> {
  await player.textBox("Directory").fill(url);
  await player.press("Add");
}

async function makePublic(player: Player): Promise<void> {
  for (const button of ["Listed: Private", "Public", "Close"]) await player.press(button);
  await expect(player.button("Listed: Public")).toBeVisible();
}

test("directories are merged, whatever one of them does, and a game elsewhere is joined and watched", async ({ server, newServer, newPlayer, newDesktop }) => {
  test.skip(LAN_ADDRESS === undefined, "the desktop game needs a network namespace");
  const clan = await newServer((port) => ["--region", "eu-west", "--public-url", `http://localhost:${port}`, "--publish-to", server.url]);
  const game = { engine: "iron-curtain", host: MARKUP, map: MARKUP, region: MARKUP, invite: "2222", server: "https://stranger.invalid" };
  const hostile = createServer(({ url }, answer) => {
    answer.setHeader("access-control-allow-origin", "*");
    if (url === "/huge/games") answer.end(" ".repeat(9_000_000));
    if (url === "/markup/games") answer.end(JSON.stringify({ version: 1, games: [game, { ...game, server: "javascript:a()" }].map((game) => ({ is_own: false, game })) }));
  });
  await once(hostile.listen(0, "127.0.0.1").unref(), "listening");

  const [host, guest] = [await newPlayer(SMALL), await newPlayer()];
  await host.createRoom(clan.url);
  await guest.page.goto(server.url);
  await guest.press("Browse games");
  await guest.sees("Games", "0 games");
  await addDirectory(guest, "http://example.invalid");
  await expect(guest.page.getByRole("alert")).toContainText("https");
  for (const kind of ["silent", "huge", "markup"]) await addDirectory(guest, `http://127.0.0.1:${(hostile.address() as AddressInfo).port}/${kind}`);
  await expect(row(guest, MARKUP)).toContainText("Unverified: unknown relay stranger.invalid");
  await expect(guest.page.locator(".games img")).toHaveCount(0);

  await makePublic(host);
  await expect(row(guest, "Crossing")).toContainText("Unverified: unknown relay localhost · eu-west");
  await addDirectory(guest, `localhost:${clan.port}`);
  await expect(row(guest, "Crossing")).toContainText(/1 of 2 seats · Casual · Lockstep.*Community: localhost · eu-west · \d+ ms/);
  await guest.sees("Games", /silent\s*Does not answer.*huge\s*Does not answer/);
  await guest.textBox("Search").fill("EU-");
  await expect(guest.page.getByRole("listitem")).toHaveCount(1);

  await guest.press("Join");
  await startMatch(host, guest);
  expect(guest.page.url()).toContain(server.url);
  await guest.page.goto(server.url);
  await guest.press("Back to your match");
  await guest.reaches("playing");

  const desktop = await newDesktop();
  await desktop.launch();
  await desktop.press("Browse games");
  await desktop.fill("Directory", `localhost:${clan.port}`);
  await desktop.press("Add");
  await desktop.find(/Community: localhost · eu-west · \d+ ms/);
  await desktop.press(/^Watch .*game$/);
  await desktop.reaches("playing");

  await guest.page.goto(server.url);
  await host.surrender();
  await expect.poll(() => clan.metric("ic_matches")).toBe(0);
  await guest.press("Replays");
  await expect(row(guest, "Crossing")).toBeVisible();
  await guest.press("Watch");
  await expect(guest.page.getByRole("slider", { name: "Position" })).toBeVisible();
  await guest.press("Share");
  await expect(guest.textBox("Link to share")).toHaveValue(new RegExp(`^http://localhost:${clan.port}/#replay/`));
});

test("a room in a tab is listed for as long as its host wants", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await host.createRoom(server.url, "Host from this tab");
  await makePublic(host);
  await guest.page.goto(server.url);
  await guest.press("Browse games");
  await expect(row(guest, "Hosted by a player")).toContainText("This server");
  await guest.press("Join");
  await guest.reaches("lobby");
  expect(new URL(guest.page.url()).hash).toBe(new URL(host.page.url()).hash);
  for (const button of ["Listed: Public", "Private"]) await host.press(button);
  await expect.poll(() => server.metric("ic_listings")).toBe(0);
});

const CHANNEL = "#cncnet-ra-games";

/** A CnCNet host, who announces a room more often than a real one. */
function hostOnIrc(port: number, nick: string, title: string): { socket: Socket; heard: () => string } {
  let heard = "";
  const socket = connect(port, "127.0.0.1").on("error", () => undefined).unref();
  socket.on("data", (text) => (heard += text.toString()));
  socket.write(`NICK ${nick}\r\nUSER ${nick} 0 * :${nick}\r\n`);
  const game = `GAME R13;9.0;4;#cncnet-ra-game1234567;${title};01000;${nick},Guest;Two Hills;Standard;198.51.100.7:50000;0;0;`;
  setInterval(() => socket.writable && socket.write(`JOIN ${CHANNEL}\r\nNOTICE ${CHANNEL} :\x01${game}\x01\r\n`), 1500).unref();
  return { socket, heard: () => heard };
}

test("three engines' games are in one list", async ({ lab, newServer, newPlayer, newDesktop }, info) => {
  test.skip(LAN_ADDRESS === undefined, "the desktop game needs a network namespace");
  const game = { name: "Tanks &amp; &lt;i&gt;", address: "192.0.2.4:1234", state: 1, mod: "ra", version: "release-20231010", modtitle: "Red Alert", players: 2, maxplayers: 6 };
  const master = createServer((_, answer) => answer.end(JSON.stringify([game, { ...game, name: MARKUP, version: "x://a/;javascript:a()" }])));
  await once(master.listen(0, "127.0.0.1").unref(), "listening");
  const ircPort = await freePort();
  const irc = await startIrc(lab, ircPort);
  const server = await newServer(() => ["--openra-list", `http://127.0.0.1:${(master.address() as AddressInfo).port}`, "--cncnet-irc", `127.0.0.1:${ircPort}`]);
  const [stays, leaves] = [hostOnIrc(ircPort, "Stays", "Evening skirmish"), hostOnIrc(ircPort, "Leaves", "<b>Brief</b>")];

  const [host, guest] = [await newPlayer(SMALL), await newPlayer()];
  await host.createRoom(server.url);
  await makePublic(host);
  await guest.page.goto(server.url);
  await guest.press("Browse games");
  await expect(guest.page.locator(".games .engine")).toHaveText(["Iron Curtain", "CnCNet", "OpenRA", "CnCNet", "OpenRA"]);
  await expect(row(guest, "Evening skirmish")).toContainText("Red Alert, Standard · Two Hills · 2 of 4 seats · Password");
  const link = "openra-ra-release-20231010://192.0.2.4:1234";
  await expect(row(guest, "Tanks & <i>").getByRole("link", { name: "Open in OpenRA" })).toHaveAttribute("href", link);
  await expect(guest.page.locator(".games li :is(a, img, b, i)")).toHaveCount(1);
  expect(await (await fetch(`${server.url}/games?engine=cncnet`)).text()).not.toMatch(/127\.0\.0\.1|198\.51|openra/);
  await guest.page.screenshot({ path: info.outputPath("engines.png") });

  const [opener, opened] = [join(lab.dir, "opener"), join(lab.dir, "opened")];
  await writeFile(opener, `#!/bin/sh\nprintf %s "$1" > ${opened}\n`, { mode: 0o755 });
  const desktop = await newDesktop({ env: { BROWSER: opener } });
  await desktop.launch();
  await desktop.press("Browse games");
  await desktop.fill("Directory", `localhost:${server.port}`);
  await desktop.press("Add");
  await desktop.fill("Search", "openra");
  await desktop.press("Open in OpenRA: Tanks & <i>");
  await expect.poll(() => readFile(opened, "utf8").catch(String)).toBe(link);
  await writeFile(info.outputPath("engines-desktop.png"), await desktop.screenshot());

  leaves.socket.end("QUIT\r\n");
  await expect(row(guest, "Brief")).toHaveCount(0);
  expect(stays.heard()).not.toMatch(/^:list\d+\S* (PRIVMSG|NOTICE)/m);
  await end(irc);
  await startIrc(lab, ircPort);
  hostOnIrc(ircPort, "Later", "After the restart");
  await expect(row(guest, "After the restart")).toBeVisible();
});
