// Small conveniences. Every form works without them.

function showUnit(chooser) {
  for (const label of document.querySelectorAll("[data-unit-from]")) {
    if (label.dataset.unitFrom === chooser.id) label.textContent = chooser.selectedOptions[0]?.text;
  }
}

document.addEventListener("change", ({ target }) => {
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
