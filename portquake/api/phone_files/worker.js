// Keeps the page itself, so that it opens with no signal. It never keeps what the server says of a tsunami.
const CACHE = "report-{build}";
const PAGES = { ja: "/report?lang=ja", en: "/report?lang=en" };
const PARTS = ["page.css", "page.js", "outbox.js", "photos.js", "waves.js"].map((name) => `/report/${name}`);

self.addEventListener("install", (event) => {
  const requests = [...Object.values(PAGES), ...PARTS].map((url) => new Request(url, { cache: "reload" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const isOld = (name) => name.startsWith("report-") && name !== CACHE;
  const tidy = caches.keys().then((names) => Promise.all(names.filter(isOld).map((name) => caches.delete(name))));
  event.waitUntil(tidy.then(() => self.clients.claim()));
});

function keptAs({ pathname, searchParams }) {
  if (pathname !== "/report") return PARTS.find((part) => part === pathname);
  const wishes = [searchParams.get("lang") ?? "", ...navigator.languages].map((wish) => wish.slice(0, 2).toLowerCase());
  return PAGES[wishes.find((wish) => wish in PAGES) ?? "en"];
}

// What is kept comes first: a weak signal can hold a request for minutes.
self.addEventListener("fetch", (event) => {
  const name = event.request.method === "GET" && keptAs(new URL(event.request.url));
  if (!name) return;
  const kept = caches.match(name, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
