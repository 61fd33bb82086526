// The rider's balance of time, changes and crowding: presets, and a slider for each weight.

import { byId, el, fill } from "../dom.js";
import { t } from "../words.js";

const ORDER = ["w1", "w2", "alpha", "beta", "gamma", "delta"]; // of the `weights` parameter

const PRESET_NAMES = {
  balanced: () => t("Balanced"),
  fastest: () => t("Fastest"),
  direct: () => t("Direct"),
  calm: () => t("Calm"),
  comfort: () => t("Comfort"),
};

// `most` ends a slider short of the API's bound, where the rest would only make it hard to set.
const SLIDERS = [
  { key: "w2", symbol: "w₂", step: 0.05, label: () => t("Save time ↔ avoid crowds") },
  { key: "gamma", symbol: "γ", step: 1, most: 40, label: () => t("Fewer changes") },
  { key: "alpha", symbol: "α", step: 0.1, label: () => t("Shorter changes") },
  { key: "beta", symbol: "β", step: 0.1, label: () => t("Less time in crowds") },
  { key: "delta", symbol: "δ", step: 0.5, most: 10, label: () => t("Lower fares") },
];

export const weightsText = (weights) => ORDER.map((key) => weights[key]).join(",");

/** `offered` is the answer of api/presets. */
export function createWeights(offered, change) {
  const presets = new Map(Object.entries(offered.presets));
  let weights = presets.get(offered.default);

  function weightsIn(query) {
    const numbers = query.weights?.split(",").map(Number) ?? [];
    if (numbers.length < 4 || !numbers.every(Number.isFinite)) {
      return presets.get(query.preset) ?? presets.get(offered.default);
    }
    return Object.fromEntries(ORDER.map((key, at) => [key, numbers[at] ?? 0]));
  }

  function presetChip(name) {
    const attributes = {
      "data-key": name,
      "aria-pressed": weightsText(presets.get(name)) === weightsText(weights),
      click: () => change({ preset: name, weights: null }),
    };
    return el("button.chip", attributes, PRESET_NAMES[name]());
  }

  function createSlider({ key, symbol, step, most = Infinity, label }) {
    const { minimum, maximum, excludes_minimum } = offered.bounds[key];
    const min = minimum + (excludes_minimum ? step : 0);
    const input = el("input", { type: "range", name: key, min, step });
    const [words, figure] = [el("span"), el("small", { "aria-hidden": true })];
    byId("sliders").append(el("label.slider", {}, words, figure, input));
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
      figure.textContent = `${symbol} ${Number(weights[key].toFixed(2))}`;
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

  return {
    current: () => weights,
    show(query) {
      weights = weightsIn(query);
      fill(byId("presets"), Object.keys(PRESET_NAMES).map(presetChip));
      for (const show of sliders) show();
    },
  };
}
