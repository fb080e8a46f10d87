// The inspector's page: the tsunami state, the form, and the reports that are on this phone.
import * as outbox from "./outbox.js";
import { asBlob, shrink } from "./photos.js";
import { tsunamiNow } from "./waves.js";

const CHECK_MS = 15_000;
const byId = (id) => document.getElementById(id);
const form = byId("form");
const { lang } = document.documentElement;
const words = JSON.parse(byId("words").textContent);
const query = Object.fromEntries(new URLSearchParams(location.search));
// A browser sends what follows "#" to nobody, so the secret is in no log and no referrer.
const link = new URLSearchParams(location.hash.slice(1)).get("key")?.replace(/[^\w.]/g, "") ?? "";
const place = link ? link.split(".")[0] : `${query.event ?? ""} ${query.port ?? ""}`;

const heard = { state: null, checkedAt: 0, aheadMs: 0, isConfirmed: false };
// `begun` is what the phone knew when the first finding was entered: a later shock is not covered by it.
let draft = { begun: null, photos: [] };
let refusal = "";
let shrinking = Promise.resolve();
let isChecking = false;
let isSaving = false;

const say = (name, values = {}) =>
  words[name].replace("(s)", values.count === 1 ? "" : "s").replace(/{(\w+)}/g, (_, key) => values[key]);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

const button = (label, onclick) => make("button", { type: "button", className: "button", onclick }, label);

// Drawing only what has changed keeps the focus, and keeps a screen reader from repeating itself.
const drawn = new Map();
function draw(id, from, children) {
  const mark = JSON.stringify(from);
  if (drawn.get(id) === mark) return;
  drawn.set(id, mark);
  byId(id).replaceChildren(...children());
}
const write = (id, text) => draw(id, text, () => (text ? [text] : []));

function drawTsunami() {
  const { lines, isFresh, age } = tsunamiNow(heard, say, lang);
  draw("waves", lines, () =>
    lines.map(({ state, holds, colours, heading, detail }) => {
      const line = make("p", { className: `wave ${state} ${holds ? "holds" : ""}` }, make("strong", {}, heading), detail);
      if (colours) [line.style.background, line.style.color] = colours;
      return line;
    }),
  );
  write("checked", age);
  byId("checked").className = isFresh ? "" : "stale";
}

function drawState() {
  const { state } = heard;
  drawTsunami();
  write("refusal", refusal);
  if (!state) return;
  write("whose", [state.team, state.title[lang]].filter(Boolean).join(say("separator")));
  byId("practice").hidden = !state.is_practice;
  byId("closed").hidden = !state.is_closed;
  // A port that is given to another team must not take a half-written report with it.
  const chosen = draft.port?.code ?? (state.ports.length === 1 ? state.ports[0].code : query.port);
  const isGone = draft.port && !state.ports.some((port) => port.code === chosen);
  const ports = isGone ? [...state.ports, draft.port] : state.ports;
  form.hidden = !ports.length || !(draft.begun?.event ?? state.event);
  byId("no-ports").hidden = !form.hidden;
  draw("ports", ports.map((port) => [port.code, port.name]), () =>
    ports.map(({ code, name }) => {
      const radio = make("input", { type: "radio", name: "port", value: code, required: true, defaultChecked: code === chosen });
      return make("label", {}, radio, name[lang]);
    }),
  );
  const berths = chosenPort()?.berths ?? [];
  draw("berths", berths, () => berths.map((value) => make("option", { value })));
}

function chosenPort() {
  const code = new FormData(form).get("port");
  return [...heard.state.ports, draft.port].find((port) => port && port.code === code);
}

