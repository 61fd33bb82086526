// The map: it joins the camera, the layers, the labels and the controls.

import { byClass, byId } from "../dom.js";
import { nameOf, t } from "../words.js";
import { Camera } from "./camera.js";
import { closedBy, closedStationStrokes, closedTrackStrokes } from "./closures.js";
import { createControls } from "./controls.js";
import { createCursor } from "./cursor.js";
import { Day, momentOf } from "./day.js";
import { createFraming } from "./framing.js";
import { listenForGestures, listenForKeys } from "./gestures.js";
import { Labels } from "./labels.js";
import { bandStrokes, laneFor, lineStrokes, stationStrokes } from "./layers.js";
import { Model } from "./model.js";
import { distance, grown, holds, least } from "./plane.js";
import { routeStrokes, traceRoute } from "./route.js";
import { paint } from "./strokes.js";
import { createTimeline } from "./timeline.js";
import { createViewport } from "./viewport.js";

const REACH_PX = { finger: 26, mouse: 16 };
const ROOMY_PX = 240; // the least height of map in which crowding can be read
const ON_THE_DOT_PX = 8; // a tap this near a station is for it, whatever name lies there

/**
 * Times are the network's local YYYY-MM-DDTHH:MM, or empty for now. `onMode` gets "lines" or
 * "crowding" when the rider asks for it. `onLoads` is told when it changes whether any load is known.
 */
export function createMap(network, { onStation, onTime, onMode, onLoads }) {
  const [container, surface] = [byId("map"), byClass("map-surface")];
  container.hidden = false;
  const model = new Model(network);
  const labels = new Labels(byClass("map-labels"));
  const day = new Day(model, update);
  const controls = createControls(network, { onMode, onZoom: zoom, onFit: fit });
  const timeline = createTimeline(day, onTime);
  const viewport = createViewport(container, reframe);
  const camera = new Camera(model, () => viewport.frame, requestDraw);
  const framing = createFraming(model, camera);
  const cursor = createCursor(model, camera, {
    onMove: setFocus,
    onChoose: ({ id }) => onStation(id),
  });

  let [mode, route, ends, focus] = ["lines", null, [null, null], null];
  let [sides, closed] = [null, closedBy([], model)];
  let hasLoads = true; // until the server says otherwise
  let nextFrame = 0;

  function fit() {
    if (route) framing.fit(route.points);
    else framing.fitWhole();
  }

  function reframe() {
    framing.restore({ flies: Boolean(route) });
    invalidate();
  }

  function zoom(factor) {
    framing.release();
    camera.zoomBy(factor, undefined, { flies: true });
  }

  function setFocus(station) {
    focus = station;
    if (station && !holds(grown(viewport.frame, -40), camera.toScreen(station))) {
      framing.release();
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
    container.classList.toggle("has-route", Boolean(route));
    surface.ariaLabel = t("Map of {network}. Arrow keys move it, and + and - zoom.", {
      network: nameOf(network),
    });
    if (day.answer && day.answer.network_has_loads !== hasLoads) {
      hasLoads = day.answer.network_has_loads;
      onLoads(hasLoads);
    }
    controls.update(mode, state.closures, hasLoads);
    byClass("map-timeline").hidden = mode !== "crowding";
    timeline.update(state.bases, Boolean(route));
    invalidate();
  }

  function invalidate() {
    labels.invalidate();
    requestDraw();
  }

  function requestDraw() {
    nextFrame ||= requestAnimationFrame(draw);
  }

  function draw() {
    nextFrame = 0;
    const hopPx = camera.view.scale * model.hop;
    const scene = {
      model,
      toScreen: camera.toScreen,
      hopPx,
      lane: laneFor(hopPx),
      screen: viewport.screen,
    };
    const look = { isColoured: mode === "lines" };
    const track = look.isColoured ? lineStrokes(scene) : bandStrokes(scene, sides);
    paint(byClass("map-network"), [...track, ...stationStrokes(scene, look)]);
    paint(byClass("map-closed-track"), closedTrackStrokes(scene, closed, look));
    paint(byClass("map-route"), route ? routeStrokes(scene, route, look) : []);
    paint(byClass("map-closed-stations"), closedStationStrokes(scene, closed));
    cursor.draw();
    const subjects = { route, ends: route?.ends ?? ends, focus, closed };
    labels.draw(scene, () => ({ ...viewport.room(), ...subjects }));
  }

  listenForGestures(surface, camera, {
    onSteer: framing.release,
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
  listenForKeys(surface, camera, { onFit: fit, onSteer: framing.release });

  return {
    setInsets: viewport.setInsets,
    isCramped: () => viewport.frame.bottom - viewport.frame.top < ROOMY_PX,

    setMode(next) {
      if (next === mode) return;
      mode = next;
      update();
    },

    /** The echo of an earlier `onTime` must not pull back a slider that has moved on. */
    setTime(at) {
      if (!timeline.isSliding()) day.choose(momentOf(at));
    },

    /** An id that is no station's, such as a place's, gets no pin. */
    setEnds(fromId, toId) {
      const before = ends;
      ends = [fromId, toId].map((id) => model.stations.get(id) ?? null);
      const isHidden = (end) =>
        end && !before.includes(end) && !holds(viewport.frame, camera.toScreen(end));
      if (!route && ends.some(isHidden)) framing.reveal(ends.filter(Boolean));
      invalidate();
    },

    /**
     * One of the API's routes, with its details, and the words for any walk at each end.
     * The same way again leaves the view alone.
     */
    showRoute(json, endWalks) {
      const before = route?.key;
      route = json && traceRoute(json, endWalks, model);
      if (route && route.key !== before) framing.fit(route.points);
      if (before && !route) framing.release();
      update();
    },

    /** After a change of language. */
    redraw() {
      day.load();
      update();
    },
  };
}
