// Saves a long protocol as a draft while it is typed, and shows what the server makes of it.

const PAUSE = 700;
const RETRY = 3000;
const form = document.querySelector("form.protocol");
const status = document.getElementById("saving");

let unsaved = "unsaved" in form.dataset;
// A request whose answer never came. It is sent again as it was, so that the server knows it.
let unanswered = null;
let running = null;
let timer;
let leaving = false;

function say(text, isFault = false) {
  status.textContent = text;
  status.classList.toggle("fault", isFault);
}

function placeOf(path) {
  for (let words = path.split("."); words.length; words.pop()) {
    const home = document.getElementById(`id_${words.join(".")}`)?.closest("fieldset.block, .grid:not(.block .grid)");
    if (home) return home.querySelector(":scope > .remarks");
  }
  return document.getElementById("id_");
}

function show(remarks) {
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
    const field = form.elements[path];
    if (level === "error") field?.setAttribute("aria-invalid", "true");
    if (level === "warning") field?.setAttribute("data-doubted", "");
    placeOf(path).append(Object.assign(document.createElement("p"), { className: `notice ${level}`, textContent: text }));
  }
}

async function send(body) {
  // Signing in again in another tab brings a new token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token) body.set("csrfmiddlewaretoken", (form.elements.csrfmiddlewaretoken.value = token));
  const options = { method: "POST", body, headers: { "Feldbuch-Autosave": "1" }, signal: AbortSignal.timeout(20000) };
  const response = await fetch(location.href, options);
  if (!response.headers.get("Content-Type")?.includes("json")) {
    // An answer, of whatever kind, says that this request need not be repeated as it was.
    if (response.status === 500) [unanswered, unsaved] = [null, true];
    throw new Error(response.redirected || response.status === 403 ? "Sign in again in another tab." : "The server has a fault.");
  }
  return [response.ok, await response.json()];
}

async function save() {
  if (!unanswered) {
    unanswered = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    unsaved = false;
  }
  try {
    const [stored, answer] = await send(unanswered);
    unanswered = null;
    show(answer.remarks);
    if (!stored) {
      say(`Not saved. ${answer.remarks[0].text}`, true);
      if (unsaved) schedule(PAUSE);
      unsaved = true;
      return;
    }
    form.elements.version.value = answer.version;
    history.replaceState(null, "", answer.url);
    if (unsaved) schedule(PAUSE);
    else say("Draft saved.");
  } catch (error) {
    say(`Not saved yet; keep this page open. ${error.name === "Error" ? error.message : "The server does not answer."}`, true);
    schedule(RETRY);
  }
}

function schedule(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (running) schedule(delay);
    else if (!leaving) running = save().finally(() => (running = null));
  }, delay);
}

form.addEventListener("input", () => {
  unsaved = true;
  if (!status.classList.contains("fault")) say("Saving …");
  schedule(PAUSE);
});

form.addEventListener("submit", async (event) => {
  if (leaving) return;
  // Leave only once the server is known to answer, and with the version of the last autosave.
  event.preventDefault();
  clearTimeout(timer);
  await running;
  await (running = save().finally(() => (running = null)));
  if (unanswered) return;
  leaving = true;
  form.requestSubmit(event.submitter);
});

addEventListener("beforeunload", (event) => {
  if (!leaving && (unsaved || unanswered)) event.preventDefault();
});
addEventListener("pageshow", () => (leaving = false));

const remarks = JSON.parse(document.getElementById("remarks").textContent);
if (remarks.length) show(remarks);
