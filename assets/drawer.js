// Another port's drawer opens at its top. A redraw of the same port's leaves the reader where she was.
(() => {
  let shown;
  new MutationObserver(() => {
    const drawer = document.getElementById("drawer");
    const code = drawer?.querySelector("[data-drawer]")?.dataset.drawer;
    if (code && code !== shown) drawer.scrollTop = 0;
    shown = code;
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-drawer"] });
})();
