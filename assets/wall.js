// Turns the wall's pages. It holds still for reduced motion, with paging=off in the address, or on Space.
(() => {
  const portquake = (window.portquake ??= {});
  let turnedAt = Date.now();
  const prefersStill = matchMedia("(prefers-reduced-motion: reduce)");

  function isStill() {
    const { paging } = portquake.address().params;
    return paging ? paging === "off" : prefersStill.matches;
  }

  const pager = () => document.querySelector(".wall-pager")?.dataset;

  function turn(by) {
    turnedAt = Date.now();
    portquake.turnSheet(by);
  }

  // A wall's header comes in the same answer as the rest, since there may be hundreds of walls asking.
  ((window.dash_clientside ??= {}).portquake ??= {}).showWallHead = (children) => dash_clientside.set_props("masthead", { children });

  const show = () => document.documentElement.classList.toggle("wall-still", isStill());
  prefersStill.addEventListener("change", show);
  show();
  setInterval(() => {
    if (!pager() || isStill()) turnedAt = Date.now();
    else if (Date.now() - turnedAt >= 1000 * pager().seconds) turn(1);
  }, 500);

  document.addEventListener("keydown", ({ key }) => {
    if (!pager()) return;
    const by = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (by) turn(by);
    // In the address, so that the choice outlasts a reload.
    if (key === " ") portquake.go({ paging: isStill() ? "on" : "off" }, { replace: true, quietly: true });
    show();
  });
})();
