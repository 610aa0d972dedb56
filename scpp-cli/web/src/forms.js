// Form fields that hand over their value on Enter, or when they lose the focus.

import { button, html } from "./dom.js";
import { splitParts } from "./labels.js";

/** @typedef {import("./dom.js").Attributes} Attributes */
/** @typedef {import("./dom.js").Child} Child */

/**
 * @param {string} name What a screen reader calls it.
 * @param {string} value
 * @param {(text: string) => Promise<unknown>} commit
 * @param {Attributes} [attributes]
 */
export function textField(name, value, commit, attributes) {
  /** @param {{target: HTMLInputElement}} event */
  const finish = async ({ target }) => {
    if (target.dataset.typing !== "now") return;
    target.dataset.typing = "sent";
    if (target.value.trim() !== target.defaultValue) await commit(target.value.trim());
    if (target.dataset.typing !== "sent") return;
    delete target.dataset.typing;
    target.value = target.defaultValue;
  };
  return html("input", {
    type: "text",
    value,
    "aria-label": name,
    autocomplete: "off",
    spellcheck: "false",
    input: ({ target }) => Object.assign(target.dataset, { typing: "now" }),
    blur: finish,
    keydown: (event) => {
      if (event.key === "Escape") event.target.value = event.target.defaultValue;
      if (event.key === "Escape" || event.key === "Enter") finish(event);
    },
    ...attributes,
  });
}

/**
 * A list, with commas between its items.
 * @param {string} name
 * @param {string[]} items
 * @param {(items: string[]) => Promise<unknown>} commit
 * @param {string} placeholder
 */
export function listField(name, items, commit, placeholder) {
  return textField(name, items.join(", "), (text) => commit(splitParts(text).filter(Boolean)), { placeholder });
}

/**
 * A list, with a row for each item and one for the next.
 * @param {import("./draft.js").Draft} draft
 * @param {string} key
 * @param {string[]} items
 * @param {Attributes} next
 */
export function rowsField(draft, key, items, next) {
  const put = (/** @type {number} */ index, /** @type {string} */ text) =>
    draft.changeList(key, (old) => old.toSpliced(index, 1, text).filter(Boolean));
  const row = (/** @type {string} */ item, /** @type {number} */ index) =>
    html(
      "div",
      { class: "line", id: `${key}-${index}` },
      textField(`${key} ${index + 1}`, item, (text) => put(index, text)),
      removeButton(item, () => put(index, "")),
    );
  const add = textField(`Add to ${key}`, "", (text) => draft.changeList(key, (old) => [...old, text]), next);
  return html("div", { class: "stack" }, items.map(row), html("div", { class: "line", id: `${key}-new` }, add));
}

/**
 * @param {string} name
 * @param {[value: string, text: string, disabled?: boolean][]} options
 * @param {string} value
 * @param {(value: string) => unknown} commit
 * @param {Attributes} [attributes]
 */
export function choiceField(name, options, value, commit, attributes) {
  const all = options.map(([own, text, disabled]) =>
    html("option", { value: own, selected: own === value, disabled }, text),
  );
  return html("select", { "aria-label": name, change: ({ target }) => commit(target.value), ...attributes }, all);
}

/**
 * @param {string} name
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} commit
 */
export function tickField(name, checked, commit) {
  return html("input", {
    type: "checkbox",
    "aria-label": name,
    checked,
    change: ({ target }) => commit(target.checked),
  });
}

/**
 * @param {string} what
 * @param {() => unknown} remove
 */
export function removeButton(what, remove) {
  return button("✕", remove, { class: "plain small", "aria-label": `Remove ${what}`, title: "Remove" });
}

/** @param {[string, Child][]} rows Each field after its caption. */
export function fieldGrid(rows) {
  return html(
    "div",
    { class: "form" },
    rows.flatMap(([caption, field]) => [html("span", { class: "quiet" }, caption), field]),
  );
}

/**
 * @param {string} id
 * @param {string[]} values
 */
export function suggestions(id, values) {
  return html(
    "datalist",
    { id },
    values.map((value) => html("option", { value })),
  );
}

/**
 * Hands a text to the user as a file.
 * @param {string} name
 * @param {unknown} text Nothing happens unless it is a string.
 */
export function download(name, text) {
  if (typeof text !== "string") return;
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
