"use strict";

function element(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

function hertz(frequency, span) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  const decimals = Math.max(0, Math.ceil(3 * power - Math.log10(span / 500)));
  return `${(frequency / 1000 ** power).toFixed(decimals)} ${["", "k", "M", "G", "T"][power]}Hz`;
}

// Null where the trace was not swept.
function valueAt({ hz, values }, frequency) {
  const k = hz.findIndex((each) => each >= frequency);
  if (hz[k] === frequency) return values[k];
  if (k < 1 || values[k - 1] === null || values[k] === null) return null;
  return values[k - 1] + ((values[k] - values[k - 1]) * (frequency - hz[k - 1])) / (hz[k] - hz[k - 1]);
}

function addReadout(figure) {
  const { x, y, unit, traces } = JSON.parse(figure.dataset.readings);
  const plot = figure.querySelector(".plot");
  const legend = figure.querySelectorAll(".legend span");
  const cursor = element("div", "cursor", "");
  const readout = element("output", "readout", "");
  const span = x[1] - x[0];
  // The cursor rests only on frequencies that were simulated.
  const swept = traces.slice(1).flatMap(({ hz, values }) => hz.filter((_, k) => values[k] !== null));
  const stops = [...new Set(swept)].filter((f) => f >= x[0] && f <= x[1]).sort((a, b) => a - b);
  let current = stops.length >> 1;
  if (!stops.length) return;

  function show(index) {
    current = Math.max(0, Math.min(stops.length - 1, index));
    const frequency = stops[current];
    const across = (frequency - x[0]) / span;
    cursor.style.left = `${100 * across}%`;
    cursor.replaceChildren();
    readout.replaceChildren(element("b", "", hertz(frequency, span)));
    traces.forEach((trace, k) => {
      const value = valueAt(trace, frequency);
      if (value === null) return;
      const colour = legend[k].style.getPropertyValue("--pen");
      const number = value.toFixed(Math.abs(value) < 1 ? 3 : 2).replace("-", "−");
      const row = readout.appendChild(element("div", "", ""));
      row.append(element("span", "", legend[k].textContent), element("span", "", `${number} ${unit}`));
      row.style.color = colour;
      const down = (y[1] - value) / (y[1] - y[0]);
      if (down < 0 || down > 1) return;
      const dot = cursor.appendChild(element("i", "", ""));
      Object.assign(dot.style, { top: `${100 * down}%`, background: colour });
    });
    Object.assign(readout.style, across > 0.5 ? { left: "6px", right: "" } : { left: "", right: "6px" });
    plot.append(cursor, readout);
  }

  function follow(event) {
    const box = plot.getBoundingClientRect();
    const frequency = x[0] + (span * (event.clientX - box.left)) / box.width;
    const distances = stops.map((stop) => Math.abs(stop - frequency));
    show(distances.indexOf(Math.min(...distances)));
  }

  function hide() {
    cursor.remove();
    readout.remove();
  }

  plot.tabIndex = 0;
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("pointermove", follow);
  // A finger hides what it points at, so its reading stays when it lifts.
  plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  plot.addEventListener("blur", hide);
  plot.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    show(current + step * (event.shiftKey ? 10 : 1));
  });
}

document.querySelectorAll("[data-readings]").forEach(addReadout);

// Pointing at a dimension, in the table or on the artwork, lights up both.
document.getElementById("artwork").addEventListener("pointerover", (event) => {
  const number = event.target.closest("[data-measure]")?.dataset.measure;
  for (const each of document.querySelectorAll("[data-measure]")) {
    each.classList.toggle("chosen", Boolean(number) && each.dataset.measure === number);
  }
});
