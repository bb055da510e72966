// Every failure ends in plain words and a way forward.
import { expect } from "@playwright/test";

import { startMatch, test } from "../support/fixtures.ts";
import { StaleProxy } from "../support/stale-proxy.ts";

test("an unknown code offers another try", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  await player.page.goto(`${server.url}#IRON-2222`);
  await expect(player.page.getByRole("alert")).toContainText("No room has that code");
  await expect(player.textBox("Join code")).toBeVisible();
  await player.press("Back to menu");
  await expect(player.button("Create room")).toBeVisible();
});

test("a full room says so, and lets the player in once a seat is free", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer()];
  const link = await host.createRoom(server.url);
  await host.press("Add bot");
  await expect(host.button("Remove Bot")).toBeVisible();
  await guest.page.goto(link);
  await expect(guest.page.getByRole("heading", { name: "The room is full" })).toBeVisible();
  await host.press("Remove Bot");
  await expect(host.button("Add bot")).toBeVisible();
  await guest.press("Try again");
  await guest.reaches("lobby");
});

test("a lost server is announced, and so is a room that it has forgotten", async ({ server, newPlayer }) => {
  const host = await newPlayer();
  await host.createRoom(server.url);
  await host.press("Add bot");
  await startMatch(host);
  await server.stop();
  await expect(host.page.getByRole("alert")).toContainText("Trying to reconnect");
  await server.restart();
  await expect(host.page.getByRole("heading", { name: "The room is gone" })).toBeVisible();
  await server.kill();
  await host.press("Back to menu");
  await host.press("Create room");
  await expect(host.page.getByRole("alert")).toContainText("The server does not answer");
  await host.press("Back to menu");
  await host.press("Play solo");
  await startMatch(host);
});

test("a browser without graphics is told what to do", async ({ server, newPlayer }) => {
  const player = await newPlayer({ args: ["--disable-3d-apis"] });
  await player.page.goto(server.url);
  await expect(player.page.getByRole("alert")).toContainText("needs WebGL2");
  await expect(player.button("Reload")).toBeVisible();
});

for (const file of ["page_bg.wasm", "worker_bg.wasm"]) {
  test(`a failed download of ${file} leaves no blank page`, async ({ server, newPlayer }) => {
    const player = await newPlayer();
    const browser = player.page.context();
    await browser.route(`**/${file}`, (route) => route.abort());
    await player.page.goto(server.url);
    await expect(player.page.getByRole("status")).toContainText("could not be loaded");
    await browser.unrouteAll();
    player.errors.length = 0;
    await player.press("Reload");
    await expect(player.button("Play solo")).toBeVisible();
  });
}

test("a page of another version reloads once and keeps the invite", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer()];
  const link = await host.createRoom(server.url);
  const proxy = await StaleProxy.start(server.port);
  try {
    const proxied = link.replace(server.lanUrl, proxy.url);
    proxy.staleHellos = 1;
    const wasTold = await guest.watchFor("another version");
    await guest.page.goto(proxied);
    await wasTold();
    await expect(guest.button("Ready")).toBeVisible();
    expect([proxy.hellos, guest.page.url()]).toEqual([2, proxied]);

    proxy.staleHellos = Infinity;
    await guest.page.reload();
    await expect(guest.page.getByRole("heading", { name: "Different versions" })).toBeVisible();
    expect(proxy.hellos).toBe(4);
  } finally {
    proxy.stop();
  }
});
