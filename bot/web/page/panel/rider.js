// Inside Telegram: the rider's own weights and saved places.

import { getJson, putJson } from "../api.js";
import { byId, el, fill, icon } from "../dom.js";
import { t } from "../words.js";
import { failureText, notify } from "./notes.js";
import { weightsText } from "./weights.js";

const credentials = (telegram) => ({ headers: { Authorization: `tma ${telegram.initData}` } });

/** Gives {rider}, or {explain}, which says why not. The page works either way. */
export async function fetchRider(telegram) {
  if (!telegram?.initData) return {};
  try {
    return { rider: await getJson("api/rider", {}, credentials(telegram)) };
  } catch (error) {
    const text = () =>
      error.httpStatus === 401
        ? t(
            "Your preferences and places are not loaded. For those, open this page from the bot again.",
          )
        : t("Your preferences and places could not be loaded. The rest of the page works.");
    return { explain: () => notify(text()) };
  }
}

/** What the address says comes first. */
export function withRiderDefaults(query, rider) {
  if (!rider) return query;
  return {
    ...query,
    weights: query.weights ?? (query.preset ? null : weightsText(rider.weights)),
    step_free: query.step_free ?? (rider.step_free ? "true" : null),
  };
}

export function showSavedPlaces(rider, onEnd) {
  const chip = (place) =>
    el("button.chip", { click: () => onEnd(place.end) }, icon("saved"), savedName(place));
  fill(byId("places"), rider?.places.map(chip));
}

/** The bot keeps home and work under their English names. */
export function savedName({ name }) {
  if (name === "home") return t("Home");
  return name === "work" ? t("Work") : name;
}

export function startSaving(telegram, currentWeights) {
  byId("save").hidden = false;
  byId("save").addEventListener("click", async () => {
    try {
      await putJson("api/rider/weights", { weights: currentWeights() }, credentials(telegram));
      notify(t("Saved. The bot now ranks your routes this way too."));
    } catch (error) {
      const isRefused = error.httpStatus === 401;
      notify(
        t("Not saved."),
        isRefused ? t("Open this page from the bot again.") : failureText(error),
      );
    }
  });
}
