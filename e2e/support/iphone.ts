// Makes Chromium behave like the oldest supported iPhone, in the page and in its worker.
import type { BrowserContext } from "@playwright/test";

import { isKnown, lackedBy, namesUnder } from "../compat/baseline.ts";
import { LAN_NAME } from "./programs.ts";

export const IPHONE_AGENT =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 16_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/16.0 Mobile/15E148 Safari/604.1";

/** Every global and member that MDN's data says it lacks, as `Name` or `Name.member`. */
function missingNames(): string[] {
  return ["api", "javascript.builtins"].flatMap((root) => {
    const names = namesUnder(root).flatMap((name) => [name, ...namesUnder(`${root}.${name}`).map((member) => `${name}.${member}`)]);
    return names.filter((name) => isKnown(`${root}.${name}`) && lackedBy(`${root}.${name}`).includes("safari_ios"));
  });
}

/** Runs in the browser. Deletes these names, and ignores listeners for the events among them. */
function remove(names: string[]): void {
  const scope = globalThis as unknown as Record<string, (new () => unknown) | undefined>;
  const events: [new () => unknown, string][] = [];
  for (const [owner = "", member] of names.map((name) => name.split("."))) {
    const type = scope[owner];
    if (member === undefined || type === undefined) continue;
    const key = member.replace(/_static$/, "").replace(/^(.+)_event$/, "on$1");
    if (member.endsWith("_event")) events.push([type, key.slice(2)]);
    // The members of the global object are its own, and not its prototype's.
    const holder: unknown = member.endsWith("_static") ? type : (type.prototype ?? type);
    for (const it of [holder, owner === "Window" && "document" in scope ? scope : type]) Reflect.deleteProperty(Object(it) as object, key);
  }
  for (const name of names) if (!name.includes(".")) Reflect.deleteProperty(scope, name);

  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `this` below
  const listen = EventTarget.prototype.addEventListener;
  EventTarget.prototype.addEventListener = function (this: EventTarget | undefined, name, ...rest): void {
    const target = this ?? globalThis;
    if (!events.some(([type, event]) => event === name && target instanceof type)) listen.call(target, name, ...rest);
  };
}

/**
 * Runs in the worker. WebKit before February 2025 runs timers and handlers inside `WebSocket.send`, and closing a
 * socket that is still connecting has broken Safari.
 */
function imitateOldSockets(): void {
  const [set, clear] = [setTimeout, clearTimeout];
  const timers = new Map<unknown, () => void>();
  Object.assign(globalThis, {
    setTimeout(callback: () => void, ms: number) {
      const run = (): void => {
        if (timers.delete(timer)) callback();
      };
      const timer = set(run, ms);
      timers.set(timer, run);
      return timer;
    },
    clearTimeout(timer: number) {
      timers.delete(timer);
      clear(timer);
    },
    WebSocket: class extends WebSocket {
      override send(data: ArrayBuffer): void {
        for (const run of [...timers.values()]) run();
        // The worker ignores an empty message, but must get hold of its state to find that out.
        dispatchEvent(new MessageEvent("message", { data: new ArrayBuffer(0) }));
        super.send(data);
      }
      override close(): void {
        if (this.readyState === this.CONNECTING) console.error("a socket was closed while it was connecting");
        super.close();
      }
    },
  });
}

export async function imitateIphone(browser: BrowserContext): Promise<void> {
  const removal = `(${String(remove)})(${JSON.stringify(missingNames())});`;
  await browser.addInitScript(removal);
  // This is the worker's first import. Were its own script replaced, Chromium would keep it off the local network.
  await browser.route("**/worker.js", async (route) => {
    try {
      const response = await route.fetch({ url: route.request().url().replace(LAN_NAME, "127.0.0.1") });
      await route.fulfill({ response, body: `${removal}(${String(imitateOldSockets)})();\n${await response.text()}` });
    } catch {
      // The test has stopped its server, or closed the page.
      await route.abort().catch(() => undefined);
    }
  });
}
