// The tabs of `scpp gui` in which the project is edited: by forms, and as text.

import { boundsCard, categoriesCard, clockCard } from "./bounds.js";
import { button, count, html, patch } from "./dom.js";
import { listOf, tableOf } from "./draft.js";
import { card, findingList } from "./findings.js";
import {
  choiceField,
  fieldGrid,
  listField,
  removeButton,
  rowsField,
  suggestions,
  textField,
  tickField,
} from "./forms.js";
import { Members } from "./members.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./app.js").App} App */

const [MAX_LISTED_SOURCES, MAX_LISTED_PROBLEMS] = [200, 30];
/** @type {Outline} */
const NO_OUTLINE = {
  classes: [],
  objects: [],
  fields: [],
  bounds: [],
  clock: null,
  functions: [],
  findings: [],
  files: {},
};

export class ProjectView {
  #filter = "";
  /** The last one, so that the forms stay while a setting is wrong. */
  #outline = NO_OUTLINE;
  /** @type {Class[]} */
  #classes = [];

  /**
   * @param {Draft} draft
   * @param {App} app
   */
  constructor(draft, app) {
    this.draft = draft;
    this.app = app;
    this.members = new Members(draft, app);
  }

  /** @param {HTMLElement} panel */
  render(panel) {
    const { draft, app } = this;
    if (!draft.session) return;
    const [hasSources, hasSubject] = [
      listOf(draft.get("sources")).length > 0,
      !!(draft.get("class") || draft.get("entry")),
    ];
    this.#outline = app.results.outline ?? (hasSources ? this.#outline : NO_OUTLINE);
    if (!hasSubject && !draft.session.progress) this.#classes = this.#outline.classes;
    const [outline, problems] = [
      this.#outline,
      app.findings.filter(({ severity, code }) => severity === "error" || severity === "warning" || code === "growth"),
    ];
    const more =
      problems.length > MAX_LISTED_PROBLEMS && button(`All ${problems.length}`, () => app.show("Assumptions"));
    const trouble =
      problems.length > 0 && card("Problems", findingList(problems.slice(0, MAX_LISTED_PROBLEMS), app.open), more);
    if (!draft.session.settings) return patch(panel, html("div", { class: "column" }, trouble));
    const hint = hasSources
      ? "Now pick the class to model."
      : "Tick the source files that define your class. Their headers are found from there.";
    const files = (/** @type {string} */ ending) =>
      suggestions(`files-${ending}`, draft.session?.found.others.filter((file) => file.endsWith(`.${ending}`)) ?? []);
    const stack = (/** @type {import("./dom.js").Child[]} */ ...cards) => html("div", { class: "stack" }, cards);
    const columns = [
      stack(
        this.#sources(),
        hasSources && this.#subject(hasSubject),
        hasSubject && this.#options(),
        hasSubject && this.#configurations(),
      ),
      stack(hasSubject ? this.members.view(outline) : card("Getting started", html("p", {}, hint))),
      stack(...(hasSubject ? [boundsCard(draft, outline, app), categoriesCard(draft), clockCard(draft, outline)] : [])),
    ];
    // Problems come and go while the user works, so they lie below the forms, where they move nothing.
    const forms = html("div", { class: "scroll", id: "forms" }, html("div", { class: "project" }, columns));
    patch(panel, html("div", { class: "docked", id: "docked" }, forms, trouble), files("aut"), files("mcrl2"));
  }

