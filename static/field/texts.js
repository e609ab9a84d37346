// A form as the texts of its filled fields by name, and back.

import { addRow, fieldsOf } from "./grids.js";

export const textOf = (field) => (field.type === "checkbox" ? (field.checked ? "on" : "") : field.value);
const named = (form) => fieldsOf(form).filter((field) => field.name);

export function read(form) {
  return Object.fromEntries(named(form).map((field) => [field.name, textOf(field)]).filter(([, text]) => text));
}

// As the server wrote it, whatever has been typed since.
export function readRendered(form) {
  const copy = form.cloneNode(true);
  copy.reset();
  return read(copy);
}

// Grids get the rows that the path needs, and one to spare.
function makeRoom(path) {
  const words = path.split(".");
  for (let depth = 1; depth < words.length; depth += 2) {
    const grid = document.getElementById(`id_${words.slice(0, depth).join(".")}`);
    const rows = grid?.querySelector("[data-rows]");
    const wanted = Math.min(Number(words[depth]), 2000) + (rows?.matches("tbody") ? 2 : 1);
    while (rows?.children.length < wanted) addRow(grid);
  }
}

export function reveal(field) {
  for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

export function put(field, text) {
  if (textOf(field) === text) return;
  if (field.type === "checkbox") field.checked = Boolean(text);
  else field.value = text;
  // The draft may be newer than the page that is kept.
  if (field.options && field.value !== text && text) field.append(new Option("(not in this list)", text, false, true));
  if (text) reveal(field);
  if (field.options) field.dispatchEvent(new Event("change", { bubbles: true }));
}

export function write(form, texts) {
  Object.keys(texts).forEach(makeRoom);
  for (const field of named(form)) put(field, texts[field.name] ?? "");
}
