// The view of a model: its graph, the run so far, what can happen next, the fields and the source line.

import { button, count, html, patch, prose, reveal } from "./dom.js";
import { Graph } from "./graph.js";
import { splitField } from "./labels.js";
import { Listing } from "./listing.js";
import { matcher, Runs } from "./runs.js";
import { Walk } from "./walk.js";

/** How many steps around the current one, and how many choices, are listed. */
const [MAX_LISTED_STEPS, MAX_LISTED_CHOICES] = [300, 200];

/** @param {Place} place */
export function shortPlace({ file, line }) {
  return `${file.split(/[\\/]/).pop()}:${line}`;
}

/**
 * Some steps of a run, indented by the calls that they are in.
 * @param {Runs} runs
 * @param {{steps: Step[], loop?: number | null}} trace
 * @param {number} position The current one.
 * @param {(position: number) => void} go
 */
export function stepRows(runs, { steps, loop }, position, go) {
  const first = Math.max(0, Math.min(position - MAX_LISTED_STEPS / 2, steps.length - MAX_LISTED_STEPS));
  const last = Math.min(steps.length, first + MAX_LISTED_STEPS);
  const rows = [first > 0 && html("li", { class: "aside" }, `${count(first, "step")} before`)];
  let depth = 0;
  for (const [index, step] of steps.slice(0, last).entries()) {
    const [{ kind, text, tone }, place] = [runs.words(step.label), runs.place(step)];
    if (kind === "return" || kind === "throw") depth = Math.max(0, depth - 1);
    if (index >= first) {
      const cells = [
        html("span", { class: "number" }, index + 1),
        html("span", { class: `action ${tone}`, style: `margin-left: ${Math.min(depth, 6)}em` }, text),
        place && html("span", { class: "where" }, shortPlace(place)),
      ];
      const marks = { "aria-current": index + 1 === position && "step", tabindex: -1, title: runs.texts[step.label] };
      rows.push(index === loop && html("li", { class: "aside" }, "and then forever:"));
      rows.push(
        html(
          "li",
          { class: index >= position && "ahead" },
          button(cells, () => go(index + 1), marks),
        ),
      );
    }
    if (kind === "call") depth++;
  }
  return [
    ...rows,
    last < steps.length && html("li", { class: "aside" }, `${count(steps.length - last, "step")} after`),
  ];
}

