// What phones and Safari do differently. touch.spec.ts has a whole match between the two.
import { once } from "node:events";
import { createServer as createHttpServer, request } from "node:http";
import { type AddressInfo, type Socket, connect, createServer } from "node:net";

import { expect } from "@playwright/test";

import { PORTRAIT, SMALL } from "../support/browsers.ts";
import { playSolo, startMatch, test } from "../support/fixtures.ts";
import { LAN_ADDRESS, program } from "../support/programs.ts";

test("WebKit downloads each of the page's files once", async ({ server, webkit }) => {
  const paths: string[] = [];
  const proxy = createHttpServer(({ url = "", headers }, answer) => {
    paths.push(url);
    request({ port: server.port, host: "127.0.0.1", path: url, headers }, (reply) => {
      reply.pipe(answer.writeHead(reply.statusCode ?? 500, reply.headers));
    }).on("error", () => answer.destroy()).end();
  });
  await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
  await webkit.goto(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}/`);
  await webkit.press("Play solo");
  await webkit.reaches("lobby");
  const code = paths.filter((path) => /\.(wasm|js)$/.test(path));
  expect(code).toContainEqual(expect.stringContaining("page_bg.wasm"));
  expect(code).toEqual([...new Set(code)]);
  // A second request can be answered from the cache, if the first has ended by then.
  expect(await webkit.evaluate("performance.getEntriesByType('resource').filter((it) => it.name.endsWith('page_bg.wasm')).length")).toBe(1);
});

test("an iPhone closes a socket only once it has connected", async ({ server, newPlayer }) => {
  const held: { browser: Socket; pass: () => void }[] = [];
  const proxy = createServer((browser) => {
    browser.on("error", () => undefined).once("data", (head: Buffer) => {
      const pass = (): void => {
        const upstream = connect(server.port, "127.0.0.1").on("error", () => browser.destroy());
        upstream.write(head);
        browser.pipe(upstream).pipe(browser);
      };
      if (head.includes("Upgrade: websocket")) held.push({ browser, pass });
      else pass();
    });
  });
  await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
  const phone = await newPlayer(PORTRAIT);
  await phone.page.goto(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}/`);
  await phone.press("Create room");
  await expect.poll(() => held.length).toBeGreaterThan(0);
  await phone.press("Back to menu");
  // The worker has dropped the socket by the time that it answers with a lobby. The emulated phone reports a close.
  await phone.press("Play solo");
  await phone.reaches("lobby");
  const [first] = held;
  expect(first?.browser.closed).toBe(false);
  first?.pass();
  await expect.poll(() => first?.browser.closed).toBe(true);
});

test("an iPhone stays awake over plain http, is told of its limits, and comes back from the background", async ({ server, newPlayer }) => {
  const phone = await newPlayer(PORTRAIT);
  const { page } = phone;
  const isAwake = (): Promise<boolean> => page.evaluate(() => [...document.querySelectorAll("video")].some((it) => !it.paused && it.videoWidth > 0));
  await phone.createRoom(server.lanUrl, "Host from this tab");
  await expect(page.getByText("Keep this tab in front")).toBeVisible();
  await expect.poll(isAwake).toBe(true);
  await phone.press("Leave");
  await expect.poll(isAwake).toBe(false);

  const wasTold = await phone.watchFor("Silent mode mutes the game");
  await phone.press("Create room");
  await phone.press("Add bot");
  await startMatch(phone);
  await wasTold();
  expect(await isAwake()).toBe(true);

  // iOS stops the process of the page and its worker. Here it stays stopped until the server has given up on it.
  test.skip(process.platform === "win32", "Windows has no SIGSTOP");
  const devtools = await page.context().browser()?.newBrowserCDPSession();
  const renderers = (await devtools?.send("SystemInfo.getProcessInfo"))?.processInfo.filter(({ type }) => type === "renderer") ?? [];
  await expect.poll(() => server.metric("ic_player_connections")).toBe(1);
  try {
    for (const { id } of renderers) process.kill(id, "SIGSTOP");
    await expect.poll(() => server.metric("ic_player_connections")).toBe(0);
  } finally {
    for (const { id } of renderers) process.kill(id, "SIGCONT");
  }
  await phone.playsTicks(60);
  await phone.press(phone.item("Power plant"));
  await expect(phone.item("Power plant")).toContainText("Ready");
});

