// Keeps the keyboard's place: past the header, into the drawer and back, and through dialogs and redraws.
(() => {
  const byId = (id) => document.getElementById(id);
  const NAMING = ["id", "name", "data-action", "data-args", "data-go", "data-port", "data-param", "href"];
  // The last control that was used outside a dialog, and the one that opened the drawer.
  let last = null;
  let opener = null;
  let awaited = null;

  // A redraw may replace a control, so it is known by what it does, and by its place among its likes.
  function describe(element) {
    const named = NAMING.filter((name) => element.hasAttribute(name) && !(name === "id" && element.closest(".field")));
    const selector = element.localName + named.map((name) => `[${name}="${CSS.escape(element.getAttribute(name))}"]`).join("");
    return { element, selector: named.length ? selector : null, index: [...document.querySelectorAll(selector)].indexOf(element) };
  }

  function restore({ element, selector, index }) {
    const found = element.isConnected ? element : selector && document.querySelectorAll(selector)[index];
    found?.focus({ preventScroll: true });
  }

  function enter(region) {
    region.tabIndex = -1;
    region.focus({ preventScroll: true });
  }

  // Triage's list looks after itself: see port_list.js.
  const isInList = (element) => Boolean(element.closest("#triage-list"));

  document.addEventListener("focusin", ({ target }) => {
    if (target.closest("[role=dialog], dialog")) return;
    last = isInList(target) ? null : describe(target);
    if (isInList(target)) opener = null;
  });
  document.addEventListener("pointerdown", ({ target }) => {
    if (!byId("dialog-body") && !target.closest("button")) last = opener = awaited = null;
  });

  document.addEventListener("click", (event) => {
    const { target, detail } = event;
    if (target.id === "skip") {
      event.preventDefault();
      const first = document.querySelector("#triage-list [data-port]");
      return first?.checkVisibility() ? first.focus() : enter(byId("page"));
    }
    // A click that counts no presses came from the keyboard.
    if (detail || !target.matches("[data-port]") || isInList(target)) return;
    awaited = target.dataset.port;
    if (!target.closest("#drawer")) opener = describe(target);
    settle();
  });

  function settle() {
    const drawer = byId("drawer");
    if (!drawer || byId("dialog-body")) return;
    const isLost = document.activeElement === document.body;
    if (awaited && drawer.querySelector(`[data-drawer="${CSS.escape(awaited)}"]`)) {
      awaited = null;
      enter(drawer);
    } else if (opener && !awaited && !drawer.hasChildNodes()) {
      if (isLost || document.activeElement === drawer) restore(opener);
      opener = null;
    } else if (isLost && last) restore(last);
  }

  new MutationObserver(settle).observe(document.body, { childList: true, subtree: true, attributeFilter: ["data-drawer"] });
})();
