// Keeps the mouse inside the window during a match, so that edge scrolling works beside a second
// monitor. A locked pointer has no place, so this draws one and aims the mouse's events by it.

const cursor = document.createElement("div");
cursor.className = "own-cursor";
let [x, y] = [0, 0];
/** @type {Element | null} */
let hovered = null;
/** @type {Element | null} What a held button went down on. It gets the events until it comes up. */
let pressed = null;

/** iOS has no pointer lock, and there the property is `undefined`, not `null`. */
const isLocked = () => Boolean(document.pointerLockElement);

/** @param {Element | null} target @param {string} type @param {MouseEvent} event */
function forward(target, type, event, bubbles = true) {
  const { button, buttons, shiftKey, ctrlKey, altKey, metaKey } = event;
  const shared = { clientX: x, clientY: y, button, buttons, shiftKey, ctrlKey, altKey, metaKey, bubbles };
  const wheel = event instanceof WheelEvent && { deltaY: event.deltaY, deltaMode: event.deltaMode };
  if (wheel) target?.closest(".items")?.scrollBy(0, wheel.deltaY);
  target?.dispatchEvent(
    wheel ? new WheelEvent(type, { ...shared, ...wheel }) : new PointerEvent(type, { ...shared, pointerType: "mouse" }),
  );
}

/** @param {MouseEvent} event */
function move(event) {
  x = Math.min(Math.max(x + event.movementX, 0), innerWidth - 1);
  y = Math.min(Math.max(y + event.movementY, 0), innerHeight - 1);
  const under = document.elementFromPoint(x, y);
  const now = under?.closest("button, .battlefield") ?? under;
  if (now !== hovered) {
    forward(hovered, "pointerleave", event, false);
    forward((hovered = now), "pointerenter", event, false);
  }
  const picture = now === null ? undefined : /^url\(".*"\)/.exec(getComputedStyle(now).cursor)?.[0];
  cursor.style.cssText = `translate: ${x}px ${y}px; ${picture === undefined ? "" : `background-image: ${picture}`}`;
}

/** @param {MouseEvent} event */
function redirect(event) {
  if (!event.isTrusted) return;
  if (!isLocked()) {
    [x, y] = [event.clientX, event.clientY];
    const field = event.target instanceof Element ? event.target.closest(".confined .battlefield") : null;
    // A browser may refuse, as it does just after Escape. The next click asks again.
    if (event.type === "click" && field !== null && "requestPointerLock" in field) {
      Promise.resolve(field.requestPointerLock()).catch(() => undefined);
    }
    return;
  }
  event.stopImmediatePropagation();
  event.preventDefault();
  if (event.type === "pointermove" || hovered === null) move(event);
  if (event.type === "pointerdown") pressed = hovered;
  if (event.type === "click" || event.type === "contextmenu") return;
  forward(pressed ?? hovered, event.type, event);
  if (event.type === "pointerup") {
    if (pressed === hovered) forward(pressed, event.button === 2 ? "contextmenu" : "click", event);
    pressed = null;
  }
}

for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup", "click", "contextmenu", "wheel"])) {
  addEventListener(type, redirect, { capture: true, passive: false });
}

document.addEventListener("pointerlockchange", () => {
  [hovered, pressed] = [null, null];
  cursor.style.cssText = `translate: ${x}px ${y}px`;
  if (isLocked()) document.body.append(cursor);
  else cursor.remove();
});

// A dialog takes the focus when it opens, and lies above the drawn pointer.
addEventListener("focusin", ({ target }) => {
  if (isLocked() && target instanceof Element && target.closest("dialog")) {
    document.exitPointerLock();
  }
});
