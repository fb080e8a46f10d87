// A warning stays up however old it is. Word of calm is shown only while the server keeps confirming it.
const FRESH_MS = 60_000;

// `checkedAt` is by the phone's clock. `isConfirmed` says that this page's last try got through.
export function tsunamiNow({ state, checkedAt, isConfirmed }, say, lang) {
  const ageMs = Date.now() - checkedAt;
  const isFresh = isConfirmed && ageMs >= 0 && ageMs < FRESH_MS;
  const lines = (state?.tsunami ?? [])
    .filter((line) => isFresh || line.holds)
    .map((line) => ({ ...line, heading: line.heading[lang], detail: line.detail[lang] }));
  if (isFresh) return { lines, isFresh, age: say("checked", { time: state.time }) };
  lines.push({ state: "unknown", heading: say("cannot_check"), detail: say("cannot_check_detail") });
  const minutes = Math.max(0, Math.floor(ageMs / 60_000));
  const ago = minutes < 1 ? say("just_now") : minutes < 120 ? say("minutes", { count: minutes }) : say("hours", { count: Math.floor(minutes / 60) });
  return { lines, isFresh, age: state ? say("last_checked", { time: state.time, ago }) : say("never_checked") };
}
