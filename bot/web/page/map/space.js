// The room that is left on the screen for labels, as a grid of small cells.

import { between, clamp, distance, pairs } from "./plane.js";

const CELL_PX = 3;
const [TRACK, TAKEN] = [1, 2];
// Where a label may lie from its point, best first: beside, above or below, then at a corner.
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, 1],
  [1, 1],
  [-1, -1],
];

export class Space {
  constructor(frame) {
    this.frame = frame;
    this.columns = Math.ceil(frame.right / CELL_PX) + 1;
    this.rows = Math.ceil(frame.bottom / CELL_PX) + 1;
    this.cells = new Uint8Array(Math.max(this.columns * this.rows, 0));
  }

  /** A label may cover a little track, if it must, but none that `isTaken`. */
  addTrack(points, width, { isTaken = false } = {}) {
    for (const [from, to] of pairs(points)) {
      const steps = Math.ceil(distance(from, to) / CELL_PX) || 1;
      for (let step = 0; step <= steps; step++)
        this.#fill(around(between(from, to, step / steps), width / 2), isTaken ? TAKEN : TRACK);
    }
  }

  /** No label may cover it. */
  take(box) {
    this.#fill(box, TAKEN);
  }

  /**
   * The best box of that size at one of the `gaps` from the pixel, with its `side`, or null.
   * `tolerance` is the share of it that may lie on track. It keeps to `lastSide` if that is as good.
   * It lies no nearer to any of the `rivals`, which it would then seem to name.
   */
  find(
    pixel,
    { width, height },
    { gaps, tolerance, lastSide, rivals = [], sides = SIDES, frame = this.frame },
  ) {
    let best = null;
    for (const gap of gaps) {
      for (const side of sides) {
        const [dx, dy] = side;
        const reach = dx && dy ? 0.62 * gap : gap;
        const left = pixel.x + dx * (reach + width / 2) - width / 2;
        const top = pixel.y + dy * (reach + height / 2) - height / 2;
        const box = { left, top, right: left + width, bottom: top + height };
        const covered = this.#covered(box, frame);
        const cost = covered + (gap - gaps[0]) / 150 - (side === lastSide ? 0.01 : 0);
        if (covered > tolerance || best?.cost <= cost) continue;
        const own = gapBetween(box, pixel);
        if (rivals.every((rival) => gapBetween(box, rival) > own - 1.5)) best = { box, side, cost };
      }
    }
    return best;
  }

  /** The share of the box that lies on track. Infinity where it cannot go. */
  #covered(box, { left, top, right, bottom }) {
    if (box.left < left || box.top < top || box.right > right || box.bottom > bottom)
      return Infinity;
    let [covered, all] = [0, 0];
    const isFree = this.#everyCell(box, (index) => {
      covered += this.cells[index];
      all += 1;
      return this.cells[index] !== TAKEN;
    });
    return isFree ? covered / all : Infinity;
  }

  #fill(box, value) {
    this.#everyCell(box, (index) => (this.cells[index] = Math.max(this.cells[index], value)));
  }

  #everyCell({ left, top, right, bottom }, test) {
    const cell = (pixel, count) => clamp(Math.round(pixel / CELL_PX), 0, count);
    const [first, last] = [cell(left, this.columns), cell(right, this.columns)];
    for (let row = cell(top, this.rows), end = cell(bottom, this.rows); row < end; row++) {
      for (let column = first; column < last; column++)
        if (!test(row * this.columns + column)) return false;
    }
    return true;
  }
}

function gapBetween({ left, top, right, bottom }, pixel) {
  return distance(pixel, { x: clamp(pixel.x, left, right), y: clamp(pixel.y, top, bottom) });
}

export function around({ x, y }, radius) {
  return { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius };
}
