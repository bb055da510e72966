import { expect } from "@playwright/test";

import { expectEqualHashes, playToTheEnd, startMatch, test } from "../support/fixtures.ts";

test("two people go from a QR code to victory with equal hashes", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer({ viewport: { width: 760, height: 540 } })];
  const link = await host.createRoom(server.url);
  const scanned = await host.scanQrCode();
  expect(scanned).toBe(link);
  expect(link.replace(/IRON-\w+$/, "")).toBe(`${server.lanUrl}#`);

  await guest.page.goto(scanned);
  await guest.reaches("lobby");
  expect(await guest.page.evaluate(() => isSecureContext)).toBe(false);
  await guest.say("good luck");
  await expect(host.page.getByRole("log")).toContainText("good luck");
  await host.choose("Speed", "Fastest");
  await host.choose("Starting army", "Heavy");
  await expect(guest.page.getByRole("combobox", { name: "Starting army" })).toHaveValue("2");
  await startMatch(host, guest);
  expect(await guest.status()).toMatchObject({ seat: 1, renderer: "webgl2" });

  await test.step("the guest marches off to the corner behind the base", async () => {
    const [x, y] = (await guest.bases()).own;
    await guest.drag(await guest.field([-4.8, -3.5]), await guest.field([4.8, 4.9]));
    await guest.press("Army");
    await guest.pressAt(await guest.minimap([x < 500 ? 80 : 920, y < 500 ? 80 : 920]), "right");
  });

  await test.step("the host builds, boxes the army and attacks", async () => {
    await host.build("Power plant");
    await host.build("Refinery");
    await expect(host.item("Factory")).not.toHaveClass(/locked/);
    await host.drag(await host.field([-5.5, -3.5]), await host.field([5.5, 4.9]));
    await expect(host.button(/^Selected: 2 Heavy tank/)).toBeVisible();
    await host.pressAt(await host.field([2, 2]), "right");
    await host.page.keyboard.press("KeyA");
    await host.pressAt(await host.minimap((await host.bases()).enemy));
  });

  await playToTheEnd(host, guest);
  await expect(host.page.getByRole("heading", { name: "Victory" })).toBeVisible();
  await expect(guest.page.getByRole("heading", { name: "Defeat" })).toBeVisible();
  const { tick } = await host.status();
  expectEqualHashes(host.hashes, guest.hashes, Math.ceil(tick / 120));
  // The relay compared the fast hash of every tick as well.
  await expect.poll(() => server.metric("ic_matches_ended_total")).toBe(1);
  expect(await server.metric("ic_desyncs_total")).toBe(0);

  await host.press("Back to menu");
  await expect(host.button("Create room")).toBeVisible();
});
