// The rider's balance of time, changes and crowding: presets, and a slider for each weight.

import { byId, el, fill } from "../dom.js";
import { t } from "../words.js";

const ORDER = ["w1", "w2", "alpha", "beta", "gamma", "delta"]; // of the `weights` parameter

// What is `forCrowds` is left out where no load is known.
const PRESETS = {
  balanced: {
    label: () => t("Balanced"),
    purpose: (hasLoads) =>
      hasLoads ? t("A balance of time, changes and crowds.") : t("A balance of time and changes."),
  },
  fastest: { label: () => t("Fastest"), purpose: () => t("Only the clock counts.") },
  direct: { label: () => t("Direct"), purpose: () => t("Takes longer to avoid changing trains.") },
  calm: {
    label: () => t("Calm"),
    purpose: () => t("Takes somewhat longer for an emptier train."),
    forCrowds: true,
  },
  comfort: {
    label: () => t("Comfort"),
    purpose: () => t("Goes a long way round for room and easy changes."),
    forCrowds: true,
  },
};

// `most` ends a slider short of the API's bound, where the rest would only make it hard to set.
// `meaning` says what a value does to a trip, as the bot's /prefs does.
const SLIDERS = [
  {
    key: "w2",
    step: 0.05,
    label: () => t("Save time ↔ avoid crowds"),
    meaning: (w2) =>
      t("{time}% time, {crowds}% crowds", {
        time: 100 - Math.round(100 * w2),
        crowds: Math.round(100 * w2),
      }),
    forCrowds: true,
  },
  {
    key: "beta",
    step: 0.1,
    label: () => t("Avoid long crowded rides"),
    meaning: (beta) => t("Twice as long is {n}× as bad", { n: (2 ** beta).toFixed(1) }),
    forCrowds: true,
  },
  {
    key: "gamma",
    step: 1,
    most: 40,
    label: () => t("Avoid changing trains"),
    meaning: (gamma) => t("Each change counts as {n} min", { n: tenths(gamma) }),
  },
  {
    key: "alpha",
    step: 0.1,
    label: () => t("Avoid slow changes"),
    meaning: (alpha) => t("A 5 min one feels like {n} min", { n: Math.round(5 ** alpha) }),
  },
  {
    key: "delta",
    step: 0.5,
    most: 10,
    label: () => t("Avoid dearer fares"),
    meaning: (delta) => t("Paying 1 more counts as {n} min", { n: tenths(delta) }),
  },
];

const tenths = (value) => Number(value.toFixed(1));

export const weightsText = (weights) => ORDER.map((key) => weights[key]).join(",");

/** `offered` is the answer of api/presets. */
export function createWeights(offered, change) {
  const presets = new Map(Object.entries(offered.presets));
  let weights = presets.get(offered.default);
  let hasLoads = true;

  const isChosen = (name) => weightsText(presets.get(name)) === weightsText(weights);

  function weightsIn(query) {
    const numbers = query.weights?.split(",").map(Number) ?? [];
    if (numbers.length < 4 || !numbers.every(Number.isFinite)) {
      return presets.get(query.preset) ?? presets.get(offered.default);
    }
    return Object.fromEntries(ORDER.map((key, at) => [key, numbers[at] ?? 0]));
  }

  function presetChip([name, { label, purpose, forCrowds }]) {
    if (forCrowds && !hasLoads && !isChosen(name)) return null;
    const attributes = {
      "data-key": name,
      "aria-pressed": isChosen(name),
      title: purpose(hasLoads),
      click: () => change({ preset: name, weights: null }),
    };
    return el("button.chip", attributes, label());
  }

  function createSlider({ key, step, most = Infinity, label, meaning, forCrowds }) {
    const { minimum, maximum, excludes_minimum } = offered.bounds[key];
    const min = minimum + (excludes_minimum ? step : 0);
    const input = el("input", { type: "range", name: key, min, step });
    const [words, figure] = [el("span"), el("small", { "aria-hidden": true })];
    const row = el("label.slider", {}, words, figure, input);
    byId("sliders").append(row);
    input.addEventListener("input", () => {
      weights = { ...weights, [key]: input.valueAsNumber };
      weights.w1 = Number((1 - weights.w2).toFixed(6));
      show();
      change({ preset: null, weights: weightsText(weights) }, { isSliding: true });
    });

    function show() {
      input.max = Math.max(Math.min(maximum, most), weights[key], input.max);
      input.value = weights[key];
      words.textContent = label();
      figure.textContent = meaning(weights[key]);
      input.setAttribute("aria-valuetext", figure.textContent);
      row.hidden = Boolean(forCrowds) && !hasLoads;
    }
    return show;
  }

  const sliders = SLIDERS.map(createSlider);
  byId("tune").addEventListener("click", () => {
    byId("tuning").hidden = !byId("tuning").hidden;
    byId("tune").setAttribute("aria-expanded", !byId("tuning").hidden);
    byId("weights").scrollIntoView({ block: "start" });
  });
  byId("weights").hidden = false;

  function showWeights() {
    fill(byId("presets"), Object.entries(PRESETS).map(presetChip));
    const chosen = PRESETS[Object.keys(PRESETS).find(isChosen)];
    byId("purpose").textContent = chosen?.purpose(hasLoads) ?? t("Your own balance.");
    for (const show of sliders) show();
  }

  return {
    current: () => weights,
    show(query) {
      weights = weightsIn(query);
      showWeights();
    },
    offerCrowding(isOffered) {
      hasLoads = isOffered;
      showWeights();
    },
  };
}
