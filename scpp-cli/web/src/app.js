// The frame of the page: its header, its tabs and its keys.

import { button, count, html, patch, prose } from "./dom.js";
import { assumptionsView, card, findingList, verdictsView } from "./findings.js";
import { SourceView } from "./listing.js";
import { Simulator } from "./simulator.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{name: string, panel: HTMLElement, render: () => void, badge?: () => Child}} Tab */

const SEVERITIES = ["error", "warning", "assumption", "note"];
const KEYS = [
  ["1 … 6", "Switch tabs"],
  ["← →", "Step back and forward; with the focus on the graph, pan"],
  ["Home, End", "Go to the start or the end of the run"],
  ["n", "Go to the next actions; ↑ ↓ pick one, and Enter takes it"],
  ["/", "Find a field value or an action"],
  ["+ − 0", "Zoom in, zoom out, fit"],
  ["↑ ↓", "In the source or its SCPP, pick a line"],
  ["?", "Show these keys"],
];

export class App {
  /** @type {Results} */
  results = { outline: null, model: null };
  /** @type {Finding[]} */
  findings = [];
  current = "Model";
  /** What `scpp gui` adds to the header, above the tabs' panels, and to the tab of checks. */
  extras = {
    header: () => /** @type {Child[]} */ ([]),
    banners: () => /** @type {Child[]} */ ([]),
    checks: () => /** @type {Child} */ (null),
  };
  open = (/** @type {Place} */ { file, line }) => {
    Object.assign(this.source, { file, line });
    this.show("Source", true);
  };
  source = new SourceView();
  simulator = new Simulator(this.open);
  #header = html("header");
  #banners = html("div", { class: "banners" });
  #noModel = html("div", { class: "column" });
  /** @type {HTMLDialogElement} */
  #keys = html(
    "dialog",
    { "aria-label": "Keys" },
    html("h2", {}, "Keys"),
    html(
      "table",
      { class: "rows" },
      KEYS.map(([keys, job]) => html("tr", {}, html("th", {}, html("kbd", {}, keys)), html("td", {}, job))),
    ),
    button("Close", () => this.#keys.close()),
  );

