// Triage's list is one Tab stop: the arrow keys move within it, and Enter leads into the port's drawer.
(() => {
  const ITEMS = "#triage-list :is([data-port], [data-fold])";
  const items = () => [...document.querySelectorAll(ITEMS)];
  const nameOf = ({ dataset }) => dataset.port ?? dataset.fold;
  let stop = null;
  // Where the keyboard is working: a redraw can take the focused element away, or give it to another port.
  let working = null;
  let awaited = null;

  function settle() {
    const all = items();
    if (!all.length) return;
    const current = all.find((item) => nameOf(item) === stop) ?? all[0];
    for (const item of all) if ((item.tabIndex === 0) !== (item === current)) item.tabIndex = item === current ? 0 : -1;
    const drawer = document.getElementById("drawer");
    const focused = document.activeElement;
    if (awaited && drawer.querySelector(`[data-drawer="${CSS.escape(awaited)}"]`)) {
      awaited = null;
      drawer.tabIndex = -1;
      if (!drawer.contains(focused)) drawer.focus({ preventScroll: true });
    } else if (working === "list" && focused !== current && (focused === document.body || focused.matches(ITEMS))) {
      current.focus({ preventScroll: true });
    } else if (working === "drawer" && !drawer.hasChildNodes() && [document.body, drawer].includes(focused)) {
      current.focus();
    }
  }

  document.addEventListener("focusin", ({ target }) => {
    working = target.matches(ITEMS) ? "list" : target.closest("#drawer") ? "drawer" : null;
    if (working !== "list") return;
    stop = nameOf(target);
    settle();
  });
  document.addEventListener("pointerdown", () => (working = awaited = null));

  document.addEventListener("click", ({ target, detail }) => {
    // A click that counts no presses came from the keyboard.
    if (detail || !target.matches(ITEMS)) return;
    awaited = target.dataset.port ?? null;
    settle();
  });

  document.addEventListener("keydown", (event) => {
    if (!event.target.matches(ITEMS)) return;
    const all = items();
    const at = all.indexOf(event.target);
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 10, PageUp: at - 10, Home: 0, End: all.length }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    all[Math.max(0, Math.min(to, all.length - 1))].focus();
  });

  new MutationObserver(settle).observe(document.body, {
    childList: true, subtree: true, attributeFilter: ["data-port", "data-drawer"],
  });
})();
