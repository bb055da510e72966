// Starts real browsers, each with a new profile.
import { type BrowserContext, chromium } from "@playwright/test";

import { IPHONE_AGENT, imitateIphone } from "./iphone.ts";
import { DIALOG_PRESS } from "./player.ts";
import { LAN_NAME } from "./programs.ts";

export const CHROMIUM_PATH: string = process.env.IC_CHROMIUM ?? chromium.executablePath();

export const CHROMIUM_ARGS: string[] = [`--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`, "--disable-quic"];

/** WebGPU on the CPU, for machines that have no GPU. */
export const WEBGPU_ARGS: string[] = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

export interface Device {
  viewport?: { width: number; height: number };
  deviceScaleFactor?: number;
  /** An iPhone: it has a touch screen, and lacks what the oldest supported iOS lacks. */
  isPhone?: boolean;
  args?: string[];
  /** What starts Chromium, if that is not its own program. */
  executablePath?: string;
}

/** Quicker to draw in software, for tests with several players. */
export const SMALL: Device = { viewport: { width: 720, height: 540 } };
/** Takes the certificates that tests make. */
export const TRUSTING: Device = { ...SMALL, args: ["--ignore-certificate-errors"] };
export const PORTRAIT: Device = { viewport: { width: 390, height: 844 }, isPhone: true };
export const LANDSCAPE: Device = { viewport: { width: 844, height: 390 }, isPhone: true };

export async function launch({ isPhone = false, args = [], ...screen }: Device = {}): Promise<BrowserContext> {
  // An empty path asks for a new profile folder, which is removed on closing.
  const browser = await chromium.launchPersistentContext("", {
    executablePath: CHROMIUM_PATH,
    args: [...CHROMIUM_ARGS, ...args],
    viewport: { width: 1000, height: 640 },
    ...screen,
    hasTouch: isPhone,
    isMobile: isPhone,
    userAgent: isPhone ? IPHONE_AGENT : undefined,
  });
  await browser.addInitScript(`addEventListener("pointerdown", ({ target }) => {
    if (target.closest?.("dialog")) console.debug(${JSON.stringify(DIALOG_PRESS)});
  }, true)`);
  if (isPhone) await imitateIphone(browser);
  return browser;
}
