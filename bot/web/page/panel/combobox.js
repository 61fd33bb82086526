// A text field with completion, after the ARIA combobox pattern.

import { latestOnly } from "../api.js";
import { announce, byId, el, fill } from "../dom.js";
import { t } from "../words.js";

const TYPING_PAUSE_MS = 120;

/**
 * `complete(text, signal)` gives options as {value, label, content}. `onCommit` gets the chosen
 * option's value, or else the text as it was entered.
 */
export function createCombobox(input, { complete, onCommit }) {
  const list = byId(input.getAttribute("aria-controls"));
  const nextSignal = latestOnly();
  let options = [];
  let active = -1;
  let timer = null;
  let isEdited = false;

  function show(found) {
    options = found;
    fill(list, found.map(optionElement));
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", found.length > 0);
    activate(-1);
  }

  function optionElement(option, index) {
    const attributes = { id: `${list.id}-${index}`, role: "option", click: () => commit(option) };
    return el("li", attributes, option.content);
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    const item = list.children[index];
    if (item) input.setAttribute("aria-activedescendant", item.id);
    else input.removeAttribute("aria-activedescendant");
    item?.scrollIntoView({ block: "nearest" });
  }

  function close() {
    clearTimeout(timer);
    nextSignal();
    show([]);
  }

  async function suggest(text) {
    const signal = nextSignal();
    // Completion is only a help: if it fails, the name can still be entered in full.
    const found = await complete(text.trim(), signal).catch(() => []);
    if (signal.aborted) return;
    show(found);
    if (found.length) announce(t("Suggestions: {n}", { n: found.length }));
  }

  function commit(option, { movesOn = true } = {}) {
    close();
    isEdited = false;
    if (option) input.value = option.label;
    onCommit(option?.value ?? input.value.trim(), { isChosen: Boolean(option), movesOn });
  }

  function onKey(event) {
    // These keys belong to the input method. Safari ends its composition first, and sends 229.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const count = options.length;
      if (!count) suggest(input.value);
      else if (event.key === "ArrowDown") activate((active + 1) % count);
      else activate((Math.max(active, 0) + count - 1) % count);
    } else if (event.key === "Enter") commit(options[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  }

  input.addEventListener("keydown", onKey);
  input.addEventListener("input", () => {
    isEdited = true;
    activate(-1);
    clearTimeout(timer);
    timer = setTimeout(() => suggest(input.value), TYPING_PAUSE_MS);
  });
  input.addEventListener("focus", () => {
    input.select();
    suggest("");
  });
  input.addEventListener("blur", () => {
    if (!document.hasFocus()) return; // the rider is in another window, and will be back
    if (isEdited || active >= 0) commit(options[active], { movesOn: false });
    else close();
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus

  return {
    clear() {
      input.value = "";
      commit(null, { movesOn: false });
    },
    /** What the rider is typing is left alone. */
    setText(text) {
      if (!isEdited && input.value !== text) input.value = text;
    },
  };
}
