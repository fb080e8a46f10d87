// What the phone keeps, and the sending of it. A report leaves only when the server has named it back.
import { asBlob } from "./photos.js";

const ADDRESS = "/ui/report";
const PATIENCE_MS = 15_000;
// A weak signal carries some 3 kB a second.
const MS_PER_BYTE = 0.35;
const RECEIPTS = 20;

// Whatever the browser would not store stays here, for as long as the page is open.
const unstored = new Map();
let opened;

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("portquake-report", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("kept", { keyPath: "id" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function transact(mode, work) {
  try {
    const transaction = (await (opened ??= open())).transaction("kept", mode, { durability: "strict" });
    const request = work(transaction.objectStore("kept"));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    // A phone may close the database under a page that it has put to sleep.
    opened = undefined;
    throw error;
  }
}

export async function keep(item) {
  unstored.set(item.id, item);
  try {
    await transact("readwrite", (store) => store.put(item));
    if (unstored.get(item.id) === item) unstored.delete(item.id);
  } catch {
    // `isUnstored` tells the page, which tells the inspector.
  }
}

export async function forget(id) {
  unstored.delete(id);
  await transact("readwrite", (store) => store.delete(id)).catch(() => {});
}

export const recall = async (id) => unstored.get(id) ?? transact("readonly", (store) => store.get(id)).catch(() => {});
export const canStore = () => transact("readonly", (store) => store.count()).then(() => true, () => false);
export const isUnstored = (id) => unstored.has(id);
export const wouldLose = () => [...unstored.values()].some((item) => item.fields && item.status !== "sent");

// Every link's reports, the oldest first: one from an earlier link must not be left unseen.
export async function reports() {
  const stored = await transact("readonly", (store) => store.getAll(IDBKeyRange.bound("report ", "report!"))).catch(() => []);
  const items = new Map([...stored, ...unstored.values()].map((item) => [item.id, item]));
  return [...items.values()].filter((item) => item.fields).sort((a, b) => a.order - b.order);
}

export async function add(report) {
  const key = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  // The phone's clock may be set back, and a later word on a berth must still go later.
  const order = Math.max(Date.now(), ((await reports()).pop()?.order ?? 0) + 1);
  await keep({ ...report, id: `report ${key}`, fields: { ...report.fields, key }, order, status: "waiting" });
  navigator.storage?.persist?.().catch(() => {});
}

// Returns the status and the JSON, or nothing if no answer came from Portquake.
export async function ask(query, link, options = {}, bytes = 0) {
  const control = new AbortController();
  const giveUp = () => control.abort();
  const timer = setTimeout(giveUp, PATIENCE_MS + bytes * MS_PER_BYTE);
  addEventListener("offline", giveUp);
  try {
    const headers = link ? { "Portquake-Link": link } : {};
    const address = `${ADDRESS}?${new URLSearchParams({ ...query, lang: document.documentElement.lang })}`;
    const response = await fetch(address, { ...options, headers, cache: "no-store", signal: control.signal });
    // A proxy that finds a request too large says so in a page of its own.
    const body = response.status === 413 ? await response.json().catch(() => ({ error: 413 })) : await response.json();
    const isRefusal = response.status >= 400 && response.status < 500 && ![408, 429].includes(response.status);
    return { status: response.status, body, refusal: isRefusal ? body.error : undefined };
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
    removeEventListener("offline", giveUp);
  }
}

function bodyOf({ fields, photos }) {
  if (!photos.length) return JSON.stringify(fields);
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  photos.forEach((photo, index) => form.append("files", asBlob(photo), `${index + 1}.jpg`));
  return form;
}

// Returns whether the next report may follow.
async function send(report) {
  const bytes = report.photos.reduce((sum, photo) => sum + photo.byteLength, 0);
  const answer = await ask({}, report.link, { method: "POST", body: bodyOf(report) }, bytes);
  if (answer?.status === 201 && answer.body.key === report.fields.key) {
    await keep({ ...report, status: "sent", reason: "", link: "", photos: [] });
    return true;
  }
  // Another tab may have sent it meanwhile.
  if (!answer?.body?.error || (await recall(report.id))?.status !== "waiting") return false;
  // A report that makes the server fail would otherwise hold up all those behind it.
  const refusal = answer.status === 500 ? 500 : answer.refusal;
  await keep({ ...report, status: refusal ? "refused" : "waiting", reason: refusal ?? answer.body.error });
  return Boolean(refusal);
}

let isSending = false;

export async function flush(onChange) {
  if (isSending) return;
  isSending = true;
  try {
    for (let report; (report = (await reports()).find((each) => each.status === "waiting")); ) {
      const mayGoOn = await send(report);
      await onChange();
      if (!mayGoOn) return;
    }
    const sent = (await reports()).filter((each) => each.status === "sent");
    for (const receipt of sent.slice(0, -RECEIPTS)) await forget(receipt.id);
  } finally {
    isSending = false;
  }
}
