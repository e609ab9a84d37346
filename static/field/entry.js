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
const draft = new Draft(form, setup);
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

const errorsOf = (remarks) => remarks.filter(({ level }) => level === "error");
const ownRemarks = () => checked(read(form), setup.limits);

async function choose(patch) {
  const { finished } = draft.entry;
  await draft.change(() => ({ ...patch, earlier: [] }));
  announce();
  await save(form.querySelector(finished === "submit" ? "[name=submit]" : ".primary"));
}

function offerChoice(answer) {
  const { version, locked, url } = answer.stored;
  const giveUp = () => store.change(draft.entry, () => undefined).then(() => location.assign(url));
  announceConflict(answer, {
    ...(locked ? { "Try again": () => choose({}) } : { "Keep mine": () => choose({ version }) }),
    "Keep the stored one": giveUp,
    "Keep both": () => choose({ id: uuid(), version: 0, page: `/campaigns/${setup.campaign}/${setup.kind}/new/` }),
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
    await (isUnkept ? draft.change(() => ({ texts: read(form) })) : change());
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
  history.replaceState(null, "", draft.page);
  location.assign(pressed.name === "another" && isClean ? `/campaigns/${setup.campaign}/${setup.kind}/new/` : url);
}

function leaveToOutbox() {
  const { title, key, page } = draft.entry;
  announced = key;
  const doubts = ownRemarks().map(({ text }) => ({ text }));
  const again = element("a", { href: `${page}#${key}` }, title);
  const next = setup.id ? "" : " The form below is ready for the next; check what is filled in.";
  if (!setup.id) draft.begin(true);
  announce(doubts.length ? "warning" : "success", element("p", {}, "In the outbox: ", again, `. It is sent once the server answers.${next}`), listed(doubts));
  show(form, []);
  listPhotos();
  say(TROUBLES[link.trouble] ?? "");
}

// The device's limits may be out of date, so the server is asked before they refuse anything.
async function refusals() {
  const own = [...missing(read(form), setup.limits), ...errorsOf(ownRemarks())];
  const answer = own.length && navigator.onLine && await ask({ ...draft.entry, texts: read(form) }, "check");
  return answer ? errorsOf(answer.remarks) : own;
}

async function save(submitter) {
  if (pressed) return;
  clearTimeout(timer);
  [pressed, announced] = [submitter, undefined];
  const errors = await refusals();
  if (errors.length) {
    show(form, errors);
    announceRefusal(errors);
  } else {
    say("Saving …");
    await draft.finish(submitter.name === "submit" ? "submit" : "save");
    navigator.storage?.persist?.();
    await Promise.race([send(draft.entry, true), new Promise((go) => setTimeout(go, PATIENCE))]);
    // Once it is delivered, the next page is on its way.
    if (!(await draft.refresh())) return;
    if (store.isRefused(draft.entry) || !draft.entry.finished) showStanding();
    else leaveToOutbox();
  }
  pressed = null;
  lookUp();
}

// Where the device keeps nothing, the form goes to the server as it would without scripts.
function savePlainly(submitter) {
  Object.assign(form.elements.id, { value: draft.entry.id });
  form.elements.version.value = draft.entry.version || 1;
  form.removeEventListener("submit", onSubmit);
  isUnkept = false;
  form.requestSubmit(submitter);
}

function onSubmit(event) {
  event.preventDefault();
  const submitter = event.submitter ?? form.querySelector(".primary");
  save(submitter).catch(() => savePlainly(submitter));
}

async function hear({ user, key, gone, delivered, here }) {
  if (user !== draft.entry.user) return;
  if (gone && delivered && key === announced) {
    announce("success", element("p", {}, "Sent: ", element("a", { href: delivered.answer.url }, delivered.title)));
  }
  if (key !== draft.entry.key) return;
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

async function open() {
  const others = (await draft.open()).filter((entry) => !entry.finished && !setup.id);
  announced = undefined;
  announce();
  if (draft.isStored) {
    showStanding();
    return consult();
  }
  show(form, setup.remarks);
  listPhotos();
  say("");
  const links = others.map(({ page, key, title }) => element("li", {}, element("a", { href: `${page}#${key}` }, title)));
  if (links.length) announce("warning", element("p", {}, "Unfinished on this device:"), element("ul", {}, ...links));
}

// The form is locked while its draft is fetched, so that the draft overwrites no keystroke.
form.inert = true;
await open().finally(() => (form.inert = false));
offerKeys(form, setup.zone);
document.getElementById("photos")?.removeAttribute("hidden");

form.addEventListener("submit", onSubmit);
form.addEventListener("input", async ({ target }) => {
  if (target.name) return keep(() => draft.type(target.name, textOf(target)));
  // A copy, as a phone takes back the camera's file.
  const chosen = await Promise.all([...target.files].map(async (file) => ({ name: file.name, blob: new Blob([await file.arrayBuffer()]) })));
  target.value = "";
  await keep(() => draft.change(({ photos }) => ({ photos: [...photos, ...chosen] })));
  listPhotos();
});
store.listen(hear);
addEventListener("hashchange", () => /^#[0-9a-f-]{36}$/.test(location.hash) && open());
document.addEventListener("visibilitychange", () => document.hidden || isUnkept || draft.refresh());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("beforeunload", (event) => isUnkept && event.preventDefault());
form.dataset.ready = "";
