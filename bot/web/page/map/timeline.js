// The card of the crowding mode: the slider through the day, the legend, and what the loads rest on.

import { BANDS } from "../bands.js";
import { byClass, byId, el, fill, svg } from "../dom.js";
import { dayAndYear, dayName, dotted, sentences } from "../format.js";
import { t } from "../words.js";
import { STEPS, localTime } from "./day.js";
import { bandLook } from "./layers.js";

const TELLS_AFTER_MS = 300; // a drag or a held arrow key makes one change of time, and one search
const BRIEFLY = { yellow: "33–66%", red: "66%+" };
const HOURS = ["03", "06", "09", "12", "15", "18", "21", "00", "03"];

/** `onTime` gets the local time when the slider comes to rest, and null for now. */
export function createTimeline(day, onTime) {
  const [slider, coveredDay] = [byId("time-of-day"), byId("covered-day")];
  let telling = 0;

  function tell() {
    clearTimeout(telling);
    telling = 0;
    onTime(day.chosen && localTime(day.chosen));
  }

  slider.max = STEPS - 1;
  fill(
    byClass("map-hours"),
    HOURS.map((hour) => el("span", {}, hour)),
  );
  slider.addEventListener("input", () => {
    day.choose({ date: day.moment.date, step: slider.valueAsNumber });
    clearTimeout(telling);
    telling = setTimeout(tell, TELLS_AFTER_MS);
  });
  byId("now").addEventListener("click", () => {
    day.choose(null);
    tell();
  });
  coveredDay.addEventListener("click", () => {
    day.choose({ ...day.moment, date: day.answer.covered_date });
    tell();
    slider.focus(); // the button has gone
  });
  byId("reload-day").addEventListener("click", () => day.load());

  /** `bases` are those of the loads on show. */
  function update(bases, hasRoute) {
    const { moment, answer } = day;
    const [at, otherDate] = [moment && localTime(moment), answer?.covered_date];
    byId("clock").textContent = at ? at.slice(11) : "--:--";
    byId("date").textContent = at ? dayName(at) : "";
    Object.assign(slider, { disabled: !at || Boolean(otherDate), value: moment?.step ?? 0 });
    slider.setAttribute("aria-valuetext", byId("clock").textContent);
    byId("now").setAttribute("aria-pressed", !day.chosen);
    byId("reload-day").hidden = !day.hasFailed;
    coveredDay.hidden = !otherDate;
    if (otherDate) coveredDay.textContent = t("Show {day}", { day: dayAndYear(otherDate) });
    fill(byClass("map-legend"), !otherDate && legend(answer, bases));
    byId("source").textContent = sourceOf(day, bases);
    byId("explanation").textContent = sentences(
      t(
        "Each direction is drawn on its right-hand side. Where lines share track, the fullest shows.",
      ),
      hasRoute && t("The route shows the loads of its own trains."),
      answer?.provenance,
    );
  }

  return { update, isSliding: () => Boolean(telling) };
}

function legend(answer, bases) {
  if (answer?.has_loads === false)
    return [key({ band: "no_data" }, t("Trains run")), key({ band: "no_trains" }, t("No trains"))];
  return [
    Object.keys(BANDS).map((band) => key({ band }, BRIEFLY[band] ?? BANDS[band].words())),
    bases.has("estimated") &&
      key({ band: "yellow", basis: "estimated" }, t("Fainter: estimated demand")),
  ];
}

function key(load, words) {
  const { className, width } = bandLook(load, 4.5);
  const sample = svg("path", { class: className, "stroke-width": width, d: "M4 5h14" });
  return el("li", {}, svg("svg", { viewBox: "0 0 22 10", "aria-hidden": true }, sample), words);
}

function sourceOf({ answer, hasFailed }, bases) {
  if (!answer) return hasFailed ? t("Crowding could not be loaded.") : t("Loading crowding…");
  if (answer.note) return answer.note;
  if (!answer.has_loads) return t("No crowding data for this network");
  const isTypical = bases.has("measured") || bases.has("estimated");
  return dotted(
    isTypical && answer.typical,
    bases.has("live") && t("counted live on some trains"),
    bases.has("reported") && t("with riders' reports"),
    !bases.size && t("No trains run at this time"),
    bases.size === 1 && bases.has("none") && t("No crowding data for these trains"),
    isTypical && !bases.has("live") && !bases.has("reported") && t("not live"),
    hasFailed && t("may be out of date"),
  );
}
