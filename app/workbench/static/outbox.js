// Actions wait here, in order, until the server has taken them. The browser's storage holds them too, so that a
// reload or a stopped server loses none.

/** @typedef {{ do: string, gesture?: string, base?: string, [key: string]: unknown }} Action */
/** @typedef {{ id: string, control: string, action: Action, isSent?: boolean }} Entry */

const prefix = `${document.body.dataset.bench}:`;
let count = 0;

/** They sort by age, and differ between tabs. */
export function newId() {
  return `${Date.now()}-${String(count++).padStart(6, "0")}-${Math.random().toString(36).slice(2, 8)}`;
}

/** @type {Entry[]} */
export const outbox = Object.keys(localStorage)
  .filter((key) => key.startsWith(prefix))
  .sort()
  .map((key) => ({ ...JSON.parse(localStorage[key]), isSent: true }));

/** It replaces one of the same gesture that is still waiting. @param {Action} action @param {string} control */
export function put(action, control) {
  const last = outbox.at(-1);
  if (last && !last.isSent && action.gesture && last.action.gesture === action.gesture)
    last.action = { ...action, base: last.action.base };
  else outbox.push({ id: newId(), control, action });
  const entry = outbox[outbox.length - 1];
  localStorage.setItem(prefix + entry.id, JSON.stringify(entry));
  return entry.id;
}

/** The first so many have been taken. @param {number} taken */
export function drop(taken) {
  for (const { id } of outbox.splice(0, taken)) localStorage.removeItem(prefix + id);
}
