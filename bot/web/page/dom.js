// Making elements. Strings become text nodes, so a name from a feed can never become markup.

export const byId = (id) => document.getElementById(id);

export const byClass = (name) => document.querySelector(`.${name}`);

/** `tag` may have classes: "p.note". A function is a listener. Empty children are left out. */
export function el(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  return furnish(element, attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function furnish(element, attributes, children = []) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else if (value != null) element.setAttribute(key, value);
  }
  element.append(...present(children));
  return element;
}

/** One of the symbols in index.html. */
export const icon = (name) =>
  svg("svg", { class: "icon", "aria-hidden": true }, svg("use", { href: `#icon-${name}` }));

/** Replaces the children. The focus passes to the new element with the same data-key. */
export function fill(container, ...children) {
  const hadFocus = container.contains(document.activeElement);
  const key = document.activeElement?.dataset.key;
  container.replaceChildren(...present(children));
  if (!hadFocus) return;
  const keyed = [...container.querySelectorAll("[data-key]")];
  const heir = keyed.find((element) => element.dataset.key === key);
  (heir ?? container.closest("[tabindex]"))?.focus({ preventScroll: true });
}

/** Has a screen reader say it. */
export function announce(text) {
  byId("announcer").textContent = text;
}

function present(children) {
  return children.flat(Infinity).filter(Boolean);
}
