// Works the page as a person does: by accessible names, real clicks and real touches.
import { setTimeout } from "node:timers/promises";

import { type Locator, type Page, expect as impatientExpect } from "@playwright/test";

import { expectNoSeriousFinding } from "./axe.ts";
import type { Status } from "./diagnostics.ts";
import { scanQrCode } from "./pictures.ts";

// The benchmarks use this file too, and have no test runner to set the time-out.
const expect = impatientExpect.configure({ timeout: 90_000 });

export type Point = [x: number, y: number];

/** For this long after a press in a dialog, the game takes another at the same place for half of a double-click. */
export const DOUBLE_PRESS_MS = 500;
/** A test's page logs this at each such press. Asking a busy page would delay every press by a frame. */
export const DIALOG_PRESS = "pressed in a dialog";

/** Open ground around a new base, in tenths of the battlefield's shorter side from its middle. */
const SITES: Point[] = [[-3, -1], [3, -1], [0, -2.6], [-3, 1.6], [3, 1.6], [0, 2.6], [-3, -3], [3, -3], [-3, 3.4], [3, 3.4]];

export class Player {
  /** Every full hash that this player has shown, by tick. */
  readonly hashes = new Map<number, string>();
  /** Uncaught errors and panics. */
  readonly errors: string[] = [];
  private starts: Point[] = [];
  private watches = 0;
  private dialogPresses = 0;

  constructor(
    readonly page: Page,
    readonly usesTouch = false,
  ) {
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => {
      if (message.text() === DIALOG_PRESS) this.dialogPresses += 1;
      if (message.type() === "error" && !/Failed to load|WebSocket connection/.test(message.text())) {
        this.errors.push(message.text());
      }
    });
    page.on("dialog", (dialog) => void dialog.accept());
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  textBox(name: string): Locator {
    return this.page.getByRole("textbox", { name, exact: true });
  }

  /** A card or a dialog, by its heading. */
  card(name: string | RegExp): Locator {
    return this.page.getByRole("heading", { name, exact: true }).locator("..");
  }

  /** Waits for that card, and checks the screen that it is on. */
  async sees(name: string | RegExp, text: string | RegExp = ""): Promise<void> {
    await expect(this.card(name)).toContainText(text);
    await expectNoSeriousFinding(this.page, String(name));
  }

  /**
   * For a text that is shown only for a moment, which a busy test could miss. Call this before its cause. It gives a
   * function that waits until the text has been on the page, in this document or a later one.
   */
  async watchFor(text: string): Promise<() => Promise<void>> {
    const report = `sawText${++this.watches}`;
    let wasShown = false;
    await this.page.exposeFunction(report, () => (wasShown = true));
    const script = `new MutationObserver((_, observer) => {
      if (!document.body?.textContent.includes(${JSON.stringify(text)})) return;
      observer.disconnect();
      ${report}();
    }).observe(document, { subtree: true, childList: true, characterData: true })`;
    await this.page.addInitScript(script);
    await this.page.evaluate(script);
    return () => expect.poll(() => wasShown, `"${text}" is shown`).toBe(true);
  }

