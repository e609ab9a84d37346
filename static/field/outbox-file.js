// The outbox as a file, which another device loads into its own outbox.

import { element, user, uuid } from "./page.js";
import * as store from "./store.js";

const FORMAT = "feldbuch-outbox";
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result.split(",").pop()), onerror: reject });
    reader.readAsDataURL(blob);
  });
}

export async function saveFile(names) {
  const entries = [];
  for (const name of names) {
    const entry = await store.change(name, (stored) => stored && store.handedOut(stored));
    if (!entry) continue;
    const photos = await Promise.all(entry.photos.map(async ({ name, blob }) => ({ name, base64: await base64(blob) })));
    entries.push({ ...entry, photos, answer: undefined });
  }
  const file = new Blob([JSON.stringify({ format: FORMAT, version: 1, entries })], { type: "application/json" });
  const download = `outbox-${user().name}-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}.json`;
  element("a", { href: URL.createObjectURL(file), download }).click();
}

export const isOutboxFile = async (file) => (await file.slice(0, 100).text()).includes(`"${FORMAT}"`);

function parsed(entry) {
  const { id, campaign, kind, page, blank, texts, token, earlier, version, finished } = entry;
  const sound = [id, campaign, token, ...earlier].every((text) => UUID.test(text))
    && /^[a-z-]+$/.test(kind)
    && [page, blank].every((url) => new RegExp(`^/campaigns/${campaign}/${kind}/(new|${id}/edit)/(\\?[\\w=&-]*)?$`).test(url))
    && Object.values(texts).every((text) => typeof text === "string")
    && Number.isInteger(version)
    && ["", "save", "submit"].includes(finished);
  if (!sound) throw new SyntaxError();
  const photos = entry.photos.map(({ name, base64 }) => (
    { name: String(name), blob: new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]) }
  ));
  const typist = String(entry.typist || entry.user);
  return {
    id, campaign, kind, page, blank, texts, token, earlier, version, finished, photos,
    key: id,
    user: user().name,
    typist: typist === user().name ? "" : typist,
    title: String(entry.title),
    changed: Number(entry.changed) || Date.now(),
    autosaves: entry.autosaves === true,
  };
}

// Loads all of a file or nothing, and gives the number of its entries.
export async function loadFile(file) {
  let entries;
  try {
    const content = JSON.parse(await file.text());
    if (content.format !== FORMAT) throw new SyntaxError();
    if (content.version !== 1) throw new RangeError();
    entries = content.entries.map(parsed);
  } catch (error) {
    const cause = error instanceof RangeError ? "comes from a later version of Feldbuch" : "is no outbox file, or it is damaged";
    throw new Error(`“${file.name}” ${cause}. Nothing was loaded.`);
  }
  for (const entry of entries) {
    const twins = (await store.all()).filter((other) => other.user === entry.user && other.id === entry.id);
    if (twins.some((twin) => [twin.token, ...twin.earlier].includes(entry.token))) continue;
    // One that has gone its own way here stays beside it, and the user will be shown both.
    const older = twins.find((twin) => entry.earlier.includes(twin.token));
    entry.key = older?.key ?? (twins.length ? uuid() : entry.id);
    await store.change(entry, () => entry);
  }
  return entries.length;
}
