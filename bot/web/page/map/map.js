// The map: it joins the camera, the layers, the labels and the controls.

import { nameOf, t } from "../words.js";
import { Camera } from "./camera.js";
import { createControls } from "./controls.js";
import { createCursor, least } from "./cursor.js";
import { Day, momentOf } from "./day.js";
import { html, paint, svg } from "./elements.js";
import { listenForGestures, listenForKeys } from "./gestures.js";
import { Labels } from "./labels.js";
import {
  bandStrokes,
  closedBy,
  closureStrokes,
  laneFor,
  lineStrokes,
  stationStrokes,
} from "./layers.js";
import { Model } from "./model.js";
import { distance, extent, grown, holds } from "./plane.js";
import { routeStrokes, traceRoute } from "./route.js";
import { createTimeline } from "./timeline.js";
import { createViewport } from "./viewport.js";

const REACH_PX = { finger: 26, mouse: 16 };
const ON_THE_DOT_PX = 8; // a tap this near a station is for it, whatever name lies there
const PAUSE_MS = 90; // after which labels are arranged again
const REARRANGING_ZOOM = 1.3; // or sooner, once the scale has changed by this factor
const LEAST_WHOLE_HOP_PX = 12;
const OPENING_HOP_PX = 27; // a small screen opens on the centre, at a size that can be read
const FITTED_HOP_PX = 110;

/**
 * Times are the network's local YYYY-MM-DDTHH:MM, or null for now. `onCramped` asks for room, when
 * the rider turns to crowding and its slider does not fit.
 */
