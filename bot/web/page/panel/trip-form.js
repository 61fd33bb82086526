// From, To, when, and step-free.

import { byId, el, icon } from "../dom.js";
import { minuteAsked, minuteIn } from "../format.js";
import { nameOf } from "../words.js";
import { namedRow } from "./badges.js";
import { createCombobox } from "./combobox.js";
import { savedName } from "./rider.js";

const HAS_TOUCH_ONLY = matchMedia("(hover: none)");

export function createTripForm(directory, change) {
  const [timing, time, stepFree] = ["timing", "time", "step-free"].map(byId);
  let query = {};

  async function complete(text, signal) {
    if (!text) return directory.savedPlaces.map(savedOption);
    const option = (found) => ({
      value: found.id,
      label: nameOf(found),
      content: namedRow(directory, found),
    });
    return (await directory.search(text, signal)).map(option);
  }

  function savedOption(place) {
    const label = savedName(place);
    return { value: place.end, label, content: [icon("saved"), el("span.named", {}, label)] };
  }

  function savedEnd(text) {
    const isMeant = (place) => savedName(place).toLowerCase() === text.toLowerCase();
    return directory.savedPlaces.find(isMeant)?.end;
  }

  function endField(key, otherKey) {
    function onCommit(value, { isChosen, movesOn }) {
      const isUntouched = !isChosen && value === directory.labelOf(query[key]);
      const end = isChosen ? value : (savedEnd(value) ?? value);
      if (!isUntouched) change({ [key]: end || null });
      field.setText(directory.labelOf(query[key]));
      if (!movesOn || !value) return;
      if (!query[otherKey]) byId(otherKey).focus();
      else if (HAS_TOUCH_ONLY.matches) byId(key).blur(); // the keyboard would hide the route
    }

    const field = createCombobox(byId(key), { complete, onCommit });
    const clear = byId(`${key}-clear`);
    clear.addEventListener("mousedown", (event) => event.preventDefault()); // the focus stays put
    clear.addEventListener("click", field.clear);
    return field;
  }

  function changeTime(options) {
    const moment = time.value || minuteIn(directory.timezone);
    const chosen = timing.value === "now" ? {} : { [timing.value]: moment };
    change({ at: null, arrive_by: null, ...chosen }, options);
  }

  const fields = { from: endField("from", "to"), to: endField("to", "from") };
  byId("swap").addEventListener("click", () => change({ from: query.to, to: query.from }));
  stepFree.addEventListener("click", () => change({ step_free: String(!isStepFree(query)) }));
  timing.addEventListener("change", () => changeTime());
  time.addEventListener("change", () => {
    // A year is typed digit by digit, and is before the field's minimum until it is whole.
    if (time.value && time.validity.valid) changeTime({ isSliding: true });
  });
  byId("trip").hidden = false;

  return {
    show(next) {
      query = next;
      for (const [key, field] of Object.entries(fields))
        field.setText(directory.labelOf(query[key]));
      timing.value = ["arrive_by", "at"].find((key) => query[key]) ?? "now";
      time.hidden = timing.value === "now";
      const moment = minuteAsked(query, directory.timezone);
      if (time.value !== moment) time.value = moment;
      stepFree.setAttribute("aria-pressed", isStepFree(query));
    },
  };
}

const isStepFree = (query) => /^(true|1|yes|on)$/i.test(query.step_free);
