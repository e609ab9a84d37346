// Keeps a campaign's forms on the device, in a cache that belongs to one user.

import { user } from "./page.js";

const PAGES = "pages:";
const HEADER = "Feldbuch-Keep";
export const canKeep = isSecureContext && "serviceWorker" in navigator;

const ownCache = () => `${PAGES}${user().id}:${user().name}`;
const pageCaches = async () => (canKeep ? (await caches.keys()).filter((name) => name.startsWith(PAGES)) : []);

export async function forgetOthers() {
  for (const name of await pageCaches()) if (name !== ownCache()) await caches.delete(name);
}

// This comes before the cache is opened: even an empty one names its user to the offline page.
async function copyOf(url) {
  const response = await fetch(url, { headers: { [HEADER]: "1" }, redirect: "manual" });
  if (response.headers.get(HEADER) !== user().id) throw new Error(`${url} is not this user's.`);
  return response;
}

export async function keepPage(url) {
  if (!canKeep) return;
  const copy = await copyOf(url);
  await (await caches.open(ownCache())).put(url, copy);
}

// Gives whether the campaign has forms for this user, once they are all kept.
export async function keepCampaign(url) {
  const [response, cache] = [await copyOf(url), await caches.open(ownCache())];
  const kept = await cache.match(url, { ignoreVary: true });
  const { stamp, forms } = await response.clone().json();
  const old = await kept?.json();
  if (old?.stamp !== stamp || old.forms.length !== forms.length) {
    for (const form of forms) await cache.put(form.url, await copyOf(form.url));
    await cache.put(url, response);
  }
  await navigator.serviceWorker.ready;
  return forms.length > 0;
}

// For the page that stands in when there is no connection: whose forms are here, and which.
export async function whatIsKept() {
  const [name] = await pageCaches();
  if (!name) return { campaigns: [] };
  const cache = await caches.open(name);
  const kits = (await cache.keys()).filter(({ url }) => url.endsWith("/kit/"));
  const campaigns = await Promise.all(kits.map(async (kit) => (await cache.match(kit, { ignoreVary: true })).json()));
  const [, id, ...rest] = name.split(":");
  return { id, name: rest.join(":"), campaigns: campaigns.filter(({ forms }) => forms.length) };
}
