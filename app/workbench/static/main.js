// The server holds the state and draws the page. This side sends what the user does, and shows what comes back.

import { watch } from "../../show/report/pointer.js";
import { bindArtwork } from "./artwork.js";
import { act, bindControls } from "./controls.js";
import { alertWith, byId, target } from "./dom.js";
import { afterDrawing, converse, look, refresh } from "./exchange.js";
import { asked, bindFiles } from "./files.js";
import { bindLimits } from "./limits.js";

const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[role=tab]")]);
let drawnView = "";
let wantedFocus = "";

function markTab() {
  sessionStorage.setItem("tab", look.tab);
  for (const tab of tabs) {
    const isChosen = tab.id === `tab-${look.tab}`;
    tab.ariaSelected = String(isChosen);
    tab.tabIndex = isChosen ? 0 : -1;
  }
}

/** @param {string} tab */
function open(tab) {
  look.tab = tab;
  alertWith("");
  markTab();
  refresh();
}

/** The control gets the focus once it is there. @param {string} control @param {string} tab */
function goTo(control, tab) {
  wantedFocus = control;
  open(tab);
}

/** @param {import("./exchange.js").Answer} answer */
function arrive({ tab }) {
  markTab();
  document.body.dataset.view = tab;
  if (tab !== drawnView) for (const id of ["view", "work"]) byId(id).scrollTo(0, 0);
  drawnView = tab;
  if (tab !== look.tab) return;
  const control = wantedFocus && document.getElementById(wantedFocus);
  wantedFocus = "";
  if (control) control.focus();
  if (control instanceof HTMLInputElement) control.select();
}

/** @param {string | null} chosen */
function setTheme(chosen) {
  const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  document.documentElement.dataset.theme = chosen ?? usual;
  if (chosen) localStorage.setItem("theme", chosen);
}

tabs.forEach((tab, k) => {
  tab.addEventListener("click", () => open(tab.id.replace("tab-", "")));
  tab.addEventListener("keydown", (event) => {
    const index = { ArrowLeft: k - 1, ArrowRight: k + 1, Home: 0, End: -1 }[event.key];
    const next = index === undefined ? undefined : tabs.at(index % tabs.length);
    next?.click();
    next?.focus();
  });
});
addEventListener("click", (event) => {
  const control = target(event, "[data-focus]")?.dataset.focus;
  if (control) goTo(control, byId("form").offsetParent ? look.tab : "specify");
  if (target(event, "#theme")) setTheme(document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  if (target(event, "#alert")) alertWith("");
});
addEventListener("pick", (event) => {
  if (target(event, "#charts"))
    act({ do: "add_marker", frequency: /** @type {CustomEvent} */ (event).detail });
});
setTheme(localStorage.getItem("theme"));
watch(byId("view"));
bindControls((id) => asked.add(id));
afterDrawing.push(arrive);
bindLimits();
bindArtwork(goTo);
bindFiles();
converse();
