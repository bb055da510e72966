// Keeps a pinch in a match from zooming the whole page, unless the page is zoomed already. A player who has zoomed in
// before the match, or on a text box, must be able to pinch back out. base.css turns off zooming by a double tap.

const isZoomed = () => (visualViewport?.scale ?? 1) > 1.01;

function markZoom() {
  document.documentElement.classList.toggle("zoomed", isZoomed());
}

// A browser keeps the zoom through a reload.
markZoom();
visualViewport?.addEventListener("resize", markZoom);

// Safari's own event for a pinch, on a screen or a touchpad.
addEventListener(
  "gesturestart",
  (event) => {
    if (!isZoomed() && document.querySelector(".battle") !== null) event.preventDefault();
  },
  { passive: false },
);
