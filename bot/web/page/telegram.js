// The bridge to Telegram, where the page is open as a Mini App. Nothing here is trusted:
// the server checks initData.

import { isColour, isLight } from "./colours.js";

const KEPT_AS = "telegram-launch";

// Telegram's parameters come in the fragment. They are taken out of the address, which riders
// share, and kept for a reload.
function takeParameters() {
  const fragment = location.hash.slice(1);
  const isLaunch = /(^|[&?])tgWebApp\w+=/.test(fragment);
  if (isLaunch) history.replaceState(history.state, "", location.pathname + location.search);
  try {
    if (isLaunch) sessionStorage.setItem(KEPT_AS, fragment);
    else return sessionStorage.getItem(KEPT_AS);
  } catch {
    // A browser may deny storage to a frame.
  }
  return isLaunch ? fragment : null;
}

function parsed(json) {
  try {
    return JSON.parse(json) ?? {};
  } catch {
    return {};
  }
}

// "dark" or "light", by the brightness of the client's background. null if it gives none.
function themeOf(background) {
  if (!isColour(background)) return null;
  return isLight(background) ? "light" : "dark";
}

function post(eventType, eventData = {}) {
  if (window.TelegramWebviewProxy) {
    window.TelegramWebviewProxy.postEvent(eventType, JSON.stringify(eventData));
  } else if (window.parent !== window) {
    // These events hold no secret, and only Telegram may frame the page.
    window.parent.postMessage(JSON.stringify({ eventType, eventData }), "*");
  }
}

function ready() {
  post("web_app_ready");
  post("web_app_expand");
  // Or dragging the map down would close the app.
  post("web_app_setup_swipe_behavior", { allow_vertical_swipe: false });
}

/** Null outside Telegram. `initData` is "" where Telegram gives none. */
export function launch() {
  const launched = takeParameters();
  if (!launched) return null;
  const parameters = new URLSearchParams(launched);
  const initData = parameters.get("tgWebAppData") ?? "";
  const signed = new URLSearchParams(initData);
  return {
    initData,
    theme: themeOf(parsed(parameters.get("tgWebAppThemeParams")).bg_color),
    language: parsed(signed.get("user")).language_code ?? null,
    ready,
  };
}
