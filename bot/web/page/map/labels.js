// The names, badges and pins on the screen.

import { t } from "../words.js";
import { PIN_RADIUS, arrangement } from "./arrangement.js";
import { svg } from "./elements.js";
import { holds } from "./plane.js";

export class Labels {
  #placed = []; // {point, offset, element}, and for a name its {station, box, side}

  constructor(group) {
    this.group = group;
  }

  /** Chooses what is shown, and where. It is heavy, so a moving map calls `move` instead. */
  arrange(scene, subjects) {
    const lastSides = new Map(this.#placed.map(({ station, side }) => [station, side]));
    const pins = subjects.ends.flatMap((station, index) => (station ? [pin(station, index)] : []));
    this.#placed = [...arrangement(scene, subjects, lastSides), ...pins];
    this.group.replaceChildren(...this.#placed.map(({ element }) => element));
    this.move(scene);
  }

  move({ toScreen }) {
    for (const { point, offset, element } of this.#placed) {
      const { x, y } = toScreen(point);
      const [left, top] = [x + offset.x, y + offset.y].map((pixel) => pixel.toFixed(1));
      element.setAttribute("transform", `translate(${left} ${top})`);
    }
  }

  /** The station whose name is under the pixel. */
  stationAt(pixel) {
    return this.#placed.find(({ station, box }) => station && holds(box, pixel))?.station;
  }
}

function pin(station, isDestination) {
  const element = svg(
    "g",
    { class: `map-pin ${isDestination ? "is-to" : "is-from"}`, "data-station": station.id },
    svg("circle", { r: PIN_RADIUS }),
    svg("text", { y: 4.3 }, isDestination ? t("B") : t("A")),
  );
  return { point: station, offset: { x: 0, y: 0 }, element };
}
