// The same trip at the times around the one asked for. Choosing one plans it.

import { getJson } from "../api.js";
import { roughPercent } from "../bands.js";
import { byId, el, fill } from "../dom.js";
import { clock, localMinute, minutes } from "../format.js";
import { t } from "../words.js";
import { crowdingTag } from "./badges.js";
import { action, failureNote } from "./notes.js";

const SETTLING_MS = 250; // it takes the server a dozen searches, so a drag is waited out

export function createDepartures(change) {
  const region = byId("departures");
  const heading = () => el("h2", {}, t("Earlier and later"));
  const leaveAt = (start) => change({ at: localMinute(start), arrive_by: null });

  function option(departure) {
    const { start, duration_s, band, is_asked, is_calmer } = departure;
    const attributes = {
      "aria-current": is_asked,
      "data-key": localMinute(start),
      click: () => leaveAt(start),
    };
    return el(
      "button.departure",
      attributes,
      el("b", {}, is_calmer && "★", clock(start)),
      band && el("span", {}, crowdingTag(band, { isBrief: true }), ` ${roughPercent(departure)}`),
      el("small", {}, minutes(duration_s)),
    );
  }

  function show(departures) {
    if (departures.length < 2) return fill(region);
    const calmer = departures.find((departure) => departure.is_calmer);
    const strip = el("div.departures", {}, departures.map(option));
    const hasLoads = departures.some((departure) => departure.band);
    fill(
      region,
      heading(),
      calmer &&
        action(t("★ Calmer: leave at {time}", { time: clock(calmer.start) }), () =>
          leaveAt(calmer.start),
        ),
      strip,
      hasLoads && el("p.quiet", {}, t("For the best route at each time, on its fullest stretch.")),
    );
    const asked = strip.querySelector('[aria-current="true"]');
    if (asked) strip.scrollLeft = asked.offsetLeft - (strip.clientWidth - asked.offsetWidth) / 2;
  }

  async function ask(trip, signal) {
    region.setAttribute("aria-busy", true);
    await new Promise((resolve) => setTimeout(resolve, SETTLING_MS));
    if (signal.aborted) return;
    try {
      show((await getJson("api/departures", trip, { signal })).departures);
    } catch (error) {
      if (signal.aborted) return;
      // It refuses a trip with several conditions, and asking again would not help.
      if (error.body.status === "invalid") fill(region);
      else
        fill(
          region,
          heading(),
          failureNote(error, () => ask(trip, signal)),
        );
    }
    region.setAttribute("aria-busy", false);
  }

  return { ask, clear: () => fill(region) };
}
