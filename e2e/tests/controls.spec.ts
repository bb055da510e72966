import { type Locator, expect } from "@playwright/test";

import { playSolo, test } from "../support/fixtures.ts";

test("groups, rebound keys, scrolling and the sidebar work by mouse and keyboard", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  const { page } = player;
  const selected = page.getByRole("button", { name: /^Selected/ });
  await playSolo(player, server.url);
  await expect(page.locator(".hint")).toContainText("Power plant");

  await test.step("a control group", async () => {
    await page.keyboard.press("KeyQ");
    await player.press("Selected: 3 Rifleman");
    await page.keyboard.press("Shift+Digit4");
    await page.keyboard.press("Escape");
    await expect(selected).toHaveCount(0);
    await page.keyboard.press("Digit4");
    await expect(selected).toHaveAccessibleName("Selected: 3 Rifleman");
  });

  await test.step("scrolling by key, by drag, at the edge and on the minimap", async () => {
    const home = await player.camera();
    const distance = async (): Promise<number> => {
      const [x, y] = await player.camera();
      return Math.hypot(x - home[0], y - home[1]);
    };
    const ways = [
      () => page.keyboard.down("ArrowRight"),
      async () => player.drag(await player.field([3, 0]), await player.field([-3, 0]), "right"),
      () => page.mouse.move(2, 300),
      async () => player.pressAt(await player.minimap([500, 500])),
    ];
    for (const scroll of ways) {
      await scroll();
      await expect.poll(distance).toBeGreaterThan(60);
      await page.keyboard.up("ArrowRight");
      await page.mouse.move(400, 300);
      await page.keyboard.press("KeyB");
      await expect.poll(distance).toBeLessThan(20);
    }
  });

  await test.step("a tooltip, and holding and cancelling production", async () => {
    await player.item("Refinery").hover();
    await expect(page.getByRole("tooltip")).toContainText(/credits.*Needs power plant/);
    const credits = await page.locator(".credits").innerText();
    await player.item("Power plant").click();
    await player.press("Pause");
    await expect(player.item("Power plant")).toContainText(/On hold|Ready/);
    await player.item("Power plant").click({ button: "right" });
    await expect(player.item("Power plant").locator(".count")).toBeHidden();
    await expect(page.locator(".credits")).toHaveText(credits);
  });

  await test.step("a rebound key, which outlasts a reload", async () => {
    await player.press("Menu");
    await player.press("Settings");
    await page.getByText("Hotkeys", { exact: true }).click();
    await player.press(player.button(/^Select army/));
    await page.keyboard.press("Semicolon");
    await expect(player.button("Select army ;")).toBeVisible();
    await playSolo(player, server.url);
    await page.keyboard.press("Semicolon");
    await expect(player.button("Selected: 1 Light tank")).toBeVisible();
  });
});

test("an order sounds within the click's own event, and the volume setting silences it", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  const { page } = player;
  await page.addInitScript(() => {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `this` below
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function (): void {
      const isAudible = this.buffer?.getChannelData(0).some((sample) => Math.abs(sample) > 0.05);
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else names the event in progress
      if (isAudible === true && window.event?.type === "pointerup") document.title += "!";
      start.call(this);
    };
  });
  await playSolo(player, server.url);
  await page.keyboard.press("KeyQ");
  await player.pressAt(await player.field([3, 2]), "right");
  expect(await page.title()).toBe("Iron Curtain!");

  await player.press("Menu");
  await player.press("Settings");
  await page.getByRole("slider", { name: "Volume" }).press("Home");
  await player.press("Done");
  await player.pressAt(await player.field([-3, 2]), "right");
  expect(await page.title()).toBe("Iron Curtain!");
});

test("a confined mouse still works the sidebar, and a dialog frees it", async ({ server, newPlayer }) => {
  const player = await newPlayer();
  const { page } = player;
  await page.goto(server.url);
  await player.press("Settings");
  await page.getByLabel("Keep the mouse in the window").check();
  await playSolo(player, server.url);
  await player.pressAt(await player.field([-3, 0]));
  await expect(page.locator(".own-cursor")).toBeVisible();

  const clickOn = async (control: Locator): Promise<void> => {
    const { x, y } = (await control.boundingBox()) ?? { x: 0, y: 0 };
    await page.mouse.move(x + 20, y + 20);
    await page.mouse.down();
    await page.mouse.up();
  };
  await clickOn(player.item("Power plant"));
  await expect(player.item("Power plant").locator(".count")).toHaveText("1");
  await clickOn(player.button("Menu"));
  await expect(player.button("Back to the match")).toBeVisible();
  await expect(page.locator(".own-cursor")).toBeHidden();
});
