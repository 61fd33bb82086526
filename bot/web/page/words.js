// The page's language. Texts are written in English and looked up in chinese.js.

import CHINESE from "./chinese.js";
import { byId } from "./dom.js";

let current = "en";

/** "en" or "zh". */
export function language() {
  return current;
}

/** Takes any language tag, such as "zh-CN". What is not Chinese is English. */
export function setLanguage(tag) {
  current = /^zh\b/i.test(tag) ? "zh" : "en";
  document.documentElement.lang = current === "zh" ? "zh-Hans" : "en";
  translateDocument();
}

/** The fixed parts of index.html. */
function translateDocument() {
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
  const [lang, textContent] = current === "zh" ? ["en", "EN"] : ["zh-Hans", "中文"];
  Object.assign(byId("language"), { lang, textContent });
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
