// Points are {x, y}. Boxes are {left, top, right, bottom}.

export const distance = (a, b) => Math.hypot(b.x - a.x, b.y - a.y);
export const between = (a, b, share = 0.5) => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const pairs = (items) => items.slice(1).map((item, index) => [items[index], item]);
export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
export const middleOf = (box) => ({ x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });
export const holds = (box, { x, y }) =>
  box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;

export function grown(box, byX, byY = byX) {
  return {
    left: box.left - byX,
    top: box.top - byY,
    right: box.right + byX,
    bottom: box.bottom + byY,
  };
}

export function extent(points) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return {
    left: Math.min(...xs),
    top: Math.min(...ys),
    right: Math.max(...xs),
    bottom: Math.max(...ys),
  };
}

/** Of length 1, or 0 if the points are the same. */
export function heading(from, to) {
  const length = distance(from, to) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** The polyline moved to its right-hand side, with its corners kept parallel. */
export function beside(points, offset) {
  if (!offset) return points;
  const headings = pairs(points).map(([from, to]) => heading(from, to));
  return points.map(({ x, y }, index) => {
    const [a, b] = [headings[index - 1] ?? headings[0], headings[index] ?? headings.at(-1)];
    const reach = offset / Math.max(1 + a.x * b.x + a.y * b.y, 0.5);
    return { x: x - (a.y + b.y) * reach, y: y + (a.x + b.x) * reach };
  });
}

/** The point that far along the polyline, from 0 to 1 of its length. */
export function along(points, share) {
  const parts = pairs(points);
  let left = share * parts.reduce((sum, [a, b]) => sum + distance(a, b), 0);
  for (const [a, b] of parts) {
    if (left < distance(a, b)) return between(a, b, left / distance(a, b));
    left -= distance(a, b);
  }
  return points.at(-1);
}

/** The item of least cost, if that is below `limit`. */
export function least(items, costOf, limit = Infinity) {
  let [best, bestCost] = [null, limit];
  for (const item of items) {
    const cost = costOf(item);
    if (cost < bestCost) [best, bestCost] = [item, cost];
  }
  return best;
}
