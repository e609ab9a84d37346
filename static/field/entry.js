// Runs an entry form: keeps each keystroke, shows what the core makes of it, and saves by the outbox.

import { Draft } from "./draft.js";
import { offerKeys } from "./keys.js";
import { checked, missing } from "./limits.js";
import { TROUBLES } from "./outbox.js";
import { button, element, uuid } from "./page.js";
import { announce, announceConflict, announceRefusal, listed, lookUp, show } from "./remarks.js";
import { ask, link, send } from "./sending.js";
import * as store from "./store.js";
import { read, textOf } from "./texts.js";

const PAUSE = 700;
// After this the crew goes on, and the outbox waits for the answer.
const PATIENCE = 8000;

const form = document.querySelector("form.protocol");
const setup = JSON.parse(document.getElementById("entry").textContent);
const draft = new Draft(form, setup, tellOfEmptied);
const status = document.getElementById("saving");
let timer;
// The Save button that waits for its answer.
let pressed = null;
let isUnkept = false;
// The entry of which the page says that it is in the outbox.
let announced;

function say(text, isFault = false) {
  status.textContent = text;
  status.classList.toggle("fault", isFault);
}

function tellOfEmptied(labels) {
  const text = `Emptied, as they belonged to the line or set-up before: ${labels.join("; ")}. Type those that this one needs.`;
  if (labels.length) announce("warning", element("p", {}, text));
  else announce();
}

// While a save is under way the fields are shut, or the next reading would be typed over this one.
function press(submitter) {
  pressed = submitter;
  document.activeElement.blur();
  for (const part of form.querySelectorAll(":scope > fieldset")) part.disabled = Boolean(submitter);
}

const patiently = (answer) => Promise.race([answer, new Promise((go) => setTimeout(go, PATIENCE))]);
const keepWhole = () => draft.change(() => ({ texts: read(form) }));
const errorsOf = (remarks) => remarks.filter(({ level }) => level === "error");
const ownRemarks = () => checked(read(form), setup.limits);

async function choose(patch) {
  const { finished } = draft.entry;
  announce();
  await draft.change(() => ({ ...patch, earlier: [] }));
  await save(form.querySelector(finished === "submit" ? "[name=submit]" : ".primary"));
}

function offerChoice(answer) {
  const { version, locked, url } = answer.stored;
  const giveUp = () => store.change(draft.entry, () => undefined).then(() => location.assign(url));
  announceConflict(answer, {
    ...(locked ? { "Try again": () => choose({}) } : { "Keep mine": () => choose({ version }) }),
    "Keep the stored one": giveUp,
    "Keep both": () => choose({ id: uuid(), version: 0, page: setup.blank }),
  });
}

function listPhotos() {
  const item = (photo) => element("li", {}, photo.name, button("Take off", async () => {
    await draft.change(({ photos }) => ({ photos: photos.filter(({ name, blob }) => name !== photo.name || blob.size !== photo.blob.size) }));
    listPhotos();
  }));
  document.getElementById("chosen-photos")?.replaceChildren(...draft.entry.photos.map(item));
}

function showStanding() {
  const { entry } = draft;
  const answer = store.answerTo(entry);
  listPhotos();
  if (!answer) {
    show(form, ownRemarks());
    const where = entry.finished ? "It waits in the outbox." : "Kept on this device.";
    return say(`${where} ${TROUBLES[link.trouble] ?? ""}`);
  }
  show(form, answer.outcome === "conflict" ? ownRemarks() : answer.remarks);
  if (answer.outcome === "stored") return say("Draft saved.");
  say(`Not saved. ${answer.remarks[0].text}`, true);
  if (answer.outcome === "conflict") offerChoice(answer);
  else if (entry.finished) announceRefusal(answer.remarks);
}

// After a pause in the typing, the server gets a long protocol as a draft, and checks a short one.
async function consult() {
  const { entry } = draft;
  if (entry.finished || store.answerTo(entry)) return showStanding();
  const isReady = navigator.onLine && !missing(entry.texts, setup.limits).length;
  if (!isReady || link.trouble) showStanding();
  if (entry.autosaves) {
    await send(entry);
    if (isUnkept) return;
    await draft.refresh();
    if (entry.token === draft.entry.token && !pressed) showStanding();
  } else if (isReady) {
    const answer = await ask(entry, "check");
    if (entry.token !== draft.entry.token) return;
    showStanding();
    if (answer) show(form, answer.remarks);
  }
}

async function keep(change) {
  clearTimeout(timer);
  try {
    // After a write that failed, the device lacks more than this keystroke.
    await (isUnkept ? keepWhole() : change());
    isUnkept = false;
    say(`Kept on this device. ${TROUBLES[link.trouble] ?? ""}`);
    clearTimeout(timer);
    timer = setTimeout(consult, PAUSE);
  } catch {
    isUnkept = true;
    say("This device keeps nothing more; its storage may be full. Save with a connection before you leave.", true);
  }
}

function goOn({ url, remarks }) {
  // Nobody is hurried past a warning.
  const isClean = remarks.every(({ level }) => level === "result");
  history.replaceState(null, "", setup.page);
  location.assign(pressed.name === "another" && isClean ? setup.blank : url);
}

function leaveToOutbox() {
  const { title, key, page } = draft.entry;
  announced = key;
  const doubts = ownRemarks().map(({ text }) => ({ text }));
  const again = element("a", { href: `${page}#${key}` }, title);
  const next = setup.id ? "" : " The form below is ready for the next; check what is filled in.";
  if (!setup.id) draft.begin();
  announce(doubts.length ? "warning" : "success", element("p", {}, "In the outbox: ", again, `. It is sent once the server answers.${next}`), listed(doubts));
  show(form, []);
  listPhotos();
  say(TROUBLES[link.trouble] ?? "");
}

