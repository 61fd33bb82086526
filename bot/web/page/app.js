// Starts the page, and keeps the map, the panel and the address on one query.

import { getJson } from "./api.js";
import { announce, byId, el, fill } from "./dom.js";
import { minuteAsked } from "./format.js";
import { createMap } from "./map/map.js";
import { readQuery, writeQuery } from "./panel/address.js";
import { createAnswer } from "./panel/answer.js";
import { showConditions } from "./panel/conditions.js";
import { createDirectory } from "./panel/directory.js";
import { failureNote } from "./panel/notes.js";
import { fetchRider, showSavedPlaces, startSaving, withRiderDefaults } from "./panel/rider.js";
import { startSharing } from "./panel/sharing.js";
import { createSheet } from "./panel/sheet.js";
import { startTheme } from "./panel/theme.js";
import { createTripForm } from "./panel/trip-form.js";
import { createWeights } from "./panel/weights.js";
import { launch } from "./telegram.js";
import { language, nameOf, setLanguage, t } from "./words.js";

const SLIDING_PAUSE_MS = 120; // also keeps a drag under Safari's limit on writes to the history

const telegram = launch();

function useLanguage(query, rider) {
  setLanguage(query.lang ?? rider?.language ?? telegram?.language ?? navigator.language);
}

async function load() {
  fill(byId("answer"), el("p.quiet", {}, t("Loading the map…")));
  const asked = [getJson("api/network"), getJson("api/presets"), fetchRider(telegram)];
  const loaded = await Promise.all(asked).catch((error) => {
    fill(byId("answer"), failureNote(error, load));
  });
  if (loaded) run(...loaded);
}

function run(network, presets, { rider, explain }) {
  let query = withRiderDefaults(readQuery(), rider);
  let timer = null;
  let isOpening = true; // until the first answer is shown
  useLanguage(query, rider);

  /** Back undoes it, unless it is part of a drag. That is asked about whenever it pauses. */
  function change(changes, { isSliding = false } = {}) {
    if (Object.keys(changes).every((key) => changes[key] === query[key])) return;
    query = { ...query, ...changes, route: null };
    if ("from" in changes || "to" in changes) byId("content").scrollTop = 0;
    if (!isSliding) {
      sheet.raise(); // not in a drag, where it would move the map's slider from under the finger
      return settle({ isStep: true });
    }
    answer.forget();
    clearTimeout(timer);
    timer = setTimeout(settle, SLIDING_PAUSE_MS);
  }

  /** For what leaves the routes as they are, such as the choice among them. */
  function amend(changes) {
    query = { ...query, ...changes };
    writeQuery(query, false);
    showControls();
  }

  function settle({ isStep = false } = {}) {
    clearTimeout(timer);
    writeQuery(query, isStep);
    showControls();
    answer.ask(query);
  }

  function showControls() {
    form.show(query);
    weights.show(query);
    showConditions(directory, query, change);
    map.setEnds(directory.stationOf(query.from), directory.stationOf(query.to));
    map.setMode(query.view === "crowding" ? "crowding" : "lines");
    map.setTime(minuteAsked(query, network.timezone));
    const ends = [query.from, query.to];
    const trip = ends.every(Boolean) && ends.map(directory.labelOf).join(" → ");
    byId("share").hidden = !trip && !query.view;
    document.title = `${trip || nameOf(network)} · metrobot`;
  }

  function showAll() {
    useLanguage(query, rider);
    byId("title").textContent = nameOf(network);
    showSavedPlaces(rider, takeEnd);
    explain?.();
    settle();
    map.redraw(); // once it has its time, or it would fetch today's crowding too
  }

  /** The first tap is the start and the second the destination. A third begins a new trip. */
  function takeEnd(end) {
    if (answer.unresolvedEnd()) change({ [answer.unresolvedEnd()]: end });
    else if (!query.from) change({ from: end });
    else if (query.to) change({ from: end, to: null });
    else change(end === query.from ? { from: null } : { to: end });
    if (query.from && !query.to) announce(t("Now tap where you are going"));
  }

  function takeTime(at) {
    const key = at && query.arrive_by ? "arrive_by" : "at";
    change({ at: null, arrive_by: null, [key]: at }, { isSliding: true });
  }

  function takeMode(mode) {
    amend({ view: mode === "crowding" ? mode : null });
    if (query.view) makeRoomForCrowding();
    else sheet.raise();
  }

  function makeRoomForCrowding() {
    sheet.measure();
    if (map.isCramped()) sheet.lower();
  }

  function drawRoute(route, walks) {
    sheet.measure();
    if (isOpening && query.view) makeRoomForCrowding();
    isOpening = false;
    map.showRoute(route, walks);
  }

  function offerCrowding(hasLoads) {
    weights.offerCrowding(hasLoads);
    answer.offerCrowding(hasLoads);
  }

  const directory = createDirectory(network, rider?.places ?? []);
  const map = createMap(network, {
    onStation: takeEnd,
    onTime: takeTime,
    onMode: takeMode,
    onLoads: offerCrowding,
  });
  const sheet = createSheet(map.setInsets);
  const form = createTripForm(directory, change);
  const weights = createWeights(presets, change);
  const answer = createAnswer(directory, { change, amend, onRoute: drawRoute });

  startSharing(directory, () => query);
  if (rider) startSaving(telegram, weights.current);
  byId("language").addEventListener("click", () => {
    query = { ...query, lang: language() === "zh" ? "en" : "zh" };
    showAll();
  });
  addEventListener("popstate", () => {
    query = withRiderDefaults({ ...readQuery(), lang: query.lang, view: query.view }, rider);
    showAll();
  });
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden && !query.at && !query.arrive_by) answer.ask(query); // "now" has moved on
  });
  sheet.measure();
  showAll();
}

startTheme(telegram?.theme);
useLanguage(readQuery());
telegram?.ready();
load();
