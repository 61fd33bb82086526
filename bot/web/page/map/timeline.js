// The card of the crowding mode: the slider through the day, the legend, and what the loads rest on.

import { language, t } from "../words.js";
import { BANDS, bandOf } from "./bands.js";
import { STEPS, localTime } from "./day.js";
import { html, svg } from "./elements.js";
import { bandLook } from "./layers.js";

const TELLS_AFTER_MS = 300; // a drag or a held arrow key makes one change of time, and one search
const BRIEFLY = { yellow: "33–66%", red: "66%+" };
const HOURS = ["03", "06", "09", "12", "15", "18", "21", "00", "03"];

/** `onTime` gets the local time when the slider comes to rest, and null for now. */
export function createTimeline(day, onTime) {
  const slider = html("input", { type: "range", min: 0, max: STEPS - 1 });
  const [clock, date] = [html("strong"), html("span")];
  const [now, retry] = [html("button", { type: "button" }), html("button", { type: "button" })];
  const legend = html("ul", { class: "map-legend" });
  const [source, explanation] = [html("summary"), html("p")];
  const hours = html(
    "div",
    { class: "map-hours", "aria-hidden": true },
    ...HOURS.map((hour) => html("span", {}, hour)),
  );
  const element = html(
    "section",
    { class: "map-card map-timeline", hidden: "" },
    html(
      "div",
      { class: "map-time" },
      html("div", { class: "map-clock" }, clock, date),
      html("div", {}, slider, hours),
      now,
    ),
    legend,
    html("div", { class: "map-source" }, html("details", {}, source, explanation), retry),
  );

  let telling = 0;
  function tell(at) {
    clearTimeout(telling);
    telling = 0;
    onTime(at);
  }
  slider.addEventListener("input", () => {
    day.choose({ date: day.moment.date, step: slider.valueAsNumber });
    clearTimeout(telling);
    telling = setTimeout(tell, TELLS_AFTER_MS, localTime(day.moment));
  });
  now.addEventListener("click", () => {
    day.choose(null);
    tell(null);
  });
  retry.addEventListener("click", () => day.load());

  /** `bases` are those of the loads on show. */
  function update(bases, hasRoute) {
    const { moment, answer } = day;
    clock.textContent = moment ? localTime(moment).slice(11) : "--:--";
    date.textContent = moment ? dayName(localTime(moment)) : "";
    Object.assign(slider, {
      disabled: !moment,
      value: moment?.step ?? 0,
      ariaValueText: clock.textContent,
    });
    element.ariaLabel = t("Crowding");
    slider.ariaLabel = t("Time of day");
    Object.assign(now, { textContent: t("Now"), ariaPressed: !day.chosen });
    Object.assign(retry, { textContent: t("Try again"), hidden: !day.hasFailed });
    legend.replaceChildren(
      ...Object.keys(BANDS).map((band) => key({ band }, BRIEFLY[band] ?? bandOf(band).words)),
      ...(bases.has("estimated")
        ? [key({ band: "yellow", basis: "estimated" }, t("Fainter: estimated demand"))]
        : []),
    );
    source.textContent = sourceOf(day, bases);
    explanation.textContent = [
      t(
        "Each direction is drawn on its right-hand side. Where lines share track, the fullest shows.",
      ),
      hasRoute && t("The route shows the loads of its own trains."),
      answer?.provenance,
    ]
      .filter(Boolean)
      .join(" ");
  }

  return { element, update, isSliding: () => Boolean(telling) };
}

function key(load, words) {
  const { className, width } = bandLook(load, 4.5);
  const sample = svg("path", { class: className, "stroke-width": width, d: "M4 5h14" });
  return html("li", {}, svg("svg", { viewBox: "0 0 22 10", "aria-hidden": true }, sample), words);
}

function sourceOf({ answer, hasFailed }, bases) {
  if (!answer) return hasFailed ? t("Crowding could not be loaded.") : t("Loading crowding…");
  if (answer.note) return answer.note;
  if (!answer.has_loads) return t("No crowding data for this network");
  const isTypical = bases.has("measured") || bases.has("estimated");
  const parts = [
    isTypical && answer.typical,
    bases.has("live") && t("counted live on some trains"),
    bases.has("reported") && t("with riders' reports"),
    !bases.size && t("No trains run at this time"),
    bases.size === 1 && bases.has("none") && t("No crowding data for these trains"),
    isTypical && !bases.has("live") && !bases.has("reported") && t("not live"),
    hasFailed && t("may be out of date"),
  ];
  return parts.filter(Boolean).join(" · ");
}

function dayName(at) {
  const locale = language() === "zh" ? "zh-CN" : "en-GB";
  return new Date(`${at}Z`).toLocaleDateString(locale, {
    weekday: "short",
    day: "numeric",
    month: "short",
    timeZone: "UTC",
  });
}
