// The oldest browsers that the game supports, and what MDN's data says that they lack.
import { createRequire } from "node:module";

import type { BrowserName, CompatData, Identifier, SimpleSupportStatement } from "@mdn/browser-compat-data";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data") as CompatData;

/** web/index.html and docs/browsers.md name the same versions. */
export const OLDEST: { id: BrowserName; name: string; version: number }[] = [
  { id: "safari_ios", name: "iOS", version: 16 },
  { id: "safari", name: "Safari", version: 16 },
  { id: "chrome", name: "Chrome", version: 108 },
  { id: "chrome_android", name: "Chrome", version: 108 },
  { id: "edge", name: "Edge", version: 108 },
  { id: "firefox", name: "Firefox", version: 114 },
  { id: "firefox_android", name: "Firefox", version: 114 },
  { id: "samsunginternet_android", name: "Samsung Internet", version: 21 },
];

function find(feature: string): Identifier | undefined {
  let node = data as unknown as Identifier | undefined;
  for (const key of feature.split(".")) node = node !== undefined && Object.hasOwn(node, key) ? node[key] : undefined;
  return node;
}

export function isKnown(feature: string): boolean {
  return find(feature)?.__compat !== undefined;
}

/** The names one level below a feature, such as an interface's members. */
export function namesUnder(feature: string): string[] {
  return Object.keys(find(feature) ?? {}).filter((name) => name !== "__compat");
}

/** Versions such as "≤37" count as that number, and "preview" as never. */
function toNumber(version: string | false | undefined): number {
  const number = typeof version === "string" ? Number.parseFloat(version.replace("≤", "")) : NaN;
  return Number.isNaN(number) ? Infinity : number;
}

/** Under its own name, with no flag, and on an iPhone as well as an iPad. */
function isPlain({ prefix, alternative_name, flags, notes }: SimpleSupportStatement): boolean {
  return [prefix, alternative_name, flags].every((it) => it === undefined) && !String(notes).includes("Only available on iPad");
}

/** The version from which every later one has the feature. It is infinite if today's lacks it. */
export function firstVersion(feature: string, browser: BrowserName): number {
  const statements = [find(feature)?.__compat?.support[browser] ?? []].flat().filter(isPlain);
  let first = Infinity;
  // They run from the newest to the oldest, and a feature that was once partial has one for each stage.
  for (const { version_added, version_removed } of statements) {
    if (toNumber(version_removed) >= first) first = Math.min(first, toNumber(version_added));
  }
  return first;
}

/** The supported browsers that lack the feature. */
export function lackedBy(feature: string): BrowserName[] {
  return OLDEST.filter(({ id, version }) => firstVersion(feature, id) > version).map(({ id }) => id);
}
