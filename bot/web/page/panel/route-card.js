// One route at a glance.

import { el, icon } from "../dom.js";
import { arrivalClock, changes, clock, dotted, minutes, price } from "../format.js";
import { nameOf, t } from "../words.js";
import { crowdingTag, fullestHop, lineBadge } from "./badges.js";

const WINS = {
  balanced: () => t("Best for you"),
  fastest: () => t("Fastest"),
  least_crowded: () => t("Least crowded"),
  fewest_transfers: () => t("Fewest changes"),
};

export function routeCard(directory, route, index, isChosen, click) {
  const hops = route.legs.flatMap((leg) => leg.hops);
  const hasLoads = hops.some((hop) => hop.band);
  const wins = route.wins.filter((win) => win in WINS && (hasLoads || win !== "least_crowded"));
  const badges = route.legs.map((leg, at) => [
    at > 0 && icon("next"),
    lineBadge(directory.line(leg.line)),
  ]);
  const times = `${clock(route.start)} – ${arrivalClock(route.end)}`;
  return el(
    "button.card",
    { click, "aria-pressed": isChosen, "data-key": `route-${index}` },
    row(
      el("span", {}, el("b.duration", {}, minutes(route.duration_s)), " ", el("time", {}, times)),
      el("span.wins", {}, dotted(...wins.slice(0, 2).map((win) => WINS[win]()))),
    ),
    row(
      el("span.badges", {}, badges, route.alerts.length > 0 && alertMark()),
      el("span.quiet", {}, dotted(changes(route.transfers), route.fare && price(route.fare))),
    ),
    hasLoads && crowdingRow(hops),
  );
}

/** For a screen reader. */
export function routeSummary(directory, route) {
  return t("{time}, {changes}, by {lines}. Arrives at {arrival}.", {
    time: minutes(route.duration_s),
    changes: changes(route.transfers),
    lines: route.legs.map((leg) => nameOf(directory.line(leg.line))).join(t(", ")),
    arrival: arrivalClock(route.end),
  });
}

const row = (...parts) => el("span.row", {}, parts);

const alertMark = () => el("span.alerted", {}, icon("warning"), t("Service alert"));

/** The fullest band on the way, and how long it lasts. */
function crowdingRow(hops) {
  const { band } = fullestHop(hops);
  const inBand = hops.filter((hop) => hop.band === band);
  const seconds = inBand.reduce((sum, hop) => sum + hop.seconds, 0);
  const length =
    inBand.length === hops.length
      ? t("all the way")
      : t("for about {time}", { time: minutes(Math.max(seconds, 60)) });
  const gap = hops.some((hop) => !hop.band) && t("no data for part of it");
  return el("span", {}, crowdingTag(band), " ", el("span.quiet", {}, dotted(length, gap)));
}
