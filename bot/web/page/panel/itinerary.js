// One route, leg by leg.

import { el } from "../dom.js";
import {
  arrivalClock,
  clock,
  dotted,
  inMinutes,
  localMinute,
  minutes,
  secondsBetween,
  walkMinutes,
} from "../format.js";
import { nameOf, t } from "../words.js";
import { crowdingTag, fullestHop, lineBadge, signedName } from "./badges.js";

export function itinerary(directory, answer, route) {
  const place = (end) => el("b", {}, endName(directory, answer[end]));
  const rows = [
    route.access_s > 0 && call(clock(route.start), place("from")),
    !route.access_s && firstWait(route),
    route.legs.map((leg, at) => legRows(directory, route, leg, at)),
    route.egress_s > 0 && [walk(egress(route)), call(arrivalClock(route.end), place("to"))],
  ];
  return el("ol.itinerary", { "aria-label": t("Directions") }, rows);
}

function endName(directory, { id, station_id }) {
  return id
    ? directory.labelOf(id)
    : t("near {station}", { station: directory.labelOf(station_id) });
}

function legRows(directory, route, leg, at) {
  const line = directory.line(leg.line);
  const stations = leg.stop_ids.map((id, n) => directory.station(id) ?? { name: leg.stops[n] });
  const wait = inMinutes(leg.wait_s) > 0 && t("wait {time}", { time: minutes(leg.wait_s) });
  const before = dotted(at ? transfer(leg, route.legs[at - 1]) : access(route), wait);
  const isOnFoot = at > 0 || route.access_s > 0;
  const rows = [
    call(clock(leg.departure), signedName(stations[0])),
    ride(directory, leg, stations, direction(directory, leg)),
    call(arrivalClock(leg.arrival), signedName(stations.at(-1))),
  ];
  for (const row of rows) row.style.setProperty("--line", line.colour);
  return [isOnFoot && walk(before), rows];
}

/** From the start to the first train, by the two clocks as they are shown. */
function firstWait({ start, departure }) {
  const seconds = secondsBetween(`${localMinute(start)}Z`, `${localMinute(departure)}Z`);
  if (seconds <= 0) return null;
  const words = t("Wait {time} for the train", { time: minutes(seconds) });
  return el("li.wait", {}, el("time", {}, clock(start)), el("div", {}, words));
}

const call = (time, name) => el("li.call", {}, el("time", {}, time), el("div", {}, name));

const walk = (text) => el("li.walk", {}, el("div", {}, text));

function ride(directory, leg, stations, train) {
  const count = stations.length - 1;
  const length = dotted(
    count === 1 ? t("1 stop") : t("{n} stops", { n: count }),
    minutes(secondsBetween(leg.departure, leg.arrival)),
  );
  const fullest = fullestHop(leg.hops);
  const stops = stations.slice(1).map((station, at) => {
    const { band } = leg.hops[at];
    return el("li", {}, band && crowdingTag(band, { isBrief: true }), " ", nameOf(station));
  });
  const live = liveText(leg);
  const lineRow = (id, text) => el("p", {}, lineBadge(directory.line(id)), " ", text);
  const parts = [
    lineRow(leg.line, dotted(leg.is_express && t("express"), train)),
    leg.becomes_line && lineRow(leg.becomes_line, t("Stay on: the train becomes this line")),
    live && el("p.live", {}, live),
    leg.last_train && el("p.live", {}, t("One of the last trains: do not miss it.")),
    el(
      "details",
      {},
      el("summary", {}, length, fullest && crowdingTag(fullest.band)),
      el("ol", {}, stops),
    ),
  ];
  return el("li.ride", {}, el("div", {}, parts));
}

/** Where the sign names no station, as on a ring, the next stop is the surer guide. */
function direction(directory, leg) {
  const sign = nameOf({ name: leg.towards, names: leg.towards_names });
  if (directory.isStationName(leg.towards)) return t("towards {sign}", { sign });
  return t("{sign}, next stop {station}", { sign, station: directory.labelOf(leg.stop_ids[1]) });
}

function transfer(leg, previous) {
  const time = walkMinutes(leg.walk_s);
  if (leg.is_walk_inferred) return t("Exit and walk about {time}", { time });
  if (leg.stop_ids[0] !== previous.stop_ids.at(-1)) return t("Walk {time}", { time });
  return inMinutes(leg.walk_s) ? t("Change: walk {time}", { time }) : t("Change trains");
}

function access({ access_s, entrance }) {
  if (!access_s) return null;
  const exit = entrance ? exitName(entrance) : t("the station");
  return t("Walk about {time} to {exit}", { time: walkMinutes(access_s), exit });
}

function egress({ egress_s, exit }) {
  const time = walkMinutes(egress_s);
  if (!exit) return t("Walk about {time}", { time });
  return t("Take {exit}, then walk about {time}", { exit: exitName(exit), time });
}

/** "Exit 3". A name in words stands as it is. */
function exitName(name) {
  if (/^(\d+[a-z]?|\D?\d+)$/i.test(name)) return t("Exit {number}", { number: name });
  return /^([a-z]|\p{sc=Han}{1,3}(?<!口))$/iu.test(name) ? t("Exit {name}", { name }) : name;
}

function liveText({ is_added, delay_s, arrival_delay_s, emptiest_car }) {
  const [leaves, arrives] = is_added ? [] : [delay_s, arrival_delay_s].map(lateness);
  const text = dotted(
    is_added && t("extra train"),
    leaves && t("leaves {lateness}", { lateness: leaves }),
    arrives && arrives !== leaves && t("arrives {lateness}", { lateness: arrives }),
    emptiest_car && t("car {n} from the front is emptiest", { n: emptiest_car }),
  );
  return text && t("Live: {news}", { news: text });
}

function lateness(delayS) {
  if (delayS == null) return null;
  if (!inMinutes(Math.abs(delayS))) return t("on time");
  const time = minutes(Math.abs(delayS));
  return delayS > 0 ? t("{time} late", { time }) : t("{time} early", { time });
}
