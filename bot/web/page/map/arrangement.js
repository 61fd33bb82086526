// Which names and badges are shown, and where: the most important first, as room allows.

import { dotRadius, visiblePieces } from "./layers.js";
import { along, clamp, distance, grown, holds } from "./plane.js";
import { routeWidth } from "./route.js";
import { Space, around } from "./space.js";
import { badgeTag, nameTag } from "./tags.js";

export const PIN_RADIUS = 11;
const PLAIN_NAMES_FROM_PX = 22; // of a hop
const SAME_NAME_PX = 70; // the parts of one station are named once
const GREAT_HUB = 5.5; // in importance: more than two lines that cross
const LANDMARKS = 8; // the greatest hubs in sight, named even over track
const PINNED_GAPS = [15, 22, 32, 44, 58, 74]; // a name that must be shown may lie far off, on a thread
const CLEAR_OF_ROUTE_PX = 16; // a name any nearer would be read as one of its calls
const SPOTS_ON_LEG = [0.5, 0.35, 0.65, 0.2, 0.8];

/**
 * `frame` is surely in sight, `sight` may be, and `covered` are the boxes of the controls.
 * `ends` may hold nulls. `focus` is the station that has the keyboard.
 */
export function arrangement(
  scene,
  { frame, sight, covered, route, ends, focus, closed },
  lastSides,
) {
  const placer = new Placer(scene, sight, lastSides);
  const inSight = scene.model.shown.filter((station) => holds(sight, scene.toScreen(station)));
  const pinned = [...new Set([focus, ...ends, ...(route?.changes ?? [])])].filter(Boolean);
  for (const box of covered) placer.space.take(grown(box, 4));
  for (const station of [...pinned, ...closed.stations])
    placer.space.take(around(scene.toScreen(station), PIN_RADIUS));
  // Bars make a name unreadable.
  for (const { points } of [...closed.pieces, ...closed.oneWay.map(({ piece }) => piece)])
    placer.space.addTrack(points.map(scene.toScreen), scene.lane + 1, { isTaken: true });
  if (route) badgeLegs(placer, route);
  else addNetwork(placer, inSight);

  for (const station of pinned) {
    const note = route?.endWalks[route.ends.indexOf(station)];
    const options = { gaps: PINNED_GAPS, tolerance: 1, frame };
    if (note) placer.name(station, "pinned", { ...options, note });
    placer.name(station, "pinned", options); // unless that found room
  }
  for (const station of closed.stations)
    placer.name(station, "hub", { gaps: [14, 19], tolerance: 0.6 });
  if (route) nameAroundRoute(placer, route, inSight);
  else nameNetwork(placer, inSight);
  return placer.placed;
}

function addNetwork({ scene, space }, stations) {
  for (const [{ colours }, points] of visiblePieces(scene)) {
    space.addTrack(points, Math.max(scene.lane * colours.length, 3));
  }
  for (const station of stations) {
    const radius = dotRadius(station, scene);
    if (radius > 5.5) space.take(around(scene.toScreen(station), radius - 1.5));
  }
}

/** Only the route's own track is in the way: the rest is dimmed. */
function badgeLegs(placer, route) {
  const width = routeWidth(placer.scene);
  placer.space.addTrack(route.points.map(placer.scene.toScreen), width + 2);
  for (const { line, points } of route.legs) {
    const options = { gaps: [width / 2 + 5, width / 2 + 10], tolerance: 0.05 };
    SPOTS_ON_LEG.some((share) => placer.place(along(points, share), badgeTag([line]), options));
  }
}

function nameAroundRoute(placer, route, stations) {
  const { scene } = placer;
  const calls = route.legs.flatMap((leg) => leg.stations);
  const options = {
    gaps: [routeWidth(scene) / 2 + 5],
    tolerance: 0.02,
    rivals: calls.map(scene.toScreen),
  };
  for (const station of calls) placer.name(station, "plain", options);
  placer.space.addTrack(
    route.points.map(scene.toScreen),
    routeWidth(scene) + 2 * CLEAR_OF_ROUTE_PX,
  );
  const namesAll = scene.hopPx > 3 * PLAIN_NAMES_FROM_PX;
  const rivals = stations.map(scene.toScreen);
  for (const station of stations.filter(({ importance }) => namesAll || importance > GREAT_HUB)) {
    placer.name(station, "dimmed", { gaps: gapsAt(station, scene), tolerance: 0, rivals });
  }
}

