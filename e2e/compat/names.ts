// Finds the name in MDN's data of a global, a member or an event.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

import { isKnown, namesUnder } from "./baseline.ts";

const DOM_TYPES = readFileSync(createRequire(import.meta.url).resolve("typescript/lib/lib.dom.d.ts"), "utf8");
const PARENTS = new Map(
  [...DOM_TYPES.matchAll(/^interface (\w+)(?:<.*?>)? extends (.+) \{/gm)].map(([, name = "", parents = ""]) => [name, parents.split(", ")]),
);
/** web-sys writes `HtmlElement` for `HTMLElement`. */
const SPELLINGS = new Map(namesUnder("api").map((name) => [name.toLowerCase(), name]));

function withAncestors(type: string): string[] {
  const name = SPELLINGS.get(type.toLowerCase()) ?? type.replace(/^Readonly|Constructor$/, "");
  const parents = /^(Big)?(Int|Uint|Float)\d+\w*Array$/.test(name) ? ["TypedArray"] : (PARENTS.get(name) ?? []);
  return [name, ...parents.flatMap(withAncestors)];
}

export function globalFeature(name: string): string | undefined {
  return [`api.${SPELLINGS.get(name.toLowerCase()) ?? name}`, `api.Window.${name}`, `javascript.builtins.${name}`].find(isKnown);
}

/** A member of the first of these types that has it. An event is written as its handler, such as `onclose`. */
export function memberFeature(types: string[], member: string): string | undefined {
  const keys = [member, `${member}_static`, member.replace(/^on(.+)/, "$1_event")];
  const places = types.flatMap(withAncestors).flatMap((type) => [`api.${type}`, `javascript.builtins.${type}`, `webassembly.api.${type}`]);
  if (types.includes("WebAssembly")) places.push("webassembly.api");
  return places.flatMap((place) => keys.map((key) => `${place}.${key}`)).find(isKnown);
}

/** An event that is heard on an element, or that bubbles up from one. */
export function eventFeature(name: string, types: string[] = []): string | undefined {
  return memberFeature([...types, "HTMLElement", "Window", "Document", "HTMLDialogElement", "HTMLFormElement"], `on${name}`);
}
