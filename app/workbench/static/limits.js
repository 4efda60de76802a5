// The points by which the limits are dragged. The axes stay still meanwhile, until they are fitted again.

import { gestureOf } from "./controls.js";
import { byId, target } from "./dom.js";
import { look, refresh, send } from "./exchange.js";

const SLACK = 4; // pixels that a hand strays, which move nothing
const STEPS = 200; // of an arrow key, across the chart

/** The handle as it was when the gesture began, and how far the keys have moved it. */
let start = { gesture: "", handle: "", frequency: 0, level: 0, across: 0, up: 0 };
let press = { x: 0, y: 0 };

/** @param {HTMLElement} handle */
function begin(handle) {
  const gesture = gestureOf(handle);
  if (gesture !== start.gesture)
    start = { gesture, ...JSON.parse(handle.dataset.handle ?? ""), across: 0, up: 0 };
}

/** @returns {number[]} The lowest and highest frequency, the depth and the top. */
const axes = () => JSON.parse(byId("limits").dataset.axes ?? "");

/** @param {HTMLElement} handle @param {number} across In widths of the chart. @param {number} up In dB. */
function move(handle, across, up) {
  const [low, high, depth] = axes();
  const moves = handle.dataset.moves ?? "";
  const place = Math.min(0.99, Math.max(0.01, (start.frequency - low) / (high - low) + across));
  look.axes = [low, high, depth];
  send({
    do: "drag",
    gesture: start.gesture,
    handle: start.handle,
    frequency: across && moves.includes("x") ? low + place * (high - low) : null,
    level: up && moves.includes("y") ? Math.max(-depth, start.level + up) : null,
    span: high - low,
  });
}

/** They listen ahead of the chart's own readout. @param {string} kind @param {(handle: HTMLElement, event: any) => void} action */
function on(kind, action) {
  document.addEventListener(
    kind,
    (event) => {
      const handle = target(event, ".handle");
      if (handle) action(handle, event);
    },
    true,
  );
}

export function bindLimits() {
  on("pointerdown", (handle, /** @type {PointerEvent} */ event) => {
    event.stopPropagation();
    handle.focus();
    handle.setPointerCapture(event.pointerId);
    press = { x: event.clientX, y: event.clientY };
    begin(handle);
  });
  on("pointermove", (handle, /** @type {PointerEvent} */ event) => {
    event.stopPropagation();
    const box = handle.parentElement?.getBoundingClientRect();
    if (!box || !handle.hasPointerCapture(event.pointerId)) return;
    const [right, down] = [event.clientX - press.x, event.clientY - press.y].map((way) =>
      Math.abs(way) > SLACK ? way : 0,
    );
    const [, , depth, top] = axes();
    move(handle, right / box.width, (-down / box.height) * (top + depth));
  });
  on("keydown", (handle, /** @type {KeyboardEvent} */ event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    begin(handle);
    const size = event.shiftKey ? 5 : 1;
    start.across += (size * step[0]) / STEPS;
    start.up += size * step[1];
    move(handle, start.across, start.up);
  });
  addEventListener("click", (event) => {
    if (!target(event, "#refit")) return;
    look.axes = null;
    refresh();
  });
}
