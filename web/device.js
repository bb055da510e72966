// What the page asks of the device: to keep its screen on, and to keep what is stored. A refusal is never an error.

let wantsScreenOn = false;
/** @type {Promise<WakeLockSentinel | undefined>} Requests and releases wait for each other here. */
let lock = Promise.resolve(undefined);
/** @type {HTMLVideoElement | undefined} */
let video;
let hasAskedToKeepStorage = false;

/** @param {WakeLockSentinel | undefined} held */
async function updateLock(held) {
  if (!wantsScreenOn) {
    await held?.release();
    return undefined;
  }
  return held?.released === false ? held : navigator.wakeLock.request("screen");
}

/** A phone also stays awake while it shows a live video, as in a call. This one is a single transparent pixel. */
function startVideo() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 1, height: 1 });
  const context = canvas.getContext("2d");
  const element = Object.assign(document.createElement("video"), { className: "keep-awake", muted: true, playsInline: true });
  element.setAttribute("aria-hidden", "true");
  element.srcObject = canvas.captureStream();
  // The stream gets a frame only when the canvas is drawn on.
  setInterval(() => {
    context?.clearRect(0, 0, 1, 1);
    context?.fillRect(0, 0, 0.1, 0.1);
  }, 1000);
  document.body.append(element);
  return element;
}

function updateScreen() {
  if ("wakeLock" in navigator) {
    lock = lock.then(updateLock).catch(() => undefined);
  } else if (!wantsScreenOn) {
    video?.pause();
  } else if (matchMedia("(pointer: coarse)").matches && "captureStream" in HTMLCanvasElement.prototype) {
    // There is no wake lock over plain http, which is where a LAN's QR code leads.
    video ??= startVideo();
    video.play().catch(() => undefined);
  }
}

// A hidden tab loses its lock, and Safari may grant one only in a tap.
document.addEventListener("visibilitychange", updateScreen);
addEventListener("click", updateScreen);

/** @param {boolean} isWanted */
export function keepScreenOn(isWanted) {
  wantsScreenOn = isWanted;
  updateScreen();
}

/**
 * Without this, Safari deletes the identity and the replays after seven days of use without a visit.
 * @param {boolean} mayInterrupt Firefox puts the question to the player. The others decide by themselves.
 */
export function keepStorage(mayInterrupt) {
  // Over plain http there is no `storage`.
  const { storage } = /** @type {{ storage?: Partial<StorageManager> }} */ (navigator);
  if (hasAskedToKeepStorage || storage?.persist === undefined) return;
  if (!mayInterrupt && navigator.userAgent.includes("Firefox/")) return;
  hasAskedToKeepStorage = true;
  storage.persist().catch(() => undefined);
}

/** An iPad says that it is a Mac, but no Mac has a touch screen. */
export function isIos() {
  return /iPhone|iPad/.test(navigator.userAgent) || (navigator.userAgent.includes("Macintosh") && navigator.maxTouchPoints > 1);
}
