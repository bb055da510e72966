// Works the desktop game as a person does: on a screen of its own, with real mouse and key events.

import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";

import { expect as impatientExpect } from "@playwright/test";
import { PNG } from "pngjs";

import type { Status } from "./diagnostics.ts";
import type { Computer } from "./network.ts";
import { DOUBLE_PRESS_MS, type Point } from "./player.ts";
import { end, program, start } from "./programs.ts";

const expect = impatientExpect.configure({ timeout: 90_000 });
const OFTEN = { intervals: [100] };

/** As a screen reader gets it. */
interface Control {
  role: string;
  name: string;
  value: string | null;
  is_enabled: boolean;
  is_on: boolean;
  box_px: [x: number, y: number, width: number, height: number];
}

type WindowStatus = Status & { frames: number; controls: Control[] };

export interface Setup {
  args?: string[];
  computer?: Computer;
  env?: Record<string, string>;
  /** The game's smallest window is the quickest to draw in software. */
  size?: Point;
}

export class Desktop {
  /** Every full hash that it has shown, by tick. */
  readonly hashes = new Map<number, string>();
  /** What it has printed. */
  output = "";
  private game: ChildProcess | undefined;
  private lastPressMs = 0;

  private constructor(
    private readonly setup: Setup,
    readonly dir: string,
    private readonly screen: ChildProcess,
    private readonly display: string,
  ) {}

  /** A computer with a screen, on which the game is not running yet. */
  static async prepare(setup: Setup): Promise<Desktop> {
    const dir = await mkdtemp(join(tmpdir(), "iron-curtain-desktop-"));
    const size = (setup.size ?? [900, 560]).join("x");
    const [screen, number] = await start(["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", `${size}x24`, "-fbdir", dir]);
    return new Desktop(setup, dir, screen, `:${number.trim()}`);
  }

  /** Kills the game if it is running, and starts it as the same user. Gives its exit code once it ends. */
  async spawn(args: string[]): Promise<{ exit: Promise<unknown[]> }> {
    await end(this.game);
    const status = join(this.dir, "status.json");
    await rm(status, { force: true });
    const words = [...(this.setup.computer?.prefix ?? []), program("IC_DESKTOP"), "--diagnostics", status, ...args];
    // Nothing of the real user's is read or written, and no sound is made.
    const env = { PATH: process.env.PATH, HOME: this.dir, DISPLAY: this.display, ALSA_CONFIG_PATH: "/dev/null" };
    const game = spawn("nice", words, { env: { ...env, WINIT_X11_SCALE_FACTOR: "1", ...this.setup.env } });
    for (const stream of [game.stdout, game.stderr]) stream.on("data", (text: Buffer) => (this.output += text.toString()));
    this.game = game;
    return { exit: once(game, "close") };
  }

  async launch(args: string[] = this.setup.args ?? []): Promise<void> {
    await this.spawn(args);
    await expect.poll(() => this.status().then(() => "up", () => this.output), OFTEN).toBe("up");
    // There is no window manager to do this.
    const [width, height] = this.setup.size ?? [900, 560];
    const [window = ""] = (await this.xdotool("search", "--sync", "--onlyvisible", "--name", "Iron Curtain")).split("\n");
    await this.input("windowsize", window, width, height, "windowmove", window, 0, 0, "windowfocus", window);
    await this.input("mousemove", width / 2, 40);
  }

  async status(): Promise<WindowStatus> {
    const status = JSON.parse(await readFile(join(this.dir, "status.json"), "utf8")) as WindowStatus;
    for (const [tick, hash] of Object.entries(status.hashes)) this.hashes.set(Number(tick), hash);
    return status;
  }

  async reaches(phase: Status["phase"]): Promise<void> {
    await expect.poll(async () => (await this.status()).phase, OFTEN).toBe(phase);
  }

  async playsTicks(ticks: number): Promise<void> {
    const goal = (await this.status()).tick + ticks;
    await expect.poll(async () => (await this.status()).tick, OFTEN).toBeGreaterThan(goal);
  }

