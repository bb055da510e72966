// Gives each test its own server and browsers, and fails it on any uncaught error in a page.
import { type BrowserContext, test as base, expect } from "@playwright/test";

import { type Device, SMALL, launch } from "./browsers.ts";
import { Player } from "./player.ts";
import { Server } from "./programs.ts";

interface Fixtures {
  server: Server;
  /** A new person, in a browser of their own. */
  newPlayer: (device?: Device) => Promise<Player>;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  server: async ({}, use) => {
    const server = await Server.start();
    await use(server);
    await server.stop();
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  newPlayer: async ({}, use, info) => {
    const people: [BrowserContext, Player][] = [];
    await use(async (device = {}) => {
      const browser = await launch(device);
      browser.setDefaultTimeout(90_000);
      const player = new Player(browser.pages()[0] ?? (await browser.newPage()), device.isPhone);
      people.push([browser, player]);
      return player;
    });
    for (const [index, [browser, { page }]] of people.entries()) {
      if (info.status !== "passed" && !page.isClosed()) await page.screenshot({ path: info.outputPath(`${index}.png`) });
      await browser.close();
    }
    expect(people.flatMap(([, player]) => player.errors)).toEqual([]);
  },
});

/** Everybody gets ready, and the first starts the match. */
export async function startMatch(host: Player, ...guests: Player[]): Promise<void> {
  for (const player of [host, ...guests]) await player.getReady();
  await host.press("Start match");
  for (const player of [host, ...guests]) await player.reaches("playing");
}

/** Two people in a match at the fastest speed, and the link that led there. */
export async function startDuel(server: Server, newPlayer: Fixtures["newPlayer"]): Promise<[Player, Player, string]> {
  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const link = await host.createRoom(server.url);
  await host.choose("Speed", "Fastest");
  await guest.page.goto(link);
  await guest.reaches("lobby");
  await startMatch(host, guest);
  return [host, guest, link];
}

/** Starts a solo match against the bot that the lobby seats. */
export async function playSolo(player: Player, url: string, choices: Record<string, string> = {}): Promise<void> {
  await player.page.goto(url);
  await player.press("Play solo");
  for (const [name, label] of Object.entries(choices)) await player.choose(name, label);
  await startMatch(player);
}

/** Waits for the end, noting every hash on the way. */
export async function playToTheEnd(...players: Player[]): Promise<void> {
  const phases = (): Promise<string[]> => Promise.all(players.map(async (it) => (await it.status()).phase));
  await expect.poll(phases, { timeout: 480_000, intervals: [1000] }).toEqual(players.map(() => "ended"));
}

export function expectEqualHashes(first: Map<number, string>, second: Map<number, string>, atLeast: number): void {
  const shared = [...first].filter(([tick]) => second.has(tick));
  expect(shared.length).toBeGreaterThanOrEqual(atLeast);
  expect(shared.map(([tick]) => [tick, second.get(tick)])).toEqual(shared);
}
