// One route at a glance.

import { el, icon } from "../dom.js";
import { arrivalClock, changes, clock, dotted, minutes, price, walkMinutes } from "../format.js";
import { nameOf, t } from "../words.js";
import { crowdingTag, fullestHop, lineBadge } from "./badges.js";

const ADVANTAGES = {
  fastest: () => t("Fastest"),
  least_crowded: () => t("Least crowded"),
  fewest_transfers: () => t("Fewest changes"),
  less_walking: () => t("Less walking"),
};

export function routeCard(directory, route, index, isChosen, click) {
  const hops = route.legs.flatMap((leg) => leg.hops);
  const hasLoads = hops.some((hop) => hop.band);
  const labels = [
    route.wins.includes("balanced") && t("Best for you"),
    ...route.advantages.map((name) => ADVANTAGES[name]?.()),
  ].filter(Boolean);
  const stages = [
    walkTag(route.access_s),
    ...route.legs.map((leg) => lineBadge(directory.line(leg.line))),
    walkTag(route.egress_s),
  ].filter(Boolean);
  const badges = stages.map((stage, at) => [at > 0 && icon("next"), stage]);
  const times = `${clock(route.start)} – ${arrivalClock(route.end)}`;
  return el(
    "button.card",
    { click, "aria-pressed": isChosen, "data-key": `route-${index}` },
    row(
      el("span", {}, el("b.duration", {}, minutes(route.duration_s)), " ", el("time", {}, times)),
      el("span.wins", {}, dotted(...labels.slice(0, 2))),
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

function walkTag(seconds) {
  if (!seconds) return null;
  const time = walkMinutes(seconds);
  const words = t("Walk about {time}", { time });
  return el("span.on-foot", { role: "img", "aria-label": words, title: words }, icon("walk"), time);
}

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
