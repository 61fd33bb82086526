// A schematic map runs level, upright or at 45°, but its files give only the stations. This puts
// back the bends between them.

import { between, distance, heading } from "./plane.js";

const EIGHTH = Math.PI / 4;
const TOLERANCE = 0.12; // radians
const ROUNDING = 0.4; // of a bend's shorter arm
const CURVE_STEPS = [0, 0.25, 0.5, 0.75, 1];

/** Sets each piece's `points`. A map that is mostly drawn at other angles is left as it is. */
export function bend(pieces) {
  const askew = new Set(pieces.filter(isAskew));
  if (askew.size > pieces.length / 2) return;
  for (const piece of askew) {
    const { start, end } = piece;
    const [dx, dy] = [end.x - start.x, end.y - start.y];
    const slant = Math.min(Math.abs(dx), Math.abs(dy));
    const [sx, sy] = [Math.sign(dx) * slant, Math.sign(dy) * slant];
    const fit = (corner) =>
      straightness(piece, start, corner, askew) + straightness(piece, end, corner, askew);
    const gentle = [
      { x: start.x + sx, y: start.y + sy },
      { x: end.x - sx, y: end.y - sy },
    ];
    // A right angle only where the track runs straight into it from both sides.
    const square = [
      { x: start.x, y: end.y },
      { x: end.x, y: start.y },
    ].filter((corner) => fit(corner) > 1.95);
    const corner = [...gentle, ...square].reduce((best, one) =>
      fit(one) > fit(best) ? one : best,
    );
    piece.points = [start, ...rounded(start, corner, end), end];
  }
}

function isAskew({ start, end }) {
  const angle = Math.atan2(end.y - start.y, end.x - start.x);
  return Math.abs(angle - EIGHTH * Math.round(angle / EIGHTH)) > TOLERANCE;
}

/** 1 if the line goes straight through the station on its way to the corner, and less if it turns. */
function straightness(piece, station, corner, askew) {
  const out = heading(station, corner);
  const onward = station.pieces.filter(
    (other) => other !== piece && [...other.lines].some((line) => piece.lines.has(line)),
  );
  const cosines = onward.map((other) => {
    const inwards = heading(
      other.start === station ? other.points[1] : other.points.at(-2),
      station,
    );
    return (inwards.x * out.x + inwards.y * out.y) * (askew.has(other) ? 0.9 : 1);
  });
  return Math.max(0, ...cosines);
}

function rounded(start, corner, end) {
  const reach = ROUNDING * Math.min(distance(start, corner), distance(corner, end));
  const [from, to] = [start, end].map((point) =>
    between(corner, point, reach / distance(corner, point)),
  );
  return CURVE_STEPS.map((share) =>
    between(between(from, corner, share), between(corner, to, share), share),
  );
}