export function createMap(container, network, { onStation, onTime, onCramped }) {
  const model = new Model(network);
  const layers = Object.fromEntries(
    ["network", "route", "closed", "labels"].map((name) => [
      name,
      svg("g", { class: `map-${name}` }),
    ]),
  );
  const drawing = svg(
    "svg",
    { class: "map-drawing", "aria-hidden": true },
    ...Object.values(layers),
  );
  const surface = html("div", { class: "map-surface", role: "application", tabindex: 0 }, drawing);
  const labels = new Labels(layers.labels);
  const day = new Day(model, update);
  const controls = createControls(network, { onMode: setMode, onZoom: zoom, onFit: fit });
  const timeline = createTimeline(day, onTime);
  const viewport = createViewport(container, controls, timeline.element, reframe);
  const camera = new Camera(model, () => viewport.frame, requestDraw);
  const cursor = createCursor(model, camera, {
    onMove: setFocus,
    onChoose: ({ id }) => onStation(id),
  });

  let [mode, route, ends, focus] = ["lines", null, [null, null], null];
  let [sides, closed] = [null, closedBy([], model)];
  let framing = openingView; // gives the view to keep as the frame changes, until the rider steers
  let [nextFrame, pause, arrangedScale] = [0, 0, null];

  function openingView() {
    const whole = wholeView();
    return whole.scale * model.hop > LEAST_WHOLE_HOP_PX
      ? whole
      : camera.centredOn(model.centre, OPENING_HOP_PX / model.hop);
  }

  function wholeView() {
    return camera.fitting(model.bounds, { x: 36, y: 24 }, FITTED_HOP_PX);
  }

  function frameOn(points, hopPx = FITTED_HOP_PX) {
    framing = () => camera.fitting(extent(points), { x: 64, y: 36 }, hopPx);
    camera.moveTo(framing(), { flies: true });
  }

  function fit() {
    if (route) return frameOn(route.points);
    framing = wholeView;
    camera.moveTo(framing(), { flies: true });
  }

  function reframe() {
    if (framing) camera.moveTo(framing(), { flies: Boolean(route) });
    invalidate();
  }

  function steer() {
    framing = null;
  }

  function zoom(factor) {
    steer();
    camera.zoomBy(factor, undefined, { flies: true });
  }

  function setMode(next) {
    mode = next;
    if (mode === "crowding" && viewport.isCramped) onCramped();
    update();
  }

  function setFocus(station) {
    focus = station;
    if (station && !holds(grown(viewport.frame, -40), camera.toScreen(station))) {
      steer();
      camera.moveTo(camera.centredOn(station), { flies: true });
    }
    invalidate();
  }

  function stationAt(pixel, isFinger) {
    const within = (reach) =>
      least(model.shown, (station) => distance(camera.toScreen(station), pixel), reach);
    return (
      within(ON_THE_DOT_PX) ??
      labels.stationAt(pixel) ??
      within(isFinger ? REACH_PX.finger : REACH_PX.mouse)
    );
  }

  /** After a change of mode, time, language or route. */
  function update() {
    const state = day.state();
    [sides, closed] = [state.sides, closedBy(state.closures, model)];
    container.dataset.mode = mode;
    container.classList.toggle("has-route", Boolean(route));
    surface.ariaLabel = t("Map of {network}. Arrow keys move it, and + and - zoom.", {
      network: nameOf(network),
    });
    cursor.reword();
    controls.update(mode, state.closures);
    timeline.element.hidden = mode !== "crowding";
    timeline.update(state.bases, Boolean(route));
    invalidate();
  }

  function invalidate() {
    arrangedScale = null;
    requestDraw();
  }

  function requestDraw() {
    nextFrame ||= requestAnimationFrame(draw);
  }

  function draw() {
    nextFrame = 0;
    const { scale } = camera.view;
    const hopPx = scale * model.hop;
    const scene = {
      model,
      toScreen: camera.toScreen,
      hopPx,
      lane: laneFor(hopPx),
      screen: viewport.screen,
    };
    const look = { isColoured: mode === "lines" };
    const track = look.isColoured ? lineStrokes(scene) : bandStrokes(scene, sides);
    paint(layers.network, [...track, ...stationStrokes(scene, look)]);
    paint(layers.route, route ? routeStrokes(scene, route, look) : []);
    paint(layers.closed, closureStrokes(scene, closed));
    cursor.draw();

    const arrange = () => {
      arrangedScale = scale;
      const pins = route?.ends ?? ends;
      labels.arrange(scene, {
        ...viewport.room(),
        route,
        ends: pins,
        focus,
        closed: closed.stations,
      });
    };
    clearTimeout(pause);
    if (!arrangedScale || Math.max(scale / arrangedScale, arrangedScale / scale) > REARRANGING_ZOOM)
      return arrange();
    labels.move(scene);
    pause = setTimeout(arrange, PAUSE_MS);
  }

  listenForGestures(surface, camera, {
    onSteer: steer,
    onTap(pixel, isFinger) {
      const station = stationAt(pixel, isFinger);
      if (station) onStation(station.id);
    },
  });
  surface.addEventListener("mousemove", ({ offsetX, offsetY, buttons }) => {
    const station = buttons ? null : stationAt({ x: offsetX, y: offsetY }, false);
    surface.classList.toggle("is-over-station", Boolean(station));
    surface.title = station ? nameOf(station) : "";
  });
  listenForKeys(surface, camera, { onFit: fit, onSteer: steer });
  surface.append(...cursor.elements);
  container.classList.add("map");
  container.append(surface, viewport.element);
  update();
  // By then the caller has set its time, so that only one day is fetched.
  queueMicrotask(() => day.load());

  return {
    setInsets: viewport.setInsets,

    /** The echo of an earlier `onTime` must not pull back a slider that has moved on. */
    setTime(at) {
      if (!timeline.isSliding()) day.choose(at ? momentOf(at) : null);
    },

    /** An id that is no station's, such as a place's, gets no pin. */
    setEnds(fromId, toId) {
      const before = ends;
      ends = [fromId, toId].map((id) => model.stations.get(id) ?? null);
      const isHidden = (end) =>
        end && !before.includes(end) && !holds(viewport.frame, camera.toScreen(end));
      if (!route && ends.some(isHidden))
        frameOn(ends.filter(Boolean), Math.max(camera.view.scale * model.hop, OPENING_HOP_PX));
      invalidate();
    },

    /** One of the API's routes, with its details. The same way again leaves the view alone. */
    showRoute(json) {
      const before = route?.key;
      route = json && traceRoute(json, model);
      if (route && route.key !== before) frameOn(route.points);
      if (before && !route) steer();
      update();
    },

    /** After a change of language. */
    redraw() {
      day.load();
      update();
    },
  };
}
