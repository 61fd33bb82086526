// The page's language. Texts are written in English and looked up in the catalogues.

import mapWords from "./map/words.js";
import panelWords from "./panel/words.js";

const CHINESE = { ...mapWords.zh, ...panelWords.zh };

let current = "en";

/** "en" or "zh". */
export function language() {
  return current;
}

/** Takes any language tag, such as "zh-CN". What is not Chinese is English. */
export function setLanguage(tag) {
  current = /^zh\b/i.test(tag) ? "zh" : "en";
  document.documentElement.lang = current === "zh" ? "zh-Hans" : "en";
}

/** The text in the page's language, with each {name} filled in. */
export function t(text, values = {}) {
  const template = (current === "zh" && CHINESE[text]) || text;
  return template.replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
}

/** The name of a station, line or place in the page's language, or else as it is signed. */
export function nameOf(thing) {
  return thing.names?.[current] ?? thing.name ?? Object.values(thing.names ?? {})[0] ?? thing.id;
}
