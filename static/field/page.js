// What all field scripts need of the page.

export const user = () => ({ id: document.body.dataset.userId ?? "", name: document.body.dataset.user ?? "" });

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const notice = (level, ...children) => element("p", { className: `notice ${level}` }, ...children);
export const button = (textContent, onclick) => element("button", { type: "button", textContent, onclick });
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Not crypto.randomUUID, which plain HTTP lacks.
export function uuid() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function nowIn(timeZone, moment = Date.now()) {
  const numeric = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", second: "2-digit" };
  const parts = new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...numeric }).formatToParts(moment);
  const { year, month, day, hour, minute, second } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  return { date: `${year}-${month}-${day}`, time: `${hour}:${minute}:${second}` };
}
