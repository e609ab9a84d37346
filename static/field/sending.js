// Sends entries to the server, and removes each only once the server has confirmed it.

import { user } from "./page.js";
import * as store from "./store.js";

const TIMEOUT = 30_000;
const PHOTO_TIMEOUT = 300_000;
const RETRY = 4000;
const TYPING_PAUSE = 2000;
const OUTCOMES = ["checked", "stored", "refused", "conflict", "signed-out"];
const underWay = new Map();

// Why the last attempt had no answer: "unreachable", "signed-out", "fault", or the server's outage: "database" or "disk".
export const link = Object.assign(new EventTarget(), { trouble: navigator.onLine ? "" : "unreachable" });

function note(trouble) {
  if (link.trouble === trouble) return;
  link.trouble = trouble;
  link.dispatchEvent(new Event("change"));
}

addEventListener("offline", () => note("unreachable"));
addEventListener("online", () => note(""));

// Gives the status and the JSON. Whatever else comes, such as a hotel's sign-in page, is no answer.
async function post(url, body, timeout) {
  const headers = { "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "" };
  let response;
  try {
    response = await fetch(url, { method: "POST", body, headers, redirect: "manual", signal: AbortSignal.timeout(timeout) });
    const outage = response.headers.get("Feldbuch-Outage");
    if (!outage) return [response.status, await response.json()];
    note(outage);
  } catch {
    const signedOut = response?.type === "opaqueredirect" || response?.status === 403;
    note(signedOut ? "signed-out" : response?.status === 500 ? "fault" : "unreachable");
  }
  return [];
}

export async function ask(entry, step, watched = false) {
  const { id, version, texts, token, earlier, typist } = entry;
  const body = JSON.stringify({ user: entry.user, id, version, texts, token, earlier, typist, step, watched });
  const [, answer] = await post(`/campaigns/${entry.campaign}/${entry.kind}/receive/`, body, TIMEOUT);
  if (!OUTCOMES.includes(answer?.outcome)) return undefined;
  note(answer.outcome === "signed-out" ? "signed-out" : "");
  return link.trouble ? undefined : { ...answer, token };
}

// Gives the answer that stands once the photos are sent too, or nothing if one of them has none.
async function withPhotos(entry, answer) {
  for (const { name, blob } of entry.photos) {
    const body = new FormData();
    body.set("protocol", entry.id);
    body.set("file", blob, name);
    const [status, said] = await post("/api/v1/photos/", body, PHOTO_TIMEOUT);
    if ([400, 409, 413].includes(status)) {
      const text = `The readings are stored, but not this photo: ${said.file?.[0] ?? said.detail}`;
      return { ...answer, outcome: "refused", remarks: [{ path: "photos", level: "error", text }] };
    }
    if (said?.protocol !== entry.id) return undefined;
  }
  return answer;
}

// A state that was overtaken from another device has no version, and nothing may build on it.
function confirmed(entry, sent, { version }) {
  if (!version) return entry;
  const earlier = entry.earlier.filter((token) => !sent.earlier.includes(token));
  return { ...entry, version: Math.max(entry.version, version), earlier };
}

const isDue = (entry) => !store.answerTo(entry) && Boolean(entry.finished || entry.autosaves);

async function attempt(name, watched) {
  if (!navigator.onLine) return note("unreachable");
  const sent = await store.change(name, (entry) => entry && (isDue(entry) ? store.handedOut(entry) : entry));
  if (!sent || !isDue(sent)) return;
  let answer = await ask(sent, sent.finished || "draft", watched);
  if (answer?.outcome === "stored" && sent.finished) answer = await withPhotos(sent, answer);
  if (!answer) return;
  const news = { delivered: { ...confirmed(sent, sent, answer), answer } };
  await store.change(name, (entry) => {
    if (entry?.id !== sent.id) return entry;
    if (entry.token !== sent.token) return confirmed(entry, sent, answer);
    return entry.finished && answer.outcome === "stored" ? undefined : { ...confirmed(entry, sent, answer), answer };
  }, sent.finished && answer.outcome === "stored" ? news : {});
}

export function send(name, watched = false) {
  const next = (underWay.get(name.key) ?? Promise.resolve()).catch(() => {}).then(() => attempt(name, watched));
  underWay.set(name.key, next);
  return next.finally(() => underWay.get(name.key) === next && underWay.delete(name.key));
}

export async function sendAll() {
  const resting = (entry) => entry.finished || Math.abs(Date.now() - entry.changed) > TYPING_PAUSE;
  const own = (await store.all()).filter((entry) => entry.user === user().name && isDue(entry) && resting(entry));
  for (const entry of own.sort((a, b) => a.changed - b.changed)) {
    // One that takes long, as a photo may, holds up the others for a moment only.
    if (!underWay.has(entry.key)) await Promise.race([send(entry), new Promise((go) => setTimeout(go, RETRY))]);
  }
}

export async function keepSending() {
  addEventListener("online", sendAll);
  for (;;) {
    await sendAll().catch(console.warn);
    await new Promise((go) => setTimeout(go, RETRY));
  }
}
