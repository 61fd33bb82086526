// What lies over the map: the switch of mode, the zoom buttons, the closures and the credit.

import { byClass, byId, el, fill } from "../dom.js";
import { t } from "../words.js";

const ZOOM_STEP = 1.8;

export function createControls(network, { onMode, onZoom, onFit }) {
  const modes = [...byClass("map-modes").children];
  for (const button of modes) button.addEventListener("click", () => onMode(button.value));
  byId("zoom-in").addEventListener("click", () => onZoom(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => onZoom(1 / ZOOM_STEP));
  byId("fit").addEventListener("click", onFit);

  function update(mode, closures, hasLoads) {
    // With no loads, that view still shows where trains run through the day.
    byId("day-mode").textContent = hasLoads ? t("Crowding") : t("Service");
    for (const button of modes) button.setAttribute("aria-pressed", button.value === mode);
    byClass("map-closures").hidden = !closures.length;
    byId("closure-count").textContent =
      closures.length === 1 ? t("1 closure") : t("{n} closures", { n: closures.length });
    fill(
      byId("closure-list"),
      closures.map(({ text }) => el("li", {}, text)),
    );
  }

  const credit = ({ text, url }) => el("a", { href: url, target: "_blank", rel: "noopener" }, text);
  byClass("map-credit").append(...network.attribution.map(credit));
  byId("guessed").hidden = !network.guessed_positions.length;
  return { update };
}
