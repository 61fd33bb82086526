// Asks the server for the query's routes, and shows what comes back.

import { getJson, latestOnly } from "../api.js";
import { announce, byId, el, fill } from "../dom.js";
import { walkMinutes } from "../format.js";
import { language, t } from "../words.js";
import { createDepartures } from "./departures.js";
import { itinerary } from "./itinerary.js";
import { noRoute } from "./no-route.js";
import { failureNote } from "./notes.js";
import { ENDS, refusalNote } from "./refusals.js";
import { routeCard, routeSummary } from "./route-card.js";
import { hindranceNote, routeNotes, smallPrint } from "./route-notes.js";

const REFUSALS = ["invalid", "unknown_station", "ambiguous_station"];

/** `onRoute` gets the route to draw, or null, and the words for a walk at each of its ends. */
export function createAnswer(directory, { change, amend, onRoute }) {
  const region = byId("answer");
  const nextSignal = latestOnly();
  const departures = createDepartures(change);
  let unresolved = null; // "from" or "to", while the name there is refused
  let hasLoads = true;

  function markUnresolved(end) {
    unresolved = end;
    for (const key of ENDS) byId(key).setAttribute("aria-invalid", key === end);
  }

  /** Whatever is on its way is no longer wanted. */
  function forget() {
    markUnresolved(null);
    region.setAttribute("aria-busy", true);
    return nextSignal();
  }

  function show(content, route = null, print = "", walks = []) {
    fill(region, content);
    region.setAttribute("aria-busy", false);
    Object.assign(byId("small-print"), { textContent: print, hidden: !print });
    if (!route) departures.clear();
    onRoute(route, walks);
  }

  function showProblem(content) {
    show(content);
    announce(region.querySelector("p").textContent);
  }

  /** A route that is not worth offering still gets a card if the address named it: `linked`. */
  function showRoutes(answer, routes, linked, lead, index = linked) {
    const route = routes[index] ?? routes[0];
    const card = (one, at) =>
      (one.is_offered || at === linked) &&
      routeCard(directory, one, at, one === route, () => {
        if (region.getAttribute("aria-busy") === "true") return; // these are being replaced
        amend({ route: at ? String(at) : null });
        showRoutes(answer, routes, linked, lead, at);
      });
    const content = [
      lead,
      el("div.cards", {}, routes.map(card)),
      routeNotes(directory, answer, route),
      itinerary(directory, answer, route),
    ];
    show(content, route, smallPrint(answer, route), endWalks(directory, answer, route));
    announce(routeSummary(directory, route));
  }

  async function ask(query) {
    const signal = forget();
    const { route: chosen, lang, view, ...trip } = query;
    if (!trip.from || !trip.to) return show(welcome(trip, hasLoads));
    let answer;
    try {
      answer = await getJson("api/route", { ...trip, details: 1, lang: language() }, { signal });
    } catch (error) {
      if (!signal.aborted) showFailure(error, query);
      return;
    }
    const [from, to] = ENDS.map((end) => directory.learn(trip[end], answer[end]));
    amend({ from, to });
    if (answer.routes.length) {
      showRoutes(answer, answer.routes, Number(chosen), hindranceNote(directory, answer, change));
      departures.ask(trip, signal);
    } else if (answer.long_wait_route) {
      departures.clear();
      showRoutes(answer, [answer.long_wait_route], 0, noRoute(directory, answer, query, change));
    } else showProblem(noRoute(directory, answer, query, change));
  }

  function showFailure(error, query) {
    if (!REFUSALS.includes(error.body.status))
      return showProblem(failureNote(error, () => ask(query)));
    markUnresolved(ENDS.find((end) => end === error.body.parameter));
    showProblem(refusalNote(directory, error.body, query, change));
  }

  function offerCrowding(isOffered) {
    hasLoads = isOffered;
    region.querySelector(".welcome p")?.replaceChildren(hint(hasLoads));
  }

  return { ask, forget, offerCrowding, unresolvedEnd: () => unresolved };
}

/** The map has no position for a place, so it says in words where the trip begins and ends. */
function endWalks(directory, answer, { access_s, egress_s }) {
  const words = (seconds, { id }) => ({
    time: walkMinutes(seconds),
    place: id ? directory.labelOf(id) : null,
  });
  const [first, last] = [words(access_s, answer.from), words(egress_s, answer.to)];
  return [
    access_s > 0 &&
      (first.place ? t("{time} on foot from {place}", first) : t("after {time} on foot", first)),
    egress_s > 0 &&
      (last.place ? t("then {time} on foot to {place}", last) : t("then {time} on foot", last)),
  ];
}

function hint(hasLoads) {
  return hasLoads
    ? t("Or type a station or a place above. Routes weigh time, changes and crowding.")
    : t(
        "Or type a station or a place above. Routes weigh time and changes: this network has no crowding data.",
      );
}

function welcome({ from, to }, hasLoads) {
  let heading = t("Tap two stations");
  if (from) heading = t("Now tap where you are going");
  else if (to) heading = t("Now tap where you start");
  return el("div.welcome", {}, el("h2", {}, heading), el("p", {}, hint(hasLoads)));
}