  /** A picture in the sidebar. */
  item(name: string): Locator {
    return this.page.locator(".item").filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async press(target: string | Locator): Promise<void> {
    const control = typeof target === "string" ? this.button(target) : target;
    const before = this.dialogPresses;
    await (this.usesTouch ? control.tap() : control.click());
    if (this.dialogPresses > before) await setTimeout(DOUBLE_PRESS_MS);
  }

  async choose(name: string, label: string): Promise<void> {
    await this.page.getByRole("combobox", { name, exact: true }).selectOption({ label });
  }

  async say(text: string): Promise<void> {
    await this.textBox("Chat").fill(text);
    await this.page.keyboard.press("Enter");
  }

  async status(): Promise<Status> {
    await this.page.waitForFunction(() => "ironCurtain" in window);
    const status = await this.page.evaluate(() => {
      // The page shows only its latest hashes, and a test may be busy with another player for long.
      const notes = window as { hashes?: Status["hashes"] };
      if (notes.hashes === undefined) setInterval(() => Object.assign(notes.hashes ?? {}, ironCurtain.status().hashes), 1000);
      const status = ironCurtain.status();
      return { ...status, hashes: Object.assign((notes.hashes ??= {}), status.hashes) };
    });
    for (const [tick, hash] of Object.entries(status.hashes)) this.hashes.set(Number(tick), hash);
    return status;
  }

  async reaches(phase: Status["phase"]): Promise<void> {
    await expect.poll(async () => (await this.status()).phase).toBe(phase);
  }

  async playsTicks(ticks: number): Promise<void> {
    await this.passesTick((await this.status()).tick + ticks);
  }

  async passesTick(tick: number): Promise<void> {
    await expect.poll(async () => (await this.status()).tick).toBeGreaterThan(tick);
  }

  /** Gives the path of the file. */
  async download(button: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return download.path();
  }

  /** From the menu. */
  async openReplay(file: string | Buffer): Promise<void> {
    await this.press("Replays");
    const input = typeof file === "string" ? file : { name: "match.icrep", mimeType: "application/octet-stream", buffer: file };
    await this.page.getByLabel("Replay file").setInputFiles(input);
  }

  /** Moves the seek bar of a paused replay, and gives the state hash there. */
  async seek(tick: number): Promise<string | undefined> {
    await this.page.getByRole("slider", { name: "Position" }).fill(String(tick));
    await this.page.waitForFunction((tick) => tick in ironCurtain.status().hashes, tick);
    return (await this.status()).hashes[tick];
  }

  /** In a team, this calls the vote. */
  async surrender(): Promise<void> {
    for (const button of ["Menu", "Surrender"]) await this.press(button);
    await this.press(this.button(/^Yes, (surrender|call the vote)$/));
  }

  /** Another tab of the same browser. */
  async newTab(): Promise<Player> {
    const tab = new Player(await this.page.context().newPage(), this.usesTouch);
    tab.page.on("pageerror", (error) => this.errors.push(error.message));
    return tab;
  }

  /** From the menu. */
  async openIdentity(): Promise<void> {
    await this.press("Settings");
    await this.press(this.page.getByText("Identity", { exact: true }));
  }

  async importIdentity(text: string): Promise<void> {
    await this.page.getByLabel("Identity file").setInputFiles({ name: "identity.key", mimeType: "text/plain", buffer: Buffer.from(text) });
  }

  /** Gives the invite link. */
  async createRoom(url: string, button = "Create room"): Promise<string> {
    await this.page.goto(url);
    await this.press(button);
    return this.textBox("Invite link").inputValue();
  }

  /** Reads the QR code off the screen, as a camera would. */
  async scanQrCode(): Promise<string> {
    return scanQrCode(await this.page.getByRole("img", { name: "Invite QR code" }).screenshot());
  }

  async getReady(): Promise<void> {
    const markers = this.page.locator(".preview .start");
    await expect(markers.first()).toBeAttached();
    this.starts = await markers.evaluateAll((all) =>
      all.map((it): Point => [Number(it.style.getPropertyValue("--x")), Number(it.style.getPropertyValue("--y"))]),
    );
    await this.press("Ready");
    await expect(this.button("Ready")).toHaveAttribute("aria-pressed", "true");
  }

  /** The middle of what the camera shows, in thousandths of the map. */
  async camera(): Promise<Point> {
    const outline = await this.page.locator(".minimap polygon[points]").getAttribute("points");
    const corners = (outline ?? "").split(" ").map((corner) => corner.split(",").map(Number));
    const mean = (axis: number): number => corners.reduce((sum, corner) => sum + (corner[axis] ?? 0), 0) / 4;
    return [mean(0), mean(1)];
  }

  /** The base that the camera is on and the furthest one, in thousandths of the map. */
  async bases(): Promise<{ own: Point; enemy: Point }> {
    const [x, y] = await this.camera();
    const sorted = this.starts.toSorted((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y));
    const [own, enemy] = [sorted.at(0), sorted.at(-1)];
    if (own === undefined || enemy === undefined) throw new Error("the lobby showed no bases");
    return { own, enemy };
  }

  /** A place on the battlefield, in tenths of its shorter side from its middle. */
  async field([east, south]: Point): Promise<Point> {
    const { x, y, width, height } = await this.frame(".battlefield");
    const tenth = Math.min(width, height) / 10;
    return [x + width / 2 + east * tenth, y + height / 2 + south * tenth];
  }

  /** A place on the minimap, in thousandths of the map. */
  async minimap([east, south]: Point): Promise<Point> {
    const { x, y, width, height } = await this.frame(".minimap");
    return [x + (east * width) / 1000, y + (south * height) / 1000];
  }

  async pressAt(place: Point, button: "left" | "right" = "left"): Promise<void> {
    await (this.usesTouch ? this.page.touchscreen.tap(...place) : this.page.mouse.click(...place, { button }));
  }

  async drag(from: Point, to: Point, button: "left" | "right" = "left"): Promise<void> {
    await this.page.mouse.move(...from);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(...to, { steps: 4 });
    await this.page.mouse.up({ button });
  }

  /** Orders a structure, waits for it, and puts it on the first site that takes it. */
  async build(name: string): Promise<void> {
    const item = this.item(name);
    await expect(item).not.toHaveClass(/locked/);
    await this.press(item);
    await expect(item).toContainText("Ready");
    for (const site of SITES) {
      if (!(await item.evaluate((it) => it.classList.contains("placing")))) await this.press(item);
      await expect(item).toHaveClass(/placing/);
      await this.pressAt(await this.field(site));
      if (this.usesTouch) await this.press("Place");
      await this.playsTicks(25);
      if (!(await item.innerText()).includes("Ready")) return;
    }
    throw new Error(`no site takes the ${name}`);
  }

  private async frame(selector: string): Promise<{ x: number; y: number; width: number; height: number }> {
    const box = await this.page.locator(selector).boundingBox();
    if (box === null) throw new Error(`${selector} is not on the screen`);
    return box;
  }
}