function drawPhotos() {
  for (const image of byId("photos").querySelectorAll("img")) URL.revokeObjectURL(image.src);
  const items = draft.photos.map((photo, index) => {
    const remove = button(say("remove_photo", { number: index + 1 }), () => {
      draft.photos.splice(index, 1);
      drawPhotos();
      noteDraft();
      byId("files").focus();
    });
    const alt = say("photo", { number: index + 1 });
    return make("li", {}, make("img", { src: URL.createObjectURL(asBlob(photo)), alt }), remove);
  });
  byId("photos").replaceChildren(...items);
}

function reportItem(report) {
  const { id, status, reason, fields, about } = report;
  const time = new Date(about.writtenAt).toLocaleString(lang, { timeZone: "Asia/Tokyo", month: "numeric", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const what = [about.port[lang], fields.berth, say(`damage_${about.damage}`), say(`use_${about.use}`)];
  const whose = [about.isPractice && say("practice_mark"), about.team, time, about.photos && say("photos", { count: about.photos })];
  const lines = [what, [fields.note], whose].map((parts) => parts.filter(Boolean).join(say("separator")));
  const why = { 413: say("too_large"), 500: say("server_failed") }[reason] ?? reason;
  const item = make("li", { className: status }, make("strong", {}, say(status)), reason && make("p", {}, why));
  item.append(...lines.filter(Boolean).map((line) => make("p", {}, line)));
  if (status !== "sent" && outbox.isUnstored(id)) item.append(make("strong", {}, say("keeps_nothing")));
  if (status !== "refused") return item;
  const again = async () => {
    // A link that was revoked is followed by a new one, but never across teams or from a drill.
    const isOurs = heard.isConfirmed && heard.state.situation === about.situation && heard.state.team === about.team;
    await outbox.keep({ ...report, status: "waiting", reason: "", link: isOurs ? link : report.link });
    await showAndSend();
  };
  const discard = async () => {
    if (!confirm(say("discard_sure"))) return;
    await outbox.forget(id);
    await showAndSend();
  };
  item.append(button(say("again"), again), button(say("discard"), discard));
  return item;
}

async function drawReports() {
  const reports = (await outbox.reports()).reverse();
  const count = (status) => reports.filter((report) => report.status === status).length;
  const unsent = ["refused", "waiting"].filter(count);
  const tally = unsent.map((status) => say(`tally_${status}`, { count: count(status) })).join(" ");
  write("tally", tally || (reports.length ? say("tally_sent") : ""));
  byId("tally").className = `notice ${{ refused: "alarm", waiting: "waiting" }[unsent[0]] ?? ""}`;
  byId("outbox").hidden = !reports.length;
  const marks = reports.map(({ id, status, reason }) => [id, status, reason, outbox.isUnstored(id)]);
  draw("reports", marks, () => reports.map(reportItem));
}

async function showAndSend() {
  await drawReports();
  byId("tally").focus();
  outbox.flush(drawReports).then(check);
}

async function check() {
  if (isChecking) return;
  isChecking = true;
  // The age runs from the asking: an answer may have waited while the phone slept.
  const askedAt = Date.now();
  const answer = await outbox.ask(link ? {} : query, link);
  isChecking = false;
  const warnings = () => (heard.state?.tsunami ?? []).filter((line) => line.holds).map((line) => line.heading.en + line.detail.en);
  const before = warnings();
  heard.isConfirmed = answer?.status === 200 && Array.isArray(answer.body?.tsunami);
  if (heard.isConfirmed) {
    // How far the server's clock is ahead of the phone's, or a little less.
    const news = { state: answer.body, checkedAt: askedAt, aheadMs: answer.body.now_s * 1000 - Date.now() };
    Object.assign(heard, news);
    outbox.keep({ id: `state ${place}`, news });
  }
  if (answer) {
    refusal = answer.status === 401 ? say("needs_link") : (answer.refusal ?? "");
    byId("sign-in").hidden = answer.status !== 401;
  }
  drawState();
  if (warnings().some((warning) => !before.includes(warning))) {
    scrollTo(0, 0);
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([400, 200, 400, 200, 400]);
  }
}

// A phone may throw the page away while its camera is open.
function noteDraft() {
  const values = Object.fromEntries(new FormData(form));
  const hasLooked = values.damage || values.use || draft.photos.length;
  const { event, revision } = heard.state;
  if (hasLooked) draft.begun ??= { event, seen: revision, made_s: (Date.now() + heard.aheadMs) / 1000 };
  draft.port = chosenPort();
  outbox.keep({ id: `draft ${place}`, draft, values });
}

async function addPhotos(files) {
  const most = Number(byId("files").dataset.most);
  const problems = [];
  for (const file of files) {
    if (draft.photos.length >= most) problems.push(say("too_many_photos", { count: most }));
    else await shrink(file).then((photo) => draft.photos.push(photo), () => problems.push(say("bad_photo", { name: file.name })));
  }
  write("problem", [...new Set(problems)].join(" "));
  drawPhotos();
  noteDraft();
}

async function save() {
  await shrinking;
  noteDraft();
  const { port, berth, damage, use, note } = Object.fromEntries(new FormData(form));
  const { team, situation, is_practice: isPractice } = heard.state;
  const { begun, photos } = draft;
  const fields = { ...begun, port, berth, note, use: use === "unjudged" ? "" : use };
  await outbox.add({
    link,
    photos,
    fields: { ...fields, ...(damage === "found" ? { confirmed: "true" } : { state: "0" }) },
    about: { port: draft.port.name, damage, use, team, situation, isPractice, photos: photos.length, writtenAt: Date.now() },
  });
  await outbox.forget(`draft ${place}`);
  draft = { begun: null, photos: [] };
  form.reset();
  form.elements.port.value = port;
  write("problem", "");
  drawPhotos();
  drawState();
  await showAndSend();
}

async function drawKeeping() {
  const isKept = Boolean(navigator.serviceWorker?.controller);
  write("keeping", say((await outbox.canStore()) ? (isKept ? "keeps_page" : "keeps_reports") : "keeps_nothing"));
}

function refresh() {
  drawTsunami();
  check();
  drawReports().then(() => outbox.flush(drawReports));
}

async function start() {
  const other = byId("language");
  other.href = `?${new URLSearchParams({ ...query, lang: other.lang })}${location.hash}`;
  byId("sign-in").href = `/login?${new URLSearchParams({ next: location.pathname + location.search, lang })}`;
  const [kept, unfinished] = await Promise.all(["state", "draft"].map((kind) => outbox.recall(`${kind} ${place}`)));
  if (kept) Object.assign(heard, kept.news);
  if (kept && unfinished) {
    ({ draft } = unfinished);
    for (const [name, value] of Object.entries(unfinished.values)) if (name !== "port") form.elements[name].value = value;
    drawPhotos();
  }
  drawState();
  drawKeeping();
  refresh();
  setInterval(refresh, CHECK_MS);
  setInterval(drawTsunami, 1000);
  addEventListener("online", refresh);
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  navigator.serviceWorker?.addEventListener("controllerchange", drawKeeping);
  navigator.serviceWorker?.register("/report/worker.js", { scope: "/report" }).catch(drawKeeping);
}

form.addEventListener("input", () => {
  noteDraft();
  drawState();
});
byId("files").addEventListener("change", ({ target }) => {
  const files = [...target.files];
  target.value = "";
  shrinking = shrinking.then(() => addPhotos(files));
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (isSaving) return;
  isSaving = true;
  save().finally(() => (isSaving = false));
});
// The keyboard's "Go" after a berth's name must not send a report that still lacks its photographs.
byId("berth").addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && event.preventDefault());
addEventListener("offline", () => {
  heard.isConfirmed = false;
  drawTsunami();
});
// Opening another team's link in this tab may change nothing but the secret.
addEventListener("hashchange", () => location.reload());
addEventListener("beforeunload", (event) => outbox.wouldLose() && event.preventDefault());
start();
