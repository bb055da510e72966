// Works the page in real WebKit. Playwright drives only its own build, so this speaks WebDriver to the system's.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { expect } from "@playwright/test";

import type { Status } from "./diagnostics.ts";
import { end, freePort, program } from "./programs.ts";

const ANSWER_LIMIT_MS = 90_000;

async function request<Value>(method: string, url: string, body?: object): Promise<Value> {
  const answer = await fetch(url, { method, body: JSON.stringify(body), signal: AbortSignal.timeout(ANSWER_LIMIT_MS) });
  const { value } = (await answer.json()) as { value: Value };
  if (!answer.ok) throw new Error(`WebKit refused ${url}: ${JSON.stringify(value)}`);
  return value;
}

export class WebKit {
  /** Every full hash that it has shown, by tick. */
  readonly hashes = new Map<number, string>();
  /** Uncaught errors and panics, from the moment that a page has loaded. */
  readonly errors: string[] = [];
  private session = "";

  private constructor(
    private readonly driver: ChildProcess,
    private readonly home: string,
  ) {}

  static async launch(): Promise<WebKit> {
    const [port, home] = [await freePort(), await mkdtemp(join(tmpdir(), "iron-curtain-webkit-"))];
    // Nothing of the real user's is read or written.
    const env = { PATH: process.env.PATH, DISPLAY: process.env.DISPLAY, XAUTHORITY: process.env.XAUTHORITY, HOME: home };
    const self = new WebKit(spawn(program("IC_WEBKIT_DRIVER"), [`--port=${port}`], { env, stdio: "ignore", detached: true }), home);
    const url = `http://127.0.0.1:${port}`;
    try {
      await expect.poll(() => request("GET", `${url}/status`).catch(String)).toMatchObject({ ready: true });
      // With no options, the driver starts the MiniBrowser that it was built with.
      const { sessionId } = await request<{ sessionId: string }>("POST", `${url}/session`, { capabilities: {} });
      self.session = `${url}/session/${sessionId}`;
    } catch (error) {
      await self.close();
      throw error;
    }
    return self;
  }

  async goto(url: string): Promise<void> {
    await this.post("url", { url });
    await this.observe();
  }

  async reload(): Promise<void> {
    await this.status();
    await this.post("refresh");
    await this.observe();
  }

  /** Gives the value of a JavaScript expression. */
  evaluate<Value>(expression: string): Promise<Value> {
    return this.post("execute/sync", { script: `return ${expression}`, args: [] });
  }

  /** Waits for an element and clicks it. */
  async click(xpath: string): Promise<void> {
    await expect(async () => {
      await this.post(`element/${await this.find(xpath)}/click`);
    }).toPass({ timeout: 60_000 });
  }

  press(name: string): Promise<void> {
    // While a dialog is open, nothing outside it takes a click.
    const isInReach = "ancestor::dialog or not(//dialog[@open])";
    return this.click(`//button[normalize-space()="${name}" or @aria-label="${name}"][not(@disabled)][${isInReach}]`);
  }

  choose(name: string, label: string): Promise<void> {
    return this.click(`//select[@aria-label="${name}"]/option[normalize-space()="${label}"]`);
  }

  async shows(text: string): Promise<void> {
    await expect.poll(() => this.evaluate("document.body.textContent")).toContain(text);
  }

  async screenshot(): Promise<Buffer> {
    return Buffer.from(await request<string>("GET", `${this.session}/screenshot`), "base64");
  }

  async status(): Promise<Status> {
    const [status, hashes, errors] = await this.evaluate<[Status, Status["hashes"], string[]]>(
      "[ironCurtain.status(), notes.hashes, notes.errors.splice(0)]",
    );
    for (const [tick, hash] of Object.entries({ ...hashes, ...status.hashes })) this.hashes.set(Number(tick), hash);
    this.errors.push(...errors);
    return status;
  }

  async reaches(phase: Status["phase"]): Promise<void> {
    await expect.poll(async () => (await this.status()).phase).toBe(phase);
  }

  async getReady(): Promise<void> {
    await this.press("Ready");
    await expect.poll(() => this.evaluate("document.querySelector('button.ready').ariaPressed")).toBe("true");
  }

  async close(): Promise<void> {
    if (this.session !== "") await request("DELETE", this.session).catch(() => undefined);
    // The driver leads a process group, which holds a browser that has hung.
    if (this.driver.pid !== undefined && this.driver.exitCode === null) process.kill(-this.driver.pid, "SIGKILL");
    await end(this.driver);
    await rm(this.home, { recursive: true, force: true, maxRetries: 3 });
  }

  /** The page shows only its latest hashes, and WebDriver tells of no errors. */
  private async observe(): Promise<void> {
    await this.evaluate(`(() => {
      const notes = (window.notes = { hashes: {}, errors: [] });
      console.error = (...parts) => notes.errors.push(parts.join(" "));
      addEventListener("error", ({ message }) => notes.errors.push(message));
      addEventListener("unhandledrejection", ({ reason }) => notes.errors.push(String(reason)));
      setInterval(() => Object.assign(notes.hashes, window.ironCurtain?.status().hashes), 1000);
    })()`);
    await expect.poll(() => this.evaluate("'ironCurtain' in window || document.body.innerText")).toBe(true);
  }

  private async find(xpath: string): Promise<string> {
    return Object.values(await this.post<Record<string, string>>("element", { using: "xpath", value: xpath })).join();
  }

  private post<Value>(path: string, body: object = {}): Promise<Value> {
    return request("POST", `${this.session}/${path}`, body);
  }
}
