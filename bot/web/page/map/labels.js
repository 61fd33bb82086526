// Which names and badges are shown, and where: the most important first, as room allows.

import { t } from "../words.js";
import { svg } from "./elements.js";
import { dotRadius, visiblePieces } from "./layers.js";
import { along, clamp, distance, grown, holds } from "./plane.js";
import { routeWidth } from "./route.js";
import { Space, around } from "./space.js";
import { badgeTag, nameTag } from "./tags.js";

const PIN_RADIUS = 11;
const PLAIN_NAMES_FROM_PX = 17; // of a hop
const SAME_NAME_PX = 70; // the parts of one station are named once
const GREAT_HUB = 4; // in importance: three lines or more

export class Labels {
  #placed = []; // {point, offset, box, element, station}
  #sides = new Map(); // where each name last lay, so that it does not hop about

  constructor(group) {
    this.group = group;
  }

  /** Labels follow their points at once. `arrange` is heavier, and waits for a pause. */
  move({ toScreen }) {
    for (const { point, offset, element } of this.#placed) {
      const { x, y } = toScreen(point);
      element.setAttribute("transform", `translate(${(x + offset.x).toFixed(1)} ${(y + offset.y).toFixed(1)})`);
    }
  }

  /** The station whose name is under the pixel. */
  stationAt(pixel) {
    return this.#placed.find(({ station, box }) => station && holds(box, pixel))?.station;
  }

  /** `covered` are the boxes of the controls. `ends` may hold nulls. `focus` has the keyboard. */
  arrange(scene, { frame, covered, route, ends, focus, closed }) {
    const { model, toScreen, hopPx } = scene;
    const inSight = model.shown.filter((station) => holds(frame, toScreen(station)));
    const space = spaceFor(scene, frame, route, inSight);
    for (const box of covered) space.take(grown(box, 4));
    const pinned = [...new Set([focus, ...ends, ...(route?.changes ?? [])])].filter(Boolean);
    for (const station of [...pinned, ...closed]) space.take(around(toScreen(station), PIN_RADIUS - 2));

    const [placed, named] = [[], new Set()];
    const growth = clamp(Math.floor((hopPx - 30) / 25), 0, 2);
    // A far view keeps its names well apart, so that the lines still show.
    const margin = clamp(9 - hopPx / 5, 2, 7);

    const place = (point, tag, options, station) => {
      const pixel = toScreen(point);
      const found = space.find(pixel, tag, { ...options, lastSide: this.#sides.get(station) });
      if (!found) return false;
      const { box, side } = found;
      space.take(station ? grown(box, margin + 1, margin / 2 + 1) : grown(box, 2));
      if (station) this.#sides.set(station, side);
      placed.push({ point, box, station, offset: { x: box.left - pixel.x, y: box.top - pixel.y }, element: tag.draw(side) });
      return true;
    };
    const name = (station, style, options, className) => {
      const isTwin = (other) => other.name === station.name && distance(toScreen(other), toScreen(station)) < SAME_NAME_PX;
      if (named.has(station) || (station.walks.length && [...named].some(isTwin))) return;
      if (place(station, nameTag(station, style, growth, className), options, station)) named.add(station);
    };
    const usualName = (station, tolerance) => {
      const gap = dotRadius(station, scene) + 3.5;
      const style = station.importance ? "hub" : "plain";
      name(station, style, { gaps: [gap, gap + 4], tolerance }, route ? "is-dimmed" : "");
    };

    for (const station of pinned) name(station, "pinned", { gaps: [15, 22, 32], tolerance: 1 });
    for (const station of closed) name(station, "hub", { gaps: [13, 18], tolerance: 0.6 });
    for (const { line, points } of route?.legs ?? []) {
      const options = { gaps: [routeWidth(scene) / 2 + 5], tolerance: 0.05 };
      [0.5, 0.35, 0.65, 0.2, 0.8].some((share) => place(along(points, share), badgeTag([line]), options));
    }
    for (const station of route?.legs.flatMap((leg) => leg.stations) ?? []) {
      name(station, "plain", { gaps: [routeWidth(scene) / 2 + 5], tolerance: 0.02 });
    }
    for (const station of route ? [] : inSight.filter(({ termini }) => termini.length)) {
      const gap = dotRadius(station, scene) + 4;
      place(station, badgeTag(station.termini), { gaps: [gap, gap + 5], tolerance: 0.2 });
    }
    for (const station of inSight) {
      if (route ? station.importance >= GREAT_HUB || hopPx > 3 * PLAIN_NAMES_FROM_PX : station.importance || hopPx > PLAIN_NAMES_FROM_PX) {
        usualName(station, station.importance >= GREAT_HUB ? 0.3 : station.importance ? 0.14 : 0.04);
      }
    }
    this.#placed = [...placed, ...ends.flatMap((station, index) => (station ? [pin(station, index)] : []))];
    this.group.replaceChildren(...this.#placed.map(({ element }) => element));
    this.move(scene);
  }
}

/** With a route, only its own track is in the way: the rest is dimmed. */
function spaceFor(scene, frame, route, stations) {
  const [space, { toScreen, lane }] = [new Space(frame), scene];
  if (route) {
    space.addTrack(route.points.map(toScreen), routeWidth(scene) + 2);
    return space;
  }
  for (const [{ colours }, points] of visiblePieces(scene)) space.addTrack(points, Math.max(lane * colours.length, 3));
  for (const station of stations) {
    const radius = dotRadius(station, scene);
    if (radius > 3.5) space.take(around(toScreen(station), radius - 1));
  }
  return space;
}

function pin(station, index) {
  const element = svg(
    "g",
    { class: `map-pin ${index ? "is-to" : "is-from"}`, "data-station": station.id },
    svg("circle", { r: PIN_RADIUS }),
    svg("text", { y: 4.3 }, index ? t("B") : t("A")),
  );
  return { point: station, offset: { x: 0, y: 0 }, element };
}
