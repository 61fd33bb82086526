// What the camera keeps in view as the frame changes, until the rider steers.

import { extent } from "./plane.js";

const LEAST_WHOLE_HOP_PX = 12;
const OPENING_HOP_PX = 27; // a small screen opens on the centre, at a size that can be read
const FITTED_HOP_PX = 110;

export function createFraming(model, camera) {
  let wanted = openingView; // gives the view

  function wholeView() {
    return camera.fitting(model.bounds, { x: 36, y: 24 }, FITTED_HOP_PX);
  }

  function openingView() {
    const whole = wholeView();
    return whole.scale * model.hop > LEAST_WHOLE_HOP_PX
      ? whole
      : camera.centredOn(model.centre, OPENING_HOP_PX / model.hop);
  }

  function flyTo(view) {
    wanted = view;
    camera.moveTo(view(), { flies: true });
  }

  function fit(points, hopPx = FITTED_HOP_PX) {
    flyTo(() => camera.fitting(extent(points), { x: 64, y: 36 }, hopPx));
  }

  return {
    fit,
    fitWhole: () => flyTo(wholeView),
    /** As `fit`, but it zooms in no further than names need. */
    reveal: (points) => fit(points, Math.max(camera.view.scale * model.hop, OPENING_HOP_PX)),
    /** After a change of the frame. */
    restore: (options) => wanted && camera.moveTo(wanted(), options),
    release: () => (wanted = null),
  };
}
