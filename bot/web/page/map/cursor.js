// One tab stop for all the stations: a ring that the arrow keys move from one to the next.

import { announce, byClass } from "../dom.js";
import { nameOf, t } from "../words.js";
import { ARROWS } from "./gestures.js";
import { distance, heading, least, middleOf } from "./plane.js";

const LEAST_COSINE = 0.3; // between an arrow and the way to a station that it may lead to

/** `onMove(station)` is called with null when the focus leaves. */
export function createCursor(model, camera, { onMove, onChoose }) {
  const button = byClass("map-cursor");
  let station = null;

  function goTo(next) {
    station = next;
    const lines = station.lines.map((id) => nameOf(model.lines.get(id)));
    announce([nameOf(station), ...lines].join(t(", ")));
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
    draw() {
      if (!station) return;
      const { x, y } = camera.toScreen(station);
      button.style.transform = `translate(${x}px, ${y}px)`;
    },
  };
}
