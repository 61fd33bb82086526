// The query, kept in the address under the keys of api/route, so that it can be shared.

import { queryString } from "../api.js";

const KEYS = ["from", "to", "at", "arrive_by", "preset", "weights", "step_free", "lang"];
const PAGE_KEYS = ["route", "view"]; // api/route does not take these
// The bot's button under a route may add these, and repeat them.
const CONDITIONS = ["via", "change_at", "by_line", "avoid", "no_change_at", "lines"];

/**
 * Each key's text or null, and each condition's list. `route` is the chosen one, from 0, and `view`
 * is "crowding" for that map.
 */
export function readQuery() {
  const given = new URLSearchParams(location.search);
  return Object.fromEntries([
    ...[...KEYS, ...PAGE_KEYS].map((key) => [key, given.get(key)?.trim() || null]),
    ...CONDITIONS.map((key) => [key, given.getAll(key).filter(Boolean)]),
  ]);
}

/** It has no fragment, which is where Telegram puts the rider's credentials. */
export function addressOf(query) {
  const address = new URL(location.href);
  address.search = queryString(query).replace(/%2C|%3A/g, decodeURIComponent);
  address.hash = "";
  return address.href;
}

/** With `isStep`, Back returns to the query before. */
export function writeQuery(query, isStep) {
  const address = addressOf(query);
  if (address !== location.href) history[isStep ? "pushState" : "replaceState"](null, "", address);
}
