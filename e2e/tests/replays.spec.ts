import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { expectEqualHashes, playSolo, playToTheEnd, startMatch, test } from "../support/fixtures.ts";
import type { Player } from "../support/player.ts";
import { LAN_ADDRESS, ic } from "../support/programs.ts";
import { OTHER_SIM_PATH, type ReplayFacts, withModule } from "../support/replays.ts";

/** It has the exports of a sim, and its `ic_call` never returns. */
const ENDLESS_MODULE = Buffer.from(
  "0061736d01000000" +
    "01100360017f017f60027f7f017f6000017f" +
    "030403000102" +
    "050401010101" +
    "072b04066d656d6f727902000869635f696e70757400000769635f63616c6c00010969635f6f75747075740002" +
    "0a1503040041000b090003400c000b41000b040041000b",
  "hex",
);

test("a late spectator watches from behind, and then seeks in the downloaded replay", async ({ server, newPlayer }) => {
  const [host, visitor] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await host.createRoom(server.url);
  await host.choose("Speed", "Fastest");
  await host.press("Add bot");
  await startMatch(host);
  await host.passesTick(900);
  for (const button of ["Menu", "Link for spectators"]) await host.press(button);
  await visitor.page.goto(await host.textBox("Link to share").inputValue());
  await host.press("Done");

  const [hostedPath = ""] = await server.files("replays");
  const replayUrl = `${server.url}replays/${(await ic<ReplayFacts>("replay", "info", hostedPath)).match_id}.icrep`;
  await test.step("while the match runs", async () => {
    await visitor.reaches("playing");
    await visitor.say("tanks in the north");
    await expect(visitor.page.getByRole("log")).toContainText("tanks in the north");
    await host.say("hello");
    await expect(host.page.getByRole("log")).toContainText("hello");
    await expect(host.page.getByRole("log")).not.toContainText("tanks");
    await visitor.playsTicks(100);
    expect((await visitor.status()).seat).toBeNull();
    expect(Math.min(...visitor.hashes.keys())).toBeGreaterThan(600);
    expect((await fetch(replayUrl)).status).toBe(403);
  });

  await host.surrender();
  await playToTheEnd(host, visitor);
  expectEqualHashes(host.hashes, visitor.hashes, 3);
  const path = await visitor.download("Download the replay");
  const file = await readFile(path);
  expect([file.includes(LAN_ADDRESS ?? "127.0.0.1"), file.includes("tanks"), file.includes("hello")]).toEqual([false, false, true]);

  const friend = await newPlayer(SMALL);
  await test.step("the file, in a browser that never saw the match", async () => {
    await host.page.goto("about:blank");
    await friend.page.goto(server.url);
    await friend.openReplay(path);
    await friend.press("Pause");
    for (const tick of [870, 60, 630, 570]) expect(await friend.seek(tick), `tick ${tick}`).toBe(host.hashes.get(tick));
    await friend.press("Back 10 seconds");
    await expect.poll(async () => (await friend.status()).tick).toBe(70);
    await friend.press("Bot");
    await expect(friend.button("Bot")).toHaveAttribute("aria-pressed", "true");
    await friend.choose("Speed", "16×");
    await friend.press("Play");
    await friend.reaches("ended");
  });

  await test.step("a link to a moment of it", async () => {
    await visitor.press("Watch the replay");
    await visitor.press("Pause");
    await visitor.seek(690);
    await visitor.press("Bot");
    await expect(visitor.button("Bot")).toHaveAttribute("aria-pressed", "true");
    await visitor.pressAt(await visitor.minimap([300, 400]));
    const looksThere = async (player: Player): Promise<boolean> => {
      const [x, y] = await player.camera();
      return Math.hypot(x - 300, y - 400) < 60;
    };
    await expect.poll(() => looksThere(visitor)).toBe(true);
    await visitor.press("Share");
    await host.page.goto(await visitor.textBox("Link to share").inputValue());
    const showsTheMoment = async (tick: number): Promise<void> => {
      await expect.poll(async () => (await host.status()).hashes[tick]).toBe(host.hashes.get(tick));
      await expect(host.button("Play")).toBeVisible();
      await expect(host.button("Bot")).toHaveAttribute("aria-pressed", "true");
      await expect.poll(() => looksThere(host)).toBe(true);
      expect((await host.status()).tick).toBe(tick);
    };
    await showsTheMoment(690);
    await host.seek(870);
    await expect(host.page).toHaveURL(/#replay\/\w{32}\/870\/seat-2\//);
    await host.page.reload();
    await showsTheMoment(870);
  });
});

test("a replay of another sim plays to its own hash, and a hostile one is stopped", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const { ticks, hash } = await ic<ReplayFacts>("replay", "info", OTHER_SIM_PATH);
  await player.page.goto(server.url);
  await player.openReplay(withModule(await readFile(OTHER_SIM_PATH), ENDLESS_MODULE));
  await expect(player.page.getByRole("alert")).toContainText("ran for too long");
  await player.press("Back to menu");

  await player.openReplay(Buffer.from("iron-curtain-map 1"));
  await expect(player.page.getByRole("alert")).toContainText("not an Iron Curtain replay");
  await player.press("Back to menu");

  await player.openReplay(OTHER_SIM_PATH);
  await player.choose("Speed", "16×");
  await playToTheEnd(player);
  await expect.poll(async () => (await player.status()).hashes[ticks]).toBe(hash);
});

test("a full storage is announced, and the match goes on", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const devtools = await player.page.context().newCDPSession(player.page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin: new URL(server.url).origin, quotaSize: 1 });
  await player.page.goto(server.url);
  const wasTold = await player.watchFor("storage is full");
  await playSolo(player, server.url);
  await wasTold();
  await player.playsTicks(60);
});

test("pieces of a replay that come faster than the storage commits are all kept, in few transactions", async ({ server, newPlayer }) => {
  const { page } = await newPlayer(SMALL);
  const library = `await import(document.querySelector("link[href$='library.js']").href)`;
  await page.goto(server.url);
  // The second hundred comes while a transaction is open.
  const written = await page.evaluate(`(async () => {
    const { save } = ${library};
    const saveHundred = (first) => Array.from({ length: 100 }, (_, index) => first + index)
      .map((offset) => save("match", "item " + offset, Uint8Array.of(offset), offset, "this tab"));
    const begin = IDBDatabase.prototype.transaction;
    let writes = 0;
    const later = new Promise((resolve) => {
      IDBDatabase.prototype.transaction = function (stores, mode) {
        if (mode === "readwrite" && ++writes === 1) resolve(saveHundred(100));
        return begin.call(this, stores, mode);
      };
    });
    const saved = [...(await Promise.all(saveHundred(0))), ...(await Promise.all(await later))];
    return { saved: saved.filter(Boolean).length, writes };
  })()`);
  expect(written).toEqual({ saved: 200, writes: 2 });

  await page.reload();
  const stored = await page.evaluate(`(async () => {
    const { list, load } = ${library};
    return { items: await list(), file: [...(await load("match"))] };
  })()`);
  expect(stored).toEqual({ items: ["item 199"], file: Array.from({ length: 200 }, (_, offset) => offset) });
});
