// The forms for what comes into the model: bounds, dynamic categories and time.

import { button, html, prose } from "./dom.js";
import { listOf, tableOf } from "./draft.js";
import { card, originTag, placeLink } from "./findings.js";
import { fieldGrid, listField, removeButton, textField } from "./forms.js";

/** @typedef {import("./draft.js").Draft} Draft */

const BOUND_KINDS = [
  ["integer", "1, 2   or   0..=3   or   0..=100 step 25"],
  ["float", "0.5, 2   or   0.0..=1.0 step 0.25"],
  ["bool, enum", "true   or   Auto, Manual"],
  ["string", '"", "go"'],
  ["sequence", '{ size = "0..=2", of = [1, 2] }   or   [[], [1, 2]]'],
  ["struct", "{ x = [0, 1], on = [true] }"],
  ["variant", "Go, Stop   or   { Stop = { why = [1, 2] } }"],
  ["optional", "1, 2, null"],
  ["object", 'left, right, null   or   { category = "motors" }'],
];

/**
 * Each bound of a table by its whole key, with its values as text.
 * @param {Settings} table
 * @returns {[string, string][]}
 */
function flatBounds(table, prefix = "") {
  return Object.entries(table).flatMap(([key, value]) => {
    const inner = tableOf(value);
    return inner ? flatBounds(inner, `${prefix}${key}.`) : [[prefix + key, JSON.stringify(value)]];
  });
}

/**
 * @param {Draft} draft
 * @param {Outline} outline
 * @param {import("./app.js").App} app
 */
export function boundsCard(draft, outline, app) {
  const set = (/** @type {string} */ key, /** @type {string} */ values) =>
    draft.edit(() => [{ bound: { within: draft.within, key, values: values || null } }]);
  const isPartOf = (/** @type {string} */ part, /** @type {string} */ key) => `${part}.`.startsWith(`${key}.`);
  const own = flatBounds(tableOf(draft.own.bounds) ?? {}).map(([key]) => key);
  /** @type {Bound[]} */
  const unused = flatBounds(draft.table("bounds"))
    .filter(([key]) => !outline.bounds.some((bound) => isPartOf(key, bound.key)))
    .map(([key, values]) => ({ key, values, origin: "given", at: null }));
  const lines = draft.session?.text.split("\n") ?? [];
  const row = (/** @type {Bound} */ { key, values, origin, at }) => {
    const complaint = app.findings.find(
      ({ at, severity }) =>
        severity !== "assumption" && at && at.file === draft.session?.file && lines[at.line - 1]?.includes(`${key}"`),
    );
    const isGuess = origin === "guessed" || origin === "unknown";
    return html(
      "li",
      { id: `bound-${key}` },
      html(
        "div",
        { class: "line" },
        html(
          "code",
          { class: "grow" },
          key.split(/(?=\.)/).flatMap((part) => [part, html("wbr")]),
        ),
        placeLink(at, app.open),
        originTag(origin),
      ),
      html(
        "div",
        { class: "line" },
        textField(key, values, (text) => set(key, text), {
          class: origin,
          "aria-invalid": complaint?.severity === "error",
        }),
        isGuess &&
          button("Accept", () => set(key, values), {
            "aria-label": `Accept ${key}`,
            title: "Write these values in the project",
          }),
        own.some((it) => isPartOf(it, key)) && removeButton(key, () => set(key, "")),
      ),
      complaint && html("p", { class: `banner ${complaint.severity}` }, html("span", {}, prose(complaint.message))),
    );
  };
  const add = (/** @type {string} */ text) => {
    const [, key = text, values = '"unknown"'] = /^"?(.+?)"?\s*(?<![=<>!+*/%&|^.-]|operator)=\s*(.+)$/.exec(text) ?? [];
    return set(key, values);
  };
  const kinds = BOUND_KINDS.map(([kind, example]) =>
    html("tr", {}, html("th", {}, kind), html("td", { class: "grow" }, html("code", {}, example))),
  );
  const all = [...outline.bounds, ...unused];
  return card(
    "Bounds",
    html(
      "p",
      { class: "quiet" },
      all.length > 0 ? "The values that each input takes." : "Nothing comes into this model that needs a bound.",
    ),
    html("ul", { class: "bounds" }, all.map(row)),
    textField("Add a bound", "", add, { placeholder: "Add: Class.method.parameter = 0..=3" }),
    html("details", {}, html("summary", {}, "How to write values"), html("table", { class: "rows" }, kinds)),
  );
}

/** @param {Draft} draft */
export function categoriesCard(draft) {
  const entry = (/** @type {string} */ name) => tableOf(draft.table("categories")[name]) ?? {};
  const change = (/** @type {string} */ name, /** @type {Settings} */ keys) =>
    draft.edit(() => draft.entry("categories", name, { ...entry(name), ...keys }));
  const row = (/** @type {string} */ name) => {
    const { class: type = "", objects, count } = entry(name);
    const setObjects = (/** @type {string[]} */ names) => {
      const count = /^\d+$/.test(names.join()) ? Number(names[0]) : undefined;
      return change(name, { count, objects: count === undefined && names.length > 0 ? names : undefined });
    };
    const remove = () => draft.edit(() => [draft.setting(["categories", name], null)]);
    return html(
      "li",
      { id: `category-${name}` },
      html(
        "div",
        { class: "line" },
        html("code", { class: "grow" }, name),
        tableOf(draft.own.categories)?.[name] !== undefined && removeButton(name, remove),
      ),
      fieldGrid([
        ["Objects", listField(`Objects of ${name}`, listOf(objects ?? count), setObjects, "left, right; or how many")],
        [
          "Class",
          textField(`Class of ${name}`, String(type), (text) => change(name, { class: text || undefined }), {
            placeholder: "that of the parameter",
          }),
        ],
      ]),
    );
  };
  return card(
    "Dynamic categories",
    html("p", { class: "quiet" }, "Named sets of objects. A bound lets an argument or a result be any of them."),
    html("ul", { class: "bounds" }, Object.keys(draft.table("categories")).map(row)),
    textField("Add a category", "", (name) => change(name, {}), { placeholder: "Add: a name" }),
  );
}

/**
 * @param {Draft} draft
 * @param {Outline} outline
 */
export function clockCard(draft, { clock }) {
  const given = draft.table("clock");
  const set = (/** @type {string} */ key, /** @type {unknown[]} */ list) =>
    draft.edit(() => [draft.setting(["clock", key], list.length > 0 ? list : null)]);
  const setCap = (/** @type {string} */ text) =>
    draft.edit(() => [draft.setting(["clock", "cap"], Number(text) || text || null)]);
  const setSteps = (/** @type {string[]} */ steps) =>
    set(
      "steps",
      steps.map((step) => Number(step) || step),
    );
  return card(
    "Time",
    fieldGrid([
      [
        "Clocks",
        listField(
          "Functions that tell the time",
          listOf(given.reads),
          (names) => set("reads", names),
          clock?.reads.join(", ") || "functions that tell the time",
        ),
      ],
      [
        "Steps",
        listField(
          "Steps of time",
          listOf(given.steps),
          setSteps,
          clock ? `guessed: ${clock.steps.join(", ")}` : "no clock is read",
        ),
      ],
      ["Cap", textField("Cap on ages", String(given.cap ?? ""), setCap, { placeholder: "merge all ages beyond this" })],
    ]),
  );
}
