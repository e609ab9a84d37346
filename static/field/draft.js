// The entry behind the open form: each change goes to the device, and other tabs' changes come back.

import { keepPage } from "./keeping.js";
import { nowIn, user, uuid } from "./page.js";
import * as store from "./store.js";
import { put, read, readRendered, write } from "./texts.js";

const isIn = (name, path) => name === path || name.startsWith(`${path}.`);
// The texts of these fields, and of all cells if one is a grid.
const only = (texts, paths) => Object.entries(texts).filter(([name]) => paths.some((path) => isIn(name, path)));

export class Draft {
  // The entry as this page last knew it. It is not stored before the first keystroke.
  entry;
  isStored = false;
  #changes = 0;
  // Whether this device has finished a protocol that the page may not know.
  #isStale = false;
  // The day on which the empty form was laid out.
  #day;

  constructor(form, setup, onEmptied) {
    Object.assign(this, { form, setup, onEmptied, rendered: readRendered(form) });
  }

  get #lastUsed() {
    return `carried:${user().name}:${this.setup.campaign}:${this.setup.kind}`;
  }

  get #last() {
    return JSON.parse(localStorage.getItem(this.#lastUsed));
  }

  get #today() {
    return nowIn(this.setup.zone).date;
  }

  // An old field book is typed in one sitting, and a live crew needs today's date. The server
  // cannot tell them apart: yesterday's outbox reaches it today.
  get #startingDate() {
    const last = this.#last;
    return last && nowIn(this.setup.zone, last.begun).date === this.#today ? last.texts.date ?? "" : this.#today;
  }

  #startingTexts() {
    const { carried, dated, forOneDay = [], repeats, id } = this.setup;
    const [texts, last] = [{ ...this.rendered }, this.#last];
    if (id) return texts;
    if (dated) texts.date = this.#startingDate;
    if (repeats) return texts;
    const source = this.#isStale && last ? last.texts : this.rendered;
    const kept = carried.filter((path) => !forOneDay.includes(path) || texts.date === (source.date ?? ""));
    for (const [name] of only(texts, carried)) delete texts[name];
    return { ...texts, ...Object.fromEntries(only(source, kept)) };
  }

  // For each field that belongs to a line or set-up: what was taken over, and under which owners.
  #takenOver(texts) {
    const tied = Object.entries(this.setup.id ? {} : this.setup.ties ?? {});
    return tied
      .map(([path, { label, owners, lasting }]) => ({ path, label, lasting, texts: only(texts, [path]), owners: owners.map((name) => [name, texts[name] ?? ""]) }))
      .filter((taken) => taken.texts.length);
  }

  // Empties what was taken over once its owner has changed, and brings it back if that is undone.
  // What the user has typed over is theirs. Returns the texts that it has changed.
  #follow(typed) {
    const texts = read(this.form);
    const untouched = (this.entry.takenOver ?? []).filter(({ path }) => !typed.some((name) => isIn(name, path)));
    const changed = ({ owners }) => owners.filter(([name, text]) => (texts[name] ?? "") !== text).map(([name]) => name);
    const misfits = untouched.filter((taken) => changed(taken).length);
    const lasts = (taken, name) => {
      const [holder, cells] = taken.lasting ?? ["", []];
      const [row, cell] = [name.slice(0, name.lastIndexOf(".")), name.split(".").at(-1)];
      const owner = holder.replace(/{(\w+)}/, (_, key) => new Map(taken.texts).get(`${row}.${key}`));
      return cells.includes(cell) && !changed(taken).includes(owner);
    };
    const moved = untouched
      .filter(({ owners }) => owners.some(([name]) => typed.includes(name)))
      .flatMap((taken) => taken.texts.map(([name, text]) => [name, misfits.includes(taken) && !lasts(taken, name) ? "" : text]));
    for (const [name, text] of moved) if (this.form.elements[name]) put(this.form.elements[name], text);
    this.entry.takenOver = untouched;
    if (moved.length) this.onEmptied(misfits.map((taken) => (taken.texts.some(([name]) => lasts(taken, name)) ? `${taken.label}, but for the offset` : taken.label)));
    return moved;
  }

  begin(takenKeys = []) {
    const { campaign, kind, version, autosaves, page, blank } = this.setup;
    const id = this.setup.id ?? uuid();
    const names = { key: takenKeys.includes(id) ? uuid() : id, user: user().name, id, campaign, kind, page, blank, autosaves };
    this.#day = this.#today;
    const texts = this.#startingTexts();
    this.#adopt({ ...names, texts, takenOver: this.#takenOver(texts), photos: [], finished: "", version, token: uuid(), earlier: [] }, false);
    history.replaceState(null, "", page);
  }

  // Gives whether anything was typed while the page's script was loading.
  #beginUnder(typed, takenKeys) {
    const early = Object.keys({ ...typed, ...this.rendered }).filter((name) => typed[name] !== this.rendered[name]);
    this.begin(takenKeys);
    write(this.form, { ...this.entry.texts, ...Object.fromEntries(early.map((name) => [name, typed[name]])) });
    this.#follow(early);
    return early.length > 0;
  }

  #adopt(entry, isStored) {
    Object.assign(this, { entry, isStored });
    write(this.form, entry.texts);
  }

  // Takes up the entry that the address names, or this record's, or else begins one.
  // Gives the other entries of this form, and whether the form holds keystrokes that are not kept.
  async open() {
    const { campaign, kind, id, kept } = this.setup;
    const alike = (await store.all()).filter((e) => e.user === user().name && e.campaign === campaign && e.kind === kind);
    const fitting = alike.filter((entry) => (id ? entry.id === id : true));
    let found = fitting.find((entry) => `#${entry.key}` === location.hash) ?? (id && fitting[0]);
    const isSafe = found && !found.photos.length && store.answerTo(found)?.outcome === "stored";
    if (isSafe && found.version < this.setup.version) found = await store.change(found, () => undefined);
    this.#isStale ||= kept || alike.some((entry) => entry.finished);
    if (found) this.#adopt(found, true);
    const isTyped = !found && this.#beginUnder(this.entry ? this.rendered : read(this.form), alike.map(({ key }) => key));
    return { others: alike.filter((entry) => entry !== found), isTyped };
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
    this.#adopt({ ...delivered, finished: "", photos: [], takenOver: [] }, false);
  }

  #title() {
    const chosen = ["station", "from_station", "to_station", "setup"].map((name) => this.form.elements[name]).filter((field) => field?.value);
    const { label, code, line, date, time } = read(this.form);
    const words = [label ?? code ?? line, chosen.map((field) => field.selectedOptions[0].text).join(" → "), [date, time].join(" ").trim()];
    return `${this.setup.name}: ${[...words, this.setup.campaignName].filter(Boolean).join(", ")}`;
  }

  // The empty form may have stood open over night.
  #noteFirstKeystroke() {
    const { date } = this.form.elements;
    this.entry.begun = Date.now();
    if (this.setup.dated && this.#day !== this.#today && date.value === this.entry.texts.date) put(date, this.#startingDate);
  }

  // `patch` gives the fields to change, from the entry as it is on the device.
  async change(patch) {
    this.#changes += 1;
    if (!this.isStored && !this.setup.id && !this.entry.version) this.#noteFirstKeystroke();
    const [known, title] = [{ ...this.entry, texts: read(this.form) }, this.#title()];
    if (!this.isStored) {
      history.replaceState(null, "", `#${known.key}`);
      if (!this.setup.kept) keepPage(this.setup.page).catch(() => {});
    }
    this.isStored = true;
    const entry = await store.change(known, (stored = known) => (
      { ...stored, finished: "", ...patch(stored), title, token: uuid(), changed: Date.now() }
    ));
    if (entry.key === this.entry.key) this.entry = entry;
  }

  type(name, text) {
    const changed = Object.fromEntries([[name, text], ...this.#follow([name])]);
    const { takenOver } = this.entry;
    return this.change(({ texts }) => (
      { takenOver, texts: Object.fromEntries(Object.entries({ ...texts, ...changed }).filter(([, kept]) => kept)) }
    ));
  }

  async finish(step) {
    // The whole form, as its user sees it now.
    await this.change(() => ({ finished: step, texts: read(this.form) }));
    this.#remember();
  }

  // The next protocol starts from the newest, as last corrected, and not from an older one that is saved again.
  #remember() {
    const [{ id }, last] = [this.entry, this.#last];
    const begun = id === last?.id ? last.begun : this.entry.begun;
    if (!begun || (begun < last?.begun && last.begun <= Date.now())) return;
    const texts = Object.fromEntries(only(this.entry.texts, ["date", ...this.setup.carried]));
    localStorage.setItem(this.#lastUsed, JSON.stringify({ id, begun, texts }));
    this.#isStale = true;
  }
}
