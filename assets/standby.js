// Shows what the pulse says of the inputs, and sounds the chime.
(() => {
  const portquake = (window.portquake ??= {});
  const byId = (id) => document.getElementById(id);
  const NOTES_HZ = [880, 660, 880, 660];
  const NOTE_S = 0.45;
  let health = { problems: [], inputs: {} };
  let known = null;
  let sound = null;

  // ?chime=on is for a wall, which has nobody to press a button.
  const wish = new URLSearchParams(location.search).get("chime");
  if (wish) localStorage.setItem("chime", wish);
  const wantsChime = () => localStorage.getItem("chime") === "on";

  function chime() {
    sound ??= new AudioContext();
    document.dispatchEvent(new Event("portquake-chime"));
    NOTES_HZ.forEach((frequency, index) => {
      const at = sound.currentTime + index * NOTE_S;
      const tone = new OscillatorNode(sound, { frequency });
      const volume = new GainNode(sound, { gain: 0 });
      volume.gain.setValueAtTime(0.4, at);
      volume.gain.exponentialRampToValueAtTime(0.001, at + NOTE_S);
      tone.connect(volume).connect(sound.destination);
      tone.start(at);
      tone.stop(at + NOTE_S);
    });
  }

  // The names outlast a reload, which a new build or a stuck page may cause just as an earthquake comes.
  function listenForAlerts() {
    if (!byId("real")) return;
    const names = byId("real").dataset.alerts;
    known ??= sessionStorage.alerts ?? names;
    if (names === known && "alerts" in sessionStorage) return;
    const before = known.split(" ");
    if (wantsChime() && names.split(" ").some((name) => name && !before.includes(name))) chime();
    sessionStorage.alerts = known = names;
  }

  function show() {
    if (wantsChime()) sound ??= new AudioContext();
    // A browser keeps a page silent until somebody has touched it.
    const isMuted = wantsChime() && sound.state === "suspended";
    const problems = [...health.problems, ...(isMuted ? [portquake.word("chime_muted")] : [])].join("\n");
    if (byId("problems") && byId("problems").textContent !== problems) byId("problems").textContent = problems;
    document.body.classList.toggle("has-problems", health.problems.length > 0);
    for (const element of document.querySelectorAll("[data-input]")) {
      const text = health.inputs[element.dataset.input] ?? "";
      if (element.textContent !== text) element.textContent = text;
    }
    document.querySelector("[data-chime]")?.setAttribute("aria-pressed", wantsChime());
    listenForAlerts();
  }

  portquake.hear = (answer) => {
    health = answer;
    show();
  };

  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-chime]")) {
      localStorage.setItem("chime", wantsChime() ? "off" : "on");
      if (wantsChime()) chime();
    }
    sound?.resume();
  });
  document.addEventListener("keydown", () => sound?.resume());
  setInterval(show, 250);
})();
