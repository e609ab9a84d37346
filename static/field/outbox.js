// The outbox's count and its list. They are part of every page, as none other may open offline.

import { isOutboxFile, loadFile, saveFile } from "./outbox-file.js";
import { button, counted, element, notice, user } from "./page.js";
import { link, sendAll } from "./sending.js";
import * as store from "./store.js";

const opener = document.getElementById("outbox-count");
const dialog = document.getElementById("outbox");
const part = (name) => dialog.querySelector(`[data-${name}]`);
let drawn;

export const TROUBLES = {
  "unreachable": "The server does not answer.",
  "signed-out": "Your sign-in has ended. Sign in again to send it.",
  "fault": "The server has a fault.",
  "database": "The server’s database is not available.",
  "disk": "The server’s disk is full. Tell its administrator.",
};

const ownOf = (entries) => entries.filter((entry) => entry.user === user().name).sort((a, b) => a.changed - b.changed);

function standing(entry) {
  const answer = store.answerTo(entry);
  if (store.isRefused(entry)) return notice("error", `Not stored. ${answer.remarks[0].text} Open it to go on.`);
  const unfinished = answer ? "Unfinished; the server has the draft." : "Unfinished, and only on this device.";
  return element("p", { className: "hint" }, entry.finished ? "Waiting to be sent." : unfinished);
}

function item(entry) {
  const discard = button("Discard", () => {
    const lost = "What the server does not have of it is lost.";
    if (confirm(`Take “${entry.title}” off this device? ${lost}`)) store.change(entry, () => undefined, { discarded: true });
  });
  const open = element("a", { href: `${entry.page}#${entry.key}`, onclick: () => dialog.close() }, entry.title);
  return element("li", {}, element("div", {}, open, standing(entry)), discard);
}

async function draw() {
  const entries = await store.all();
  const own = ownOf(entries);
  const finished = own.filter((entry) => entry.finished);
  const [refused, unfinished] = [finished.filter(store.isRefused).length, own.length - finished.length];
  const others = entries.filter((entry) => entry.user !== user().name && entry.finished).length;
  const count = user().name ? finished.length : others;
  const more = [refused && `${refused} refused`, unfinished && `${unfinished} unfinished`].filter(Boolean);
  opener.textContent = [`Outbox ${count}`, ...more].join(" · ");
  opener.className = refused ? "refused" : count ? "waiting" : "";
  opener.hidden = false;
  opener.parentElement.style.setProperty("--outbox-width", `${opener.offsetWidth}px`);

  const [items, remarks] = [own.map(item), []];
  if (link.trouble === "signed-out" && own.length) {
    remarks.push(notice("warning", "Your sign-in has ended. ", element("a", { href: "/sign-in/" }, "Sign in again"), " to send these."));
  } else if (link.trouble && finished.length > refused) {
    remarks.push(notice("warning", `${TROUBLES[link.trouble]} This page keeps trying.`));
  }
  if (others) remarks.push(notice("", `This device holds ${counted(others, "protocol")} of somebody else, to be sent when they sign in.`));
  if (!own.length && user().name) remarks.push(element("p", { className: "empty" }, "Nothing of yours waits on this device."));
  // Drawing the same again would take the button from under a finger.
  const html = [...items, ...remarks].map((made) => made.outerHTML).join();
  if (html === drawn) return;
  drawn = html;
  part("entries").replaceChildren(...items);
  part("remarks").replaceChildren(...remarks);
  part("save").hidden = !own.length;
  part("load").closest("label").hidden = !user().name;
}

function tell(level, ...words) {
  part("told").append(notice(level, ...words));
}

// A protocol that goes out by itself may meet a warning that the device could not know.
function tellArrival({ title, answer }) {
  const texts = [...answer.hindrances, ...answer.remarks.filter(({ level }) => level !== "result").map(({ text }) => text)];
  const sent = ["Sent: ", element("a", { href: answer.url }, title), ". "];
  tell(texts.length ? "warning" : "success", ...sent, texts.join(" "));
  if (texts.length && !dialog.open) {
    document.getElementById("arrivals").replaceChildren(notice("warning", "The outbox has sent protocols with warnings. ", button("Show them", () => dialog.showModal())));
  }
}

async function load(file) {
  try {
    tell("success", `Loaded ${counted(await loadFile(file), "protocol")}.`);
    sendAll();
  } catch (error) {
    tell("error", error.message);
  }
}

// An entry's page may be gone, not kept, or lead elsewhere, as when its protocol was approved meanwhile.
export async function reopenInBlank() {
  const entry = location.hash && await store.get({ user: user().name, key: location.hash.slice(1) });
  if (entry && entry.blank !== location.pathname + location.search) location.replace(entry.blank + location.hash);
}

export function showOutbox() {
  opener.onclick = () => dialog.showModal();
  part("save").onclick = async () => saveFile(ownOf(await store.all()));
  part("load").onchange = async ({ target }) => {
    await load(target.files[0]);
    target.value = "";
  };
  document.querySelector("[data-takes-outbox]")?.addEventListener("change", async ({ target }) => {
    const [file] = target.files;
    if (!file || !(await isOutboxFile(file))) return;
    target.value = "";
    dialog.showModal();
    await load(file);
  });
  link.addEventListener("change", draw);
  store.listen((news) => {
    if (news.gone && news.delivered && news.user === user().name) tellArrival(news.delivered);
    draw();
  });
  document.addEventListener("visibilitychange", draw);
  return draw();
}
