// Starts the worker. Messages that come while its code is loading are kept for it.
import init from "./worker.js";

/** @type {MessageEvent<unknown>[]} */
const early = [];
onmessage = (event) => early.push(event);

init().then(
  () => {
    for (const { data } of early) dispatchEvent(new MessageEvent("message", { data }));
  },
  (/** @type {unknown} */ cause) => {
    // A rejected promise would never reach the page's error handler.
    reportError(new Error(`not loaded: ${String(cause)}`));
  },
);
