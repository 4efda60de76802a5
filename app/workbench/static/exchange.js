// The one conversation with the server: actions go there, and the parts of the page that have changed come back.

import { alertWith, byId, redraw, target } from "./dom.js";
import { drop, outbox, put } from "./outbox.js";

/** @typedef {import("./outbox.js").Action} Action */
/** @typedef {{ parts: Record<string, string>, known: object, text: string, gesture: string, tab: string,
 *   refusal: string, busy: boolean }} Answer */

const STOPPED =
  "The server does not answer. Start “stripwright serve” again, and open its new address. Your input is kept.";
const PAUSES = { busy: 200, idle: 800, press: 1000 }; // milliseconds
/** These change no result's input. */
const QUIET = ["run", "confirm", "cancel", "add_marker", "remove_marker", "keep", "rename", "forget_trace"];

/** What this tab alone looks at. @type {{ tab: string, axes: number[] | null }} */
export const look = { tab: sessionStorage.getItem("tab") ?? "", axes: null };
/** @type {((answer: Answer) => void)[]} */
export const afterDrawing = [];
let wake = () => {};
let isWanted = false;
let released = Promise.resolve();

/** @param {number} time */
const sleep = (time) => new Promise((done) => setTimeout(done, time));

export function refresh() {
  isWanted = true;
  document.body.toggleAttribute("data-waiting", true);
  wake();
}

/** Results are marked at once, without waiting for the server. */
function markChanging() {
  const isChanging = outbox.some(({ action }) => !QUIET.includes(action.do));
  document.body.toggleAttribute("data-changing", isChanging);
}

/** @param {Action} action @param {string} control Its id, if it shows a value. */
export function send(action, control = "") {
  const id = put(action, control);
  if (action.do !== "drag" && !QUIET.includes(action.do)) look.axes = null;
  alertWith("");
  markChanging();
  refresh();
  return id;
}

/** Nothing is redrawn while a button is held, or it could move from under the pointer. @param {Event} event */
function holdStill(event) {
  if (!target(event, "button:not(.handle), summary, label, a, [type=checkbox], .edges")) return;
  const lifted = new Promise((done) => addEventListener("pointerup", done, { once: true }));
  released = Promise.race([lifted, sleep(PAUSES.press)]).then(() => sleep(0));
}

/** Half a surrogate pair is not text. @param {string} _ @param {unknown} value */
const wellFormed = (_, value) => (typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value);

/** @param {object} asked @returns {Promise<Answer | null>} */
async function post(asked) {
  try {
    const answer = await (
      await fetch("exchange", { method: "POST", body: JSON.stringify(asked, wellFormed) })
    ).json();
    if (byId("alert").textContent === STOPPED) alertWith("");
    return answer;
  } catch {
    alertWith(STOPPED);
    return null;
  }
}

export async function converse() {
  addEventListener("pointerdown", holdStill, true);
  for (const kind of ["focus", "visibilitychange"]) addEventListener(kind, refresh);
  let known = {};
  for (;;) {
    isWanted = false;
    const { tab } = look;
    const actions = outbox.map((entry) => ({
      id: Object.assign(entry, { isSent: true }).id,
      ...entry.action,
    }));
    const answer = await post({ actions, known, ...look });
    await released;
    if (answer) {
      drop(actions.length);
      if (answer.refusal) alertWith(answer.refusal);
    }
    if (answer?.parts) {
      known = answer.known;
      if (look.tab === tab) look.tab = answer.tab;
      for (const [id, html] of Object.entries(answer.parts)) redraw(byId(id), html);
      for (const step of afterDrawing) step(answer);
      markChanging();
      document.body.toggleAttribute("data-waiting", isWanted);
    }
    if (!isWanted || !answer) {
      await new Promise((done) => {
        wake = () => done(null);
        if (!document.hidden || answer?.busy) setTimeout(done, answer?.busy ? PAUSES.busy : PAUSES.idle);
      });
    }
  }
}
