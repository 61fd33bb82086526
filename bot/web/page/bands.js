// How a band of crowding is shown. Each differs in shape as well as in colour.

import { t } from "./words.js";

// By the API's names. `width` is in lanes of the map. `rank` says which one shows where several
// share a track: an unknown load is never hidden by a calm one.
export const BANDS = {
  green: { className: "band-green", words: () => t("Under 33% full"), width: 0.6, rank: 1 },
  yellow: { className: "band-yellow", words: () => t("33–66% full"), width: 1.1, rank: 3 },
  red: { className: "band-red", words: () => t("66% full or more"), width: 1.7, rank: 4 },
  no_data: { className: "band-no-data", words: () => t("No data"), width: 0.7, rank: 2 },
  no_trains: { className: "band-no-trains", words: () => t("No trains"), width: 0.25, rank: 0 },
};

// The roundest percentages that lie within each band.
const PERCENTS = { green: [5, 30], yellow: [35, 65], red: [70, Infinity] };

/** To the nearest ten, since one train's load is known no better, but never into another band. */
export function roughPercent({ load, band }) {
  const [least, most] = PERCENTS[band];
  return `${Math.min(Math.max(10 * Math.round(10 * load), least), most)}%`;
}

/** A route's hop has null for no data. */
export const bandOf = (name) => BANDS[name] ?? BANDS.no_data;
