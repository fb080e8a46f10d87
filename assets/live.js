// Keeps the page current, and says so loudly when it cannot. Dash alone would show stale data in silence.
(() => {
  const portquake = (window.portquake ??= {});
  const POLL_MS = 800;
  const TIMEOUT_MS = 4000;
  const REDRAW_AGAIN_MS = 4000;
  const SETTLE_MS = 3000;
  const ALARM_MS = 7000;
  const RELOAD_MS = 40000;
  const byId = (id) => document.getElementById(id);
  const clock = new Intl.DateTimeFormat("sv-SE", { timeZone: "Asia/Tokyo", dateStyle: "short", timeStyle: "medium" });
  const SCREEN = Math.random().toString(36).slice(2, 10);
  let waitMs = POLL_MS;
  // The last few answers, since a page under a stream of changes is always one behind the newest.
  let heard = [];
  let inFlight = false;
  let answeredAt = Date.now();
  let answeringSince = Date.now();
  let currentAt = Date.now();
  let asked = { for: "", at: 0, wait: REDRAW_AGAIN_MS };
  let newestSeen = null;
  let hasLostScript = false;

  // What counts is what is on screen: a redraw that was asked for can still be lost.
  function isDrawn(event, revision) {
    const parts = [...document.querySelectorAll("[data-revision]")];
    const isUpToDate = ({ dataset }) => dataset.of === event && (byId("replay") || Number(dataset.revision) >= revision);
    return byId("bar")?.dataset.event === event && document.querySelector("#page [data-revision]") && parts.every(isUpToDate);
  }

  // Return the time of the last answer that the page has caught up with.
  function noteWhatIsDrawn() {
    // Even over a drill or a replay, the header shows the real situation's tsunami warnings.
    const shown = heard.findLast(({ event, revision, real }) => isDrawn(event, revision) && Number(byId("real")?.dataset.at) >= real);
    currentAt = Math.max(currentAt, shown?.at ?? 0);
    return shown?.at;
  }

  function redraw(reason) {
    // A page that has only just been asked for is still on its way.
    if (Date.now() - portquake.movedAt < SETTLE_MS && !document.querySelector("#page [data-revision]")) return;
    const again = asked.for === reason;
    if (again && Date.now() - asked.at < asked.wait) return;
    // Asking again abandons the redraw under way, so a slow one is given longer each time.
    asked = { for: reason, at: Date.now(), wait: again ? Math.min(2 * asked.wait, 16000) : REDRAW_AGAIN_MS };
    const ask = (store) => dash_clientside.set_props(store, { data: asked.at });
    if (byId("wall-list")) return ask("live-wall");
    ask("live");
    if (portquake.address().port || byId("drawer").hasChildNodes()) ask("live-port");
  }

  portquake.pulse = async () => {
    if (inFlight || !byId("masthead")) return;
    inFlight = true;
    try {
      const query = new URLSearchParams({ event: portquake.address().place.event, lang: document.documentElement.lang, screen: SCREEN });
      const response = await fetch(`/ui/pulse?${query}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
      // Signed out: a reload leads to the sign-in page. A wall has nobody to sign in, so it keeps its banner.
      if (response.status === 401 && location.pathname !== "/briefing" && !byId("dialog-body")) location.reload();
      if (!response.ok) return;
      const { event, revision, newest, real, build, health, wait_ms } = await response.json();
      waitMs = wait_ms;
      portquake.hear(health);
      if (Date.now() - answeredAt > TIMEOUT_MS) answeringSince = Date.now();
      answeredAt = Date.now();
      heard = [...heard.slice(-9), { event, revision, real, at: answeredAt }];
      const isCurrent = noteWhatIsDrawn() === answeredAt;
      // A new build, or a page that no redraw mends, needs a fresh start; but not under someone's typing.
      const isStuck = answeredAt - Math.max(currentAt, answeringSince) > RELOAD_MS;
      if (hasLostScript && !byId("dialog-body") && Date.now() - (sessionStorage.mendedAt ?? 0) > RELOAD_MS) {
        sessionStorage.mendedAt = Date.now();
        return location.reload();
      }
      if ((isStuck || build !== byId("masthead").dataset.build) && !byId("dialog-body")) return location.reload();
      if (sessionStorage.following === event && newest !== event && !byId("dialog-body") && !byId("replay")) {
        return portquake.go({ event: null, port: null }, { replace: true });
      }
      if (!isCurrent || newest !== byId("bar")?.dataset.newest) redraw(`${event} ${revision} ${newest} ${real}`);
      if (newestSeen === null || newest === event) newestSeen = newest;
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

  function elapsed(since) {
    const minutes = Math.max(0, Math.floor((Date.now() - Date.parse(since)) / 60000));
    if (minutes < 60) return portquake.word("minutes", minutes);
    const time = portquake.word("hours", Math.floor(minutes / 60) % 24) + portquake.word("minutes", String(minutes % 60).padStart(2, "0"));
    return minutes < 1440 ? time : `${portquake.word("days", Math.floor(minutes / 1440))} ${time}`;
  }

  function showState() {
    write(byId("clock"), clock.format(Date.now()).slice(11));
    if (byId("elapsed")) write(byId("elapsed"), elapsed(byId("elapsed").dataset.since));
    if (currentAt < answeredAt) noteWhatIsDrawn();
    const isStopped = Date.now() - currentAt > ALARM_MS && !document.hidden;
    const why = Date.now() - answeredAt < TIMEOUT_MS ? "stale" : "lost";
    write(byId("lost"), isStopped ? portquake.word(why, clock.format(currentAt)) : "");
    document.body.classList.toggle("stopped", isStopped);
    if (byId("age")) write(byId("age"), age(byId("age").dataset.since));
    const { title, pageName } = byId("bar")?.dataset ?? {};
    if (title) document.title = [title, pageName, "Portquake"].filter(Boolean).join(" · ");
  }

  // Dash fetches the charts' script once, when first needed. If that fails, only a reload brings them back.
  document.addEventListener("error", ({ target }) => {
    hasLostScript ||= target instanceof HTMLScriptElement && target.src.startsWith(location.origin);
  }, true);
  // The server slows the screens down while there are many of them, or it is taking a large upload.
  (function beat() {
    portquake.pulse();
    setTimeout(beat, waitMs);
  })();
  setInterval(showState, 250);
  // A header that was just drawn has empty clocks, which would show as a blink.
  new MutationObserver(() => byId("age")?.textContent === "" || byId("clock")?.textContent === "" ? showState() : null)
    .observe(document.body, { childList: true, subtree: true });
  document.addEventListener("visibilitychange", portquake.pulse);
})();