  /**
   * @param {string} key
   * @param {string} name
   * @param {string} placeholder
   * @returns {[string, HTMLElement]}
   */
  #list(key, name, placeholder) {
    return [
      name,
      listField(name, listOf(this.draft.get(key)), (items) => this.draft.changeList(key, () => items), placeholder),
    ];
  }

  #sources() {
    const { draft } = this;
    const chosen = listOf(draft.get("sources"));
    const all = [...new Set([...chosen, ...(draft.session?.found.sources ?? [])])].sort();
    const fitting = all.filter(
      (file) => !chosen.includes(file) && file.toLowerCase().includes(this.#filter.toLowerCase()),
    );
    const listed = new Set([...chosen, ...fitting.slice(0, MAX_LISTED_SOURCES)]);
    const row = (/** @type {string} */ file) => {
      const set = (/** @type {boolean} */ isOn) =>
        draft.changeList("sources", (old) => (isOn ? [...old, file] : old.filter((it) => it !== file)));
      return html(
        "li",
        { id: `source-${file}` },
        html("label", { class: "line" }, tickField(file, chosen.includes(file), set), html("code", {}, file)),
      );
    };
    const input = (/** @type {{target: HTMLInputElement}} */ { target }) => {
      this.#filter = target.value;
      this.app.render();
    };
    const rest =
      fitting.length > MAX_LISTED_SOURCES
        ? `and ${fitting.length - MAX_LISTED_SOURCES} more`
        : all.length === 0 && "There are no source files in this folder.";
    return card(
      "Sources",
      all.length > 8 &&
        html("input", {
          id: "source-filter",
          type: "search",
          placeholder: "Filter",
          "aria-label": "Filter files",
          value: this.#filter,
          input,
        }),
      html(
        "ul",
        { class: "picks" },
        all.filter((file) => listed.has(file)).map(row),
        rest && html("li", { class: "quiet" }, rest),
      ),
      fieldGrid([
        this.#list("include", "Include", "folders"),
        this.#list("define", "Define", "NAME=VALUE"),
        this.#list("ignore", "Ignore", "LOG_*"),
      ]),
    );
  }

  /** @param {boolean} hasSubject */
  #subject(hasSubject) {
    const { draft } = this;
    const set = (/** @type {string} */ name) =>
      draft.edit(() => [draft.setting(["class"], name || null), draft.setting(["entry"], null)]);
    const classes = this.#classes.filter(({ at }) => at);
    const pick = (/** @type {Class} */ { qualified, methods }) => {
      const [own, problems] = [methods.filter((it) => it.public && !it.stub), methods.flatMap((it) => it.problems)];
      const label = [
        html("code", { class: "grow" }, qualified),
        problems.length > 0 && html("span", { class: "tag error" }, count(problems.length, "problem")),
        html("span", { class: "quiet" }, own.length > 0 ? count(own.length, "method") : "no bodies"),
      ];
      return html(
        "li",
        {},
        button(label, () => set(qualified).then(() => document.getElementById("class")?.focus()), {
          class: "line pick",
        }),
      );
    };
    const placeholder = draft.get("entry")
      ? `the function ${draft.get("entry")} runs once`
      : "or type it: Ring<int, 3>";
    return card(
      "Class",
      !hasSubject && html("ul", { class: "picks", id: "classes" }, classes.map(pick)),
      html(
        "div",
        { class: "line", id: "subject" },
        textField("Class", String(draft.get("class") ?? ""), set, { id: "class", list: "class-names", placeholder }),
        hasSubject && draft.within.length === 0 && button("Change", () => set(""), { title: "Pick from all classes" }),
      ),
      suggestions(
        "class-names",
        classes.map(({ qualified }) => qualified),
      ),
    );
  }

  #options() {
    const { draft } = this;
    const set = (/** @type {string} */ key, /** @type {unknown} */ value) =>
      draft.edit(() => [draft.setting([key], value || null)]);
    /** @type {[string, string][]} */
    const views = [
      ["all", "all, between any objects"],
      ["boundary", "boundary: user and stubs"],
      ["interface", "interface: the user only"],
    ];
    const limit = (/** @type {string} */ text) =>
      draft.send("limit", () => ({
        states: Math.floor(Math.abs(Number(text.replace(/[,_ ]/g, "")))) || draft.session?.maxStates,
      }));
    return card(
      "Model",
      fieldGrid([
        ["Show", choiceField("Show", views, String(draft.get("show") ?? "all"), (view) => set("show", view))],
        this.#list("setup", "Setup", "begin(4)"),
        [
          "Constraint",
          textField("Constraint", String(draft.get("constraint") ?? ""), (text) => set("constraint", text), {
            placeholder: "errors <= 3",
          }),
        ],
        [
          "Depth",
          textField("Depth", String(draft.get("depth") ?? ""), (text) => set("depth", Number(text) || text), {
            placeholder: "no limit",
          }),
        ],
        [
          "State limit",
          textField("State limit", draft.session?.maxStates.toLocaleString("en") ?? "", limit, {
            title: "For this session only",
          }),
        ],
      ]),
    );
  }

  #configurations() {
    const { draft } = this;
    const put = (/** @type {string} */ name, /** @type {object | null} */ value) =>
      draft.edit(() => [{ set: { path: ["configurations", name], value } }]);
    const row = (/** @type {[string, Setting | undefined]} */ [name, keys]) =>
      html(
        "li",
        { class: "line" },
        html("code", {}, name),
        html("span", { class: "quiet grow" }, Object.keys(tableOf(keys) ?? {}).join(", ")),
        removeButton(name, () => put(name, null)),
      );
    const add = (/** @type {string} */ name) => put(name, {}).then(() => draft.send("configure", () => ({ name })));
    return card(
      "Configurations",
      html("ul", {}, Object.entries(tableOf(draft.session?.settings?.configurations) ?? {}).map(row)),
      textField("Add a configuration", "", add, { placeholder: "Add: a name" }),
    );
  }
}