export class Simulator {
  /** @type {Walk | null} */
  walk = null;
  /** @type {Record<string, string>} */
  files = {};
  graph = new Graph();
  #filter = "";
  #code = new Listing("Source of the current step");
  #codeBar = html("div", { class: "bar" });
  #run = html("section", { class: "pane run", "aria-label": "Run" });
  #next = html("section", { class: "pane next", "aria-label": "Next" });
  #fields = html("section", { class: "pane fields", "aria-label": "Fields" });
  element = html(
    "div",
    { class: "simulator" },
    this.graph.element,
    this.#next,
    this.#run,
    html("section", { class: "pane peek" }, this.#codeBar, this.#code.element),
    this.#fields,
  );

  /** @param {(place: Place) => void} open Shows a place beside its SCPP. */
  constructor(open) {
    this.open = open;
  }

  /**
   * @param {Model} model
   * @param {import("./runs.js").Grower} [grower]
   */
  set(model, grower) {
    const [old, walk] = [this.walk, new Walk(new Runs(model, grower), () => this.render())];
    if (old) walk.repeat(old);
    this.walk = walk;
    this.graph.set(model, walk);
  }

  render() {
    if (!this.walk) return;
    const hadFocus = this.#next.contains(document.activeElement) || this.#run.contains(document.activeElement);
    this.graph.render();
    this.#renderRun(this.walk);
    this.#renderNext(this.walk);
    this.#renderFields(this.walk);
    this.#renderCode(this.walk);
    if (hadFocus && (document.activeElement === document.body || document.activeElement?.matches(":disabled")))
      this.focus();
  }

  focus() {
    const first = this.#next.querySelector(".choices .planned") ?? this.#next.querySelector(".choices button");
    /** @type {HTMLElement | null} */ (first ?? this.#run.querySelector(".bar button:enabled"))?.focus();
  }

  /** @param {Walk} walk */
  #renderRun(walk) {
    const { steps, position, verdict } = walk;
    const move = (/** @type {string} */ sign, /** @type {string} */ name, /** @type {number} */ to) =>
      button(sign, () => walk.goTo(to), {
        "aria-label": name,
        title: name,
        disabled: to === position || to < 0 || to > steps.length,
      });
    const rows = stepRows(walk.runs, { steps, loop: verdict?.trace?.loop }, position, (to) => walk.goTo(to));
    patch(
      this.#run,
      html(
        "div",
        { class: "bar" },
        html("h2", {}, "Run"),
        html(
          "span",
          { class: "quiet grow", id: "position", role: "status" },
          steps.length > 0 && `step ${position} of ${steps.length}`,
        ),
        html(
          "div",
          { class: "segments", id: "moves" },
          move("←", "Back", position - 1),
          move("→", "Forward", position + 1),
        ),
        button("Reset", () => walk.restart(null), { id: "reset", disabled: steps.length === 0 }),
      ),
      verdict &&
        html(
          "p",
          { class: "banner error", id: "refuted" },
          html("span", {}, "Counterexample to ", html("b", {}, verdict.name)),
        ),
      html(
        "ol",
        { class: "steps scroll", id: "steps" },
        rows,
        steps.length === 0 && html("li", { class: "aside" }, "Pick an action, or a state in the graph."),
      ),
    );
    const list = this.#run.querySelector(".steps");
    if (list) reveal(list, list.querySelector('[aria-current="step"]') ?? list.firstElementChild);
  }

  /** @param {Walk} walk */
  #renderNext(walk) {
    const [{ runs }, ahead, forced] = [walk, walk.steps[walk.position], walk.forced()];
    const state = runs.states[walk.stateAt() ?? -1];
    const all = state?.next ?? [];
    const isMany = all.length > 12;
    const matches = isMany && this.#filter.trim() ? matcher(this.#filter) : () => true;
    const edges = all.filter(([label]) => matches(runs.words(label).text));
    const choice = (/** @type {Edge} */ edge) => {
      const [{ text, tone }, place] = [runs.words(edge[0]), runs.place(runs.step(edge))];
      const cells = [
        html("span", { class: `action ${tone}` }, text),
        place && html("span", { class: "where" }, shortPlace(place)),
      ];
      const isPlanned = ahead?.label === edge[0] && ahead.state === edge[1];
      return html(
        "li",
        {},
        button(cells, () => walk.take([edge]), { class: isPlanned && "planned", title: runs.texts[edge[0]] }),
      );
    };
    const input = (/** @type {{target: HTMLInputElement}} */ { target }) => {
      this.#filter = target.value;
      this.#renderNext(walk);
    };
    const keydown = (/** @type {KeyboardEvent & {target: Element}} */ event) => {
      if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
      const row = event.target.closest("li");
      (event.key === "ArrowDown" ? row?.nextElementSibling : row?.previousElementSibling)
        ?.querySelector("button")
        ?.focus();
      event.preventDefault();
    };
    const beyond = runs.grower
      ? "Looking further…"
      : "This report holds no states beyond this one. `scpp gui` goes on from here.";
    const notes = [
      state === undefined && "This far into a counterexample, only its own steps are known.",
      state?.next === null && beyond,
      state?.note,
      state?.next?.length === 0 && !state.note && (state.stable ? "No operation starts here." : "The run ends here."),
      edges.length > MAX_LISTED_CHOICES && `${edges.length - MAX_LISTED_CHOICES} more; use the filter.`,
    ];
    patch(
      this.#next,
      html(
        "div",
        { class: "bar" },
        html("h2", {}, "Next"),
        html(
          "span",
          { class: "quiet grow" },
          all.length > 0 && (state.stable ? "the user moves" : "a call is under way"),
        ),
        isMany &&
          html("input", {
            id: "filter",
            type: "search",
            placeholder: "Filter",
            "aria-label": "Filter actions",
            value: this.#filter,
            input,
          }),
        forced.length > 1 &&
          button("Run on", () => walk.take(forced), { title: "To the next choice, or the end of the call" }),
      ),
      html(
        "ul",
        { class: "choices scroll", keydown },
        edges.slice(0, MAX_LISTED_CHOICES).map(choice),
        notes.map((note) => (note ? html("li", { class: "aside" }, prose(note)) : null)),
      ),
    );
  }

  /** @param {Walk} walk */
  #renderFields(walk) {
    const read = (/** @type {number} */ position) =>
      walk.fieldsAt(position).map((field) => splitField(walk.runs.texts[field]));
    const before = new Map(read(Math.max(0, walk.position - 1)).map(([name, value]) => [name, value]));
    const rows = read(walk.position).map(([name, value]) => {
      const old = before.get(name) ?? value;
      const cell = html("td", {}, old !== value && html("del", {}, old), html("span", {}, value));
      return html("tr", { class: old !== value && "changed" }, html("th", { scope: "row" }, name), cell);
    });
    const table =
      rows.length > 0
        ? html("table", {}, html("tbody", {}, rows))
        : html("p", { class: "aside" }, "No field values are known here.");
    patch(
      this.#fields,
      html("div", { class: "bar" }, html("h2", {}, "Fields")),
      html("div", { class: "scroll" }, table),
    );
    const box = this.#fields.querySelector(".scroll");
    if (box) reveal(box, box.querySelector(".changed"));
  }

  /** @param {Walk} walk */
  #renderCode({ runs, steps, position }) {
    const known = (/** @type {Step} */ step) => step.line > 0;
    const taken = steps.slice(0, position).findLast(known);
    const step = taken ?? runs.states[0].next?.map((edge) => runs.step(edge)).find(known);
    const place = step && runs.place(step);
    const isExact = taken !== undefined && taken === steps[position - 1];
    patch(
      this.#codeBar,
      html("h2", {}, "Source"),
      html(
        "span",
        { class: "quiet grow" },
        place ? (isExact ? `${place.file}:${place.line}` : place.file) : "This model has no source lines.",
      ),
      place && button("Show SCPP", () => this.open(place)),
    );
    this.#code.show(this.files[place?.file ?? ""] ?? "", []);
    this.#code.mark(place?.line ?? 0, true);
    if (!isExact) this.#code.mark(0);
  }
}
