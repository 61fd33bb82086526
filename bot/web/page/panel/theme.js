// Light or dark: the rider's choice on this page, or else Telegram's, or else the system's.

import { byId } from "../dom.js";

const SYSTEM_IS_DARK = matchMedia("(prefers-color-scheme: dark)");

/** `given` is "light" or "dark", if Telegram has said. */
export function startTheme(given) {
  const root = document.documentElement;
  let chosen = given;

  function apply() {
    root.dataset.theme = chosen ?? (SYSTEM_IS_DARK.matches ? "dark" : "light");
    byId("theme").setAttribute("aria-pressed", root.dataset.theme === "dark");
  }

  byId("theme").addEventListener("click", () => {
    chosen = root.dataset.theme === "dark" ? "light" : "dark";
    apply();
  });
  SYSTEM_IS_DARK.addEventListener("change", apply);
  apply();
}
