// Holds the page to the oldest supported browsers, by MDN's data.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

import { expect } from "@playwright/test";

import { OLDEST, firstVersion, lackedBy } from "../compat/baseline.ts";
import { OPTIONAL } from "../compat/optional.ts";
import { importFeatures, instructionFeatures, listenerFeatures } from "../compat/rust.ts";
import { checkSyntax, scriptFeatures } from "../compat/scripts.ts";
import { styleFeatures } from "../compat/styles.ts";
import { SMALL } from "../support/browsers.ts";
import { test } from "../support/fixtures.ts";
import { program } from "../support/programs.ts";

const read = (path: string): string => readFileSync(path, "utf8");
const trunkFile = (name: string): string => join(dirname(program("IC_SERVER")), "../trunk", name);
const lacking = (features: string[]): string[] => [...new Set(features)].filter((it) => lackedBy(it).length > 0);

function files(dir: string, extension: string): string[] {
  const names = readdirSync(dir, { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(extension)).map((name) => join(dir, name));
}

function covers(rule: string, use: string): boolean {
  const forms = [use, use.replace(/^\S+\.css /, "css ")];
  return forms.some((form) => (rule.endsWith("*") ? form.startsWith(rule.slice(0, -1)) : form === rule));
}

/** A module with nothing but one custom section. */
function moduleWith(section: string, text: string): WebAssembly.Module {
  const body = Buffer.from(String.fromCharCode(section.length) + section + text, "latin1");
  return new WebAssembly.Module(Buffer.concat([Buffer.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 0, body.length]), body]));
}

test("the page uses nothing that a supported browser lacks, unless it does without", () => {
  const modules = ["page_bg.wasm", "worker_bg.wasm"].map((name) => new WebAssembly.Module(readFileSync(trunkFile(name))));
  const rust = [...modules.flatMap(importFeatures), ...modules.flatMap(instructionFeatures), ...files("../web/src", ".rs").map(read).flatMap(listenerFeatures)];
  // If the tools changed how they name things, nothing would be found, and so nothing would be lacking.
  expect(rust).toEqual(expect.arrayContaining(["api.WebSocket.send", "api.HTMLDialogElement.showModal", "webassembly.reference-types", "api.Element.pointerdown_event"]));
  const scripts = files("../web", ".js");
  const styles = files("../static", ".css").map((path): [string, string[]] => [path, styleFeatures(read(path))]);
  const uses = [["rust", rust] as const, ...scriptFeatures(scripts), ...styles].flatMap(([path, features]) =>
    lacking(features).map((feature) => `${basename(path)} ${feature}`),
  );

  const allowed = OPTIONAL.flatMap(([place, features]) => features.map((feature) => `${place} ${feature}`));
  const faults = uses.filter((use) => !allowed.some((rule) => covers(rule, use)));
  const explained = faults.map((use) => `${use} is missing from ${lackedBy(use.replace(/.* /, "")).join(", ")}`);
  expect(explained, "do without these, or guard them and list them in compat/optional.ts").toEqual([]);
  expect(allowed.filter((rule) => !uses.some((use) => covers(rule, use))), "listed in compat/optional.ts, but not used").toEqual([]);

  for (const path of [...scripts, trunkFile("page.js"), trunkFile("worker.js")]) {
    expect(() => {
      checkSyntax(read(path), path.endsWith("check-browser.js") ? 5 : undefined);
    }, path).not.toThrow();
  }
});

test("the compatibility check finds a planted feature of each kind", ({ lab }) => {
  const path = join(lab.dir, "planted.js");
  const script = `if (document.pointerLockElement === null) document.body.requestFullscreen();
    const { vibrate } = navigator; requestIdleCallback(() => Object.groupBy([1], String)); AbortSignal.any([]);
    addEventListener("beforeunload", () => document.querySelector("dialog")?.showModal());`;
  writeFileSync(path, script);
  expect(lacking([...scriptFeatures([path]).values()].flat())).toEqual([
    "api.Document.pointerLockElement",
    "api.Element.requestFullscreen",
    "api.Navigator.vibrate",
    "api.Window.requestIdleCallback",
    "javascript.builtins.Object.groupBy",
    "api.AbortSignal.any_static",
    "api.Window.beforeunload_event",
  ]);
  const css = "@starting-style { a:user-valid { field-sizing: content; color: light-dark(red, blue); height: 2lh; display: grid; b { top: 0 } } }";
  expect(lacking(styleFeatures(css))).toEqual([
    "css.at-rules.starting-style",
    "css.selectors.user-valid",
    "css.properties.field-sizing",
    "css.properties.field-sizing.content",
    "css.types.color.light-dark",
    "css.types.length.lh",
    "css.selectors.nesting",
  ]);
  const name = "web_sys::features::gen_HtmlElement::HtmlElement::show_popover::__wbg_showPopover_0123456789abcdef";
  expect(lacking(importFeatures(moduleWith("name", name)))).toEqual(["api.HTMLElement.showPopover"]);
  expect(lacking(instructionFeatures(moduleWith("target_features", "\x02+\x07simd128+\x08sign-ext")))).toEqual(["webassembly.fixed-width-SIMD"]);
  expect(lacking(listenerFeatures("<a on:click=a on:scrollend=b />"))).toEqual(["api.Element.scrollend_event"]);
  for (const [source, version] of [["class A { static {} }"], ["/(?<=a)b/"], ["let a = () => 1", 5]] as [string, 5?][]) {
    expect(() => {
      checkSyntax(source, version);
    }, source).toThrow(SyntaxError);
  }
});

test("the page's probes, its message and the docs agree on the oldest browsers", () => {
  const probes = [...read("../web/check-browser.js").matchAll(/^ {4}"([\w.-]+)":/gm)].map(([, feature = ""]) => feature);
  for (const { id, name, version } of OLDEST) {
    expect(Math.max(...probes.map((feature) => firstVersion(feature, id))), id).toBe(version);
    for (const path of ["../web/index.html", "../docs/browsers.md"]) expect(read(path)).toContain(`${name} ${version}`);
  }
});

test("a browser that is too old is told so, and not to check its connection", async ({ server, newPlayer }) => {
  const player = await newPlayer(SMALL);
  const cases = [
    { text: "too old", script: "delete AbortSignal.timeout" },
    { text: "too old", script: "CSS.supports = (name) => name !== 'container-type'" },
    { text: "too old", script: "Worker = class { terminate() {} }" },
    { text: "too old", file: "start-page.js", script: "delete window.reportError" },
    { text: "too old", file: "page.js" },
    { text: "too old", file: "page_bg.wasm" },
    { text: "too old", file: "worker_bg.wasm" },
    { text: "WebAssembly turned off", script: "delete window.WebAssembly" },
  ];
  for (const { text, script = "", file } of cases) {
    const page = await player.page.context().newPage();
    await page.addInitScript(script);
    // To this browser, these bytes are what newer code is to an older one.
    const contentType = file?.endsWith(".wasm") ? "application/wasm" : "text/javascript";
    if (file !== undefined) await page.route(`**/${file}`, (route) => route.fulfill({ contentType, body: "@ newer code" }));
    await page.goto(server.url);
    await expect(page.getByRole("status"), file ?? script).toContainText(text);
    await expect(page.locator("#fallback-slow")).toHaveCSS("display", "none");
    await page.close();
  }
});
