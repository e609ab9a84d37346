// The entry behind the open form: each change goes to the device, and other tabs' changes come back.

import { keepPage } from "./keeping.js";
import { nowIn, user, uuid } from "./page.js";
import * as store from "./store.js";
import { read, write } from "./texts.js";

export class Draft {
  // The entry as this page last knew it. It is not stored before the first keystroke.
  entry;
  isStored = false;
  #changes = 0;

  constructor(form, setup) {
    Object.assign(this, { form, setup, page: location.pathname + location.search });
    this.rendered = read(form);
  }

  get #lastUsed() {
    return `carried:${user().name}:${this.setup.campaign}:${this.setup.kind}`;
  }

  // A page that has lain on the device knows neither today's date nor the last protocol.
  #startingTexts(isStale) {
    const { carried, zone, today, id } = this.setup;
    const [texts, last] = [{ ...this.rendered }, JSON.parse(localStorage.getItem(this.#lastUsed))];
    if (id) return texts;
    if (texts.date && nowIn(zone).date !== today) texts.date = nowIn(zone).date;
    if (isStale && last) {
      for (const name of carried) texts[name] = last.texts[name] ?? "";
      if (last.day === nowIn(zone).date && "date" in texts) texts.date = last.texts.date ?? "";
    }
    return texts;
  }

  begin(isStale, takenKeys = []) {
    const { campaign, kind, version, autosaves } = this.setup;
    const id = this.setup.id ?? uuid();
    const names = { key: takenKeys.includes(id) ? uuid() : id, user: user().name, id, campaign, kind, page: this.page, autosaves };
    this.#adopt({ ...names, texts: this.#startingTexts(isStale), photos: [], finished: "", version, token: uuid(), earlier: [] }, false);
    history.replaceState(null, "", this.page);
  }

  #adopt(entry, isStored) {
    Object.assign(this, { entry, isStored });
    write(this.form, entry.texts);
  }

  // Takes up the entry that the address names, or this record's, or else begins one.
  // Gives the other entries of this form.
  async open() {
    const { campaign, kind, id, kept } = this.setup;
    const alike = (await store.all()).filter((e) => e.user === user().name && e.campaign === campaign && e.kind === kind);
    const fitting = alike.filter((entry) => (id ? entry.id === id : true));
    let found = fitting.find((entry) => `#${entry.key}` === location.hash) ?? (id && fitting[0]);
    const isSafe = found && !found.photos.length && store.answerTo(found)?.outcome === "stored";
    if (isSafe && found.version < this.setup.version) found = await store.change(found, () => undefined);
    if (found) this.#adopt(found, true);
    else this.begin(kept || alike.some((entry) => entry.finished), alike.map(({ key }) => key));
    return alike.filter((entry) => entry !== found);
  }

  // Gives whether the entry is still on the device.
  async refresh() {
    const [changes, { key }] = [this.#changes, this.entry];
    const stored = await store.get(this.entry);
    // What was read before the last keystroke would take that out of its field.
    if (changes !== this.#changes || key !== this.entry.key) return this.refresh();
    if (stored) this.#adopt(stored, true);
    return Boolean(stored);
  }

  // Goes on from what the server has confirmed, now that it has left the device.
  carryOn(delivered) {
    this.#adopt({ ...delivered, finished: "", photos: [] }, false);
  }

  #title() {
    const chosen = ["station", "from_station", "to_station", "setup"].map((name) => this.form.elements[name]).filter((field) => field?.value);
    const { label, code, line, date, time } = read(this.form);
    const words = [label ?? code ?? line, chosen.map((field) => field.selectedOptions[0].text).join(" → "), [date, time].join(" ").trim()];
    return `${this.setup.name}: ${[...words, this.setup.campaignName].filter(Boolean).join(", ")}`;
  }

  // `patch` gives the fields to change, from the entry as it is on the device.
  async change(patch) {
    this.#changes += 1;
    const [known, title] = [{ ...this.entry, texts: read(this.form) }, this.#title()];
    if (!this.isStored) {
      history.replaceState(null, "", `#${known.key}`);
      if (!this.setup.kept) keepPage(this.page).catch(() => {});
    }
    this.isStored = true;
    const entry = await store.change(known, (stored = known) => (
      { ...stored, finished: "", ...patch(stored), title, token: uuid(), changed: Date.now() }
    ));
    if (entry.key === this.entry.key) this.entry = entry;
  }

  type(name, text) {
    return this.change(({ texts }) => {
      const { [name]: _, ...others } = texts;
      return { texts: text ? { ...others, [name]: text } : others };
    });
  }

  async finish(step) {
    // The whole form, as its user sees it now.
    await this.change(() => ({ finished: step, texts: read(this.form) }));
    const texts = Object.fromEntries(["date", ...this.setup.carried].map((name) => [name, this.entry.texts[name]]));
    if (!this.setup.id && this.setup.carried.length) localStorage.setItem(this.#lastUsed, JSON.stringify({ texts, day: nowIn(this.setup.zone).date }));
  }
}
