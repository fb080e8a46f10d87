// Keeps the page current, and says so loudly when it cannot. Dash alone would show stale data in silence.
(() => {
  const portquake = (window.portquake ??= {});
  const POLL_MS = 800;
  const TIMEOUT_MS = 4000;
  const REDRAW_AGAIN_MS = 4000;
  const ALARM_MS = 7000;
  const byId = (id) => document.getElementById(id);
  const clock = new Intl.DateTimeFormat("sv-SE", { timeZone: "Asia/Tokyo", dateStyle: "short", timeStyle: "medium" });
  let inFlight = false;
  let answeredAt = Date.now();
  let currentAt = Date.now();
  let asked = { for: "", at: 0, wait: REDRAW_AGAIN_MS };
  let newestSeen = null;

  // What counts is the revision on screen: a redraw that was asked for can still be lost.
  function drawnRevision() {
    const parts = [...document.querySelectorAll("[data-revision]")];
    return parts.length ? Math.min(...parts.map((part) => Number(part.dataset.revision))) : null;
  }

  function redraw(reason) {
    const again = asked.for === reason;
    if (again && Date.now() - asked.at < asked.wait) return;
    // Asking again abandons the redraw under way, so a slow one is given longer each time.
    asked = { for: reason, at: Date.now(), wait: again ? Math.min(2 * asked.wait, 16000) : REDRAW_AGAIN_MS };
    dash_clientside.set_props("live", { data: asked.at });
  }

  portquake.pulse = async () => {
    const bar = byId("bar");
    if (inFlight || !bar) return;
    inFlight = true;
    try {
      const query = new URLSearchParams({ event: bar.dataset.event });
      const response = await fetch(`/ui/pulse?${query}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
      if (!response.ok) return;
      const { revision, newest, build } = await response.json();
      answeredAt = Date.now();
      if (build !== byId("masthead").dataset.build) return location.reload();
      const isCurrent = byId("replay") !== null || (drawnRevision() ?? -1) >= revision;
      if (isCurrent) currentAt = answeredAt;
      if (!isCurrent || newest !== bar.dataset.newest) redraw(`${bar.dataset.event} ${revision} ${newest}`);
      if (newestSeen === null || newest === bar.dataset.event) newestSeen = newest;
      document.body.classList.toggle("has-newer", newest !== newestSeen);
    } catch {
      // The banner below reports it, once it has lasted.
    } finally {
      inFlight = false;
    }
  };

  function write(element, text) {
    if (element && element.textContent !== text) element.textContent = text;
  }

  function age(since) {
    const minutes = Math.floor((Date.now() - Date.parse(since)) / 60000);
    if (minutes < 1) return portquake.word("age_now");
    if (minutes < 120) return portquake.word("age_min", minutes);
    return minutes < 2880 ? portquake.word("age_h", Math.floor(minutes / 60)) : portquake.word("age_d", Math.floor(minutes / 1440));
  }

  function showState() {
    const isStopped = Date.now() - currentAt > ALARM_MS && !document.hidden;
    const why = answeredAt > currentAt ? "stale" : "lost";
    write(byId("lost"), isStopped ? portquake.word(why, `${clock.format(currentAt)} JST`) : "");
    document.body.classList.toggle("stopped", isStopped);
    if (byId("age")) write(byId("age"), age(byId("age").dataset.since));
    if (byId("bar")) document.title = `${byId("bar").dataset.title} · Portquake`;
    const close = document.querySelector(".mantine-Modal-close");
    if (close) close.ariaLabel = portquake.word("close");
  }

  setInterval(portquake.pulse, POLL_MS);
  setInterval(showState, 250);
  document.addEventListener("visibilitychange", portquake.pulse);
})();
