// Grids that grow as they are filled, and are worked from the keyboard.

const form = document.querySelector("form.protocol");
const FIELDS = "input:not([type=hidden], [type=file]), select, textarea";
export const fieldsOf = (element) => [...element.querySelectorAll(FIELDS)];
const isEmpty = (row) => fieldsOf(row).every((field) => !(field.type === "checkbox" ? field.checked : field.value));

export function addRow(grid) {
  const rows = grid.querySelector("[data-rows]");
  const depth = Math.floor(grid.dataset.path.split(".").length / 2);
  const pattern = grid.querySelector(":scope > template").innerHTML;
  const place = rows.children.length;
  rows.insertAdjacentHTML("beforeend", pattern.replaceAll(`__place${depth}__`, place).replaceAll(`__number${depth}__`, place + 1));
  form.dispatchEvent(new Event("row"));
  return rows.lastElementChild;
}

function isStop(field) {
  const passedOver = "rare" in field.dataset || ("preset" in field.dataset && field.value);
  return !passedOver && !field.closest("details:not([open]), [hidden]");
}

export function nextStop(field) {
  const following = (start) => fieldsOf(form).filter(
    (other) => start.compareDocumentPosition(other) === Node.DOCUMENT_POSITION_FOLLOWING && isStop(other),
  );
  const [next] = following(field);
  const row = field.closest("[data-row]");
  const leaves = row && isEmpty(row) && !row.contains(next);
  return leaves ? following(row.parentElement)[0] : next;
}

function inColumn(field, step) {
  const row = field.closest("[data-row]");
  return row?.[step]?.children[field.closest("td").cellIndex].querySelector(FIELDS);
}

form.addEventListener("keydown", (event) => {
  const field = event.target;
  if (!field.matches("input:not([type=file]), select") || event.isComposing) return;
  // A form whose grids are folded away is a plain one, which Enter sends.
  if (!form.matches(".wide") && !field.closest("[data-row]")) return;
  let target;
  if (event.key === "Enter") {
    event.preventDefault();
    target = nextStop(field) ?? form.querySelector("button.primary");
  } else if (field.matches("input") && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    target = inColumn(field, event.key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling");
    if (target) event.preventDefault();
  }
  target?.focus();
  if (target?.matches("input")) target.select();
});

form.addEventListener("input", ({ target }) => {
  const row = target.closest("[data-row]");
  if (row && !row.nextElementSibling) addRow(row.closest(".grid"));
});

form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) fieldsOf(addRow(target.closest(".grid")))[0].focus();
});
