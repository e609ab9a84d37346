// The entries on this device: each is one form as it was typed, by one user.
//
//   key, user                      name it here; `id` names its record on the server
//   campaign, kind                 say where it goes
//   page, blank                    the page that shows it, and the empty form that can stand in
//   begun                          when a new record got its first keystroke
//   texts, photos                  what was typed and chosen
//   finished                       "save" or "submit" once the user has said so; then it is in the outbox
//   version, token, earlier        see campaigns/offline/delivering.py
//   answer                         what the server last said, with the token to which it said so

const channel = new BroadcastChannel("feldbuch-entries");
const listeners = [];
let opened;

function database() {
  return (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("feldbuch", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("entries", { keyPath: ["user", "key"] });
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      // A phone closes the database of a page that sleeps.
      request.result.onclose = () => (opened = undefined);
      resolve(request.result);
    };
  }));
}

async function transact(mode, work, durability = "default") {
  const transaction = (await database()).transaction("entries", mode, { durability });
  const request = work(transaction.objectStore("entries"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const all = () => transact("readonly", (entries) => entries.getAll());
export const get = ({ user, key }) => transact("readonly", (entries) => entries.get([user, key]));

// `edit` gets the entry as it is stored now, so that no tab writes over another's keystrokes.
// It gives the new entry, or nothing to remove it. `news` goes to the listeners of every tab.
export async function change({ user, key }, edit, news = {}) {
  let entry;
  await transact("readwrite", (entries) => {
    const request = entries.get([user, key]);
    request.onsuccess = () => {
      entry = edit(request.result);
      if (entry) entries.put(entry);
      else entries.delete([user, key]);
    };
    return request;
  }, "strict");
  const told = { user, key, gone: !entry, ...news };
  channel.postMessage(told);
  for (const listener of listeners) listener({ ...told, here: true });
  return entry;
}

export function listen(listener) {
  listeners.push(listener);
  channel.addEventListener("message", ({ data }) => listener(data));
}

export const answerTo = (entry) => (entry.answer?.token === entry.token ? entry.answer : undefined);
export const isRefused = (entry) => ["refused", "conflict"].includes(answerTo(entry)?.outcome);

// Once a state may reach the server, later ones have to name it.
export function handedOut(entry) {
  return { ...entry, earlier: [...new Set([...entry.earlier, entry.token])] };
}
