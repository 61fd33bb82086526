// The fixed parts of index.html: their words, and the button that shares the trip.

import { language, t } from "../words.js";
import { addressOf } from "./address.js";
import { byId, el } from "./dom.js";
import { notify } from "./notes.js";

export function translateFrame() {
  for (const element of document.querySelectorAll(
    "[data-text], [data-label], [data-placeholder]",
  )) {
    const { text, label, placeholder } = element.dataset;
    if (text) element.textContent = t(text);
    if (placeholder) element.placeholder = t(placeholder);
    if (label) element.setAttribute("aria-label", t(label));
    if (label && element.matches("button, input")) element.title = t(label);
  }
  // The switch names the other language in that language.
  const [lang, textContent] = language() === "zh" ? ["en", "EN"] : ["zh-Hans", "中文"];
  Object.assign(byId("language"), { lang, textContent });
}

export function startSharing(directory, currentQuery) {
  // A saved position may be the rider's home, so a link names the station near it instead.
  const shared = (end) => (end.startsWith("geo:") ? directory.stationOf(end) : end);
  byId("share").addEventListener("click", async () => {
    const query = currentQuery();
    const url = addressOf({ ...query, from: shared(query.from), to: shared(query.to) });
    try {
      if (navigator.share) return await navigator.share({ title: document.title, url });
      await navigator.clipboard.writeText(url);
      notify(t("The link is copied."));
    } catch (error) {
      // There is no clipboard over plain HTTP, nor in some frames.
      if (error.name !== "AbortError") notify(t("Copy this link:"), el("code", {}, url));
    }
  });
}
