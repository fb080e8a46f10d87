// Turns the wall's pages. It holds still for reduced motion, with paging=off in the address, or on Space.
(() => {
  const portquake = (window.portquake ??= {});
  const TURN_MS = 10000;
  const prefersStill = matchMedia("(prefers-reduced-motion: reduce)");

  function isStill() {
    const { paging } = portquake.address().params;
    return paging ? paging === "off" : prefersStill.matches;
  }

  function turn(by) {
    const { sheet, sheets } = document.querySelector(".wall-pager")?.dataset ?? {};
    if (sheets) dash_clientside.set_props("wall-sheet", { data: (Number(sheet) + by + Number(sheets)) % Number(sheets) });
  }

  const show = () => document.documentElement.classList.toggle("wall-still", isStill());
  prefersStill.addEventListener("change", show);
  show();
  setInterval(() => isStill() || turn(1), TURN_MS);

  document.addEventListener("keydown", ({ key }) => {
    if (!document.querySelector(".wall-pager")) return;
    const by = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (by) turn(by);
    // In the address, so that the choice outlasts a reload.
    if (key === " ") portquake.go({ paging: isStill() ? "on" : "off" }, { replace: true, quietly: true });
    show();
  });
})();
