// Drawing many lines and dots with few elements.

import { furnish, svg } from "../dom.js";

/**
 * Makes the group's paths those of `strokes`: {className, colour, width, d}. One path holds all
 * that look alike, so a frame changes some dozens of elements, however large the network.
 */
export function paint(group, strokes) {
  while (group.children.length > strokes.length) group.lastChild.remove();
  strokes.forEach(({ className, colour = "inherit", width, d }, index) => {
    const path = group.children[index] ?? group.appendChild(svg("path"));
    furnish(path, { class: className, color: colour, "stroke-width": width.toFixed(2), d });
  });
}

/** Path data. A single point gives a dot, by its round cap. */
export function pathThrough(points) {
  const steps = points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`);
  return `M${steps.join("L")}${points.length === 1 ? "h.01" : ""}`;
}

/** Gathers path data by look, in the order in which each look first comes. */
export class Strokes {
  #byLook = new Map();

  add(look, points) {
    const key = `${look.className} ${look.colour} ${look.width}`;
    if (!this.#byLook.has(key)) this.#byLook.set(key, { ...look, d: "" });
    this.#byLook.get(key).d += pathThrough(points);
  }

  list() {
    return [...this.#byLook.values()];
  }
}