/** @param {Draft} draft */
export function propertiesCard(draft) {
  const rows = (/** @type {string} */ key, /** @type {import("./dom.js").Attributes} */ next) =>
    rowsField(draft, key, listOf(draft.get(key)), next);
  return card(
    "Properties",
    html("p", { class: "quiet" }, "Faults, deadlock and divergence are always looked for."),
    fieldGrid([
      ["Between calls", rows("invariants", { placeholder: "Add: length >= 0 && length <= 4" })],
      ["At every action", rows("always", { placeholder: "Add: a condition" })],
      ["Formulas", rows("formulas", { placeholder: "Add: an .mcf file", list: "files-mcf" })],
    ]),
    suggestions("files-mcf", draft.session?.found.others.filter((file) => file.endsWith(".mcf")) ?? []),
  );
}

/** The project file as text, for the keys that have no form. */
export class TextView {
  /** The text that the user began to type in. */
  #was = "";
  /** @type {HTMLTextAreaElement} */
  #area = html("textarea", {
    "aria-label": "Project file",
    spellcheck: "false",
    input: () => Object.assign(this.#area.dataset, { typing: "now" }),
    blur: () => this.commit(),
  });
  #bar = html("div", { class: "bar" });
  #problems = html("div", { class: "stack" });
  element = html(
    "div",
    { class: "column text" },
    html("section", { class: "pane" }, this.#bar, this.#area),
    this.#problems,
  );

  /**
   * @param {Draft} draft
   * @param {App} app
   */
  constructor(draft, app) {
    this.draft = draft;
    this.app = app;
  }

  /** Text that is refused stays on the screen. */
  async commit() {
    const [area, text] = [this.#area, this.#area.value];
    if (area.dataset.typing !== "now") return;
    area.dataset.typing = "sent";
    await this.draft.edit(() => [{ text: { was: this.#was, text } }]);
    if (this.draft.session?.text !== text) return void Object.assign(area.dataset, { typing: "now" });
    this.#was = text;
    if (area.dataset.typing === "sent") delete area.dataset.typing;
  }

  render() {
    const { session } = this.draft;
    if (!session) return;
    if (!this.#area.dataset.typing) {
      if (this.#area.value !== session.text) this.#area.value = session.text;
      this.#was = session.text;
    }
    const revert = () => {
      delete this.#area.dataset.typing;
      this.draft.send("reload", () => ({ keep: false }));
    };
    patch(
      this.#bar,
      html("h2", {}, session.file),
      html("span", { class: "quiet grow" }, "Takes effect when you leave the text."),
      button("Drop unsaved edits", revert, { disabled: !session.dirty && !this.#area.dataset.typing }),
    );
    const problems = this.app.findings.filter(
      ({ at, severity }) => at?.file === session.file && severity !== "assumption",
    );
    patch(this.#problems, problems.length > 0 && card("Problems in the file", findingList(problems, this.app.open)));
  }
}
