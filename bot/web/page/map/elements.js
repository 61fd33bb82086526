// Making elements. Children that are strings become text nodes, never markup.

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function icon(path) {
  return svg(
    "svg",
    { class: "map-icon", viewBox: "0 0 20 20", "aria-hidden": true },
    svg("path", { d: path }),
  );
}

/**
 * Makes the group's paths those of `strokes`: {className, colour, width, d}. One path holds all
 * that look alike, so a frame changes some dozens of elements, however large the network.
 */
export function paint(group, strokes) {
  while (group.children.length > strokes.length) group.lastChild.remove();
  strokes.forEach(({ className, colour = "inherit", width, d }, index) => {
    const path = group.children[index] ?? group.appendChild(svg("path"));
    filled(path, { class: className, color: colour, "stroke-width": width.toFixed(2), d }, []);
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

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