function nameNetwork(placer, stations) {
  const { scene } = placer;
  const hubs = stations.filter(({ isInterchange }) => isInterchange).map(scene.toScreen);
  for (const station of stations
    .slice(0, LANDMARKS)
    .filter(({ importance }) => importance > GREAT_HUB)) {
    placer.name(station, "hub", { gaps: gapsAt(station, scene), tolerance: 0.55, rivals: hubs });
  }
  badgeLines(placer, stations);
  const rivals = stations.map(scene.toScreen);
  for (const station of stations.filter(
    ({ importance }) => importance || scene.hopPx > PLAIN_NAMES_FROM_PX,
  )) {
    const options = {
      gaps: gapsAt(station, scene),
      tolerance: toleranceFor(station, scene),
      rivals,
    };
    placer.name(station, station.importance ? "hub" : "plain", options);
  }
}

/** At its ends. A ring, or a line whose ends are out of sight, has its badge on its track. */
function badgeLines(placer, stations) {
  const { scene } = placer;
  const lacking = new Set(scene.model.lines.values());
  for (const station of stations.filter(({ termini }) => termini.length)) {
    const gap = dotRadius(station, scene) + 4;
    if (
      placer.place(station, badgeTag(station.termini), {
        gaps: [gap, gap + 5, gap + 10],
        tolerance: 0.2,
      })
    ) {
      for (const line of station.termini) lacking.delete(line);
    }
  }
  if (scene.hopPx < PLAIN_NAMES_FROM_PX) return;
  // The least important stations come last, and have the most room about them.
  for (const { colours, lines, points } of stations.flatMap(({ pieces }) => pieces).reverse()) {
    const own = [...lines];
    if (colours.length > 1 || !own.some((line) => lacking.has(line))) continue;
    const tag = badgeTag(own);
    const length = distance(scene.toScreen(points[0]), scene.toScreen(points.at(-1)));
    if (
      length > tag.width + 12 &&
      placer.place(along(points, 0.5), tag, { gaps: [0], sides: [[0, 0]], tolerance: 1 })
    ) {
      for (const line of own) lacking.delete(line);
    }
  }
}

function gapsAt(station, scene) {
  const gap = dotRadius(station, scene) + 3.5;
  return [gap, gap + 4];
}

/** The share of a name that may cover track. Close up, a rider must be able to read every name. */
function toleranceFor({ importance }, { hopPx }) {
  if (importance > GREAT_HUB || hopPx > 3 * PLAIN_NAMES_FROM_PX) return 0.35;
  return importance || hopPx > 2 * PLAIN_NAMES_FROM_PX ? 0.16 : 0.015;
}

/** What has been placed so far, and the room that is left. */
class Placer {
  placed = [];
  #named = new Set();

  constructor(scene, sight, lastSides) {
    Object.assign(this, { scene, lastSides, space: new Space(sight) });
  }

  /** False if there is no room. `options` are those of `Space.find`. */
  place(point, tag, options, station = null) {
    const pixel = this.scene.toScreen(point);
    const found = this.space.find(pixel, tag, {
      ...options,
      lastSide: station && this.lastSides.get(station),
    });
    if (!found) return false;
    const { box, side } = found;
    // A far view keeps its names well apart, so that the lines still show.
    const margin = station ? clamp(15 - this.scene.hopPx / 3, 3, 8) : 3;
    this.space.take(grown(box, margin + 2, 0.7 * margin));
    const offset = { x: box.left - pixel.x, y: box.top - pixel.y };
    this.placed.push({ point, offset, element: tag.draw(side, offset), station, box, side });
    return true;
  }

  name(station, style, { note, ...options }) {
    const { toScreen, hopPx } = this.scene;
    const isTwin = (other) =>
      this.#named.has(other) &&
      other.name === station.name &&
      distance(toScreen(other), toScreen(station)) < SAME_NAME_PX;
    if (this.#named.has(station) || station.walks.some(isTwin)) return;
    const growth = clamp(Math.floor((hopPx - 30) / 25), 0, 2);
    if (this.place(station, nameTag(station, style, growth, note), options, station))
      this.#named.add(station);
  }
}
