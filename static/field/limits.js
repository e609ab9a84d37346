// Checks a form without a connection, by comparing with the limits of campaigns/offline/limits.py.

// Only what is plain is judged here. The server reads more spellings, and has the last word.
function numbersIn(text, rule) {
  const words = rule.several ? text.trim().split(/[\s;]+/) : [text.trim()];
  return words.map((word) => word.replace("−", "-")).filter((word) => /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(word))
    .map((word) => Number(word.replace(",", ".")));
}

const within = (value, [low, high] = []) => value >= (low ?? -Infinity) && value <= (high ?? Infinity);

function spanText([low, high]) {
  const [from, to] = [low, high].map((end) => end === null ? null : Number(end.toPrecision(4 + String(Math.trunc(end)).length)));
  return from === null ? `at most ${to}` : to === null ? `at least ${from}` : `${from} to ${to}`;
}

function judge(value, rule, texts, places) {
  const { possible, likely, pascals, symbol = "" } = rule.units?.[texts[rule.unitField]] ?? rule;
  const shown = `${value} ${symbol}`.trim();
  const place = places[texts[rule.placeField]];
  const fitting = Object.values(rule.units ?? {}).find((unit) => place && within(value * unit.pascals, place.likely));
  const cure = fitting ? `As ${fitting.symbol} it would fit.` : "Check the digits and the unit.";
  if (!within(value, possible)) return ["error", `${shown} is not possible (${spanText(possible)}). ${cure}`];
  if (!within(value, likely)) return ["warning", `${shown} is extreme. ${cure}`];
  if (place && pascals && !within(value * pascals, place.likely)) {
    return ["warning", `${shown} is ${value * pascals < place.likely[0] ? "below" : "above"} what ${place.height} m of height suggests. ${cure}`];
  }
  return undefined;
}

export function checked(texts, { rules, places }) {
  const remarks = [];
  for (const [path, text] of Object.entries(texts)) {
    const rule = rules[path.replaceAll(/\.\d+\./g, ".*.")];
    if (!rule) continue;
    const label = document.getElementById(`id_${path}`)?.getAttribute("aria-label") ?? rule.label;
    if (rule.number && /[a-df-z]/i.test(text)) remarks.push({ path, level: "error", text: `${label}: “${text}” is not a number.` });
    const [level, words] = numbersIn(text, rule).map((value) => judge(value, rule, texts, places)).find(Boolean) ?? [];
    if (level) remarks.push({ path, level, text: `${label}: ${words}` });
  }
  return remarks;
}

export function missing(texts, { rules }) {
  return Object.entries(rules).filter(([path, rule]) => rule.needed && !texts[path]?.trim())
    .map(([path, rule]) => ({ path, level: "error", text: `${rule.label}: this is needed.` }));
}
