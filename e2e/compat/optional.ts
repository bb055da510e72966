// Features that a supported browser lacks, where each may be used, and why the game works without it.

/** A name that ends in `*` stands for all that begin so. The place is a file's name, `css` for any style sheet, or `rust`. */
export const OPTIONAL: [place: string, features: string[], why: string][] = [
  ["rust", ["api.GPU*"], "WebGL2 is the fallback"],
  ["webgpu.js", ["api.GPU*", "api.Navigator.gpu"], "isUsable catches the error"],
  ["rust", ["api.OffscreenCanvas*"], "wgpu uses one only on WebGPU, or when it is given one"],
  ["rust", ["api.ReadableByteStreamController.*", "api.ReadableStreamBYOBRequest.*"], "Leptos links them for server functions, of which there are none"],
  [
    "rust",
    ["api.Document.fullscreenEnabled", "api.Document.fullscreenElement", "api.Document.exitFullscreen", "api.Element.requestFullscreen"],
    "the button is shown only where fullscreenEnabled is true",
  ],
  ["rust", ["api.Window.beforeunload_event"], "the seat is held, and a host on iOS is warned in the lobby"],
  ["rust", ["api.Element.contextmenu_event", "api.Element.wheel_event"], "touch has gestures and buttons for the same things"],
  ["rust", ["api.Element.touchend_event"], "a click starts the sound too"],
  [
    "confine.js",
    ["api.Document.pointerLockElement", "api.Element.requestPointerLock", "api.Document.exitPointerLock", "api.Document.pointerlockchange_event"],
    "a missing pointerLockElement counts as not locked, and the lock is asked for only where it exists",
  ],
  ["confine.js", ["api.MouseEvent.movementX", "api.MouseEvent.movementY"], "read only while the pointer is locked"],
  ["device.js", ["api.Navigator.wakeLock", "api.WakeLock.request", "api.WakeLockSentinel.*"], "a video is the fallback"],
  ["zoom.js", ["api.Element.gesturestart_event"], "other browsers obey touch-action"],
  ["css", ["css.properties.cursor.*"], "a touch screen has no cursor"],
  ["css", ["css.properties.-webkit-tap-highlight-color", "css.properties.-webkit-touch-callout"], "they turn off what only those browsers do"],
  ["battle.css", ["css.properties.user-select"], "-webkit-user-select stands beside it"],
  ["menus.css", ["css.properties.user-select"], "-webkit-user-select stands beside it"],
  ["css", ["css.selectors.has", "css.properties.text-wrap*", "css.properties.scrollbar-width*"], "they only refine a layout that works without them"],
];
