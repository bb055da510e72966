// When a dialog's button goes away at the first half of a double-click or double tap, the second half must not
// press what lay under it. Buttons that appear under the pointer guard themselves, in `widgets/guard.rs`.

const DOUBLE_MS = 500;
const DOUBLE_PX = 24;

/** @type {{ button: Element, press: PointerEvent } | undefined} */
let first;
let isSecondHalf = false;

/** @param {Event} event */
const dialogButtonOf = ({ target }) => (target instanceof Element ? target.closest("dialog button") : null);

/** @param {Element | null} button */
const nameOf = (button) => button?.getAttribute("aria-label") ?? button?.textContent;

/** @param {Event} event */
function ignoreIfAstray(event) {
  if (!isSecondHalf || first === undefined || first.button.isConnected) return;
  // A button of the same name is the first one, built anew.
  if (nameOf(dialogButtonOf(event)) === nameOf(first.button)) return;
  event.stopImmediatePropagation();
  // Cancelling `pointerdown` would hide `mousedown`, at which a list opens and a text box takes the focus.
  if (event.type !== "pointerdown") event.preventDefault();
}

/** @param {PointerEvent} press */
function notePress(press) {
  isSecondHalf =
    first !== undefined &&
    press.timeStamp - first.press.timeStamp < DOUBLE_MS &&
    Math.hypot(press.clientX - first.press.clientX, press.clientY - first.press.clientY) < DOUBLE_PX;
  if (isSecondHalf) return;
  const button = dialogButtonOf(press);
  first = button === null ? undefined : { button, press };
}

addEventListener("pointerdown", notePress, true);
addEventListener("pointerdown", ignoreIfAstray, true);
addEventListener("mousedown", ignoreIfAstray, true);
addEventListener("pointerup", ignoreIfAstray, true);
addEventListener(
  "click",
  (event) => {
    ignoreIfAstray(event);
    // A key's click comes with no press of its own.
    isSecondHalf = false;
  },
  true,
);
