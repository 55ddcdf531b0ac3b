// The service worker. The network always comes first; the shelf stands in when it fails or stalls.
const FILES = "rocof-files";
const STALLED_MS = 5000, PACK_MS = 3600e3, MOST_VISITED = 60;
const WORTH_KEEPING = /^\/o\/[^/]+\/(scan|work-orders)\/\d+\/$/, LABEL = /\/scan\/\d+\/$/, HOME = /\/scan\/$/;
let noSignalUntil = 0;

async function keepFiles(html, renew) {
  const files = await caches.open(FILES);
  for (const [, url] of html.matchAll(/ (?:src|href)="(\/static\/[^"]+)"/g)) {
    if (renew || !(await files.match(url, { ignoreVary: true }))) await files.add(url);
  }
}

function copy(body, response, version = "") {
  const headers = { "Kept-At": Date.now(), "Kept-Version": version };
  for (const name of ["Content-Type", "Content-Security-Policy"]) headers[name] = response.headers.get(name) ?? "";
  return new Response(body, { headers });
}

// `shelf` is opened before the page's fetch, so that a page which arrives after logging out goes down with the old shelf.
async function keepPage(shelf, url, response, version) {
  if ([403, 404].includes(response.status)) return shelf.delete(url);
  if (!response.ok) return;
  const html = await response.text();
  if (html.match(/ data-user="(\d+)"/)?.[1] !== (await (await shelf.match("/owner"))?.text())) return;
  await keepFiles(html, HOME.test(url));
  await shelf.put(url, copy(html.replace("<html", `<html data-kept-at="${Date.now()}"`), response, version));
}

async function trim(shelf) {
  const visited = [];
  for (const request of await shelf.keys()) {
    const isPage = WORTH_KEEPING.test(new URL(request.url).pathname);
    if (isPage && !(await shelf.match(request))?.headers.get("Kept-Version")) visited.push(request);
  }
  for (const request of visited.slice(0, -MOST_VISITED)) await shelf.delete(request);
}

async function stock({ user, home, language }) {
  const get = (url) => fetch(url, { redirect: "manual", signal: AbortSignal.timeout(60e3) });
  const listed = await get(`${home}orders/`);
  if (listed.status === 404) return Shelf.clear();
  const text = await listed.text(), { orders, user: loggedIn } = JSON.parse(text);
  if (String(loggedIn) !== user) return;
  const shelf = await Shelf.open(user);
  await shelf.put("/owner", new Response(user));
  const isFresh = (kept) => kept?.headers.get("Kept-Version") === language && Date.now() - Shelf.keptAt(kept) < PACK_MS;
  if (!isFresh(await shelf.match(home))) await keepPage(shelf, home, await get(home), language);
  if (!isFresh(await shelf.match(`${home}pack/`))) {
    const pack = await get(`${home}pack/`);
    if (pack.ok) await shelf.put(`${home}pack/`, copy(await pack.text(), pack, language));
  }
  const before = (await (await shelf.match(`${home}orders/`))?.json())?.orders ?? [];
  for (const { url } of before) if (!orders.some((order) => order.url === url)) await shelf.delete(url);
  for (const { url, version } of orders) {
    if ((await shelf.match(url))?.headers.get("Kept-Version") !== version) await keepPage(shelf, url, await get(url), version);
  }
  await shelf.put(`${home}orders/`, copy(text, listed));
}

async function homeFor(path) {
  const shelf = await Shelf.current(), organisation = path.match(/^\/o\/[^/]+\//)?.[0] ?? "";
  const homes = ((await shelf?.keys()) ?? []).map(({ url }) => new URL(url).pathname).filter((kept) => HOME.test(kept));
  const home = homes.findLast((kept) => kept.startsWith(organisation));
  return home && shelf.match(home);
}

async function openPage(event, path) {
  const shelf = await Shelf.current();
  const network = fetch(event.request).then((response) => {
    if (shelf && WORTH_KEEPING.test(path)) {
      // One of the user's own orders keeps a version, which spares it from `trim`.
      const pinned = shelf.match(path).then((kept) => (kept?.headers.get("Kept-Version") ? "visited" : ""));
      const fresh = response.clone();
      event.waitUntil(pinned.then((version) => keepPage(shelf, path, fresh, version)).then(() => trim(shelf)).catch(() => {}));
    }
    return response;
  }).catch(() => null);
  event.waitUntil(network);
  const kept = (await shelf?.match(path)) ?? (LABEL.test(path) ? await homeFor(path) : null);
  const stalled = new Promise((resolve) => kept && setTimeout(resolve, STALLED_MS));
  const response = await Promise.race([network, stalled]);
  // A proxy answers for a server that is down. Its 504 may only mean a slow report.
  if (response && ![502, 503, kept && 504].includes(response.status)) {
    noSignalUntil = 0;
    return response;
  }
  noSignalUntil = Date.now() + 30e3;
  return kept ?? (await homeFor(path)) ?? response ?? (await caches.match(NO_SIGNAL_URL)) ?? Response.error();
}

async function openFile(request) {
  const kept = await caches.match(request, { cacheName: FILES, ignoreVary: true });
  if (!kept) return fetch(request);
  if (Date.now() < noSignalUntil) return kept;
  const network = fetch(request).then((response) => (response.ok ? response : kept), () => kept);
  return Promise.race([network, new Promise((resolve) => setTimeout(resolve, STALLED_MS, kept))]);
}

self.addEventListener("install", (event) => event.waitUntil((async () => {
  const response = await fetch(NO_SIGNAL_URL), html = await response.text();
  if (!response.ok) throw new Error(`${NO_SIGNAL_URL}: ${response.status}`);
  await keepFiles(html, true);
  await (await caches.open(FILES)).put(NO_SIGNAL_URL, copy(html, response));
  await self.skipWaiting();
})()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event, { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (pathname.startsWith("/static/")) event.respondWith(openFile(request));
  else if (request.mode !== "navigate") return;
  else if (pathname === "/" || pathname === NO_SIGNAL_URL || pathname.startsWith("/o/")) event.respondWith(openPage(event, pathname));
});

self.addEventListener("message", (event) => {
  const stocking = navigator.locks.request("rocof-shelf", () => stock(event.data)).catch(() => {});
  event.waitUntil(stocking.then(() => event.source.postMessage("stocked")));
});

// Where the browser has background sync, entries leave even if Rocof is closed. Failing asks it to try again later.
self.addEventListener("sync", (event) => event.waitUntil(Outbox.flush().then((done) => done || Promise.reject(new Error("No signal")))));
