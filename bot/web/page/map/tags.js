// What is written on the map. A tag is {width, height, draw(side, offset)}. It is drawn from
// its top left corner, which lies at `offset` from the point that it names.

import { inkOn } from "../colours.js";
import { svg } from "../dom.js";
import { language, nameOf } from "../words.js";
import { between, clamp, distance } from "./plane.js";
import { pathThrough } from "./strokes.js";

const MOST_CHARS = { name: 72, badge: 12 };
const NOTE = { size: 11.5, weight: 600 };
const ROW = 1.12; // in font sizes
const WRAPS_FROM = 7.5; // in font sizes, as is the next
const WIDEST_ROW = 12;
const THREAD_STARTS_PX = 7;
const BADGE = { size: 11, height: 17, gap: 2, inRow: 4 };
const STYLES = {
  plain: { size: 11, weight: 400 },
  dimmed: { size: 10.5, weight: 400 },
  hub: { size: 11, weight: 600 },
  pinned: { size: 13, weight: 700, padding: 5 },
};

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

/** `style` is a key of STYLES. `growth` makes it larger, for a close view. `note` goes below. */
export function nameTag(station, style, growth, note) {
  const { weight, padding = 0 } = STYLES[style];
  const name = cut(nameOf(station), MOST_CHARS.name);
  const size = STYLES[style].size + growth + (/\p{Script=Han}/u.test(name) ? 0.5 : 0);
  const rows = halved(name, weight, WRAPS_FROM).flatMap((row) => halved(row, weight, WIDEST_ROW));
  const noteRows = note ? wrapped(cut(note, MOST_CHARS.name), NOTE.weight) : [];
  const rowWidths = [
    ...rows.map((row) => size * widthOf(row, weight)),
    ...noteRows.map((row) => NOTE.size * widthOf(row, NOTE.weight)),
  ];
  const width = Math.max(...rowWidths) + 2 * padding;
  const nameHeight = size * ROW * rows.length;
  const height = nameHeight + NOTE.size * ROW * noteRows.length + padding;
  function draw([dx], offset) {
    const anchor = ["end", "middle", "start"][dx + 1];
    const x = [width - padding, width / 2, padding][dx + 1];
    const text = (className, parts, top, font) =>
      svg(
        "text",
        {
          class: className,
          "text-anchor": anchor,
          "font-size": font.size,
          "font-weight": font.weight,
        },
        parts.map((row, index) =>
          svg("tspan", { x, y: top + padding / 2 + font.size * (ROW * index + 0.92) }, row),
        ),
      );
    return svg(
      "g",
      { class: `map-name is-${style}`, "data-station": station.id },
      ...(padding ? [thread(offset, width, height), svg("rect", { width, height, rx: 6 })] : []),
      text(null, rows, 0, { size, weight }),
      note && text("map-note", noteRows, nameHeight, NOTE),
    );
  }
  return { width, height, draw };
}

function thread(offset, width, height) {
  const point = { x: -offset.x, y: -offset.y };
  const edge = { x: clamp(point.x, 3, width - 3), y: clamp(point.y, 3, height - 3) };
  const rim = between(point, edge, THREAD_STARTS_PX / distance(point, edge));
  return svg("path", { class: "map-faint-ink", d: pathThrough([rim, edge]) });
}

/** The lines' short names, each on its colour. */
export function badgeTag(lines) {
  const { size, height, gap, inRow } = BADGE;
  const badges = [];
  for (const [index, line] of lines.entries()) {
    const text = cut(line.short_names[language()] ?? line.name, MOST_CHARS.badge);
    const x = index % inRow ? badges.at(-1).x + badges.at(-1).width + gap : 0;
    const width = Math.max(size * widthOf(text, 700) + 8, height);
    badges.push({
      text,
      colour: line.colour,
      x,
      y: Math.floor(index / inRow) * (height + gap),
      width,
    });
  }
  const parts = ({ text, colour, x, y, width }) => [
    svg("rect", { x, y, width, height, rx: 5, fill: colour }),
    svg("text", { x: x + width / 2, y: y + 12.5, "font-size": size, fill: inkOn(colour) }, text),
  ];
  return {
    width: Math.max(...badges.map(({ x, width }) => x + width)),
    height: badges.at(-1).y + height,
    draw: () => svg("g", { class: "map-badge" }, ...badges.flatMap(parts)),
  };
}

const wrapped = (text, weight) =>
  halved(text, weight, WIDEST_ROW).flatMap((row) => halved(row, weight, WIDEST_ROW));

/** Text wider than `room` goes on two rows, as even as its spaces allow. */
function halved(name, weight, room) {
  if (widthOf(name, weight) < room) return [name];
  const longest = (rows) => Math.max(...rows.map((row) => widthOf(row, weight)));
  return [...name.matchAll(/[ ·/，](?![-–] |$)/g)]
    .map(({ index }) => [name.slice(0, index + 1), name.slice(index + 1).trim()])
    .reduce((best, rows) => (longest(rows) < longest(best) ? rows : best), [name]);
}

/** In font sizes. */
function widthOf(text, weight) {
  const key = `${weight} ${text}`;
  if (!widths.has(key)) {
    ruler.font = `${weight} 12px ${getComputedStyle(document.body).fontFamily}`;
    widths.set(key, ruler.measureText(text).width / 12);
  }
  return widths.get(key);
}

function cut(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}
