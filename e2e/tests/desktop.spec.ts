// These need network namespaces, since the desktop game announces itself to its network.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";

import { expect } from "@playwright/test";

import { SMALL, TRUSTING } from "../support/browsers.ts";
import type { Desktop } from "../support/desktop.ts";
import { expectSameMatch, expectTransport, startMatch, test } from "../support/fixtures.ts";
import { makeCertificate } from "../support/neighbours.ts";
import { groundColour, isLit, scanQrCode } from "../support/pictures.ts";
import { LAN_ADDRESS, freePort, ic } from "../support/programs.ts";
import type { ReplayFacts } from "../support/replays.ts";
import { StaleProxy } from "../support/stale-proxy.ts";

async function buildPowerPlant(desktop: Desktop): Promise<void> {
  await desktop.press("Power plant");
  await desktop.press("Power plant: Ready");
  for (const site of [[0.24, 0.42], [0.76, 0.42], [0.5, 0.22], [0.24, 0.62], [0.76, 0.62]] as const) {
    await desktop.pressAt(await desktop.placeIn("Battlefield", [...site]));
    await desktop.playsTicks(25);
    if (!(await desktop.status()).controls.some(({ name }) => name === "Power plant: Ready")) return;
  }
  throw new Error("no site takes the power plant");
}

