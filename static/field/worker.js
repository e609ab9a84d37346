// The service worker. The server always comes first; what is kept stands in when it is silent.
// campaigns/views/offline.py defines SETUP, and keeping.js fills the users' caches.

const PROGRAM = `program:${SETUP.version}`;
const PATIENCE = 4000;
const CHANGES_USER = /^\/(sign-in|sign-out|link|admin\/log(in|out))\//;
// After one request has failed, the files of the page that stands in do not each wait again.
let silentUntil = 0;

async function forget(unwanted) {
  for (const name of await caches.keys()) if (unwanted(name)) await caches.delete(name);
}

const kept = (url, options) => caches.match(url, { ignoreVary: true, ...options });

async function serverFirst(request, copy, lastResort) {
  const answer = fetch(request).then((response) => {
    // The server's own page on an outage says more than the last resort, but a kept form is of more use.
    if (response.headers.has("Feldbuch-Outage") && !copy) return response;
    if (response.status >= 502 && response.status <= 504) throw new Error("A proxy has no server behind it.");
    return response;
  });
  const tooLong = new Promise((_, fail) => copy && setTimeout(fail, PATIENCE));
  try {
    const response = await Promise.race([answer, tooLong]);
    silentUntil = 0;
    return response;
  } catch {
    silentUntil = Date.now() + 3 * PATIENCE;
    return copy ?? (await lastResort?.()) ?? Response.error();
  }
}

async function page(request) {
  return serverFirst(request, await kept(request.url), () => kept(SETUP.offlinePage));
}

async function file(request) {
  const copy = await kept(request.url, { cacheName: PROGRAM });
  return copy && Date.now() < silentUntil ? copy : serverFirst(request, copy);
}

async function changeOfUser(request) {
  await forget((name) => name.startsWith("pages:"));
  return serverFirst(request, undefined, () => kept(SETUP.offlinePage));
}

addEventListener("install", (event) => {
  const fresh = [...SETUP.files, SETUP.offlinePage].map((url) => new Request(url, { cache: "no-cache" }));
  event.waitUntil(caches.open(PROGRAM).then((cache) => cache.addAll(fresh)).then(() => skipWaiting()));
});

addEventListener("activate", (event) => {
  event.waitUntil(forget((name) => name.startsWith("program:") && name !== PROGRAM).then(() => clients.claim()));
});

addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.mode !== "navigate") {
    if (request.method === "GET" && SETUP.files.includes(pathname)) event.respondWith(file(request));
  } else if (request.method === "GET") {
    event.respondWith(page(request));
  } else if (CHANGES_USER.test(pathname)) {
    event.respondWith(changeOfUser(request));
  }
});
