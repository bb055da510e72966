import { expect } from "@playwright/test";

import { WEBGPU_ARGS } from "../support/browsers.ts";
import { expectEqualHashes, playSolo, startMatch, test } from "../support/fixtures.ts";
import { groundColour, isLit } from "../support/pictures.ts";
import type { Player } from "../support/player.ts";

async function colour({ page }: Player): Promise<number[]> {
  return groundColour(await page.locator(".battlefield").screenshot({ style: ".over { display: none }" }));
}

test("WebGPU and WebGL2 show the same colours, and play with equal hashes", async ({ server, newPlayer }) => {
  const viewport = { width: 720, height: 540 };
  const [host, guest] = [await newPlayer({ viewport, args: WEBGPU_ARGS }), await newPlayer({ viewport })];
  await guest.page.goto(await host.createRoom(server.url));
  await guest.reaches("lobby");
  await startMatch(host, guest);
  await host.playsTicks(250);
  expect([(await host.status()).renderer, (await guest.status()).renderer]).toEqual(["webgpu", "webgl2"]);
  expectEqualHashes(host.hashes, guest.hashes, 2);
  const onWebGpu = await colour(host);
  expect(isLit(onWebGpu)).toBe(true);

  await host.press("Menu");
  await host.press("Settings");
  await host.page.getByLabel("Always draw with WebGL2").check();
  await host.press("Done");
  await expect.poll(async () => (await host.status()).renderer).toBe("webgl2");
  const difference = async (): Promise<number> =>
    Math.max(...(await colour(host)).map((channel, index) => Math.abs(channel - (onWebGpu[index] ?? 0))));
  await expect.poll(difference).toBeLessThan(4);
});

test("a lost context is rebuilt while the match goes on", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  await playSolo(player, server.url);
  const canvas = await player.page.locator(".battlefield canvas").elementHandle();
  await canvas.evaluate((it: HTMLCanvasElement) => it.getContext("webgl2")?.getExtension("WEBGL_lose_context")?.loseContext());
  await expect.poll(() => canvas.evaluate((it) => it.isConnected)).toBe(false);
  await expect.poll(async () => isLit(await colour(player))).toBe(true);
  await player.playsTicks(10);
});

test("a sharp display draws past 2,048 pixels, with shadows, and clicks land true", async ({ server, newPlayer }) => {
  const player = await newPlayer({ viewport: { width: 1400, height: 540 }, deviceScaleFactor: 2 });
  await playSolo(player, server.url);
  await player.press("Menu");
  await player.press("Settings");
  await player.choose("Graphics", "High");
  await player.press("Done");
  const canvas = player.page.locator(".battlefield canvas");
  await expect.poll(() => canvas.evaluate((it: HTMLCanvasElement) => it.width)).toBeGreaterThan(2048);
  await player.pressAt(await player.field([0, 0]));
  await expect(player.button("Selected: 1 Headquarters")).toBeVisible();
  expect(isLit(await colour(player))).toBe(true);
});
