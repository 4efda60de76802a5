/** @typedef {{ hz: number[], values: (number | null)[], rests: boolean }} Trace */
/** @typedef {{ x: [number, number], y: [number, number], unit: string, traces: Trace[] }} Readings */

/** @param {string} name @param {string} className @param {string} text */
function element(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

/** @param {number} frequency @param {number} span */
function hertz(frequency, span) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  const decimals = Math.max(0, Math.ceil(3 * power - Math.log10(span / 500)));
  return `${(frequency / 1000 ** power).toFixed(decimals)} ${["", "k", "M", "G", "T"][power]}Hz`;
}

/** Null where the trace was not swept. @param {Trace} trace @param {number} frequency */
function valueAt({ hz, values }, frequency) {
  const k = hz.findIndex((each) => each >= frequency);
  if (hz[k] === frequency) return values[k];
  const [below, above] = [values[k - 1], values[k]];
  if (k < 1 || below === null || above === null) return null;
  return below + ((above - below) * (frequency - hz[k - 1])) / (hz[k] - hz[k - 1]);
}

/** @typedef {Readings & { source: string, stops: number[], current: number }} Cursor */

/** @type {WeakMap<Element, Cursor>} */
const cursors = new WeakMap();

/** A chart's cursor, which rests only on frequencies that were simulated. @param {Element} plot */
function cursorOf(plot) {
  const source = plot.closest("[data-readings]")?.getAttribute("data-readings");
  const old = cursors.get(plot);
  if (!source || old?.source === source) return old;
  /** @type {Readings} */
  const { x, traces, ...rest } = JSON.parse(source);
  const swept = traces.flatMap(({ hz, values, rests }) => hz.filter((_, k) => rests && values[k] !== null));
  const stops = [...new Set(swept)].filter((f) => f >= x[0] && f <= x[1]).sort((a, b) => a - b);
  const cursor = { x, traces, ...rest, source, stops, current: old?.current ?? stops.length >> 1 };
  cursors.set(plot, cursor);
  return cursor;
}

/** @param {Element} plot */
function hide(plot) {
  for (const each of plot.querySelectorAll(".cursor, .readout")) each.remove();
}

/** @param {Element} plot @param {Cursor} cursor @param {number} index */
function show(plot, cursor, index) {
  const { x, y, unit, traces, stops } = cursor;
  cursor.current = Math.max(0, Math.min(stops.length - 1, index));
  const frequency = stops[cursor.current];
  const across = (frequency - x[0]) / (x[1] - x[0]);
  const legend = /** @type {HTMLElement[]} */ ([...(plot.previousElementSibling?.children ?? [])]);
  const line = element("div", "cursor", "");
  const readout = element("output", "readout", "");
  line.style.left = `${100 * across}%`;
  readout.append(element("b", "", hertz(frequency, x[1] - x[0])));
  traces.forEach((trace, k) => {
    const value = valueAt(trace, frequency);
    if (value === null) return;
    const colour = legend[k].style.getPropertyValue("--pen");
    const number = value.toFixed(Math.abs(value) < 1 ? 3 : 2).replace("-", "−");
    const row = readout.appendChild(element("div", "", ""));
    row.append(element("span", "", legend[k].innerText), element("span", "", `${number} ${unit}`));
    row.style.color = colour;
    const down = (y[1] - value) / (y[1] - y[0]);
    if (down < 0 || down > 1) return;
    const dot = line.appendChild(element("i", "", ""));
    Object.assign(dot.style, { top: `${100 * down}%`, background: colour });
  });
  readout.style[across > 0.5 ? "left" : "right"] = "6px";
  hide(plot);
  plot.append(line, readout);
}

/** Lights up a dimension wherever it is shown. @param {string | null | undefined} name */
export function light(name) {
  for (const each of document.querySelectorAll("[data-measure]"))
    each.classList.toggle("chosen", each.getAttribute("data-measure") === name);
}

/** Gives each chart in it a readout, now or later. A click or Enter raises `pick`, with the frequency.
 * @param {HTMLElement} holder */
export function watch(holder) {
  /** @param {string} kind @param {(plot: Element, cursor: Cursor, event: any) => unknown} action */
  function on(kind, action) {
    holder.addEventListener(kind, (event) => {
      const plot = /** @type {Element} */ (event.target).closest(".plot");
      const cursor = plot && cursorOf(plot);
      if (plot && cursor?.stops.length) action(plot, cursor, event);
    });
  }

  /** @param {Element} plot @param {Cursor} cursor @param {PointerEvent} event */
  function follow(plot, cursor, event) {
    const box = plot.getBoundingClientRect();
    const frequency = cursor.x[0] + ((cursor.x[1] - cursor.x[0]) * (event.clientX - box.left)) / box.width;
    const distances = cursor.stops.map((stop) => Math.abs(stop - frequency));
    show(plot, cursor, distances.indexOf(Math.min(...distances)));
  }

  /** @param {Element} plot @param {Cursor} cursor */
  function pick(plot, { stops, current }) {
    plot.dispatchEvent(new CustomEvent("pick", { bubbles: true, detail: stops[current] }));
  }

  on("click", pick);
  on("pointerdown", follow);
  on("pointermove", follow);
  // A finger hides what it points at, so its reading stays when it lifts.
  on("pointerout", (plot, _, event) => {
    if (event.pointerType !== "touch" && !plot.contains(event.relatedTarget)) hide(plot);
  });
  on("focusout", hide);
  on("keydown", (plot, cursor, /** @type {KeyboardEvent} */ event) => {
    if (event.key === "Enter" && !event.ctrlKey && !event.metaKey) pick(plot, cursor);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    show(plot, cursor, cursor.current + step * (event.shiftKey ? 10 : 1));
  });
  holder.addEventListener("pointerover", (event) =>
    light(
      /** @type {Element} */ (event.target)
        .closest("[data-measure]")
        ?.getAttribute("data-measure"),
    ),
  );
}
