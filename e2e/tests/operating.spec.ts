// A server as a community runs it: behind nginx, with its own TLS, full, and as a fleet.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import tls from "node:tls";

import { expect } from "@playwright/test";

import { SMALL, TRUSTING } from "../support/browsers.ts";
import { expectSameMatch, startMatch, test } from "../support/fixtures.ts";
import { makeCertificate, startNginx, startRedis } from "../support/neighbours.ts";
import { LAN_ADDRESS, end, freePort, metric, program } from "../support/programs.ts";

test("a match runs through the nginx example, under a sub-path", async ({ lab, newServer, newPlayer }) => {
  const [port, [cert, key]] = [await freePort(), makeCertificate(lab)];
  const url = `https://localhost:${port}/game`;
  const server = await newServer(() => ["--public-url", url, "--trusted-proxy", "127.0.0.1"]);
  const site = (await readFile("../deploy/nginx.conf", "utf8"))
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace("127.0.0.1:8080", `127.0.0.1:${server.port}`)
    .replace(/\/etc\S+fullchain.pem/, cert)
    .replace(/\/etc\S+privkey.pem/, key);
  await startNginx(lab, port, site);

  const [host, guest] = [await newPlayer(TRUSTING), await newPlayer(TRUSTING)];
  const link = await host.createRoom(url);
  expect(link).toMatch(`${url}/#IRON-`);
  const answer = await guest.page.goto(link);
  expect(answer?.headers()["content-security-policy"]).toContain("script-src 'self' 'wasm-unsafe-eval'");
  await startMatch(host, guest);
  await guest.playsTicks(130);
  await guest.page.reload();
  await guest.reaches("playing");
  await guest.playsTicks(130);
  await host.surrender();
  await expectSameMatch(host, guest);
  await guest.press("Watch the replay");
  await expect(guest.page.getByRole("slider", { name: "Position" })).toBeVisible();
});

test("a renewed certificate is taken up, and a broken one is not", async ({ lab, newServer }) => {
  const [cert, key] = makeCertificate(lab, "first");
  const server = await newServer(() => ["--tls-cert", cert, "--tls-key", key]);
  const name = async (): Promise<unknown> => {
    const socket = tls.connect({ port: server.port, host: "127.0.0.1", rejectUnauthorized: false });
    await once(socket, "secureConnect");
    const { subject } = socket.getPeerCertificate();
    socket.destroy();
    return subject.CN;
  };
  expect(await name()).toBe("first");
  expect(await (await fetch(server.url)).text()).toContain("https://");
  makeCertificate(lab, "second");
  await expect.poll(name).toBe("second");
  await writeFile(key, "half a file");
  await new Promise((resolve) => setTimeout(resolve, 2500));
  expect(await name()).toBe("second");
});

test("the page explains a full server", async ({ newServer, newPlayer }) => {
  const server = await newServer(() => ["--max-connections", "20", "--idle-timeout", "1h"]);
  const [early, late] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  await early.page.goto(server.url);
  // A solo lobby shows that the worker has loaded too.
  await early.press("Play solo");
  await early.reaches("lobby");
  await early.press("Leave");
  // A browser may close a spare connection at any time, and so free a place. After a restart it has none.
  await early.page.context().setOffline(true);
  await server.restart();
  const crowd = await server.occupy(20);
  await early.page.context().setOffline(false);

  await early.press("Create room");
  await expect(early.card("The server is full")).toBeVisible();
  await late.page.goto(server.url);
  await expect(late.page.getByText("The server is full.")).toBeVisible();
  for (const socket of crowd) socket.destroy();
  await late.reaches("menu");
  await early.press("Try again");
  await early.reaches("lobby");
});

test("the page explains a server that has filled up before its files came", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  await player.page.route(/page_bg\.wasm|rooms\/new/, (route) => route.fulfill({ status: 503 }));
  await player.page.goto(server.url);
  await expect(player.page.getByRole("status")).toContainText("The server is full.");
  expect(player.errors.splice(0)).toEqual([expect.stringContaining("503")]);
  await player.page.unrouteAll();
  await player.reaches("menu");
});

test("three relays and two signaling replicas survive the loss of a replica and a restart of Redis", async ({ lab, newServer, newPlayer, newDesktop }) => {
  test.skip(LAN_ADDRESS === undefined, "the desktop game needs a network namespace");
  const [redisPort, balancerPort, ...replicaPorts] = [await freePort(), await freePort(), await freePort(), await freePort()];
  let redis = await startRedis(lab, redisPort);
  const shared = (port: number, region: string): string[] => {
    return ["--store", `redis://127.0.0.1:${redisPort}`, "--node-url", `http://127.0.0.1:${port}`, "--region", region];
  };
  // It has no space, so it serves the page and sends new rooms on.
  const west = await newServer((port) => [...shared(port, "eu-west"), "--max-games", "0"]);
  const [north, far] = [await newServer((port) => shared(port, "eu-north")), await newServer((port) => [...shared(port, "ap-south"), "--max-games", "900"])];
  const replicas: ChildProcess[] = [];
  for (const port of replicaPorts) {
    replicas.push(await lab.run([program("IC_SIGNALING"), "--bind", "127.0.0.1", "--port", String(port), ...shared(port, "eu-west")]));
  }
  await startNginx(lab, balancerPort, `upstream replicas { server 127.0.0.1:${replicaPorts[0]}; server 127.0.0.1:${replicaPorts[1]} backup; }
    server { listen 127.0.0.1:${balancerPort}; location / { proxy_pass http://replicas; proxy_http_version 1.1;
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade; } }`);
  const balancer = `http://127.0.0.1:${balancerPort}/`;
  const listed = async (url: string): Promise<number> => ((await (await fetch(`${url}games`)).json()) as { games: unknown[] }).games.length;
  await expect.poll(() => west.metric("ic_fleet_nodes")).toBe(5);

  const [host, guest] = [await newPlayer(SMALL), await newPlayer(SMALL)];
  const { hash } = new URL(await host.createRoom(west.url));
  expect(await Promise.all([west, north, far].map((it) => it.metric("ic_rooms")))).toEqual([0, 1, 0]);
  for (const button of ["Listed: Private", "Public", "Close"]) await host.press(button);
  await expect.poll(() => listed(balancer)).toBe(1);
  await guest.page.goto(far.url + hash);
  await startMatch(host, guest);
  expect([host, guest].map(({ page }) => new URL(page.url()).port)).toEqual([west.port, far.port].map(String));

  const desktop = await newDesktop();
  await desktop.launch();
  await desktop.press("Play online");
  await desktop.fill("Server", balancer);
  await desktop.press("Host by code");
  await desktop.reaches("lobby");
  const hosted = new URL(await desktop.inviteLink()).hash;
  await end(replicas[0]);
  await expect.poll(() => metric(balancer, "ic_rooms")).toBe(1);

  await end(redis);
  await expect.poll(() => listed(balancer)).toBe(0);
  await guest.page.reload();
  await guest.reaches("playing");
  await guest.playsTicks(130);
  redis = await startRedis(lab, redisPort);
  await expect.poll(() => listed(balancer)).toBe(1);

  await host.surrender();
  await expectSameMatch(host, guest);
  await guest.press("Watch the replay");
  await expect(guest.page.getByRole("slider", { name: "Position" })).toBeVisible();
  await host.page.goto(west.url + hosted);
  await expect(host.textBox("Invite link")).toHaveValue(new RegExp(hosted));
  await end(redis);
});
