// Two homes behind routers, with the servers on an internet between them.

import type { ChildProcess } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import type { Desktop } from "../support/desktop.ts";
import { type Person, expectSameMatch, expectTransport, startMatch, test } from "../support/fixtures.ts";
import { type Computer, INTERNET_ADDRESS, type Lab } from "../support/network.ts";
import { LAN_ADDRESS, end, program } from "../support/programs.ts";

const SERVER_URL = `http://${INTERNET_ADDRESS}:8080`;
const SECRET = "known-to-the-two-servers";

/** Gives the two homes, and the processes of coturn and the game's server. */
async function build(
  lab: Lab,
  nat: "ordinary" | "symmetric",
  scheme: "stun" | "turn",
  variable: "IC_SERVER" | "IC_SIGNALING" = "IC_SERVER",
): Promise<{ homes: [Computer, Computer]; coturn: ChildProcess; server: ChildProcess }> {
  const [internet, secretFile] = [await lab.internet(), join(lab.dir, "secret")];
  await writeFile(secretFile, `${SECRET}\r\n`);
  const turn = ["-n", "--no-cli", "--no-tls", "--no-dtls", "--log-file=stdout", `--pidfile=${lab.dir}/pid`, `--db=${lab.dir}/db`];
  const login = ["--realm=test", "--use-auth-secret", `--static-auth-secret=${SECRET}`];
  const coturn = await lab.run([...internet.prefix, "turnserver", ...turn, ...login, "-L", INTERNET_ADDRESS, "-E", INTERNET_ADDRESS]);
  const ice = ["--ice-server", `${scheme}:${INTERNET_ADDRESS}:3478`, "--turn-secret-file", secretFile];
  const data = variable === "IC_SERVER" ? ["--data-dir", join(lab.dir, "data")] : [];
  const server = await lab.run([...internet.prefix, program(variable), "--port", "8080", ...ice, ...data]);
  return { homes: [await lab.home(internet, nat), await lab.home(internet, nat)], coturn, server };
}

async function hostByCode(desktop: Desktop): Promise<string> {
  await desktop.launch();
  await desktop.press("Play online");
  await desktop.fill("Server", SERVER_URL);
  await desktop.press("Host by code");
  return desktop.inviteLink();
}

async function finish(host: Person, guest: Person): Promise<void> {
  await guest.playsTicks(130);
  await guest.surrender();
  await expectSameMatch(host, guest);
}

if (LAN_ADDRESS !== undefined) {
  test("behind ordinary NATs a desktop joins a tab's room directly, and needs no server then", async ({ lab, newDesktop, newPlayer }) => {
    const { homes, coturn, server } = await build(lab, "ordinary", "stun");
    const host = await newPlayer({ ...SMALL, executablePath: await lab.chromiumOn(homes[0]) });
    const guest = await newDesktop({ computer: homes[1] });
    await guest.launch([await host.createRoom(SERVER_URL, "Host from this tab")]);
    await expectTransport(guest, "webrtc");
    await Promise.all([end(coturn), end(server)]);
    await startMatch(host, guest);
    await finish(host, guest);
  });

  test("behind symmetric NATs a browser plays a desktop's room through the server", async ({ lab, newDesktop, newPlayer }) => {
    const { homes } = await build(lab, "symmetric", "stun");
    const host = await newDesktop({ computer: homes[0] });
    const guest = await newPlayer({ ...SMALL, executablePath: await lab.chromiumOn(homes[1]) });
    await guest.page.goto(await hostByCode(host));
    await startMatch(host, guest);
    await finish(host, guest);
    expect((await guest.status()).transport).toBe("websocket");
  });

  test("with ic-signaling alone, two desktops behind symmetric NATs meet at the TURN server", async ({ lab, newDesktop }) => {
    const { homes, server } = await build(lab, "symmetric", "turn", "IC_SIGNALING");
    const [host, guest] = [await newDesktop({ computer: homes[0] }), await newDesktop({ computer: homes[1] })];
    await guest.launch([await hostByCode(host)]);
    await guest.reaches("lobby");
    await end(server);
    await startMatch(host, guest);
    await finish(host, guest);
  });
}