// The device's limits may be out of date, so the server is asked before they refuse anything.
async function refusals() {
  const own = [...missing(read(form), setup.limits), ...errorsOf(ownRemarks())];
  const answer = own.length && navigator.onLine && await patiently(ask({ ...draft.entry, texts: read(form) }, "check"));
  return answer ? errorsOf(answer.remarks) : own;
}

// This and the next give whether the following page is on its way.
async function saveByOutbox(step) {
  await draft.finish(step);
  isUnkept = false;
  navigator.storage?.persist?.();
  await patiently(send(draft.entry, true));
  if (!(await draft.refresh())) return true;
  if (store.isRefused(draft.entry) || !draft.entry.finished) showStanding();
  else leaveToOutbox();
  return false;
}

// Where the device keeps nothing more, the page is the only copy until the server has one.
async function saveDirectly(step) {
  isUnkept = true;
  const stored = await store.get(draft.entry).catch(() => undefined) ?? draft.entry;
  const earlier = [...draft.entry.earlier, ...stored.earlier, stored.token];
  draft.entry = store.handedOut({ ...stored, texts: read(form), token: uuid(), earlier });
  const answer = await ask(draft.entry, step, true);
  if (answer?.outcome !== "stored") {
    refuse(answer?.remarks ?? [{ path: "", level: "error", text: `${TROUBLES[link.trouble] ?? ""} This device cannot keep it, so leave the page open.` }]);
    return false;
  }
  // Photos that the device did keep stay with their entry.
  if (!stored.photos.length) await store.change(stored, () => undefined).catch(console.warn);
  isUnkept = false;
  goOn(answer);
  return true;
}

function refuse(errors) {
  show(form, errors);
  announceRefusal(errors);
  say("Not saved.", true);
}

async function save(submitter) {
  if (pressed) return;
  // A second tap finds the form ready for the next protocol, and would save that untouched.
  if (announced && announced !== draft.entry.key && !draft.isStored) return lookUp();
  clearTimeout(timer);
  announced = undefined;
  press(submitter);
  say("Saving …");
  const [errors, step] = [await refusals(), submitter.name === "submit" ? "submit" : "save"];
  if (errors.length) refuse(errors);
  else if (await saveByOutbox(step).catch(() => saveDirectly(step))) return;
  press(null);
  lookUp();
}

async function hear({ user, key, gone, delivered, discarded, here }) {
  if (user !== draft.entry.user) return;
  if (gone && delivered && key === announced) {
    announce("success", element("p", {}, "Sent: ", element("a", { href: delivered.answer.url }, delivered.title)));
  }
  if (key !== draft.entry.key) return;
  if (discarded) return pressed ? location.reload() : open();
  if (isUnkept) return;
  if (gone && delivered && pressed) return goOn(delivered.answer);
  if (gone && delivered) {
    draft.carryOn(delivered);
    announce("success", element("p", {}, element("a", { href: delivered.answer.url }, "This is saved"), ". What you type here now changes it."));
    listPhotos();
    say("");
  } else if (!pressed && (await draft.refresh()) && (!here || store.answerTo(draft.entry))) {
    showStanding();
  }
}

function warnOfDraft() {
  const { entry } = draft;
  const texts = Object.entries(entry.texts).filter(([name]) => !form.elements[name])
    .map(([name, text]) => `“${text}” was typed as ${name}, which this form no longer has. Saving drops it.`);
  if (entry.page.endsWith("/edit/") && !store.answerTo(entry)) {
    texts.push("This changes a stored record, with what was typed on this device earlier. To drop those changes, discard them in the outbox.");
  }
  if (texts.length) announce("warning", ...texts.map((text) => element("p", {}, text)));
}

async function open() {
  const { others, isTyped } = await draft.open();
  announced = undefined;
  announce();
  if (draft.isStored) {
    warnOfDraft();
    showStanding();
    // Typing does not wait for the answer.
    consult();
    return;
  }
  show(form, setup.remarks);
  listPhotos();
  say("");
  if (isTyped) keep(keepWhole);
  const links = others.filter((entry) => !entry.finished && !setup.id).map(({ page, key, title }) => element("li", {}, element("a", { href: `${page}#${key}` }, title)));
  if (links.length) announce("warning", element("p", {}, "Unfinished on this device:"), element("ul", {}, ...links));
}

await open();
offerKeys(form, setup.zone);
document.getElementById("photos")?.removeAttribute("hidden");

form.addEventListener("submit", (event) => {
  event.preventDefault();
  save(event.submitter ?? form.querySelector(".primary"));
});
form.addEventListener("input", async ({ target }) => {
  if (target.name) return keep(() => draft.type(target.name, textOf(target)));
  // A copy, as a phone takes back the camera's file.
  const chosen = await Promise.all([...target.files].map(async (file) => ({ name: file.name, blob: new Blob([await file.arrayBuffer()]) })));
  target.value = "";
  await keep(() => draft.change(({ photos }) => ({ photos: [...photos, ...chosen] })));
  listPhotos();
});
store.listen(hear);
// Back from an entry leads to the empty form, where the next reading cannot overwrite it.
addEventListener("hashchange", () => /^(#[0-9a-f-]{36})?$/.test(location.hash) && open());
document.addEventListener("visibilitychange", () => document.hidden || isUnkept || draft.refresh());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("beforeunload", (event) => isUnkept && event.preventDefault());
form.dataset.ready = "";
