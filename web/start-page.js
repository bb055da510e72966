// Starts the page and its worker. Whatever goes wrong here or later ends in words, never a blank page.

import { connect } from "./peer.js";

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text */
function stop(text) {
  element("fallback-text").textContent = text;
  element("fallback-slow").hidden = true;
  element("fallback-reload").hidden = false;
  element("fallback-reload").onclick = () => {
    location.reload();
  };
  element("fallback").hidden = false;
  element("game").remove();
}

let hasStopped = false;

/** @param {string} text */
function stopOnce(text) {
  if (!hasStopped) stop(text);
  hasStopped = true;
}

const CRASHED = "The game hit an error and stopped. Reload the page, and you get your seat back.";
const NOT_LOADED = "The game could not be loaded. Check your connection, then reload the page.";

const TOO_OLD = element("fallback-text").dataset.tooOld ?? "";
/** The names of the errors with which a browser refuses code that has arrived whole. */
const UNKNOWN_CODE = /SyntaxError|CompileError/;

const FULL = "The server is full. This page tries again in 15 seconds.";
const TOO_MANY = "Too many connections have come from your address. This page tries again in 15 seconds.";
const FULL_RETRY_MS = 15000;

/** @param {string} cause */
async function explainFailedLoad(cause) {
  if (UNKNOWN_CODE.test(cause)) {
    stopOnce(TOO_OLD);
    return;
  }
  // A server may fill up between the page and its files.
  const refusal = await fetch("rooms/new", { cache: "no-store" }).then(
    ({ status }) => ({ 429: TOO_MANY, 503: FULL })[status],
    () => undefined,
  );
  stopOnce(refusal ?? NOT_LOADED);
  if (refusal === undefined) return;
  await new Promise((resolve) => setTimeout(resolve, FULL_RETRY_MS));
  location.reload();
}

/** @returns {Worker} */
function startWorker() {
  const worker = new Worker(new URL("start-worker.js", import.meta.url), { type: "module" });
  worker.onerror = (event) => {
    if (!(event instanceof ErrorEvent)) void explainFailedLoad("");
    else if (event.message.includes("not loaded")) void explainFailedLoad(event.message);
    else stopOnce(CRASHED);
  };
  worker.addEventListener("message", ({ ports: [port] }) => {
    if (port !== undefined) connect(port);
  });
  addEventListener("iron-curtain-crash", () => {
    worker.terminate();
    stopOnce(CRASHED);
  });
  return worker;
}

async function start() {
  if (document.documentElement.hasAttribute("data-unsupported")) return;
  // The worker starts first, so that its download runs beside the page's.
  const worker = startWorker();
  // Safari does not match a preload in the HTML with this request, and would download the file twice.
  const [page, wasm] = await Promise.all([import("./page.js"), fetch(new URL("page_bg.wasm", import.meta.url))]);
  await page.default({ module_or_path: wasm });
  if (hasStopped) return;
  element("fallback").hidden = true;
  page.run(element("game"), worker, startWorker);
}

start().catch((/** @type {unknown} */ error) => {
  console.error(error);
  return explainFailedLoad(String(error));
});
