// Tells a browser that cannot run the game why not. It is a classic script in ES5, since a browser that cannot parse
// the modules must still be able to run it. start-page.js does nothing once this has marked the page.

(function () {
  function hasModuleWorkers() {
    var readsType = false;
    try {
      // The getter throws, so no worker is made.
      var options = Object.defineProperty({}, "type", {
        get: function () {
          readsType = true;
          throw new Error("only a probe");
        }
      });
      new Worker("start-worker.js", options).terminate();
    } catch (expected) {
      return readsType;
    }
    return false;
  }

  /** The newest features that the game needs, by their names in MDN's data. Together they mark the oldest supported versions. */
  var probes = {
    "api.AbortSignal.timeout_static": function () {
      return typeof AbortSignal.timeout === "function";
    },
    "api.HTMLDialogElement.showModal": function () {
      return typeof HTMLDialogElement.prototype.showModal === "function";
    },
    "api.Worker.Worker.ecmascript_modules": hasModuleWorkers,
    "api.reportError": function () {
      return typeof reportError === "function";
    },
    "css.properties.container-type": function () {
      return CSS.supports("container-type", "size");
    },
    "css.types.length.viewport_percentage_units_dynamic": function () {
      return CSS.supports("height", "1dvh");
    }
  };

  function isRecentEnough() {
    try {
      return Object.keys(probes).every(function (name) {
        return probes[/** @type {keyof typeof probes} */ (name)]();
      });
    } catch (missing) {
      return false;
    }
  }

  /** @param {string} reason The attribute in index.html that holds its text. */
  function refuse(reason) {
    var loading = /** @type {HTMLElement} */ (document.getElementById("fallback-text"));
    var slow = /** @type {HTMLElement} */ (document.getElementById("fallback-slow"));
    loading.textContent = loading.getAttribute(reason);
    slow.style.display = "none";
    document.documentElement.setAttribute("data-unsupported", "");
  }

  if (!isRecentEnough()) refuse("data-too-old");
  else if (typeof WebAssembly !== "object") refuse("data-no-wasm");
})();
