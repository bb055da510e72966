// Gives each test its own server and browsers, and fails it on any uncaught error in a page.
import { writeFile } from "node:fs/promises";

import { type BrowserContext, test as base, expect } from "@playwright/test";

import { type Device, SMALL, launch } from "./browsers.ts";
import { Desktop, type Setup } from "./desktop.ts";
import { Lab } from "./network.ts";
import { Player } from "./player.ts";
import { Server } from "./programs.ts";
import { WebKit } from "./webkit.ts";

interface Fixtures {
  server: Server;
  /** One more, with these flags. */
  newServer: (flags?: (port: number) => string[]) => Promise<Server>;
  /** A new person, in a browser of their own. */
  newPlayer: (device?: Device) => Promise<Player>;
  /** A new person, with the desktop game installed. */
  newDesktop: (setup?: Setup) => Promise<Desktop>;
  /** A person with a real WebKit. */
  webkit: WebKit;
  lab: Lab;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  server: async ({}, use) => {
    const server = await Server.start();
    await use(server);
    await server.stop();
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  newServer: async ({}, use) => {
    const servers: Server[] = [];
    await use(async (flags) => {
      const server = await Server.start(flags);
      servers.push(server);
      return server;
    });
    for (const server of servers) await server.stop();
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
  // eslint-disable-next-line no-empty-pattern -- as above
  newDesktop: async ({}, use, info) => {
    const desktops: Desktop[] = [];
    await use(async (setup = {}) => {
      const desktop = await Desktop.prepare(setup);
      desktops.push(desktop);
      return desktop;
    });
    for (const [index, desktop] of desktops.entries()) {
      if (info.status !== "passed") await writeFile(info.outputPath(`desktop-${index}.png`), await desktop.screenshot());
      await desktop.close();
    }
    expect(desktops.map(({ output }) => output).join("")).not.toContain("panicked");
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  webkit: async ({}, use, info) => {
    info.skip(process.platform !== "linux", "WebKitGTK runs only on Linux");
    const webkit = await WebKit.launch();
    await use(webkit);
    try {
      if (info.status !== "passed") await writeFile(info.outputPath("webkit.png"), await webkit.screenshot());
    } finally {
      await webkit.close();
    }
    expect(webkit.errors).toEqual([]);
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  lab: async ({}, use) => {
    const lab = await Lab.open();
    await use(lab);
    await lab.close();
  },
});

export type Person = Player | Desktop;

export async function expectTransport(person: Person, transport: string): Promise<void> {
  await expect.poll(async () => (await person.status()).transport).toBe(transport);
}

/** Everybody gets ready, and the first starts the match. */
export async function startMatch(host: Person | WebKit, ...guests: (Person | WebKit)[]): Promise<void> {
  // Somebody who came in later would change the match, and so could clear the others' Ready.
  for (const player of [host, ...guests]) await player.reaches("lobby");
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
export async function playToTheEnd(...players: (Person | WebKit)[]): Promise<void> {
  const phases = (): Promise<string[]> => Promise.all(players.map(async (it) => (await it.status()).phase));
  await expect.poll(phases, { timeout: 480_000, intervals: [1000] }).toEqual(players.map(() => "ended"));
}

export function expectEqualHashes(first: Map<number, string>, second: Map<number, string>, atLeast: number): void {
  const shared = [...first].filter(([tick]) => second.has(tick));
  expect(shared.length).toBeGreaterThanOrEqual(atLeast);
  expect(shared.map(([tick]) => [tick, second.get(tick)])).toEqual(shared);
}

/** They all end on one hash, and agree on some before it. */
export async function expectSameMatch(first: Person, ...others: (Person | WebKit)[]): Promise<void> {
  await playToTheEnd(first, ...others);
  const { tick } = await first.status();
  for (const other of others) {
    expect([(await other.status()).tick, other.hashes.get(tick)]).toEqual([tick, expect.any(String)]);
    expectEqualHashes(first.hashes, other.hashes, 2);
  }
}
