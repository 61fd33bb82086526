// The part of the screen that the page's panel leaves to the map, with the controls around it.

import { byClass } from "../dom.js";
import { grown } from "./plane.js";

const OFFSCREEN_PX = 20; // what lies this far out is still drawn, since strokes have width
const LEAST_FRAME_PX = 120;

/** `onChange` is called when `frame` has changed: the box in which things are to be fitted. */
export function createViewport(container, onChange) {
  const parts = ["map-controls", "map-modes", "map-closures", "map-timeline"];
  const [element, modes, closures, timeline] = parts.map(byClass);
  const viewport = { frame: boxOf(container), screen: boxOf(container), setInsets, room };

  function boxOf(part) {
    const [{ left, top, right, bottom }, origin] = [part, container].map((one) =>
      one.getBoundingClientRect(),
    );
    return {
      left: left - origin.left,
      top: top - origin.top,
      right: right - origin.left,
      bottom: bottom - origin.top,
    };
  }

  function measure() {
    const frame = boxOf(element);
    const isCramped = frame.bottom - frame.top < 2 * LEAST_FRAME_PX;
    element.classList.toggle("is-cramped", isCramped);
    // The zoom buttons share a row with the modes. The list of closures opens over the map.
    frame.top = boxOf(closures.offsetHeight ? closures.querySelector("summary") : modes).bottom;
    if (timeline.offsetHeight) frame.bottom = boxOf(timeline).top;
    frame.bottom = Math.max(frame.bottom, frame.top + LEAST_FRAME_PX);
    Object.assign(viewport, { frame, screen: grown(boxOf(container), OFFSCREEN_PX) });
    onChange();
  }

  function setInsets(insets) {
    for (const side of ["top", "right", "bottom", "left"])
      element.style[side] = `${insets[side] ?? 0}px`;
    measure();
  }

  /** For labels. A panel at the side may be short, so the map may be in `sight` below it. */
  function room() {
    const frame = grown(boxOf(element), -2);
    const sight = { ...frame, left: 2, right: container.clientWidth - 2 };
    return {
      frame,
      sight,
      covered: [...element.children].filter((part) => part.offsetHeight).map(boxOf),
    };
  }

  const observer = new ResizeObserver(measure);
  for (const part of [container, element, closures, timeline]) observer.observe(part);
  return viewport;
}
