// What lies over the map: the switch of mode, the zoom buttons, the closures and the credit.

import { t } from "../words.js";
import { html, icon } from "./elements.js";

export function createControls(network, { onMode, onZoom, onFit }) {
  const button = (action, onClick, ...children) => {
    const element = html("button", { type: "button", "data-action": action }, ...children);
    element.addEventListener("click", onClick);
    return element;
  };
  const lines = button("lines", () => onMode("lines"));
  const crowding = button("crowding", () => onMode("crowding"));
  const zoomIn = button("zoom-in", () => onZoom(1.8), icon("M10 4v12M4 10h12"));
  const zoomOut = button("zoom-out", () => onZoom(1 / 1.8), icon("M4 10h12"));
  const fit = button("fit", onFit, icon("M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4"));
  const modes = html("div", { class: "map-card map-modes", role: "group" }, lines, crowding);
  const zoom = html("div", { class: "map-card map-zoom" }, zoomIn, zoomOut, fit);
  const [count, list] = [html("span"), html("ul")];
  const summary = html("summary", {}, icon("M6 6l8 8M14 6l-8 8"), count);
  const closures = html("details", { class: "map-card map-closures", hidden: "" }, summary, list);
  const credit = html("p", { class: "map-credit" });

  function update(mode, inForce) {
    modes.setAttribute("aria-label", t("What the map shows"));
    for (const [element, words] of [
      [lines, t("Lines")],
      [crowding, t("Crowding")],
    ]) {
      element.textContent = words;
      element.setAttribute("aria-pressed", element.dataset.action === mode);
    }
    for (const [element, words] of [
      [zoomIn, t("Zoom in")],
      [zoomOut, t("Zoom out")],
      [fit, t("Fit to the screen")],
    ]) {
      element.title = element.ariaLabel = words;
    }
    closures.hidden = !inForce.length;
    count.textContent =
      inForce.length === 1 ? t("1 closure") : t("{n} closures", { n: inForce.length });
    list.replaceChildren(...inForce.map(({ text }) => html("li", {}, text)));
    credit.replaceChildren(
      ...(network.guessed_positions.length
        ? [html("span", {}, t("Some positions are guessed from running times."))]
        : []),
      ...network.attribution.map(({ text, url }) =>
        html("a", { href: url, target: "_blank", rel: "noopener" }, text),
      ),
    );
  }

  return { modes, zoom, closures, credit, update };
}
