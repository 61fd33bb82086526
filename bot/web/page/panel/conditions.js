// Conditions that came with the address, such as a line to avoid. Each can be dropped.

import { byId, el, fill, icon } from "../dom.js";
import { nameOf, t } from "../words.js";

const WORDING = {
  via: (name) => t("Via {name}", { name }),
  change_at: (name) => t("Change at {name}", { name }),
  by_line: (name) => t("By {name}", { name }),
  avoid: (name) => t("Avoid {name}", { name }),
  no_change_at: (name) => t("No change at {name}", { name }),
  lines: (name) => t("Only {name}", { name }),
};

export function showConditions(directory, query, change) {
  function chip(key, id) {
    const text = WORDING[key](nameOf(directory.station(id) ?? directory.line(id)));
    const click = () => change({ [key]: query[key].filter((other) => other !== id) });
    return el(
      "button.chip",
      { click, "aria-label": t("Remove: {text}", { text }) },
      text,
      icon("clear"),
    );
  }
  fill(
    byId("conditions"),
    Object.keys(WORDING).map((key) => query[key].map((id) => chip(key, id))),
  );
}
