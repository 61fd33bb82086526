// The button that shares the trip, or the map of crowding.

import { byId, el } from "../dom.js";
import { t } from "../words.js";
import { addressOf } from "./address.js";
import { notify } from "./notes.js";

export function startSharing(directory, currentQuery) {
  // A saved position may be the rider's home, so a link names the station near it instead.
  const shared = (end) => (end?.startsWith("geo:") ? directory.stationOf(end) : end);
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
