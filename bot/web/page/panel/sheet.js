// The sheet that holds the results on a phone, and how much of the map the panel covers.

import { byId } from "../dom.js";

const SIZES = ["low", "half", "full"];
const SWIPE_PX = 24;
// As in layout.css.
const SIDE_PANEL = matchMedia(
  "(min-width: 720px), (min-width: 600px) and (orientation: landscape)",
);

/** `onCover` gets the pixels hidden at each edge of the map, whenever they change. */
export function createSheet(onCover) {
  const [sheet, handle] = [byId("sheet"), byId("handle")];
  let pressedY = null;

  function resize(size) {
    sheet.dataset.size = size;
    handle.setAttribute("aria-expanded", size === "full");
  }

  function measure() {
    const insets = { top: 0, right: 0, bottom: 0, left: 0 };
    if (SIDE_PANEL.matches)
      onCover({ ...insets, left: byId("panel").getBoundingClientRect().right });
    else if (sheet.dataset.size !== "full") {
      const top = byId("trip").getBoundingClientRect().bottom;
      onCover({ ...insets, top, bottom: sheet.offsetHeight });
    }
  }

  const toggle = () => resize(sheet.dataset.size === "half" ? "full" : "half");
  handle.addEventListener("click", (event) => event.detail === 0 && toggle()); // by keyboard
  handle.addEventListener("pointerdown", (event) => {
    pressedY = event.clientY;
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointerup", (event) => {
    const risePx = pressedY - event.clientY;
    const size = sheet.dataset.size;
    if (Math.abs(risePx) < SWIPE_PX) toggle();
    else resize(SIZES[SIZES.indexOf(size) + Math.sign(risePx)] ?? size);
  });
  const raise = () => sheet.dataset.size === "low" && resize("half");
  byId("content").addEventListener("focusin", raise);

  const observer = new ResizeObserver(measure);
  for (const id of ["panel", "trip", "sheet"]) observer.observe(byId(id));
  return { raise, lower: () => resize("low"), measure };
}
