// Zooming the artwork, and lighting and picking its dimensions.

import { light } from "../../show/report/pointer.js";
import { byId, target } from "./dom.js";
import { afterDrawing } from "./exchange.js";

const MOST_ZOOM = 32;
let zoom = 1;

/** About the middle of the view. @param {number} factor */
function zoomBy(factor) {
  const view = byId("viewport");
  const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
  const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
  zoom = Math.min(MOST_ZOOM, Math.max(1, zoom * factor));
  byId("view").style.setProperty("--zoom", String(zoom));
  view.scrollTo(
    across * view.scrollWidth - view.clientWidth / 2,
    down * view.scrollHeight - view.clientHeight / 2,
  );
}

/** That which is pointed at, or else that which has the focus. */
function lightChosen() {
  const chosen =
    document.querySelector("[data-measure]:hover") ?? document.activeElement?.closest("[data-measure]");
  light(chosen?.getAttribute("data-measure"));
}

/** @param {(control: string, tab: string) => void} goTo */
export function bindArtwork(goTo) {
  afterDrawing.push(lightChosen);
  addEventListener("pointerover", (event) => target(event, "[data-measure]") || lightChosen());
  addEventListener("focusin", (event) => light(target(event, "[data-measure]")?.dataset.measure));
  addEventListener("click", (event) => {
    const factor = target(event, "[data-zoom]")?.dataset.zoom;
    const name = target(event, ".picture [data-measure], .dimensions [data-measure]")?.dataset.measure;
    if (factor) zoomBy(Number(factor));
    if (name) goTo(`size-${name}`, "tune");
  });
  addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey || !target(event, "#viewport")) return;
      event.preventDefault();
      zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2);
    },
    { passive: false },
  );
  addEventListener("pointermove", (event) => {
    if (event.buttons && event.pointerType === "mouse")
      target(event, "#viewport")?.scrollBy(-event.movementX, -event.movementY);
  });
}