if (LAN_ADDRESS === undefined) {
  console.warn("The desktop tests are left out, because there is no network namespace to run them in.");
} else {
  test("a desktop hosts a browser and another desktop, and they end with equal hashes", async ({ newDesktop, newPlayer }) => {
    const [host, native, browser] = [await newDesktop(), await newDesktop(), await newPlayer(SMALL)];
    const busy = createServer().listen(await freePort(), "0.0.0.0");
    await once(busy, "listening");
    const { port } = busy.address() as AddressInfo;
    await host.launch(["--port", String(port)]);
    await host.find(/No sound device/);
    await host.press("Host LAN game");
    await host.find(new RegExp(`^Port ${port} is in use`));
    busy.close();
    await host.choose("Map", "Generated map");
    await host.choose("Seats", "3 players");
    await host.fill("Your name", "Hostess");
    await host.key("Return");
    const link = scanQrCode(await host.screenshot());
    expect(link).toBe(await host.inviteLink());
    expect(new URL(link).hostname).toBe(LAN_ADDRESS);

    await browser.page.goto(new URL(link).origin);
    await browser.press("Join the LAN game");
    expect(await browser.page.evaluate(() => isSecureContext)).toBe(false);
    await expect(browser.page.getByText("hosted by a player")).toBeVisible();
    await native.launch([new URL(link).host]);
    await native.find("Hostess");
    await browser.say("Привет 你好");
    await host.find(/Привет 你好$/);
    await startMatch(host, browser, native);
    await expectTransport(native, "udp");
    await expectTransport(browser, "webrtc");

    await test.step("the host builds, boxes the army, sends it off and chats", async () => {
      await buildPowerPlant(host);
      await host.drag(await host.placeIn("Battlefield", [0.04, 0.2]), await host.placeIn("Battlefield", [0.96, 0.98]));
      await host.find(/^Selected: \d+ /);
      await host.pressAt(await host.placeIn("Minimap"), "right");
      await host.key("Return");
      await host.type("have fun");
      await host.key("Return");
      await expect(browser.page.getByRole("log")).toContainText("have fun");
      expect(isLit(groundColour(await host.screenshot()))).toBe(true);
    });

    await test.step("the other desktop crashes, and gets its seat back", async () => {
      await native.launch([]);
      await native.press("Back to your match");
      await native.reaches("playing");
      await native.playsTicks(130);
    });

    await browser.surrender();
    await native.surrender();
    await expectSameMatch(host, browser, native);
    await host.find("VICTORY");
    const hash = host.hashes.get((await host.status()).tick);
    for (const desktop of [host, native]) {
      await desktop.find("Watch the replay");
      const verify = async (): Promise<ReplayFacts> => ic("replay", "verify", ...(await desktop.replays()));
      await expect(async () => {
        expect(await verify()).toMatchObject({ hash, has_module: true });
      }).toPass({ timeout: 30_000 });
    }
  });

  test("a game is found from another namespace, and joined by WebSocket where UDP is blocked", async ({ lab, newDesktop }) => {
    const [den, attic] = [await lab.computer(), await lab.computer()];
    den.link("lan", "192.168.7.1", attic, "192.168.7.2");
    const [host, guest] = [await newDesktop({ computer: den }), await newDesktop({ computer: attic })];
    await Promise.all([host.launch(), guest.launch()]);
    await guest.find(/^None yet/);
    await host.press("Host LAN game");
    await host.fill("Your name", "Den");
    await host.key("Return");
    await guest.press("Join Den");
    await guest.reaches("lobby");
    await expectTransport(guest, "udp");
    await guest.press("Leave");
    attic.shell("nft 'table ip wall { chain out { type filter hook output priority 0; udp dport 8080 drop; }; }'");
    await guest.launch([/IRON-\w+/.exec(await host.inviteLink())?.[0].toLowerCase() ?? ""]);
    await guest.reaches("lobby");
    await startMatch(host, guest);
    await guest.playsTicks(60);
    await expectTransport(guest, "websocket");
    for (const button of ["Menu", "Leave the match", "Yes, leave"]) await host.press(button);
    await guest.find("The host has left");
    await guest.press("Back to menu");
    await guest.find(/^None yet/);
    await guest.press("Replays");
    await guest.press("Watch");
    await guest.reaches("playing");
  });

  test("a desktop joins a server's room over its own TLS, and fetches its replay", async ({ lab, newServer, newDesktop, newPlayer }) => {
    const [cert, key] = makeCertificate(lab);
    const server = await newServer(() => ["--tls-cert", cert, "--tls-key", key, "--no-udp"]);
    const url = `https://localhost:${server.port}/`;
    const [host, guest] = [await newPlayer(TRUSTING), await newDesktop({ env: { SSL_CERT_FILE: cert } })];
    const { hash } = new URL(await host.createRoom(url));
    await guest.launch([url + hash]);
    await guest.find(/hosted by the server/);
    await startMatch(host, guest);
    await guest.playsTicks(130);
    await host.surrender();
    await expectSameMatch(host, guest);
    await guest.press("Watch the replay");
    await guest.find("Position");
    const [[own = ""], [servers = ""]] = [await guest.replays(), await server.files("replays")];
    expect((await readFile(own)).equals(await readFile(servers))).toBe(true);
    await guest.launch([]);
    for (const button of ["Replays", "Watch", "Share"]) await guest.press(button);
    expect((await guest.find("Link to share")).value).toContain(`${url}#replay/`);
  });

  test("a solo match and the settings outlast the program", async ({ newDesktop }) => {
    const desktop = await newDesktop();
    await desktop.launch();
    await desktop.press("Settings");
    await desktop.press("Hints for a first match", "CheckBox");
    await desktop.key("Escape");
    await desktop.press("Play solo");
    await desktop.choose("Starting credits", "10,000");
    await startMatch(desktop);
    for (const button of ["Army", "Store as a group"]) await desktop.press(button);
    await buildPowerPlant(desktop);
    await desktop.playsTicks(60);
    const power = (await desktop.find(/^Credits/)).name;
    await desktop.launch();
    await desktop.press("Back to your match");
    await desktop.find(power);
    await desktop.find(/^Group 1/);
    expect((await desktop.status()).controls.map(({ name }) => name)).not.toContain("Hide hints");
    await desktop.surrender();
    await desktop.find("DEFEAT");
    const { tick } = await desktop.status();
    const hash = desktop.hashes.get(tick);
    await desktop.press("Play again");
    expect((await desktop.find("Starting credits", "ComboBox")).value).toBe("10,000");
    for (const button of ["Leave", "Replays", "Watch"]) await desktop.press(button);
    await desktop.find("Position");
    await desktop.launch(await desktop.replays());
    await desktop.press("Pause");
    await desktop.pressAt(await desktop.placeIn("Position", [0.99, 0.5]));
    await expect.poll(async () => (await desktop.status()).hashes).toEqual({ [tick]: hash });

    for (const button of ["Menu", "Back to menu", "Replays"]) await desktop.press(button);
    await desktop.input("mousemove", ...(await desktop.placeIn("Delete")), "click", "--repeat", 2, "--delay", 80, 1);
    await desktop.find("Yes, delete");
    expect(await desktop.replays()).toHaveLength(1);
    await desktop.press("Yes, delete");
    await expect.poll(() => desktop.replays()).toEqual([]);
  });

  test("another version, a wrong code, a full server and a missing graphics driver are explained", async ({ server, newServer, newDesktop }) => {
    const [desktop, blind] = [await newDesktop(), await newDesktop({ env: { WGPU_BACKEND: "vulkan", VK_ICD_FILENAMES: "/dev/null" } })];
    const proxy = await StaleProxy.start(server.port);
    proxy.staleHellos = Infinity;
    await desktop.launch([proxy.url]);
    await desktop.find(/another version of the game.*in a browser/);
    proxy.stop();
    await desktop.launch(["IRON-2222"]);
    await desktop.find(/^No game on this network has that code/);
    const full = await newServer(() => ["--max-connections", "1", "--idle-timeout", "1h"]);
    await full.occupy(1);
    await desktop.launch([full.url]);
    await desktop.find("The server is full");
    const { exit } = await blind.spawn([]);
    await expect.poll(() => blind.output).toContain("no graphics adapter");
    expect((await exit)[0]).toBe(1);
  });
}
