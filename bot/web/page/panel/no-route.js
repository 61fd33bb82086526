// When there is no route: why, and what the rider can do instead.

import { getJson } from "../api.js";
import { t } from "../words.js";
import { namedRow } from "./badges.js";
import { el } from "./dom.js";
import { clock, dayName, localMinute } from "./format.js";
import { action, note, warning } from "./notes.js";
import { hindranceFacts, openEndActions } from "./route-notes.js";

// The bot starts some rows with an emoji. A note has its own icon.
const LEADING_EMOJI = /^\p{Extended_Pictographic}\uFE0F?\s*/u;

/** The server words the cause as the bot does. */
export function noRoute(directory, answer, change) {
  const paragraphs = answer.message.split(/\n+/).map((row) => row.replace(LEADING_EMOJI, ""));
  if (answer.status === "same_station") return note(paragraphs);
  const { hindrance, nearest_start: start } = answer;
  const cause = hindrance ? hindranceFacts(directory, hindrance) : [paragraphs[0]];
  const leaveThen = () => change({ at: localMinute(start), arrive_by: null });
  return warning(
    // The rest would be the journey with the long wait, which is shown as a route.
    answer.long_wait_route
      ? [...cause, t("This journey exists, but it has a long wait or is very long.")]
      : paragraphs,
    openEndActions(directory, hindrance, change),
    start &&
      action(t("Leave at {time}, {day}", { time: clock(start), day: dayName(start) }), leaveThen),
  );
}

/** "from" or "to". The server reads the start first, so the start is asked about alone. */
export async function refusedEnd(directory, { from, to }, signal) {
  if (directory.isKnown(from)) return "to";
  if (directory.isKnown(to)) return "from";
  return getJson("api/route", { from, to: from }, { signal }).then(
    () => "to",
    () => "from",
  );
}

export function refusedName(directory, { status, suggestions, suggestion_ids }, name, onChoice) {
  const choices = suggestion_ids.map((id, at) => {
    const named = directory.station(id) ?? { name: suggestions[at] };
    return el("button.choice", { click: () => onChoice(id) }, namedRow(directory, named));
  });
  let text = t("“{name}” was not found. Check the name, or tap the map.", { name });
  if (status === "ambiguous_station") text = t("Which “{name}” do you mean?", { name });
  else if (choices.length) text = t("“{name}” was not found. Is it one of these?", { name });
  return [note(text), el("div.cards", {}, choices)];
}

/** Such as a shared address with a time or weights that make no sense. */
export function refusedQuery({ message }, change) {
  const options = { at: null, arrive_by: null, preset: null, weights: null, step_free: null };
  return warning(
    t("This trip cannot be planned as it is."),
    el("small", { lang: "en" }, message),
    action(t("Reset the time and preferences"), () => change(options)),
  );
}
