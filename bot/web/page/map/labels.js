// The names, badges and pins on the screen.

import { svg } from "../dom.js";
import { t } from "../words.js";
import { PIN_RADIUS, arrangement } from "./arrangement.js";
import { holds } from "./plane.js";

const PAUSE_MS = 90; // after which labels are arranged again
const REARRANGING_ZOOM = 1.3; // or sooner, once the scale has changed by this factor

export class Labels {
  #placed = []; // {point, offset, element}, and for a name its {station, box, side}
  #arrangedHopPx = null;
  #pause = 0;

  constructor(group) {
    this.group = group;
  }

  /** What is to be named has changed. */
  invalidate() {
    this.#arrangedHopPx = null;
  }

  /** Arranging is heavy, so on a moving map the labels only move, until it pauses. */
  draw(scene, subjects) {
    clearTimeout(this.#pause);
    const zoom = scene.hopPx / this.#arrangedHopPx;
    if (!this.#arrangedHopPx || Math.max(zoom, 1 / zoom) > REARRANGING_ZOOM)
      return this.#arrange(scene, subjects());
    this.#move(scene);
    this.#pause = setTimeout(() => this.#arrange(scene, subjects()), PAUSE_MS);
  }

  #arrange(scene, subjects) {
    this.#arrangedHopPx = scene.hopPx;
    const lastSides = new Map(this.#placed.map(({ station, side }) => [station, side]));
    const pins = subjects.ends.flatMap((station, index) => (station ? [pin(station, index)] : []));
    this.#placed = [...arrangement(scene, subjects, lastSides), ...pins];
    this.group.replaceChildren(...this.#placed.map(({ element }) => element));
    this.#move(scene);
  }

  #move({ toScreen }) {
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
