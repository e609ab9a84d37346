// Small conveniences. Every form works without them.

function showUnit(chooser) {
  for (const label of document.querySelectorAll("[data-unit-from]")) {
    if (label.dataset.unitFrom === chooser.id) label.textContent = chooser.selectedOptions[0]?.text;
  }
}

// A setting without effect is not offered. One that is set stays in view, so that it can be reset.
function hideIdle() {
  const rules = JSON.parse(document.getElementById("idle-if")?.textContent ?? "{}");
  const form = document.querySelector("form.protocol");
  const isSet = (field) => (field.type === "checkbox" ? field.checked : field.options ? field.selectedIndex > 0 : field.value);
  for (const [path, choices] of Object.entries(rules)) {
    const [name, column] = path.split(".");
    const fields = [...form.querySelectorAll(column ? `[name^="${name}."][name$=".${column}"]` : `[name="${name}"], [name^="${name}."]`)];
    const hidden = choices.some(([other, value]) => form.elements[other].value === value) && !fields.some(isSet);
    for (const field of fields) {
      const place = field.closest(column ? "td" : field.name === name ? ".control" : "fieldset");
      place.hidden = hidden;
      if (column) place.closest("table").tHead.rows[0].cells[place.cellIndex].hidden = hidden;
    }
  }
  for (const fold of Object.keys(rules).length ? form.querySelectorAll("details:has(.control)") : []) {
    fold.hidden = !fold.querySelector(".control:not([hidden])");
  }
}

hideIdle();
document.querySelector("form.protocol")?.addEventListener("row", hideIdle);

document.addEventListener("change", ({ target }) => {
  hideIdle();
  if (target.matches("select[id]")) showUnit(target);
  if (target.matches("[data-tick-all]")) {
    for (const box of target.form.querySelectorAll("tbody [type=checkbox]")) box.checked = target.checked;
  }
  if (target.matches("[data-sends]")) target.form.requestSubmit();
});

// Ask for a reason before the page is left, so that the ticks are not lost.
document.addEventListener("click", ({ target }) => {
  const comment = target.name === "action" && target.form.elements.comment;
  if (comment) comment.required = "needsComment" in target.dataset;
});

function askFirst(question, form, button) {
  const dialog = document.getElementById("ask-first");
  const ticked = form.querySelectorAll("[type=checkbox][name=seen]:checked").length;
  dialog.querySelector("p").textContent = form.querySelector("[data-tick-all]")
    ? question.replace("the ticked rows", `${ticked} ticked row${ticked === 1 ? "" : "s"}`)
    : question;
  dialog.querySelector("[value=yes]").textContent = button.textContent;
  dialog.returnValue = "";
  // A page that refreshes itself may have replaced the form. It shows what was asked about.
  dialog.onclose = () => {
    if (dialog.returnValue !== "yes") return;
    if (!form.isConnected) document.body.append(Object.assign(form, { hidden: true }));
    form.dataset.confirmed = "";
    form.requestSubmit(button);
    delete form.dataset.confirmed;
  };
  dialog.showModal();
}

// The second half of a double click is dropped, as its answer would hide that of the first.
const SECOND_CLICK_MS = 1000;
let last = {};

document.addEventListener("submit", (event) => {
  const { target: form, submitter: button, timeStamp: at } = event;
  if (event.defaultPrevented || form.method !== "post") return;
  const question = button?.dataset.confirm ?? form.dataset.confirm;
  const noneTicked = form.querySelector("[data-tick-all]") && !form.querySelector("[name=seen]:checked");
  if (question && !noneTicked && !("confirmed" in form.dataset)) {
    event.preventDefault();
    askFirst(question, form, button);
  } else if (last.form === form && last.button === button && at - last.at < SECOND_CLICK_MS) event.preventDefault();
  else last = { form, button, at };
});

// The back button restores a chosen unit without a change event.
addEventListener("pageshow", () => document.querySelectorAll("select[id$=_unit]").forEach(showUnit));

if (matchMedia("(max-width: 700px)").matches) {
  for (const details of document.querySelectorAll("[data-fold-on-phones]")) details.open = false;
}
