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
    for (const box of target.form.querySelectorAll("[name=seen]")) box.checked = target.checked;
  }
});

// Ask for a reason before the page is left, so that the ticks are not lost.
document.addEventListener("click", ({ target }) => {
  const comment = target.name === "action" && target.form.elements.comment;
  if (comment) comment.required = "needsComment" in target.dataset;
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// The back button restores a chosen unit without a change event.
addEventListener("pageshow", () => document.querySelectorAll("select[id$=_unit]").forEach(showUnit));

if (matchMedia("(max-width: 700px)").matches) {
  for (const details of document.querySelectorAll("[data-fold-on-phones]")) details.open = false;
}