  /** Waits for a control or a text to be on the screen, and to stand still. */
  async find(name: string | RegExp, role?: string): Promise<Control> {
    const fits = (it: Control): boolean =>
      it.is_enabled && (role ?? it.role) === it.role && (typeof name === "string" ? it.name === name : name.test(it.name));
    let found: Control | undefined;
    await expect(async () => {
      const before = (await this.status()).controls.findLast(fits);
      await this.drawsFrames(1);
      const { controls } = await this.status();
      found = controls.findLast(fits);
      expect(found, `${String(name)} among: ${controls.map((it) => it.name).join(" | ")}`).toBeDefined();
      expect(found?.box_px).toEqual(before?.box_px);
    }).toPass({ timeout: 60_000, ...OFTEN });
    if (found === undefined) throw new Error(`${String(name)} is not on the screen`);
    return found;
  }

  /** A place within a control, as shares of its size. */
  async placeIn(name: string | RegExp, [east, south]: Point = [0.5, 0.5], role?: string): Promise<Point> {
    const [x, y, width, height] = (await this.find(name, role)).box_px;
    return [Math.round(x + east * width), Math.round(y + south * height)];
  }

  async press(name: string | RegExp, role = "Button"): Promise<void> {
    await this.pressAt(await this.placeIn(name, [0.5, 0.5], role));
  }

  async pressAt(place: Point, button: "left" | "right" = "left"): Promise<void> {
    await this.input("mousemove", ...place);
    await setTimeout(Math.max(0, this.lastPressMs + DOUBLE_PRESS_MS - performance.now()));
    await this.input("click", button === "left" ? 1 : 3);
    this.lastPressMs = performance.now();
  }

  async drag(from: Point, to: Point): Promise<void> {
    await this.input("mousemove", ...from, "mousedown", 1);
    await this.input("mousemove", ...to, "mouseup", 1);
  }

  async choose(name: string, option: string): Promise<void> {
    await this.press(name, "ComboBox");
    await this.press(option);
  }

  async key(name: string): Promise<void> {
    await this.input("key", name);
  }

  async type(text: string): Promise<void> {
    await this.input("type", text);
  }

  async fill(name: string, text: string): Promise<void> {
    await this.press(name, "TextInput");
    await this.key("ctrl+a");
    await this.type(text);
  }

  async getReady(): Promise<void> {
    await this.press("Ready");
    await expect.poll(async () => (await this.find("Ready")).is_on).toBe(true);
  }

  async surrender(): Promise<void> {
    for (const button of ["Menu", "Surrender", "Yes, surrender"]) await this.press(button);
  }

  async inviteLink(): Promise<string> {
    return (await this.find("Invite link")).value ?? "";
  }

  /** The paths of the replays in its user's data folder. */
  async replays(): Promise<string[]> {
    const dir = join(this.dir, ".local/share/iron-curtain/replays");
    return (await readdir(dir)).filter((name) => name.endsWith(".icrep")).map((name) => join(dir, name));
  }

  /** The screen as a PNG. Xvfb keeps it as an XWD file, in blue, green, red and padding. */
  async screenshot(): Promise<Buffer> {
    const dump = await readFile(join(this.dir, "Xvfb_screen0"));
    const picture = new PNG({ width: dump.readUInt32BE(16), height: dump.readUInt32BE(20) });
    const pixels = dump.subarray(dump.readUInt32BE(0) + 12 * dump.readUInt32BE(76));
    for (let at = 0; at < picture.data.length; at += 4) {
      picture.data.writeUInt32BE(((pixels.readUInt32LE(at) << 8) | 0xff) >>> 0, at);
    }
    return PNG.sync.write(picture);
  }

  async input(...words: (string | number)[]): Promise<void> {
    await this.xdotool(...words.map(String));
    await this.drawsFrames(2);
  }

  async close(): Promise<void> {
    await end(this.game);
    this.screen.kill();
    await once(this.screen, "exit");
    await rm(this.dir, { recursive: true, force: true });
  }

  private async drawsFrames(frames: number): Promise<void> {
    const goal = (await this.status()).frames + frames;
    await expect.poll(async () => (await this.status()).frames, { intervals: [30] }).toBeGreaterThanOrEqual(goal);
  }

  private async xdotool(...args: string[]): Promise<string> {
    const env = { ...process.env, DISPLAY: this.display, LC_ALL: "C.UTF-8" };
    return (await promisify(execFile)("xdotool", args, { env })).stdout;
  }
}
