// A route of the API, on the map.

import { bandLook } from "./layers.js";
import { pairs } from "./plane.js";
import { Strokes } from "./strokes.js";

/** Its legs with their track, the walks between them, and the stations where the rider gets on or off. */
export function traceRoute(route, endWalks, model) {
  const legs = route.legs.map((leg) => {
    const stations = leg.stop_ids.map((id) => model.stations.get(id));
    const hops = pairs(stations).map(([from, to], index) => ({
      ...leg.hops[index],
      points: from && to ? hopPoints(model.track(leg.line, from.id, to.id), [from, to]) : [],
    }));
    const line = model.lines.get(leg.line);
    return {
      line,
      stations: stations.filter(Boolean),
      hops,
      points: hops.flatMap((hop) => hop.points),
    };
  });
  // The server's network may have been replaced since the page was opened.
  if (!legs.length || legs.some((leg) => !leg.line || !leg.points.length)) return null;
  const changes = pairs(legs).map(([before, after]) => [before.stations.at(-1), after.stations[0]]);
  return {
    legs,
    endWalks,
    walks: changes.filter(([from, to]) => from !== to),
    changes: [...new Set(changes.flat())],
    ends: [legs[0].stations[0], legs.at(-1).stations.at(-1)],
    points: legs.flatMap((leg) => leg.points),
    key: JSON.stringify(route.legs.map((leg) => leg.stop_ids)),
  };
}

export const routeWidth = ({ lane }) => Math.max(1.5 * lane, 6);

/** In its lines' colours, or else in the bands of its own trains. */
export function routeStrokes(scene, route, { isColoured }) {
  const { toScreen, hopPx } = scene;
  const [casing, track, dots, width] = [
    new Strokes(),
    new Strokes(),
    new Strokes(),
    routeWidth(scene),
  ];
  for (const { line, hops, stations } of route.legs) {
    for (const hop of hops.filter(({ points }) => points.length)) {
      const look = isColoured
        ? { className: "map-line", colour: line.colour, width }
        : bandLook(hop, width);
      casing.add({ className: "map-paper", width: look.width + 4 }, hop.points.map(toScreen));
      track.add(look, hop.points.map(toScreen));
    }
    if (hopPx < 1.5 * width) continue;
    for (const station of stations)
      dots.add({ className: "map-paper", width: width / 2 }, [toScreen(station)]);
  }
  for (const walk of route.walks)
    track.add({ className: "map-ink map-walk", width: 3 }, walk.map(toScreen));
  for (const station of route.changes) {
    dots.add({ className: "map-ink", width: width + 8 }, [toScreen(station)]);
    dots.add({ className: "map-paper", width: width + 3 }, [toScreen(station)]);
  }
  return [...casing.list(), ...track.list(), ...dots.list()];
}

function hopPoints(track, straight) {
  const points = track.flatMap(({ piece, isForward }) =>
    isForward ? piece.points : [...piece.points].reverse(),
  );
  return points.length ? points : straight;
}
