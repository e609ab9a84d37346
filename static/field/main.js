// Starts field entry on every page.

import { canKeep, forgetOthers, keepCampaign, whatIsKept } from "./keeping.js";
import { reopenInBlank, showOutbox } from "./outbox.js";
import { element, notice } from "./page.js";
import { keepSending } from "./sending.js";

const { dataset } = document.body;

async function listKeptForms(place) {
  const { id, name, campaigns } = await whatIsKept();
  if (name) Object.assign(dataset, { userId: id, user: name });
  if (!campaigns.length) return;
  place.replaceChildren(...campaigns.flatMap(({ campaign, forms }) => [
    element("h2", {}, campaign),
    element("p", { className: "buttons" }, ...forms.map(({ url, title }) => element("a", { className: "button", href: url }, title))),
  ]));
}

function sayWhatIsMissing(level, text) {
  document.querySelector("[data-missing]")?.append(notice(level, text));
}

const keptForms = document.getElementById("kept-forms");
if (keptForms) await listKeptForms(keptForms);
// The page for a server's fault is rendered without its user.
else if ("user" in dataset) await forgetOthers();

try {
  await showOutbox();
  keepSending();
  if (!document.getElementById("entry")) await reopenInBlank();
} catch {
  sayWhatIsMissing("error", "This browser lets the page keep nothing, so there are no drafts and no outbox. Save only with a connection.");
}

if (canKeep) {
  navigator.serviceWorker.register("/service-worker.js").catch(console.warn);
  if (dataset.kit && await keepCampaign(dataset.kit).catch(() => false)) {
    document.querySelector("[data-kept]")?.removeAttribute("hidden");
  }
} else {
  sayWhatIsMissing("warning", "Over plain HTTP no page opens without a connection. Keep this one open and do not reload it: its drafts and the outbox work as usual.");
}
