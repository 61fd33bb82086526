// Notes in the panel: facts, warnings and failures.

import { byId, el, fill, icon } from "../dom.js";
import { t } from "../words.js";

export const note = (...content) =>
  el("div.note", {}, icon("info"), el("div", {}, blocks(content)));

export const warning = (...content) =>
  el("div.note.warning", {}, icon("warning"), el("div", {}, blocks(content)));

export const action = (label, click, key) => el("button.chip", { click, "data-key": key }, label);

/** At the top of the panel, until it is dismissed or another replaces it. */
export function notify(...content) {
  const shown = note(...content);
  const click = () => shown.remove();
  shown.append(el("button.tool", { click, "aria-label": t("Dismiss") }, icon("clear")));
  fill(byId("notice"), shown);
  shown.scrollIntoView({ block: "nearest" });
}

/** For an ApiError that the same request may not meet again. */
export function failureText({ httpStatus, retryAfterS }) {
  if (httpStatus === 0) return t("Cannot reach the server. Check your connection.");
  if (httpStatus !== 429) return t("The server could not answer just now.");
  return t("Too many requests. Wait {n} s, then try again.", { n: retryAfterS ?? 1 });
}

export const failureNote = (error, retry) =>
  warning(failureText(error), action(t("Try again"), retry, "retry"));

function blocks(content) {
  return content
    .flat()
    .map((part) => (part && typeof part === "string" ? el("p", {}, part) : part));
}
