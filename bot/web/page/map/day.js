// The crowding and closures of the service day on show. One request brings the whole day.

import { getJson, latestOnly } from "../api.js";
import { BANDS } from "../bands.js";
import { language } from "../words.js";

export const STEPS = 288; // from 03:00 to 03:00
const STEP_MS = 5 * 60_000;
const DAY_STARTS_MS = 3 * 3_600_000;
const FRESH_MS = 120_000; // closures and live loads may have changed after this
const KEPT_DAYS = 8;

// Local times are reckoned as if in UTC, so the browser's own time zone plays no part.

/** {date, step, intoStepMs} of a local YYYY-MM-DDTHH:MM, or null if it is none. */
export function momentOf(at) {
  const time = new Date(Date.parse(`${at.slice(0, 16)}Z`) - DAY_STARTS_MS);
  if (Number.isNaN(time.getTime())) return null;
  const date = time.toISOString().slice(0, 10);
  const sinceMs = time - Date.parse(date);
  return { date, step: Math.floor(sinceMs / STEP_MS), intoStepMs: sinceMs % STEP_MS };
}

export function localTime({ date, step, intoStepMs = 0 }) {
  const sinceMs = step * STEP_MS + intoStepMs;
  return new Date(Date.parse(date) + DAY_STARTS_MS + sinceMs).toISOString().slice(0, 16);
}

export class Day {
  chosen = null; // {date, step}, or null to follow the clock
  #failed = null; // the key of the last request, if it failed
  #answers = new Map(); // by date and language
  #now = null;
  #asking = null;
  #nextSignal = latestOnly();

  constructor(model, onChange) {
    Object.assign(this, { model, onChange });
    const refresh = () => document.hidden || this.load();
    setInterval(refresh, FRESH_MS / 4);
    document.addEventListener("visibilitychange", refresh);
  }

  /** Null until the server has said what time it is. */
  get moment() {
    return this.chosen ?? this.#now;
  }

  /** The server's answer for the day on show, if it has come. */
  get answer() {
    return this.#answers.get(this.#key());
  }

  get hasFailed() {
    return this.#failed === this.#key();
  }

  choose(moment) {
    this.chosen = moment;
    if (!this.hasFailed) this.load();
    this.onChange();
  }

  async load() {
    const key = this.#key();
    if (this.#asking === key || Date.now() - this.answer?.fetchedAt < FRESH_MS) return;
    const [signal, lang] = [this.#nextSignal(), language()];
    [this.#asking, this.#failed] = [key, null];
    try {
      const at = this.chosen && `${this.chosen.date}T12:00`;
      this.#keep(await getJson("api/crowding/day", { at, lang }, { signal }), lang);
    } catch (error) {
      if (error.name === "AbortError") return;
      this.#failed = key;
    }
    this.#asking = null;
    this.onChange();
  }

  /** `sides` maps a piece to its fullest {band, basis} each way. A piece with none has no trains. */
  state() {
    const [sides, bases] = [new Map(), new Set()];
    if (!this.answer) return { sides: null, bases, closures: [] };
    const { step } = this.moment;
    for (const { changes, track } of this.answer.segments) {
      const [, band, basis] = changes.findLast(([from]) => from <= step);
      if (band === "no_trains") continue;
      bases.add(basis);
      for (const { piece, isForward } of track) {
        if (!sides.has(piece)) sides.set(piece, []);
        const [both, side] = [sides.get(piece), isForward ? 0 : 1];
        if (!both[side] || BANDS[band].rank > BANDS[both[side].band].rank)
          both[side] = { band, basis };
      }
    }
    return {
      sides,
      bases,
      closures: this.answer.closures.filter(({ steps }) => steps.includes(step)),
    };
  }

  #key() {
    return `${this.moment?.date} ${language()}`;
  }

  #keep(answer, lang) {
    for (const segment of answer.segments)
      segment.track = this.model.track(segment.line, segment.from, segment.to);
    this.#now = momentOf(answer.now);
    this.#answers.delete(`${answer.date} ${lang}`);
    this.#answers.set(`${answer.date} ${lang}`, { ...answer, fetchedAt: Date.now() });
    if (this.#answers.size > KEPT_DAYS) this.#answers.delete(this.#answers.keys().next().value);
  }
}
