import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { SMALL } from "../support/browsers.ts";
import { startMatch, test } from "../support/fixtures.ts";

test("a code works as people type it", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer()];
  const link = await host.createRoom(server.url);
  const code = link.replace(/.*IRON-/, "");
  await guest.page.goto(server.url);
  for (const typed of [` iron ${code.toLowerCase()} `, code.replace(/./g, "$& "), `Join me: ${link}.`]) {
    await guest.textBox("Join code").fill(typed);
    await guest.page.keyboard.press("Enter");
    await expect(host.page.getByRole("listitem")).toHaveCount(2);
    await guest.press("Leave");
    await expect(host.page.getByRole("listitem")).toHaveCount(1);
  }
  await guest.textBox("Join code").fill("IRON-70KM");
  await guest.press("Join");
  await expect(guest.page.getByRole("alert")).toContainText("never contains '0'");
});

test("names and chat stay text, and an input method's Enter sends nothing", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer()];
  await guest.page.goto(await host.createRoom(server.url));
  const [name, line] = ["<img src=x>山田", "<script>throw 1</script> &amp; قائد"];
  await guest.textBox("Your name").fill(name);
  await guest.textBox("Chat").fill("変換中");
  await guest.textBox("Chat").dispatchEvent("keydown", { key: "Enter", isComposing: true });
  await guest.textBox("Chat").dispatchEvent("keydown", { key: "Enter", keyCode: 229 });
  await guest.say(line);
  await expect(host.page.getByRole("log")).toHaveText(`${name} ${line}`);
  await expect(host.page.getByRole("listitem").last()).toContainText(name);
  await expect(host.page.locator("#game img[src='x'], #game script")).toHaveCount(0);

  await guest.page.reload();
  await expect(guest.textBox("Your name")).toHaveValue(name);
  await expect(host.page.getByRole("listitem")).toHaveCount(2);
});

test("the copy button works over plain http", async ({ server, newPlayer }) => {
  const host = await newPlayer();
  const link = await host.createRoom(server.lanUrl);
  await host.press("Copy link");
  await expect(host.button("Copied")).toBeVisible();
  await host.textBox("Chat").press("ControlOrMeta+KeyV");
  await expect(host.textBox("Chat")).toHaveValue(link);
});

test("the host sets up teams and bots on a map from a file", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer({ viewport: { width: 720, height: 540 } })];
  await guest.page.goto(await host.createRoom(server.url));
  await host.choose("Map", "Generated map");
  await host.choose("Seats", "4 players");
  await expect(host.page.locator(".preview .start")).toHaveCount(4);
  const [download] = await Promise.all([host.page.waitForEvent("download"), host.press("Save this map")]);
  const text = (await readFile(await download.path(), "utf8")).replace(/^name:.*$/m, "name: Zoë's <b>isle</b>");
  const load = (buffer: Buffer): Promise<void> =>
    host.page.getByLabel("Map file").setInputFiles({ name: "isle.txt", mimeType: "text/plain", buffer });

  await load(Buffer.from(text.replace(/^size:.*$/m, "size: large")));
  await expect(host.page.getByRole("status")).toContainText(/does not load: .*line \d+/i);
  await load(Buffer.from(`\ufeff${text.replaceAll("\n", " \r\n")}`, "utf16le"));
  await expect(guest.page.getByRole("img", { name: "Zoë's <b>isle</b>" })).toBeVisible();

  await host.press("Add bot");
  await host.choose("Level of Bot", "Hard bot");
  for (const player of [host, guest]) {
    await player.choose(`Team of ${await player.textBox("Your name").inputValue()}`, "Team 1");
  }
  await host.choose("Colour of Bot", "Blue");
  await expect(host.page.getByRole("status")).toHaveText("Somebody else has that colour.");
  await expect(host.page.getByRole("combobox", { name: "Colour of Bot" })).toHaveValue("2");
  await expect(guest.page.getByRole("combobox", { name: "Map" })).toBeDisabled();
  await startMatch(host, guest);
});

test("a pasted link leads to its own server, and a match on a dead one can be forgotten", async ({ server, newServer, newPlayer }) => {
  const other = await newServer();
  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const { hash } = new URL(await host.createRoom(other.url));
  await guest.page.goto(server.url);
  await guest.textBox("Join code").fill(other.url + hash);
  await guest.press("Join");
  await startMatch(host, guest);
  expect(guest.page.url()).toContain(server.url);
  await other.kill();
  await guest.page.goto(server.url);
  await guest.press("Back to your match");
  await guest.press("Forget this match");
  await expect(guest.button("Play solo")).toBeVisible();
  await expect(guest.button("Back to your match")).toHaveCount(0);
});
