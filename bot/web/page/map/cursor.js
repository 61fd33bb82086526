// One tab stop for all the stations: a ring that the arrow keys move from one to the next.

import { nameOf, t } from "../words.js";
import { html } from "./elements.js";
import { ARROWS } from "./gestures.js";
import { distance, heading, middleOf } from "./plane.js";

const LEAST_COSINE = 0.3; // between an arrow and the way to a station that it may lead to

/** `onMove(station)` is called with null when the focus leaves. */
export function createCursor(model, camera, { onMove, onChoose }) {
  const button = html("button", { type: "button", class: "map-cursor" });
  const speech = html("span", { class: "unseen", "aria-live": "polite" });
  let station = null;

  function goTo(next) {
    station = next;
    const lines = station.lines.map((id) => nameOf(model.lines.get(id)));
    speech.textContent = [nameOf(station), ...lines].join(", ");
    onMove(station);
  }

  button.addEventListener("focus", () => {
    const middle = middleOf(camera.frame());
    goTo(least(model.shown, (one) => distance(camera.toScreen(one), middle)));
  });
  button.addEventListener("blur", () => onMove(null));
  button.addEventListener("click", () => station && onChoose(station));
  button.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = least(model.shown, (one) => {
      const { x, y } = heading(station, one);
      const cosine = x * arrow.x + y * arrow.y;
      return cosine < LEAST_COSINE ? Infinity : distance(station, one) / cosine ** 2;
    });
    if (next) goTo(next);
  });

  return {
    elements: [button, speech],
    reword() {
      button.setAttribute(
        "aria-label",
        t("Stations. Arrow keys move between them, and Enter chooses one."),
      );
    },
    draw() {
      if (!station) return;
      const { x, y } = camera.toScreen(station);
      button.style.transform = `translate(${x}px, ${y}px)`;
    },
  };
}

/** The item of least cost, if that is below `limit`. */
export function least(items, costOf, limit = Infinity) {
  let [best, bestCost] = [null, limit];
  for (const item of items) {
    const cost = costOf(item);
    if (cost < bestCost) [best, bestCost] = [item, cost];
  }
  return best;
}