  /**
   * @param {Tab[]} before
   * @param {Tab[]} after
   */
  constructor(before = [], after = []) {
    const [assumptions, checks] = [html("div", { class: "column" }), html("div", { class: "column" })];
    /** @type {Tab[]} */
    this.tabs = [
      ...before,
      {
        name: "Model",
        panel: html("div", {}, this.simulator.element, this.#noModel),
        render: () => this.#renderModel(),
      },
      {
        name: "Source",
        panel: html("div", {}, this.source.element),
        render: () => this.source.render(),
        badge: () => this.#tally("error"),
      },
      {
        name: "Assumptions",
        panel: html("div", {}, assumptions),
        render: () => patch(assumptions, assumptionsView(this.findings, this.results, this.open)),
        badge: () => this.#tally("error") ?? this.#tally("warning") ?? this.#tally("assumption"),
      },
      {
        name: "Checks",
        panel: html("div", {}, checks),
        render: () => patch(checks, this.extras.checks(), this.#verdicts()),
        badge: () => this.#score(),
      },
      ...after,
    ];
    for (const [index, { panel }] of this.tabs.entries()) {
      Object.assign(panel, { id: `panel-${index}`, role: "tabpanel", className: "panel" });
      panel.setAttribute("aria-labelledby", `tab-${index}`);
    }
    document.body.append(
      this.#header,
      this.#banners,
      html(
        "main",
        {},
        this.tabs.map(({ panel }) => panel),
      ),
      this.#keys,
    );
    document.addEventListener("keydown", (event) => this.#key(event));
  }

  /**
   * @param {Results} results
   * @param {import("./runs.js").Grower} [grower]
   */
  set(results, grower) {
    const { outline, model, failure } = results;
    const parts = [outline, model, failure].filter((part) => part !== null && part !== undefined);
    const distinct = new Map(
      parts.flatMap((part) => part.findings).map((it) => [JSON.stringify([it.message, it.at]), it]),
    );
    this.findings = [...distinct.values()].sort(
      (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
    );
    this.simulator.files = Object.assign({}, ...parts.map((part) => part.files));
    this.source.set(this.simulator.files, this.findings, outline?.functions ?? []);
    if (model && model !== this.results.model) this.simulator.set(model, grower);
    this.results = results;
  }

  /** @param {string} name */
  show(name, takeFocus = false) {
    this.current = name;
    this.render();
    if (!takeFocus) return;
    if (name === "Model") this.simulator.focus();
    else this.source.focus();
  }

  render() {
    this.renderFrame();
    for (const { name, panel } of this.tabs) panel.hidden = name !== this.current;
    this.tabs.find(({ name }) => name === this.current)?.render();
  }

  renderFrame() {
    const { model } = this.results;
    document.title = model?.name ? `${model.name} · scpp` : "scpp";
    const size =
      model &&
      `${count(model.states, "state")} (${model.stable.toLocaleString("en")} stable), ${count(model.transitions, "transition")}`;
    const tab = (/** @type {Tab} */ { name, badge }, /** @type {number} */ index) =>
      button([name, badge?.()], () => this.show(name), {
        id: `tab-${index}`,
        role: "tab",
        "aria-selected": name === this.current,
        "aria-controls": `panel-${index}`,
        tabindex: name === this.current ? 0 : -1,
      });
    const keydown = (/** @type {KeyboardEvent} */ event) => {
      const step = { ArrowLeft: this.tabs.length - 1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      this.#switchTo((this.tabs.findIndex(({ name }) => name === this.current) + step) % this.tabs.length);
    };
    patch(
      this.#header,
      html(
        "div",
        { class: "shelf" },
        html(
          "div",
          { class: "title" },
          html("span", { class: "logo" }, "scpp"),
          html("h1", {}, model?.name || this.results.outline?.objects[0]?.name || ""),
          html("span", { class: "quiet", id: "size" }, size),
          !model && this.#errors().length > 0 && html("span", { class: "tag error" }, "no model"),
          model?.partial && html("span", { class: "tag warning", title: model.partial }, "partial"),
        ),
        html("div", { class: "controls" }, this.extras.header()),
      ),
      html(
        "div",
        { class: "shelf" },
        html("nav", { role: "tablist", keydown }, this.tabs.map(tab)),
        html(
          "div",
          { class: "helpers" },
          button("Keys", () => this.#keys.showModal(), { class: "plain" }),
          button("Light / dark", switchTheme, { class: "plain", id: "theme" }),
        ),
      ),
    );
    patch(this.#banners, this.extras.banners());
  }

  /** @param {number} index */
  #switchTo(index) {
    this.show(this.tabs[index].name);
    document.getElementById(`tab-${index}`)?.focus();
  }

  /** @param {Finding["severity"]} severity */
  #tally(severity) {
    const number = this.findings.filter((finding) => finding.severity === severity).length;
    return number > 0 ? html("span", { class: `tag ${severity}`, title: count(number, severity) }, number) : null;
  }

  #score() {
    const verdicts = this.results.model?.verdicts ?? [];
    const worst = ["fails", "unknown", "holds"].find((name) => verdicts.some(({ verdict }) => verdict === name));
    const number = verdicts.filter(({ verdict }) => verdict === worst).length;
    return (
      worst && html("span", { class: `tag ${worst}` }, `${number} ${number === 1 ? worst : worst.replace(/s$/, "")}`)
    );
  }

  #errors() {
    return this.findings.filter(({ severity }) => severity === "error");
  }

  #renderModel() {
    const { model } = this.results;
    [this.simulator.element.hidden, this.#noModel.hidden] = [!model, !!model];
    if (model) return this.simulator.render();
    const errors = this.#errors();
    const why =
      errors.length > 0
        ? findingList(errors, this.open)
        : html("p", { class: "quiet" }, "It appears here once sources and a class are chosen.");
    patch(this.#noModel, card("There is no model", why));
  }

  #verdicts() {
    const [verdicts, { walk }] = [this.results.model?.verdicts ?? [], this.simulator];
    if (!this.results.model && this.#errors().length > 0)
      return card("There is no model", findingList(this.#errors(), this.open));
    if (!walk || verdicts.length === 0) {
      const hint = this.extras.checks() ? "" : " `scpp check -o report.html` writes this report with verdicts.";
      return card("Verdicts", html("p", { class: "quiet" }, prose(`Nothing has been checked.${hint}`)));
    }
    return verdictsView(verdicts, walk.runs, (verdict, position) => {
      this.show("Model");
      walk.restart(verdict, position);
      this.simulator.focus();
    });
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const isTyping =
      event.target instanceof Element && event.target.matches("input:not([type=checkbox]), textarea, select, dialog *");
    if (isTyping || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const [{ walk, graph }, index] = [this.simulator, Number(event.key) - 1];
    /** @type {Record<string, () => unknown>} */
    const onModel = {
      ArrowLeft: () => walk?.goTo(walk.position - 1),
      ArrowRight: () => walk?.goTo(walk.position + 1),
      Home: () => walk?.goTo(0),
      End: () => walk?.goTo(walk.steps.length),
      n: () => this.simulator.focus(),
      "/": () => document.getElementById("search")?.focus(),
      "+": () => graph.viewport.zoom(1.25),
      "=": () => graph.viewport.zoom(1.25),
      "-": () => graph.viewport.zoom(0.8),
      0: () => graph.viewport.fit(),
    };
    if (this.tabs[index]) this.#switchTo(index);
    else if (event.key === "?") this.#keys.showModal();
    else if (this.current === "Model" && event.key in onModel) onModel[event.key]();
    else return;
    event.preventDefault();
  }
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}