test("a secure page holds a wake lock in a queue, and asks to keep its storage", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const { page } = player;
  // A machine without a screen refuses real locks.
  await page.addInitScript(`window.locks = [];
    WakeLock.prototype.request = async () => locks[locks.push({ released: false, async release() { this.released = true } }) - 1];
    StorageManager.prototype.persist = async () => (window.wasAsked = true);`);
  const heldLocks = (): Promise<number> => page.evaluate("locks.filter((it) => !it.released).length");
  await page.goto(server.url);
  await expect.poll(() => page.evaluate("window.wasAsked")).toBe(true);
  expect(await heldLocks()).toBe(0);
  for (const button of ["Play ranked", "Find a match: 1v1"]) await player.press(button);
  await expect(player.card("Looking for a 1v1")).toBeVisible();
  expect(await heldLocks()).toBe(1);
  // A browser takes the lock from a hidden tab.
  await page.evaluate("locks.forEach((it) => it.release()); document.dispatchEvent(new Event('visibilitychange'))");
  await expect.poll(heldLocks).toBe(1);
  await player.press("Leave");
  await expect.poll(heldLocks).toBe(0);
});

test("a solo match is still saved after iOS has cut the storage without a word", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const { page } = player;
  await page.addInitScript(`const { transaction } = IDBDatabase.prototype;
    window.cuts = [];
    IDBDatabase.prototype.transaction = function (...args) {
      this.cut ??= cuts.shift();
      if (this.cut === "throws") this.close();
      if (this.cut === "hangs") return { objectStore: () => new Proxy({}, { get: () => () => ({}) }) };
      const made = transaction.apply(this, args);
      if (this.cut === "aborts") queueMicrotask(() => made.abort());
      return made;
    };
    new MutationObserver(() => (window.wasWarned ||= document.body?.textContent.includes("storage is full")))
      .observe(document, { subtree: true, childList: true });`);
  await playSolo(player, server.url, { Speed: "Fastest" });
  const savedBytes = (): Promise<number> =>
    page.evaluate(`import(document.querySelector("link[href$='library.js']").href).then(async ({ list }) => JSON.parse((await list())[0] ?? "{}").summary?.bytes ?? 0)`);
  for (const cut of ["throws", "aborts", "hangs"]) {
    const before = await savedBytes();
    await page.evaluate(`cuts.push("${cut}")`);
    await expect.poll(() => page.evaluate("cuts.length")).toBe(0);
    await expect.poll(savedBytes, cut).toBeGreaterThan(before);
  }
  expect(await page.evaluate("wasWarned")).toBe(false);
  const { tick } = await player.status();
  await page.reload();
  await player.reaches("playing");
  await player.passesTick(tick);
});

test("the QR code holds the address of the default route, not a virtual machine's", async ({ lab }) => {
  test.skip(LAN_ADDRESS === undefined, "this needs network namespaces");
  const [laptop, machine, router] = [await lab.computer(), await lab.computer(), await lab.computer()];
  laptop.link("eth0", "192.168.56.1", machine, "192.168.56.2");
  laptop.link("eth1", "10.0.0.8", router, "10.0.0.1");
  laptop.shell("ip route add default via 10.0.0.1");
  await lab.run([...laptop.prefix, program("IC_SERVER"), "--port", "8080", "--data-dir", lab.dir]);
  const ask = `${process.execPath} -e "fetch('http://127.0.0.1:8080/addresses').then((it) => it.text()).then(console.log)"`;
  // A new link takes a moment to count as running.
  await expect.poll(() => JSON.parse(laptop.shell(ask)) as unknown).toMatchObject({ lan: ["http://10.0.0.8:8080", "http://192.168.56.1:8080"] });
});
