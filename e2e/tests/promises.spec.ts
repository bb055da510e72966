// What a release has offered stays, and what it has stored opens whole. `promises/` holds both.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFile, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { test } from "../support/fixtures.ts";
import { LAN_ADDRESS, freePort, ic, program } from "../support/programs.ts";
import { PROMISES_DIR, type ReplayFacts } from "../support/replays.ts";

const PROGRAMS = { ic: "IC_CLI", "ic-server": "IC_SERVER", "ic-signaling": "IC_SIGNALING", "iron-curtain": "IC_DESKTOP" };
/** The winner in the sample database. */
const PLAYER = "01".repeat(32);
const SERVER_KEY = "8146640f02493af4fbc54fe33388e75dc2c937ae0b7727cc2b2afb1b75199a3e";

const sample = (name: string): string => join(PROMISES_DIR, "version-1", name);
const lines = async (name: string): Promise<string[]> => (await readFile(join(PROMISES_DIR, name), "utf8")).trim().split("\n");

/** Every command and flag that the help shows. */
function offered(name: string, path: string, words: string[] = []): string[] {
  const help = execFileSync(path, [...words, "--help"], { encoding: "utf8" });
  const flags = [...help.matchAll(/^ {2,6}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag).filter((it) => it !== "--help");
  const commands = [...(/^Commands:\n((?:.+\n)+)/m.exec(help)?.[1] ?? "").matchAll(/^ {2}([\w-]+)/gm)].map(([, word = ""]) => word);
  const own = [[name, ...words], ...flags.map((flag) => [name, ...words, flag])].map((it) => it.join(" "));
  return [...own, ...commands.filter((it) => it !== "help").flatMap((word) => offered(name, path, [...words, word]))];
}

test("no command or flag disappears, and each new one is written down", async () => {
  const today = Object.entries(PROGRAMS).flatMap(([name, variable]) => offered(name, program(variable)));
  expect(today.sort()).toEqual((await lines("flags.txt")).sort());
});

test("no configuration key disappears", async ({ lab }) => {
  const flags = (await lines("flags.txt")).flatMap((line) => /^ic-server --(?!version|config)(.+)/.exec(line)?.[1] ?? []);
  const keys = [...(await lines("keys.txt")), ...flags.map((flag) => `server_config.toml server.${flag.replaceAll("-", "_")}`)];
  // No key takes a fraction, so a known one is refused for its value, and an unknown one for its name.
  const complaint = async (line: string): Promise<string> => {
    const [file = "", key = ""] = line.split(" ");
    const isToml = file.endsWith(".toml");
    await writeFile(join(lab.dir, file), isToml ? `${key} = 0.5` : key.split(".").reduceRight((inner, name) => `{${name}: ${inner}}`, "0.5"));
    const args = ["--bind", "127.0.0.1", "--port", "0", "--data-dir", join(lab.dir, "data"), isToml ? "--config" : "--vote-config", join(lab.dir, file)];
    return spawnSync(program("IC_SERVER"), args, { encoding: "utf8", timeout: 60_000 }).stderr;
  };
  const WRONG_VALUE = /line 1: .*(wrong value|invalid type|wanted string|unknown variant `0\.5`)/;
  for (const key of keys) expect(await complaint(key), key).toMatch(WRONG_VALUE);
  for (const key of ["server_config.toml server.gone", "server_config.toml relay.gone", "vote_config.yaml gone"]) {
    expect(await complaint(key), key).not.toMatch(WRONG_VALUE);
  }
});

test("a server takes up the first release's data, and no route disappears", async ({ server, lab }) => {
  const { match_id: match } = await ic<ReplayFacts>("replay", "info", sample("match.icrep"));
  await server.kill();
  for (const end of ["-wal", "-shm"]) await writeFile(join(server.dataDir, `server.sqlite${end}`), "");
  for (const name of ["server.key", "server.sqlite", "server_config.toml", "vote_config.yaml"]) await copyFile(sample(name), join(server.dataDir, name));
  await copyFile(sample("match.icrep"), join(server.dataDir, "replays", `${match}.icrep`));
  await server.restart();
  const text = async (route: string): Promise<string> => (await (await fetch(server.url + route)).text()).trim();
  expect([await text("key"), await server.metric("ic_max_rooms"), await server.metric("ic_max_connections")]).toEqual([SERVER_KEY, 7, 70]);
  expect(await text(`ladder/${PLAYER}`)).toContain("山田");

  const [signalingPort, sim] = [await freePort(), await text("sim-id")];
  await lab.run([program("IC_SIGNALING"), "--bind", "127.0.0.1", "--port", String(signalingPort)]);
  for (const line of await lines("routes.txt")) {
    const [name, method = "", route = "", status] = line.split(" ");
    const path = route.replace("{player}", PLAYER).replace("{match}", match).replace("{sim}", sim);
    const answer = await fetch(`http://127.0.0.1:${name === "ic-server" ? server.port : signalingPort}${path}`, { method });
    await answer.arrayBuffer();
    expect(String(answer.status), line).toBe(status);
  }
});

test("the first release's replay, rating and map open whole", async () => {
  const expected = JSON.parse(await readFile(sample("match.json"), "utf8")) as Record<string, unknown>;
  expect(await ic("replay", "verify", sample("match.icrep"))).toMatchObject(expected);
  expect(await ic("rating", "verify", sample("rating.json"))).toMatchObject({ record: { player: PLAYER, rating: { points: 1662 } } });
  expect(execFileSync(program("IC_CLI"), ["map", "check", sample("pond.icmap")], { encoding: "utf8" })).toContain("Pond: 24 by 16 cells, 2 players, 22 cells of ore");
});

test("the page takes up the first release's identity, settings and library", async ({ server, newPlayer }) => {
  const [identity = "", settings = "", shelf = ""] = await Promise.all(["identity.key", "settings.json", "shelf.json"].map((it) => readFile(sample(it), "utf8")));
  const file = [...(await readFile(sample("match.icrep")))];
  const player = await newPlayer(SMALL);
  await player.page.goto(`${server.url}healthz`);
  await player.page.evaluate(
    async ({ identity, settings, shelf, file }) => {
      localStorage.setItem("iron-curtain.identity", identity.trim());
      localStorage.setItem("iron-curtain.settings", settings);
      localStorage.setItem("iron-curtain.open-match", "1:#IRON-7K3M");
      const [request, item] = [indexedDB.open("iron-curtain", 1), JSON.parse(shelf) as { id: string }];
      request.onupgradeneeded = () => {
        request.result.createObjectStore("shelves", { keyPath: "id" }).put(item);
        request.result.createObjectStore("pieces").put(new Uint8Array(file), [item.id, 0]);
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      request.result.close();
    },
    { identity, settings, shelf, file },
  );
  await player.page.goto(server.url);
  await expect(player.button("Back to your match")).toBeVisible();
  await player.press("Play solo");
  await expect(player.textBox("Your name")).toHaveValue("山田");
  for (const button of ["Leave", "Replays", "Watch"]) await player.press(button);
  await player.reaches("playing");
  const stored = await player.page.evaluate(() => ["identity", "settings"].map((it) => localStorage.getItem(`iron-curtain.${it}`) ?? ""));
  expect(stored[0]).toBe(identity.trim());
  // A key's label follows the keyboard that is there now, so only its place must stay.
  const keys = { stop: { code: "Semicolon" } };
  expect(JSON.parse(stored[1] ?? "")).toMatchObject({ ...(JSON.parse(settings) as Record<string, unknown>), keys });
});

test("the desktop game takes up the first release's identity, settings and replays", async ({ newDesktop, lab }) => {
  test.skip(LAN_ADDRESS === undefined, "the desktop game needs a network namespace");
  for (const name of ["identity.key", "settings.json"]) await copyFile(sample(name), join(lab.dir, name));
  await writeFile(join(lab.dir, "open-match"), "1:http://127.0.0.1:9/#IRON-7K3M\n");
  const desktop = await newDesktop({ args: ["--data-dir", lab.dir] });
  await desktop.launch();
  await desktop.find("Back to your match");
  await desktop.press("Play solo");
  expect((await desktop.find("Your name")).value).toBe("山田");
  expect(await readFile(join(lab.dir, "identity.key"))).toEqual(await readFile(sample("identity.key")));
  await desktop.launch(["--data-dir", lab.dir, sample("match.icrep")]);
  await desktop.reaches("playing");
});
