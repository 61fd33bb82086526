// Which part of the map is on the screen. A view is {scale, x, y}: pixel = point × scale + (x, y).

import { between, clamp, grown, middleOf } from "./plane.js";

const FLIGHT_MS = 280;
const GLIDE_MS = 260; // in which a fling loses all but 1/e of its speed
const CLOSEST_HOP_PX = 320;
const KEPT_IN_SIGHT_PX = 60;
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Camera {
  view = { scale: 1, x: 0, y: 0 };
  #animation = 0;
  #goal = null; // of a flight, so that quick presses add up

  /** `frame()` gives the box that nothing covers. */
  constructor(model, frame, onMove) {
    Object.assign(this, { model, frame, onMove });
  }

  toScreen = ({ x, y }) => ({
    x: x * this.view.scale + this.view.x,
    y: y * this.view.scale + this.view.y,
  });

  /** The view that shows the box, as large as it goes with hops of at most `hopPx`. */
  fitting(box, padding, hopPx) {
    const frame = this.frame();
    const [width, height] = [frame.right - frame.left, frame.bottom - frame.top];
    const scale = Math.min(
      Math.max(width - 2 * padding.x, width / 2, 1) / (box.right - box.left),
      Math.max(height - 2 * padding.y, height / 2, 1) / (box.bottom - box.top),
      hopPx / this.model.hop,
    );
    return this.centredOn(middleOf(box), scale);
  }

  centredOn(point, scale = this.view.scale) {
    const middle = middleOf(this.frame());
    return { scale, x: middle.x - point.x * scale, y: middle.y - point.y * scale };
  }

  panBy(dx, dy, options) {
    const { scale, x, y } = this.#goal ?? this.view;
    this.moveTo(this.#inSight({ scale, x: x + dx, y: y + dy }), options);
  }

  /** The map stays put under `pixel`. */
  zoomBy(factor, pixel = middleOf(this.frame()), options = {}) {
    const from = this.#goal ?? this.view;
    const whole = this.fitting(this.model.bounds, { x: 0, y: 0 }, CLOSEST_HOP_PX / 2).scale;
    const scale = clamp(
      from.scale * factor,
      Math.min(0.7 * whole, from.scale),
      CLOSEST_HOP_PX / this.model.hop,
    );
    const { x, y } = between(pixel, from, scale / from.scale);
    this.moveTo(this.#inSight({ scale, x, y }), options);
  }

  moveTo(goal, { flies = false } = {}) {
    this.stop();
    if (!flies || prefersStillness.matches) return this.#set(goal);
    const from = this.view;
    this.#goal = goal;
    this.#animate(FLIGHT_MS, (elapsed) => {
      const share = 1 - (1 - elapsed / FLIGHT_MS) ** 3;
      this.#set({
        scale: from.scale + (goal.scale - from.scale) * share,
        ...between(from, goal, share),
      });
    });
  }

  /** `speed` is in pixels a millisecond. */
  glide(speed) {
    if (prefersStillness.matches) return;
    const { scale, x, y } = this.view;
    this.#animate(3 * GLIDE_MS, (elapsed) => {
      const reach = GLIDE_MS * (1 - Math.exp(-elapsed / GLIDE_MS));
      this.#set(this.#inSight({ scale, x: x + speed.x * reach, y: y + speed.y * reach }));
    });
  }

  stop() {
    cancelAnimationFrame(this.#animation);
    this.#goal = null;
  }

  #animate(durationMs, step) {
    const start = performance.now();
    const next = () => {
      const elapsed = Math.min(performance.now() - start, durationMs);
      if (elapsed < durationMs) this.#animation = requestAnimationFrame(next);
      else this.#goal = null;
      step(elapsed);
    };
    this.#animation = requestAnimationFrame(next);
  }

  #inSight({ scale, x, y }) {
    const [frame, { left, top, right, bottom }] = [
      grown(this.frame(), -KEPT_IN_SIGHT_PX),
      this.model.bounds,
    ];
    return {
      scale,
      x: clamp(x, frame.left - right * scale, frame.right - left * scale),
      y: clamp(y, frame.top - bottom * scale, frame.bottom - top * scale),
    };
  }

  #set(view) {
    this.view = view;
    this.onMove();
  }
}
