// Building and updating elements. Text only ever enters the page as text nodes and attribute values.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {(event: any) => unknown} Listener */
/** @typedef {Record<string, string | number | boolean | null | undefined | Listener>} Attributes */

/** @type {WeakMap<EventTarget, Record<string, Listener>>} */
const listeners = new WeakMap();

/** @param {Event} event */
function dispatch(event) {
  if (event.currentTarget) listeners.get(event.currentTarget)?.[event.type]?.(event);
}

/**
 * @param {Element} element
 * @param {Record<string, Listener>} all
 */
function listen(element, all) {
  listeners.set(element, all);
  for (const name of Object.keys(all)) element.addEventListener(name, dispatch);
}

/** @param {(Child | Child[])[]} children */
function toNodes(children) {
  const present = children.flat().filter((child) => child !== false && child !== null && child !== undefined);
  return present.map((child) => (child instanceof Node ? child : new Text(String(child))));
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function is the listener for the event of its name.
 * @param {(Child | Child[])[]} children
 */
function build(element, attributes, children) {
  /** @type {Record<string, Listener>} */
  const all = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") all[name] = value;
    else if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, String(value));
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, String(value));
  }
  listen(element, all);
  for (const node of toNodes(children)) element.append(node);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Makes the children of `parent` like `children`. Elements stay where they can, and with them the focus, the scroll
 * position and what the user is typing.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function patch(parent, ...children) {
  const wanted = toNodes(children);
  const ids = new Set(wanted.map(idOf));
  for (const old of [...parent.childNodes]) if (idOf(old) && !ids.has(idOf(old))) old.remove();
  let old = parent.firstChild;
  for (const node of wanted) {
    while (old && !idOf(old) && (idOf(node) || old.nodeName !== node.nodeName) && isKnown(parent, node)) {
      const next = old.nextSibling;
      old.remove();
      old = next;
    }
    if (old?.nodeName === node.nodeName && idOf(old) === idOf(node)) {
      if (old instanceof Element && node instanceof Element) update(old, node);
      else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
      old = old.nextSibling;
    } else parent.insertBefore(node, old);
  }
  while (old) {
    const next = old.nextSibling;
    old.remove();
    old = next;
  }
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? node.id : "";
}

/**
 * Whether `node` has no id, or one that a child of `parent` has.
 * @param {Element} parent
 * @param {Node} node
 */
function isKnown(parent, node) {
  return !idOf(node) || document.getElementById(idOf(node))?.parentNode === parent;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function update(old, fresh) {
  const field = old instanceof HTMLInputElement || old instanceof HTMLTextAreaElement ? old : null;
  const typed = field && "typing" in field.dataset ? field.value : null;
  const isUsers = (/** @type {string} */ name) => name === "open" || name === "data-typing";
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name) && !isUsers(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !isUsers(name)) old.setAttribute(name, value);
  }
  listen(old, listeners.get(fresh) ?? {});
  const chosen = fresh instanceof HTMLSelectElement ? fresh.value : "";
  patch(old, [...fresh.childNodes]);
  if (field && field.value !== (typed ?? field.defaultValue)) field.value = typed ?? field.defaultValue;
  if (old instanceof HTMLInputElement) old.checked = old.defaultChecked;
  if (old instanceof HTMLSelectElement) old.value = chosen;
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} click
 * @param {Attributes} attributes
 */
export function button(label, click, attributes = {}) {
  return html("button", { type: "button", click: () => click(), ...attributes }, label);
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * Scrolls `box` just so that `element` shows, or to its middle. Nothing around the box moves.
 * @param {Element} box
 * @param {Element | null | undefined} element
 */
export function reveal(box, element, centre = false) {
  if (!element) return;
  const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
  const [above, below] = [inner.top - outer.top, inner.bottom - outer.bottom];
  if (centre) box.scrollTop += (above + below) / 2;
  else if (above < 0 || below > 0) box.scrollTop += above < 0 ? above - 8 : below + 8;
}

/**
 * A message, with what it has between backticks as code.
 * @param {string} text
 */
export function prose(text) {
  return text.split("`").map((part, at) => (at % 2 ? html("code", {}, part) : part));
}
