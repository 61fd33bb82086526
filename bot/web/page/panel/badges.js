// Small marks: a line's badge, a band of crowding, a station's name.

import { bandOf } from "../bands.js";
import { inkOn } from "../colours.js";
import { el, icon } from "../dom.js";
import { language, nameOf } from "../words.js";

export function lineBadge(line) {
  const name = nameOf(line);
  const short = line.short_names?.[language()] ?? name;
  const badge = el("span.badge", { role: "img", "aria-label": name, title: name }, short);
  badge.style.backgroundColor = line.colour;
  badge.style.color = inkOn(line.colour);
  return badge;
}

/** One, two or three bars, so that it does not rest on colour. Brief, its words are only spoken. */
export function crowdingTag(band, { isBrief = false } = {}) {
  const { className, words } = bandOf(band);
  const bars = el(`span.bars.${className}`, {}, el("i"), el("i"), el("i"));
  return el(
    "span.crowding",
    { title: words() },
    bars,
    el(isBrief ? "span.unseen" : "span", {}, words()),
  );
}

/** Undefined if no hop's load is known. */
export function fullestHop(hops) {
  return hops.filter((hop) => hop.band).sort((one, other) => other.load - one.load)[0];
}

/** With the name on the signs, where the rider's language has another. */
export function signedName(named) {
  const name = nameOf(named);
  return [el("b", {}, name), name !== named.name && [" ", el("small.signed", {}, named.name)]];
}

/** A station with its lines, or a place, as a choice in a list. */
export function namedRow(directory, named) {
  const lines = (named.lines ?? []).map(directory.line);
  return [
    icon(lines.length ? "station" : "place"),
    el("span.named", {}, signedName(named)),
    el("span.badges", {}, lines.map(lineBadge)),
  ];
}
