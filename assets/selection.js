// Marks everything that stands for the selected port, and tells the styles who is signed in.
(() => {
  const portquake = (window.portquake ??= {});
  let selected = null;
  let inDrawer;

  function mark() {
    const wanted = new Set(selected ? document.querySelectorAll(`[data-port="${CSS.escape(selected)}"]`) : []);
    for (const element of document.querySelectorAll("[data-selected]")) if (!wanted.delete(element)) delete element.dataset.selected;
    for (const element of wanted) element.dataset.selected = "";
  }

  // Another port's drawer opens at its top. A redraw of the same port's leaves the reader where she was.
  function rewindDrawer() {
    const drawer = document.getElementById("drawer");
    const code = drawer?.querySelector("[data-drawer]")?.dataset.drawer;
    if (code && inDrawer && code !== inDrawer) drawer.scrollTop = 0;
    inDrawer = code;
  }

  // A style that looked for these itself, from the top of the page, would be worked out again at every change.
  function noteAccount() {
    const [root, role] = [document.documentElement, document.getElementById("bar")?.dataset.role];
    if (role && root.dataset.role !== role) root.dataset.role = role;
    root.toggleAttribute("data-signed-in", Boolean(document.getElementById("account")));
  }

  portquake.select = (code) => {
    selected = code;
    portquake.map.select(code);
    mark();
  };

  new MutationObserver(() => (mark(), rewindDrawer(), noteAccount()))
    .observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-port", "data-drawer", "data-role"] });
})();
