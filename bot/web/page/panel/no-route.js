// When no train makes the trip: why, and what the rider can do instead.

import { clock, dayAndYear, dayName, localMinute } from "../format.js";
import { t } from "../words.js";
import { action, note, warning } from "./notes.js";
import { hindranceFacts, openEndActions } from "./route-notes.js";

// The bot starts some rows with an emoji. A note has its own icon.
const LEADING_EMOJI = /^\p{Extended_Pictographic}\uFE0F?\s*/u;

/** The server words the cause as the bot does. */
export function noRoute(directory, answer, query, change) {
  const paragraphs = answer.message.split(/\n+/).map((row) => row.replace(LEADING_EMOJI, ""));
  if (answer.status === "same_station") return note(paragraphs);
  const { hindrance, nearest_start: start, covered_date: date } = answer;
  const cause = hindrance ? hindranceFacts(directory, hindrance) : [paragraphs[0]];
  const leaveThen = () => change({ at: localMinute(start), arrive_by: null });
  const planThatDay = () =>
    change({ [query.arrive_by ? "arrive_by" : "at"]: `${date}T${clock(answer.time)}` });
  return warning(
    // The rest would be the journey with the long wait, which is shown as a route.
    answer.long_wait_route
      ? [...cause, t("This journey exists, but it has a long wait or is very long.")]
      : paragraphs,
    openEndActions(directory, hindrance, change),
    start &&
      action(t("Leave at {time}, {day}", { time: clock(start), day: dayName(start) }), leaveThen),
    date && action(t("Plan for {day}", { day: dayAndYear(date) }), planThatDay),
  );
}
