// Shows results, warnings and refusals in a form, each beside what it concerns.

import { button, element, notice } from "./page.js";
import { reveal } from "./texts.js";

const verdict = document.getElementById("verdict");

function placeOf(path) {
  for (let words = path.split("."); words.length; words.pop()) {
    const home = document.getElementById(`id_${words.join(".")}`)?.closest("fieldset, .grid:not(.block .grid)");
    if (home) return home.querySelector(":scope > .remarks");
  }
  return document.getElementById("remarks");
}

export function show(form, remarks) {
  for (const place of form.querySelectorAll(".remarks, .caption")) place.replaceChildren();
  for (const field of form.querySelectorAll("[aria-invalid], [data-doubted]")) {
    field.removeAttribute("aria-invalid");
    delete field.dataset.doubted;
  }
  for (const { path, level, text } of remarks) {
    const caption = level === "result" && form.querySelector(`[data-row="${CSS.escape(path)}"] .caption`);
    if (caption) {
      caption.textContent = text;
      continue;
    }
    const field = document.getElementById(`id_${path}`);
    if (field?.name && level === "error") field.setAttribute("aria-invalid", "true");
    if (field?.name && level === "warning") field.setAttribute("data-doubted", "");
    placeOf(path).append(notice(level, level === "result" && !path ? `Provisional. ${text}` : text));
  }
}

// Says above the form what has become of it; with no words, says nothing.
export function announce(level, ...children) {
  verdict.replaceChildren(...(children.length ? [element("div", { className: `notice ${level}` }, ...children)] : []));
}

export function lookUp() {
  verdict.focus();
  verdict.scrollIntoView({ block: "center" });
}

export function listed(remarks) {
  return element("ul", {}, ...remarks.map(({ path, text }) => {
    const field = document.getElementById(`id_${path}`);
    const jump = (event) => {
      event.preventDefault();
      reveal(field);
      field.focus();
    };
    return element("li", {}, field ? element("a", { href: `#${field.id}`, onclick: jump }, text) : text);
  }));
}

export function announceRefusal(remarks) {
  announce("error", element("p", {}, "It is not saved yet, and all that you typed is still here."), listed(remarks));
}

export function announceConflict({ remarks, stored }, choices) {
  const row = (tag, texts) => element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  announce(
    "warning",
    element("p", {}, `Not saved. ${remarks[0].text} `, element("a", { href: stored.url, target: "_blank" }, "Look at the stored one")),
    element("table", {}, element("thead", {}, row("th", ["Field", "Stored", "Yours"])), element("tbody", {}, ...stored.differences.map((texts) => row("td", texts)))),
    element("p", { className: "buttons" }, ...Object.entries(choices).map(([title, choose]) => button(title, choose))),
  );
}
