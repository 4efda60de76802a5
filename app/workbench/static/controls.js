// Fields, buttons and the YAML. Each sends its action, and shows what the server says that it holds.

import { byId, target } from "./dom.js";
import { afterDrawing, send } from "./exchange.js";
import { newId, outbox } from "./outbox.js";

const PAUSE = 1000; // milliseconds, after which the YAML, a slider or a handle starts a new step
const OF_THE_DOCUMENT = "#yaml, #form *, #knobs *";

const editor = /** @type {HTMLTextAreaElement} */ (byId("yaml"));
/** The changes that make one step of the history. */
let gesture = { id: "", control: "", time: 0 };
/** The server's text, and that from which the next keystroke in the editor starts. */
const texts = { stored: "", base: "" };
let isPressed = false;
let justTyped = "";

/** @param {Element} control */
const isTyped = (control) => control.matches("input:not([type])");

/** A part's slider counts through the values that are sold.
 * @param {HTMLElement} control
 * @returns {number[] | undefined} */
const stockOf = (control) => (control.dataset.stock ? JSON.parse(control.dataset.stock) : undefined);

/** The id of the gesture that a change of this control belongs to. @param {Element} control */
export function gestureOf(control) {
  const hasPaused = !isPressed && !isTyped(control) && Date.now() - gesture.time > PAUSE;
  if (gesture.control !== control.id || hasPaused) gesture = { id: newId(), control: control.id, time: 0 };
  gesture.time = Date.now();
  return gesture.id;
}

function endGesture() {
  gesture = { id: "", control: "", time: 0 };
}

/** A field that is being typed in keeps its text as it is typed. So does one whose change is still on its way. */
function showValues() {
  const kept = new Set(outbox.map(({ control }) => control));
  for (const each of document.querySelectorAll("[data-value]")) {
    const control = /** @type {HTMLInputElement} */ (each);
    const stated = control.dataset.value ?? "";
    const misses = stockOf(control)?.map((own) => Math.abs(own - Number(stated)));
    const value = misses ? String(misses.indexOf(Math.min(...misses))) : stated;
    if (kept.has(control.id) || (control.id === gesture.control && control.matches(OF_THE_DOCUMENT)))
      continue;
    if (control.type === "checkbox") control.checked = Boolean(value);
    else if (control.value !== value) control.value = value;
  }
  if (!kept.has(editor.id)) showText(texts.stored);
}

/** The caret goes to the end of what has changed. @param {string} text */
function showText(text) {
  const old = editor.value;
  texts.base = text;
  if (old === text) return;
  let tail = 0;
  while (tail < Math.min(old.length, text.length) && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const { scrollTop } = editor;
  editor.value = text;
  if (document.activeElement === editor) editor.setSelectionRange(text.length - tail, text.length - tail);
  editor.scrollTop = scrollTop;
}

/** An action that is a step by itself. @param {import("./outbox.js").Action} action */
export function act(action) {
  endGesture();
  return send(action);
}

/** @param {Event} event */
function onInput(event) {
  if (event.target === editor) {
    const isPasted = /Paste|Drop|Cut/.test(/** @type {InputEvent} */ (event).inputType ?? "Paste");
    if (isPasted) endGesture();
    send({ do: "type_text", value: editor.value, base: texts.base, gesture: gestureOf(editor) }, editor.id);
    texts.base = editor.value;
    if (isPasted) endGesture();
    return;
  }
  const control = target(event, "[data-value]");
  if (!control) return;
  // To click on a lock straight from typing its value is to lock that value, though typing has done so already.
  if (control.matches(".lock") && justTyped === control.id.replace("lock-", "size-")) control.checked = true;
  justTyped = "";
  const typed = String(stockOf(control)?.[Number(control.value)] ?? control.value);
  const value = control.type === "checkbox" ? (control.checked ? "on" : "") : typed;
  const isOneStep = control.matches("select, [type=checkbox]");
  if (isOneStep) endGesture();
  const action = { ...JSON.parse(control.dataset.do ?? ""), value };
  send(isOneStep ? action : { ...action, gesture: gestureOf(control) }, control.id);
}

/** The fields of the other forms keep the browser's own undo. @param {KeyboardEvent} event */
function onKey(event) {
  const control = target(event, "input:not([type])");
  const key = event.key?.toLowerCase();
  justTyped = "";
  if (!event.ctrlKey && !event.metaKey) {
    if (key !== "enter" || !control) return;
    endGesture();
    showValues();
    /** @type {HTMLElement | null | undefined} */ (
      control.closest(".fields")?.querySelector(".submit")
    )?.click();
  } else if (key === "enter") byId("build").click();
  else if ((key === "z" || key === "y") && !event.altKey && (!control || control.matches(OF_THE_DOCUMENT))) {
    event.preventDefault();
    act({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
  }
}

/** The browser's own history of these controls is not the document's. @param {InputEvent} event */
function onMenuUndo(event) {
  const control = target(event, OF_THE_DOCUMENT);
  if (!control || !event.inputType.startsWith("history")) return;
  event.preventDefault();
  if (control === document.activeElement) act({ do: event.inputType === "historyUndo" ? "undo" : "redo" });
}

/** @param {(id: string) => void} pressed Gets the id of each button's action. */
export function bindControls(pressed) {
  addEventListener("input", onInput);
  addEventListener("keydown", onKey);
  addEventListener("beforeinput", onMenuUndo);
  addEventListener("click", (event) => {
    const button = target(event, "button[data-do]");
    if (button) pressed(act(JSON.parse(button.dataset.do ?? "")));
  });
  addEventListener(
    "pointerdown",
    (event) => {
      isPressed = true;
      justTyped = gesture.control;
      if (target(event, "[type=range], .handle")) endGesture();
    },
    true,
  );
  for (const kind of ["pointerup", "pointercancel"])
    addEventListener(kind, (event) => {
      isPressed = false;
      if (target(event, "[type=range], .handle")) endGesture();
    });
  addEventListener("focusout", (event) => {
    if (target(event, "*")?.id !== gesture.control) return;
    endGesture();
    showValues();
  });
  afterDrawing.push((answer) => {
    texts.stored = answer.text;
    if (!outbox.length && answer.gesture !== gesture.id && !isPressed) endGesture(); // another tab has been at it
    showValues();
  });
}
