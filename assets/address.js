// The address holds the page, event, language, scope, selected port and each page's own choices.
(() => {
  const portquake = (window.portquake ??= {});
  const callbacks = ((window.dash_clientside ??= {}).portquake ??= {});

  // A wall screen's key has done its work by now, and should not stay on show in the address bar.
  const opened = new URL(location.href);
  if (opened.searchParams.has("key")) history.replaceState(null, "", (opened.searchParams.delete("key"), opened));

  // The officer's bureau or prefecture is remembered only when she chooses it: a colleague's link does not change
  // it. A wall has nobody to notice a scope that it was not given, so it uses only the one in its address.
  function recallScope() {
    const url = new URL(location.href);
    const remembered = localStorage.getItem("bureau");
    if (!remembered || url.searchParams.has("bureau") || url.pathname === "/briefing") return;
    url.searchParams.set("bureau", remembered);
    history.replaceState(null, "", url);
  }
  recallScope();

  const announce = () => dash_clientside.set_props("address", { data: Date.now() + Math.random() });

  portquake.address = () => {
    const { event = "", lang, port = null, at = "", ...params } = Object.fromEntries(new URLSearchParams(location.search));
    const spoken = [lang, localStorage.getItem("lang"), ...navigator.languages].find((tag) => /^(ja|en)/.test(tag));
    const page = location.pathname.slice(1) || "triage";
    return { place: { page, event, at, lang: (spoken ?? "en").slice(0, 2) }, params, port };
  };

  // Changes parts of the address; null or "" removes one. Another page starts with its own choices.
  portquake.go = ({ page, afresh, ...changes }, { replace = false, quietly = false } = {}) => {
    const url = new URL(location.href);
    if (afresh || (page && page !== portquake.address().place.page)) {
      if (page) url.pathname = page === "triage" ? "/" : `/${page}`;
      const kept = [...url.searchParams].filter(([name]) => ["event", "lang", "at", "bureau"].includes(name));
      url.search = new URLSearchParams(kept);
    }
    if ("event" in changes) sessionStorage.removeItem("following");
    if ("event" in changes) url.searchParams.delete("at");
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === "") url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    if (changes.lang) localStorage.setItem("lang", changes.lang);
    if ("bureau" in changes) localStorage.setItem("bureau", changes.bureau ?? "");
    history[replace ? "replaceState" : "pushState"](null, "", url);
    if (!quietly) announce();
  };
  addEventListener("popstate", announce);

  callbacks.readAddress = async (_changed, ...before) => {
    // An address that names no event means whatever is happening. That is written in, so that a form cannot
    // change its event under the officer's hands; live.js moves such a page on when no form is open.
    if (!portquake.address().place.event && location.pathname !== "/briefing") {
      const { newest } = await (await fetch("/ui/pulse")).json();
      portquake.go({ event: newest }, { replace: true, quietly: true });
      sessionStorage.following = newest;
    }
    const { place, params, port } = portquake.address();
    portquake.movedAt = Date.now();
    const root = document.documentElement;
    const looks = { lang: place.lang, "data-page": place.page, "data-theme": params.theme === "light" ? "light" : "dark" };
    // Setting even the same value makes the browser work out every style again.
    for (const [name, value] of Object.entries(looks)) if (root.getAttribute(name) !== value) root.setAttribute(name, value);
    portquake.select(port);
    // Triage's chooser outlives a change of address, and must not name a scope that is no longer in force.
    for (const chooser of document.querySelectorAll("select.scope")) {
      chooser.selectedIndex = Math.max(0, [...chooser.options].findIndex(({ value }) => value === params.bureau));
    }
    const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
    return [place, params, port].map((now, i) => (same(now, before[i]) ? dash_clientside.no_update : now));
  };
})();
