// A trip that the server refuses: which part of it is wrong, and how to go on.

import { el } from "../dom.js";
import { t } from "../words.js";
import { namedRow } from "./badges.js";
import { action, note, warning } from "./notes.js";

export const ENDS = ["from", "to"];

// The API words bad input for programmers, and in English.
const INVALID = {
  from: (value) => t("The start “{value}” cannot be read as a position.", { value }),
  to: (value) => t("The destination “{value}” cannot be read as a position.", { value }),
  at: badTime,
  arrive_by: badTime,
  preset: badWeights,
  weights: badWeights,
};

/** `refusal` is the API's, and its `parameter` is the query's key that is wrong. */
export function refusalNote(directory, refusal, query, change) {
  const { status, message, parameter: key } = refusal;
  if (!key) {
    const restart = action(t("Start again"), () => location.assign(location.pathname));
    return warning(t("This address holds a trip that cannot be read."), restart);
  }
  const value = [query[key]].flat().join(t(", "));
  const text = status === "invalid" ? (INVALID[key] ?? badCondition)(value) : message;
  if (!ENDS.includes(key)) {
    const drop = () => change({ [key]: Array.isArray(query[key]) ? [] : null });
    return warning(text, action(t("Plan without it"), drop));
  }
  const choices = (refusal.suggestion_ids ?? []).map((id, at) => {
    const named = directory.station(id) ?? { name: refusal.suggestions[at] };
    return el("button.choice", { click: () => change({ [key]: id }) }, namedRow(directory, named));
  });
  return [
    note(text, !choices.length && t("You can also tap it on the map.")),
    el("div.cards", {}, choices),
  ];
}

function badTime(value) {
  return t("The time “{value}” cannot be used.", { value });
}

function badWeights(value) {
  return t("The preferences “{value}” cannot be used.", { value });
}

function badCondition(value) {
  return t("The condition “{value}” is unknown here, or contradicts another.", { value });
}
