// The network's strokes for one frame, in pixels. A scene is {model, toScreen, hopPx, lane, screen},
// where `lane` is the width of one line.

import { bandOf } from "../bands.js";
import { beside, clamp, heading, holds } from "./plane.js";
import { Strokes } from "./strokes.js";

const NO_TRAINS = { band: "no_trains" };
const NO_DATA = { band: "no_data" };
const SMALL_DOTS_FROM_PX = 15; // of a hop: below it they would hide the lines

/** Lines grow with the zoom, but far more slowly than the map. */
export function laneFor(hopPx) {
  return Math.round(4 * clamp(0.72 * Math.sqrt(hopPx), 1.5, 7)) / 4;
}

/** The pieces that reach the screen, each with its pixels. */
export function visiblePieces({ model, toScreen, screen }) {
  return model.pieces
    .map((piece) => [piece, piece.points.map(toScreen)])
    .filter(([, points]) => {
      const [a, b] = [points[0], points.at(-1)];
      const isAcross = Math.max(a.x, b.x) >= screen.left && Math.min(a.x, b.x) <= screen.right;
      return isAcross && Math.max(a.y, b.y) >= screen.top && Math.min(a.y, b.y) <= screen.bottom;
    });
}

/** Lines that share track lie side by side, one for each colour. */
export function lineStrokes(scene) {
  const [strokes, { lane }] = [new Strokes(), scene];
  for (const [{ colours }, points] of visiblePieces(scene)) {
    const width = colours.length > 1 ? 0.8 * lane : lane;
    colours.forEach((colour, index) => {
      const offset = (index - (colours.length - 1) / 2) * width;
      strokes.add({ className: "map-line", colour, width }, beside(points, offset));
    });
  }
  // A fixed order, or lines would swap over and under as the map is moved.
  return strokes.list().sort((a, b) => a.colour.localeCompare(b.colour));
}

/** Each direction lies on its right-hand side. Without `sides`, nothing is known. */
export function bandStrokes(scene, sides) {
  const strokes = new Strokes();
  for (const [piece, points] of visiblePieces(scene)) {
    const both = sides ? (sides.get(piece) ?? []) : [NO_DATA, NO_DATA];
    const [forward = NO_TRAINS, back = NO_TRAINS] = both;
    if (forward.band === back.band && forward.band.startsWith("no_")) {
      strokes.add(bandLook(forward, scene.lane), points);
      continue;
    }
    for (const [load, side] of [
      [forward, 1],
      [back, -1],
    ]) {
      const look = bandLook(load, 0.75 * scene.lane);
      strokes.add(look, beside(points, side * (look.width / 2 + scene.lane / 12)));
    }
  }
  return strokes.list().sort((a, b) => a.rank - b.rank);
}

export function bandLook({ band, basis }, lane) {
  const { className, width, rank } = bandOf(band);
  const estimated = basis === "estimated" ? " is-estimated" : "";
  return { className: `map-band ${className}${estimated}`, width: Math.max(width * lane, 1), rank };
}

export function dotRadius(station, { lane, hopPx }) {
  if (station.isInterchange) return Math.min(0.8 * lane + 1.6, 1.4 + hopPx / 5);
  return hopPx < SMALL_DOTS_FROM_PX ? 0 : 0.62 * lane + 0.8;
}

/** An interchange is a ring in ink, stretched across its lines and joined to those a walk away. */
export function stationStrokes(scene, { isColoured }, stations = scene.model.shown) {
  const { model, toScreen, lane, screen } = scene;
  const [rims, hubRims, cores] = [new Strokes(), new Strokes(), new Strokes()];
  const rim = clamp(lane / 3, 0.9, 2);
  for (const station of stations) {
    const [pixel, width] = [toScreen(station), 2 * dotRadius(station, scene)];
    if (!width || !holds(screen, pixel)) continue;
    const points = station.isShared && isColoured ? acrossLines(station, pixel, lane) : [pixel];
    if (station.isInterchange) hubRims.add({ className: "map-ink", width }, points);
    else if (isColoured && !station.isShared)
      rims.add({ className: "map-line", colour: station.colour, width }, points);
    else rims.add({ className: "map-faint-ink", width }, points);
    cores.add({ className: "map-paper", width: width - 2 * rim }, points);
  }
  const drawn = new Set(stations);
  for (const walk of model.walks.filter((ends) => ends.some((end) => drawn.has(end))))
    hubRims.add({ className: "map-ink", width: 1.4 * rim }, walk.map(toScreen));
  return [...rims.list(), ...hubRims.list(), ...cores.list()];
}

function acrossLines(station, pixel, lane) {
  if (!station.pieces.length) return [pixel];
  const widest = station.pieces.reduce((a, b) => (b.colours.length > a.colours.length ? b : a));
  const { x, y } = heading(...(widest.start === station ? widest.points : widest.points.slice(-2)));
  const reach = 0.3 * lane * (widest.colours.length - 1);
  if (!reach) return [pixel];
  return [-reach, reach].map((aside) => ({ x: pixel.x - y * aside, y: pixel.y + x * aside }));
}
