// Turns every failure of WebGPU into a callback, so that src/page/stage/graphics.rs can change to WebGL2.
//
// wgpu cannot be left to do it. It hears of errors through `onuncapturederror`, which Safari 26 lacks. It panics on a
// GPUInternalError and on most exceptions, and a panic ends the page.

const CRASHED = "iron-curtain.webgpu-crashed";

/** @type {object} What a failed call returns. Every use of it does nothing, until the frame is over. */
const inert = new Proxy(() => undefined, { get: () => inert, apply: () => inert });

/** Whether there is an adapter that wgpu can use, and WebGPU has not ended the page in this tab before. */
export async function isUsable() {
  try {
    // Before Chrome 127 an adapter has no `info`, which wgpu reads without a check.
    const adapter = await navigator.gpu.requestAdapter();
    return adapter !== null && "info" in adapter && Boolean(navigator.gpu.getPreferredCanvasFormat()) && !hasCrashed();
  } catch {
    return false;
  }
}

function hasCrashed() {
  try {
    return sessionStorage.getItem(CRASHED) !== null;
  } catch {
    return false;
  }
}

/** The cause may have been something else, but WebGL2 is the safer choice after the reload. */
function noteCrash() {
  try {
    sessionStorage.setItem(CRASHED, "true");
  } catch {
    // The browser keeps nothing.
  }
}

/**
 * Makes a function that guards a WebGPU object: its methods no longer throw, and their results are guarded in turn.
 * @param {(cause: unknown) => void} fail
 */
function newGuard(fail) {
  /** @type {Map<object, object>} The guarded form of each prototype. */
  const prototypes = new Map();

  /** @param {Record<string, unknown>} prototype */
  function derive(prototype) {
    const derived = /** @type {Record<string, unknown>} */ ({ __proto__: prototype });
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value !== "function" || name === "constructor") continue;
      derived[name] = function (/** @type {unknown[]} */ ...args) {
        try {
          return guard(Reflect.apply(/** @type {() => unknown} */ (prototype[name]), this, args));
        } catch (error) {
          fail(error);
          return inert;
        }
      };
    }
    return derived;
  }

  /** @param {unknown} object */
  function guard(object) {
    if (typeof object !== "object" || !object?.constructor.name.startsWith("GPU")) return object;
    const prototype = /** @type {Record<string, unknown>} */ (Reflect.getPrototypeOf(object));
    // getCurrentTexture gives the same object again within a frame.
    if ([...prototypes.values()].includes(prototype)) return object;
    const derived = prototypes.get(prototype) ?? derive(prototype);
    prototypes.set(prototype, derived);
    Object.setPrototypeOf(object, derived);
    return object;
  }

  return guard;
}

/**
 * Calls `onFailure` once, at the first error, exception or loss.
 * @param {GPUDevice} device
 * @param {HTMLCanvasElement} canvas
 * @param {() => void} onFailure
 */
export function watch(device, canvas, onFailure) {
  let hasFailed = false;
  /** @param {unknown} cause */
  function fail(cause) {
    if (hasFailed) return;
    hasFailed = true;
    console.warn("WebGPU failed, so the game changes to WebGL2:", cause);
    onFailure();
  }
  device.addEventListener("uncapturederror", ({ error }) => {
    fail(error.message);
  });
  device.lost.then(({ message }) => {
    fail(message);
  }, fail);
  [device, device.queue, canvas.getContext("webgpu")].forEach(newGuard(fail));
  addEventListener("iron-curtain-crash", noteCrash);
}
