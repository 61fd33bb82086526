// What a rider should know beside a route: alerts, doubts, and what its figures rest on.

import { el } from "../dom.js";
import { dayName, minuteIn, sentences } from "../format.js";
import { nameOf, t } from "../words.js";
import { action, note, warning } from "./notes.js";

/** Why the routes are not the usual ones. */
export function hindranceNote(directory, { hindrance }, change) {
  if (!hindrance) return null;
  return warning(
    hindrance.alerts.length > 0 && t("The usual journey is disrupted, so this one differs:"),
    hindranceFacts(directory, hindrance),
    openEndActions(directory, hindrance, change),
  );
}

/** Buttons that swap a closed end for the nearest open station. */
export function openEndActions(directory, hindrance, change) {
  const { nearest_open_from_id: from, nearest_open_to_id: to } = hindrance ?? {};
  const named = (id) => ({ station: directory.labelOf(id) });
  return [
    from && action(t("Start from {station}", named(from)), () => change({ from })),
    to && action(t("Go to {station}", named(to)), () => change({ to })),
  ];
}

export function hindranceFacts(directory, hindrance) {
  const { alerts, cancelled_trip_id, skipped_station: skipped } = hindrance;
  const { nearest_open_from: from, nearest_open_to: to } = hindrance;
  const named = (name) => ({ station: directory.translated(name) });
  return [
    ...alerts.map(alertText),
    cancelled_trip_id && t("The train that you would usually take is cancelled."),
    skipped &&
      t("The train that you would usually take does not stop at {station}.", named(skipped)),
    from && t("The nearest open station to start from is {station}.", named(from)),
    to && t("The nearest open station to get off at is {station}.", named(to)),
  ];
}

export function routeNotes(directory, answer, route) {
  const told = new Set(answer.hindrance?.alerts.map((alert) => alert.id));
  const alerts = route.alerts.filter((alert) => !told.has(alert.id));
  const turn = route.doubles_back_at && directory.translated(route.doubles_back_at);
  const isToday = route.start.slice(0, 10) === minuteIn(directory.timezone).slice(0, 10);
  const isDayAsked = route.start.slice(0, 10) === answer.time.slice(0, 10);
  return [
    alerts.length > 0 && warning(alerts.map(alertText)),
    !isToday && !isDayAsked && note(t("It leaves on {day}.", { day: dayName(route.start) })),
    turn && note(t("The only way is to ride on to {station} and come back.", { station: turn })),
    route.step_free_doubts && stepFreeNote(directory, route.step_free_doubts),
  ];
}

export function smallPrint(answer, route) {
  const hasWalks = route.access_s || route.egress_s || route.inferred_walks;
  return sentences(
    ...crowdingSources(route),
    timesSource(route),
    hasWalks && t("Walks are estimates."),
    !answer.is_exact && t("The search reached its limit, so a better route may exist."),
    t("All times are local to the network."),
  );
}

function alertText({ header, description }) {
  if (!description) return el("p", {}, header);
  return el("details", {}, el("summary", {}, header), el("p", {}, description));
}

function stepFreeNote(directory, { stations, lines }) {
  const trains = (id) => t("{line} trains", { line: nameOf(directory.line(id)) });
  const parts = [...stations.map(directory.translated), ...lines.map(trains)].join(t(", "));
  return parts
    ? warning(
        t("This avoids known steps. Not known to be step-free: {parts}. Ask the staff.", { parts }),
      )
    : note(t("Its stations and trains are listed as step-free. A lift may be out of order."));
}

function crowdingSources(route) {
  const bases = new Set(route.legs.flatMap((leg) => leg.hops.map((hop) => hop.basis)));
  bases.delete("none");
  if (!bases.size) return [t("There is no crowding data for these trains.")];
  const isLive = bases.delete("live");
  if (!bases.size) return [t("Crowding is live.")];
  return [
    isLive
      ? t("Crowding is live where known, and otherwise typical.")
      : t("Crowding is typical for the day and hour, not live."),
    bases.has("estimated") && t("Some of it is from estimated demand."),
    bases.has("reported") && t("It includes riders' reports."),
  ];
}

function timesSource(route) {
  if (route.legs.some((leg) => leg.delay_s != null || leg.arrival_delay_s != null)) {
    return t("Times are live where it says so, and otherwise from the timetable.");
  }
  if (route.live_data === "stale")
    return t("Live data is unavailable, so times are from the timetable.");
  return route.is_estimate ? t("Times are estimates.") : t("Times are as scheduled.");
}
