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

/** Scripts that make WebGPU fail before a match. */
const FAILS_TO_OPEN = {
  "no adapter": "GPU.prototype.requestAdapter = async () => null",
  "an adapter without info": "delete GPUAdapter.prototype.info",
  "no device": "GPUAdapter.prototype.requestDevice = () => Promise.reject(new Error('planted'))",
  "no answer": "GPUAdapter.prototype.requestDevice = () => new Promise(() => {})",
};
/** Scripts that make it fail in a match. */
const FAILS_TO_DRAW = {
  "a validation error": "device.createBuffer({ size: 4, usage: 0 })",
  "an internal error": "device.dispatchEvent(new GPUUncapturedErrorEvent('uncapturederror', { error: new GPUInternalError('planted') }))",
  "a lost device": "device.destroy()",
  "a lost surface": "GPUCanvasContext.prototype.getCurrentTexture = () => { throw new Error('planted') }",
  "an exception": "GPUCommandEncoder.prototype.beginRenderPass = () => { throw new Error('planted') }",
};

test("WebGPU gives way to WebGL2 on every kind of failure", async ({ server, newPlayer }) => {
  const player = await newPlayer({ viewport: { width: 480, height: 400 }, args: WEBGPU_ARGS });
  const { page } = player;
  const renderer = async (): Promise<string | null> => (await player.status()).renderer;
  // Safari 26 has no `onuncapturederror`.
  await page.addInitScript(`if ("GPUDevice" in window) {
    delete GPUDevice.prototype.onuncapturederror;
    const request = GPUAdapter.prototype.requestDevice;
    GPUAdapter.prototype.requestDevice = async function (options) { return (window.device = await request.call(this, options)) };
  }`);
  for (const [name, script] of Object.entries(FAILS_TO_OPEN)) {
    const tab = await page.context().newPage();
    await tab.addInitScript(script);
    await tab.goto(server.url);
    await expect.poll(() => tab.evaluate("window.ironCurtain?.status().renderer"), name).toBe("webgl2");
    await tab.close();
  }

  await player.createRoom(server.url);
  await player.press("Add bot");
  await startMatch(player);
  for (const [name, script] of Object.entries(FAILS_TO_DRAW)) {
    await player.reaches("playing");
    await expect.poll(renderer, name).toBe("webgpu");
    await page.evaluate(`void (${script})`);
    await expect.poll(renderer, name).toBe("webgl2");
    await expect.poll(async () => isLit(await colour(player)), name).toBe(true);
    await page.reload();
  }

  await test.step("after a crash, the reload draws with WebGL2", async () => {
    await expect.poll(renderer).toBe("webgpu");
    await page.evaluate(() => dispatchEvent(new Event("iron-curtain-crash")));
    await page.reload();
    await expect.poll(renderer).toBe("webgl2");
  });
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
