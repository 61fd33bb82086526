// What is closed, crossed out on the map.

import { stationStrokes } from "./layers.js";
import { along, beside, heading, pairs } from "./plane.js";
import { Strokes } from "./strokes.js";

const MARKS_FROM_PX = 30; // of a hop: below it they would hide the track
const [ARROW_DISC_PX, STATION_CROSS_PX, ARROW_PX] = [3.2, 4.5, 4];

/** `oneWay` holds {piece, isForward}. `partly` are those of `stations` where some trains call. */
export function closedBy(closures, model) {
  const all = (key) => closures.flatMap((closure) => closure[key]);
  const stationsOf = (ids) => [...new Set(ids)].flatMap((id) => model.stations.get(id) ?? []);
  const whole = closures.flatMap(({ stations, partly_closed_stations: partly }) =>
    stations.filter((id) => !partly.includes(id)),
  );
  const partly = all("partly_closed_stations").filter((id) => !whole.includes(id));

  const lines = all("lines");
  const stretches = all("stretches").flatMap(pairs);
  const sides = all("one_way_segments").flatMap(({ line, from, to }) =>
    model.track(line, from, to),
  );
  const isBothWays = ({ piece, isForward }) =>
    sides.some((other) => other.piece === piece && other.isForward !== isForward);
  const pieces = new Set([
    ...stretches.flatMap(([from, to]) => model.track(null, from, to)).map(({ piece }) => piece),
    ...model.pieces.filter((piece) => [...piece.lines].some(({ id }) => lines.includes(id))),
    ...sides.filter(isBothWays).map(({ piece }) => piece),
  ]);
  return {
    stations: stationsOf([...whole, ...partly]),
    partly: stationsOf(partly),
    pieces: [...pieces],
    oneWay: sides.filter(({ piece }) => !pieces.has(piece)),
  };
}

/**
 * Closed track is barred. Closed one way, it is barred on that right-hand side, with an arrow.
 * Its stations are drawn again on top, since they may be open.
 */
export function closedTrackStrokes(scene, { pieces, oneWay }, look) {
  const { toScreen, lane, hopPx } = scene;
  const [bars, marks] = [new Strokes(), new Strokes()];
  for (const piece of pieces) bar(bars, piece.points.map(toScreen), lane + 1);
  for (const { piece, isForward } of oneWay) {
    const middle = piece.points.map(toScreen);
    const points = beside(isForward ? middle : middle.reverse(), 0.75 * lane + 0.5);
    bar(bars, points, 0.75 * lane + 1);
    if (hopPx > MARKS_FROM_PX) arrow(marks, points);
  }
  const stations = new Set(pieces.flatMap(({ start, end }) => [start, end]));
  return [...bars.list(), ...stationStrokes(scene, look, stations), ...marks.list()];
}

/** A cross is only ever on a station. */
export function closedStationStrokes({ toScreen }, { stations, partly }) {
  const [marks, hollowMarks] = [new Strokes(), new Strokes()];
  for (const station of stations) {
    if (partly.includes(station)) hollowCross(hollowMarks, toScreen(station), STATION_CROSS_PX);
    else cross(marks, toScreen(station), STATION_CROSS_PX);
  }
  return [...marks.list(), ...hollowMarks.list()];
}

function bar(strokes, points, width) {
  strokes.add({ className: "map-paper map-butt", width }, points);
  strokes.add({ className: "map-ink map-barred", width }, points);
}

function disc(strokes, centre, size) {
  strokes.add({ className: "map-paper", width: 4 * size + 2 }, [centre]);
  strokes.add({ className: "map-ink", width: 4 * size - 1 }, [centre]);
}

function cross(strokes, centre, size) {
  disc(strokes, centre, size);
  for (const arm of arms(centre, size))
    strokes.add({ className: "map-paper", width: size / 2 }, arm);
}

function hollowCross(strokes, centre, size) {
  disc(strokes, centre, size);
  strokes.add({ className: "map-paper", width: 4 * size - 4 }, [centre]);
  for (const arm of arms(centre, 0.85 * size))
    strokes.add({ className: "map-ink", width: size / 2.5 }, arm);
}

function arms({ x, y }, size) {
  const reach = 0.8 * size;
  return [reach, -reach].map((rise) => [
    { x: x - reach, y: y - rise },
    { x: x + reach, y: y + rise },
  ]);
}

/** In a disc halfway along, pointing the way that no train goes. */
function arrow(strokes, points) {
  const centre = along(points, 0.5);
  const { x, y } = heading(along(points, 0.45), along(points, 0.55));
  const at = (ahead, aside) => ({
    x: centre.x + ARROW_PX * (ahead * x - aside * y),
    y: centre.y + ARROW_PX * (ahead * y + aside * x),
  });
  disc(strokes, centre, ARROW_DISC_PX);
  const look = { className: "map-paper", width: ARROW_DISC_PX / 2 };
  strokes.add(look, [at(-0.3, -0.7), at(0.5, 0), at(-0.3, 0.7)]);
}
