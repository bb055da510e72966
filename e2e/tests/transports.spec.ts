// These need a network namespace, where the tests have a LAN and a firewall of their own.
import { execFileSync } from "node:child_process";

import { expect } from "@playwright/test";

import type { Report } from "../support/diagnostics.ts";
import { expectEqualHashes, expectTransport, playToTheEnd, startMatch, test } from "../support/fixtures.ts";
import { LAN_ADDRESS, ic } from "../support/programs.ts";

const small = { viewport: { width: 720, height: 540 } };

function firewall(rules: string): void {
  execFileSync("nft", ["--file", "-"], { input: rules });
}

if (LAN_ADDRESS === undefined) {
  console.warn("The transport tests are left out, because there is no network namespace to run them in.");
} else {
  test("WebSocket, DataChannel and UDP share a match, and end with equal hashes", async ({ server, newPlayer }) => {
    const [host, guest] = [await newPlayer(small), await newPlayer(small)];
    await guest.page.addInitScript("delete window.RTCPeerConnection");
    const link = await host.createRoom(server.lanUrl);
    await host.choose("Map", "Generated map");
    await host.choose("Seats", "3 players");
    await host.choose("Speed", "Fastest");
    await guest.page.goto(link);
    await expect(guest.page.locator(".preview .start")).toHaveCount(3);
    const bot = ic<Report>("bot", "--join", link, "--udp", "--simulate", "wifi", "--name", "Native");
    await expect(host.page.getByRole("listitem")).toHaveCount(3);
    await startMatch(host, guest);
    await expectTransport(host, "webrtc");
    await expectTransport(guest, "websocket");
    for (const player of [host, guest]) await player.build("Power plant");

    await host.page.keyboard.press("KeyN");
    const overlay = host.page.getByRole("region", { name: "Network" });
    await expect(overlay).toContainText(/webrtc.*In sync up to tick \d+.*Native \d\d+ ms/s);
    await expect(overlay.locator(".timeline path[d^='M']").first()).toBeAttached();

    for (const player of [host, guest]) await player.surrender();
    await playToTheEnd(host, guest);
    const { ticks, winner, hash } = await bot;
    expect([winner, hash, hash]).toEqual([2, host.hashes.get(ticks), guest.hashes.get(ticks)]);
    expectEqualHashes(host.hashes, guest.hashes, Math.ceil(ticks / 120));
    expect([await server.metric("ic_matches_ended_total"), await server.metric("ic_desyncs_total")]).toEqual([1, 0]);
  });

  const cannotTransfer = `const post = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message, transfer) {
      if (message instanceof RTCDataChannel) throw new DOMException("", "DataCloneError");
      post.call(this, message, transfer);
    };`;
  for (const [name, script] of Object.entries({ "in the worker": "", "on the page": cannotTransfer })) {
    test(`with its channel ${name}, a browser plays on when UDP is cut, and loses no order`, async ({ server, newPlayer }) => {
      const player = await newPlayer(small);
      await player.page.addInitScript(script);
      await player.createRoom(server.url);
      await player.press("Add bot");
      await startMatch(player);
      await expectTransport(player, "webrtc");
      const item = player.item("Power plant");
      await item.click();
      try {
        firewall(`table inet cut${server.port} { chain in { type filter hook input priority 0; udp dport ${server.port} drop; udp sport ${server.port} drop; }; }`);
        // These go into the dead channel, before the browser can know that it is dead.
        await item.click({ modifiers: ["Shift"] });
        await expectTransport(player, "websocket");
        await expect(item.locator(".count")).toHaveText("6");
        await player.playsTicks(30);
      } finally {
        firewall(`delete table inet cut${server.port}`);
      }
      await expectTransport(player, "webrtc");
      await player.press("Cancel one");
      await expect(item.locator(".count")).toHaveText("5");
      expect((await player.status()).orders_dropped).toBe(0);
    });
  }
}
