// A room that runs in a player's tab.

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { expectSameMatch, expectTransport, startMatch, test } from "../support/fixtures.ts";
import { LAN_ADDRESS, ic } from "../support/programs.ts";
import type { ReplayFacts } from "../support/replays.ts";

const HOST = "Host from this tab";

test("with no direct path a guest plays through the server, and keeps the replay when the host goes", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await guest.page.addInitScript("delete window.RTCPeerConnection");
  const link = await host.createRoom(server.url, HOST);
  expect(link).toMatch(/#IRON-\w{4}\/[0-9a-f]{32}$/);
  await host.choose("Speed", "Fastest");
  await guest.page.goto(link);
  await expect(guest.page.getByText("hosted by a player")).toBeVisible();

  await test.step("the host is asked before leaving, and a second tab of theirs does no harm", async () => {
    await host.press("Leave");
    await expect(host.page.getByRole("dialog")).toContainText("it ends for everybody");
    await host.press("Stay");
    const second = await host.page.context().newPage();
    await second.goto(host.page.url());
    await expect(second.getByRole("heading", { name: "You are the host" })).toBeVisible();
    await second.close();
  });

  await startMatch(host, guest);
  await guest.build("Power plant");
  await guest.passesTick(700);
  await guest.page.reload();
  await guest.reaches("playing");
  await guest.playsTicks(60);
  await expectTransport(guest, "websocket");

  const [warning] = await Promise.all([host.page.waitForEvent("dialog"), host.page.close({ runBeforeUnload: true })]);
  expect(warning.type()).toBe("beforeunload");
  await expect(guest.page.getByRole("alert")).toContainText("Your replay is kept");
  await guest.press("Watch the replay");
  await guest.reaches("playing");
  const facts = await ic<ReplayFacts>("replay", "verify", await guest.download("Download"));
  expect(facts).toMatchObject({ complete: true, has_module: true, verified: { orders: 2 } });
  expect(facts.ticks).toBeGreaterThan(700);
});

test("a code outlives a restart of the server, and a link that is cut or pins another room is refused", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const link = await host.createRoom(server.url, HOST);
  await server.kill();
  await expect(host.page.getByRole("alert")).toContainText("nobody can join just now");
  await server.restart();
  await expect(host.page.getByRole("alert")).toBeHidden();
  await guest.page.goto(link.slice(0, -4));
  await expect(guest.page.getByRole("alert")).toContainText("The end of that link is missing");
  await guest.page.goto(`${link.slice(0, -32)}${"0".repeat(32)}`);
  await expect(guest.page.getByRole("alert")).toContainText("not your room");
  await guest.press("Back to menu");
  await guest.textBox("Join code").fill(/IRON-\w+/.exec(link)?.[0] ?? "");
  await guest.press("Join");
  await guest.reaches("lobby");
  for (const button of ["Leave", "Yes, leave"]) await host.press(button);
  await expect(guest.page.getByRole("heading", { name: "The host has left" })).toBeVisible();
  await host.press("Create room");
  await expect(host.page.getByText("hosted by the server")).toBeVisible();
});

if (LAN_ADDRESS !== undefined) {
  test("three browsers play in a tab's room, and go on after the server is killed", async ({ server, newPlayer }) => {
    const [host, ...guests] = [await newPlayer(SMALL), await newPlayer(SMALL), await newPlayer(SMALL)];
    const link = await host.createRoom(server.lanUrl, HOST);
    await host.choose("Map", "Generated map");
    await host.choose("Seats", "3 players");
    await expect(host.page.locator(".preview .start")).toHaveCount(3);
    for (const guest of guests) {
      await guest.page.goto(link);
      await expectTransport(guest, "webrtc");
    }
    await startMatch(host, ...guests);
    await server.kill();
    await guests[0].build("Power plant");
    // Longer than any limit on silence.
    await guests[1].playsTicks(30 * 17);
    for (const guest of guests) await guest.surrender();
    await expectSameMatch(host, ...guests);
    await expect(host.page.getByRole("heading", { name: "Victory" })).toBeVisible();
    const files = [await host.download("Download the replay"), await guests[0].download("Download the replay")];
    const hash = host.hashes.get((await host.status()).tick);
    for (const file of files) expect(await ic<ReplayFacts>("replay", "verify", file)).toMatchObject({ hash, has_module: true });
  });
}
