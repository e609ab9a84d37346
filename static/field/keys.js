// Number pads on phones, with the keys that they lack, and "now" for times.

import { fieldsOf, nextStop } from "./grids.js";
import { button, element, nowIn } from "./page.js";
import { put } from "./texts.js";

const NUMERIC = "input:is(.number, .numbers, .time)";

function type(field, text) {
  put(field, text);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

function insert(field, text) {
  field.setRangeText(text, field.selectionStart, field.selectionEnd, "end");
  type(field, field.value);
}

// Of several numbers in one field, it is the one at the cursor whose sign changes.
function changeSign(field) {
  const before = field.value.slice(0, field.selectionStart);
  const start = field.matches(".numbers") ? before.lastIndexOf(" ") + 1 : 0;
  const [isNegative, cursor] = [/[-−]/.test(field.value[start] ?? ""), field.selectionEnd];
  field.setRangeText(isNegative ? "" : "-", start, start + Number(isNegative));
  field.selectionStart = field.selectionEnd = Math.max(start, cursor + (isNegative ? -1 : 1));
  type(field, field.value);
}

function setNow(form, field, zone) {
  const { date, time } = nowIn(zone);
  type(field, time);
  if (field.name === "time" && form.elements.date) type(form.elements.date, date);
}

function keyBar(form, zone) {
  const field = () => document.activeElement;
  const keys = [
    [".number:not(.text), .numbers", Object.assign(button("±", () => changeSign(field())), { ariaLabel: "Minus" })],
    [".numbers, .text", button("Space", () => insert(field(), " "))],
    [".time", Object.assign(button(":", () => insert(field(), ":")), { ariaLabel: "Colon" })],
    [".time", button("Now", () => setNow(form, field(), zone))],
    ["*", button("Next", () => (nextStop(field()) ?? form.querySelector(".primary")).focus())],
  ];
  const bar = element("div", { className: "keys", role: "toolbar", ariaLabel: "More keys", hidden: true }, ...keys.map(([, key]) => key));
  // The field keeps the focus, and so the pad stays open.
  bar.onmousedown = (event) => event.preventDefault();
  const place = () => {
    bar.hidden = !field().matches(NUMERIC);
    for (const [fits, key] of keys) Object.assign(key, { hidden: !field().matches(fits), tabIndex: -1 });
    bar.style.top = `${visualViewport.offsetTop + visualViewport.height}px`;
  };
  form.addEventListener("focusin", place);
  form.addEventListener("focusout", () => (bar.hidden = true));
  for (const name of ["resize", "scroll"]) visualViewport.addEventListener(name, place);
  form.after(bar);
}

export function offerKeys(form, zone) {
  const { time } = form.elements;
  time?.after(button("Now", () => setNow(form, time, zone)));
  if (!matchMedia("(pointer: coarse)").matches) return;
  const usePads = () => fieldsOf(form).filter((field) => field.matches(NUMERIC)).forEach((field) => (field.inputMode = "decimal"));
  usePads();
  form.addEventListener("row", usePads);
  keyBar(form, zone);
}
