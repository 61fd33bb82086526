// Times, durations and money. A moment is ISO 8601 text in the network's zone, as the API gives
// it, and is never put through the browser's zone.

import { language, t } from "./words.js";

const MINUTE_S = 60;

/** YYYY-MM-DDTHH:MM on the network's clocks, `seconds` after the moment. */
export function localMinute(moment, seconds = 0) {
  const wallClock = Date.parse(`${moment.slice(0, 19)}Z`) + seconds * 1000;
  return new Date(wallClock).toISOString().slice(0, 16);
}

/** The minute that the clocks of that zone show, by default now. */
export function minuteIn(timeZone, date = new Date()) {
  const style = { timeZone, dateStyle: "short", timeStyle: "short" };
  return date.toLocaleString("sv-SE", style).replace(" ", "T"); // Sweden writes ISO dates
}

/** A departure is rounded down, so that it is not missed. */
export const clock = (moment, seconds = 0) => localMinute(moment, seconds).slice(11);

/** An arrival is rounded to the nearest minute. */
export const arrivalClock = (moment, seconds = 0) => clock(moment, seconds + MINUTE_S / 2);

/** A query's time as YYYY-MM-DDTHH:MM, or "". It may also be one of today, or have an offset. */
export function minuteAsked({ at, arrive_by }, timeZone) {
  const text = arrive_by ?? at ?? "";
  if (/^\d\d?:\d\d$/.test(text)) return `${minuteIn(timeZone).slice(0, 10)}T${text.padStart(5, 0)}`;
  const absolute = /T.*(Z|[+-]\d\d:\d\d)$/.test(text) && Date.parse(text);
  if (absolute) return minuteIn(timeZone, new Date(absolute));
  return text.match(/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/)?.[0].replace(" ", "T") ?? "";
}

/** Of a moment or a date. `more` adds to its style, as a year does. */
export function dayName(moment, more = {}) {
  const style = { timeZone: "UTC", weekday: "short", day: "numeric", month: "short", ...more };
  const locale = language() === "zh" ? "zh-CN" : "en-GB";
  return new Date(`${moment.slice(0, 10)}T00:00Z`).toLocaleDateString(locale, style);
}

export const dayAndYear = (moment) => dayName(moment, { year: "numeric" });

export const secondsBetween = (start, end) => (Date.parse(end) - Date.parse(start)) / 1000;

export const inMinutes = (seconds) => Math.round(seconds / MINUTE_S);

export const minutes = (seconds) => t("{n} min", { n: inMinutes(seconds) });

/** No walk takes less than a minute. */
export const walkMinutes = (seconds) => minutes(Math.max(seconds, MINUTE_S));

export function changes(count) {
  if (count === 0) return t("no change");
  return count === 1 ? t("1 change") : t("{n} changes", { n: count });
}

export function price({ amount, currency, is_estimate }) {
  const style = { style: "currency", currency, currencyDisplay: "narrowSymbol" };
  if (Number.isInteger(amount)) style.minimumFractionDigits = 0;
  const isCode = /^[a-z]{3}$/i.test(currency); // a feed may write anything
  const money = isCode ? amount.toLocaleString(language(), style) : `${amount} ${currency}`;
  return is_estimate ? t("about {amount}", { amount: money }) : money;
}

/** The parts that there are, with a dot between. */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

/** Those that there are, with a space between where the language has one. */
export const sentences = (...parts) =>
  parts.filter(Boolean).reduce((text, next) => t("{text} {next}", { text, next }));
