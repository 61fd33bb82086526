// Drags, pinches, taps, the wheel and the keys, as moves of the camera.

import { between, clamp, distance } from "./plane.js";

const SLOP_PX = { mouse: 4, touch: 10 }; // a press that strays further is a drag
const DOUBLE_TAP_MS = 260;
const DOUBLE_TAP_PX = 24;
const FLING_MS = 80; // a finger that rested for longer flings nothing
const KEY_STEP_PX = 100;
const WHEEL_LINE_PX = 30;
const FLIES = { flies: true };

export const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** `onTap(pixel, isFinger)` waits to see that no second tap follows. `onSteer` marks a move by hand. */
export function listenForGestures(surface, camera, { onTap, onSteer }) {
  const pointers = new Map();
  let press = null;
  let lastTap = null;

  function pixelOf(event) {
    const { left, top } = surface.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  function tap(pixel, isFinger) {
    if (lastTap && distance(lastTap.pixel, pixel) < DOUBLE_TAP_PX) {
      clearTimeout(lastTap.timer);
      lastTap = null;
      onSteer();
      camera.zoomBy(2, pixel, FLIES);
      return;
    }
    const timer = setTimeout(() => {
      if (lastTap?.timer === timer) lastTap = null;
      onTap(pixel, isFinger);
    }, DOUBLE_TAP_MS);
    lastTap = { pixel, timer };
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    press = { isDrag: pointers.size > 1, trail: [] };
  });

  surface.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!from) return;
    if (!press.isDrag && distance(from, to) < (SLOP_PX[event.pointerType] ?? SLOP_PX.touch)) return;
    press.isDrag = true;
    onSteer();
    camera.stop();
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((pixel) => pixel !== to);
    const share = other ? 0.5 : 1;
    camera.panBy((to.x - from.x) * share, (to.y - from.y) * share);
    if (other)
      camera.zoomBy((distance(other, to) || 1) / (distance(other, from) || 1), between(other, to));
    else press.trail = [...press.trail.slice(-4), { ...to, time: event.timeStamp }];
  });

  surface.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId)) return;
    const isFinger = event.pointerType !== "mouse";
    const [first, last] = [press.trail[0], press.trail.at(-1)];
    if (!press.isDrag) tap(pixelOf(event), isFinger);
    else if (
      isFinger &&
      !pointers.size &&
      first !== last &&
      event.timeStamp - last.time < FLING_MS
    ) {
      const time = Math.max(last.time - first.time, FLING_MS / 2);
      camera.glide({ x: (last.x - first.x) / time, y: (last.y - first.y) / time });
    }
  });

  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));

  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A pinch on a trackpad comes as a wheel with Ctrl, in small steps.
      const pixels = event.deltaY * (event.deltaMode ? WHEEL_LINE_PX : 1) * (event.ctrlKey ? 4 : 1);
      onSteer();
      camera.zoomBy(2 ** (-clamp(pixels, -200, 200) / 300), pixelOf(event));
    },
    { passive: false },
  );
}

/** Arrows pan, + and - zoom, and 0 calls `onFit`. */
export function listenForKeys(element, camera, { onFit, onSteer }) {
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    const arrow = ARROWS[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6, _: 1 / 1.6 }[event.key];
    if (arrow) camera.panBy(-arrow.x * KEY_STEP_PX, -arrow.y * KEY_STEP_PX, FLIES);
    else if (factor) camera.zoomBy(factor, undefined, FLIES);
    else if (event.key === "0") onFit();
    else return;
    if (arrow || factor) onSteer();
    event.preventDefault();
  });
}
