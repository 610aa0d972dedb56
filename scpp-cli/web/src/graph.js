// The state graph: the whole model as Rust has drawn it, or the neighbourhood of the current state.

import { button, count, html, patch } from "./dom.js";
import { describeCall, readable } from "./labels.js";
import { drawNearby } from "./nearby.js";
import { matcher } from "./runs.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./walk.js").Walk} Walk */

/** A drawing opens no smaller than this, so that it can be read. */
const READABLE_SCALE = 0.75;
/** With more arrows than these, a drawing fades those of other states, and opens only if the user asks for it. */
const [MAX_CLEAR_ARROWS, MAX_OPENED_ARROWS] = [30, 48];
const MAX_HITS = 12;

export class Graph {
  /** @type {Grain} */
  grain = "calls";
  /** Null until the user says so. */
  wantsWhole = /** @type {boolean | null} */ (null);
  /** @type {{model: Model, walk: Walk} | null} */
  #shown = null;
  /** The SVG in the viewport, or null for a neighbourhood. */
  #drawing = /** @type {string | null} */ (null);
  #query = "";
  /** @type {ReturnType<import("./runs.js").Runs["search"]> | null} */
  #hits = null;
  #active = 0;
  #bar = html("div", { class: "bar" });
  #note = html("p", { class: "graph-note" });
  viewport = new Viewport((target) => this.#pick(target));
  element = html("section", { class: "pane graph" }, this.#bar, this.viewport.element, this.#note);

  constructor() {
    new ResizeObserver(() => this.viewport.moved || this.#frame()).observe(this.viewport.element);
    this.viewport.element.addEventListener("pointerover", ({ target }) => this.#point(/** @type {Element} */ (target)));
  }

  /**
   * @param {Model} model
   * @param {Walk} walk
   */
  set(model, walk) {
    const { calls, actions } = model.drawings;
    if (this.#shown?.model.name !== model.name)
      this.grain = actions && (!calls || model.stable < 2) ? "actions" : "calls";
    [this.#shown, this.#hits] = [{ model, walk }, null];
  }

  render() {
    if (!this.#shown) return;
    const { model, walk } = this.#shown;
    const whole = model.drawings[this.grain];
    const arrows = (whole?.split("<path class=").length ?? 1) - 1;
    const drawing = (this.wantsWhole ?? arrows <= MAX_OPENED_ARROWS) ? whole : null;
    this.viewport.content.classList.toggle("dense", drawing !== null && arrows > MAX_CLEAR_ARROWS);
    const isNew = drawing === null || drawing !== this.#drawing;
    const here = walk.stateAt();
    if (isNew) {
      patch(this.viewport.content);
      if (drawing) patch(this.viewport.content, partsOf(drawing));
      else if (here !== null) patch(this.viewport.content, drawNearby(walk, here, this.grain));
    }
    this.#drawing = drawing;
    const isLost = drawing ? !this.#mark(walk) : here === null;
    this.#renderBar(model);
    const notes = [
      model.partial && `Partial model: ${model.partial}.${drawing ? " Dashed states are unexplored." : ""}`,
      !drawing && !whole && !model.drawings.actions && `${count(model.states, "state")} are too many to draw.`,
      !drawing && !isLost && "Each neighbour shows the fields in which it differs.",
      drawing && arrows > MAX_CLEAR_ARROWS && "Point at a state to bring out its arrows.",
      isLost && "The current state is not marked in this drawing.",
    ];
    patch(this.#note, notes.filter(Boolean).join(" "));
    if (isNew) this.#frame();
    else this.#follow();
  }

  #frame() {
    this.viewport.fit(READABLE_SCALE);
    this.#follow();
  }

  #follow() {
    this.viewport.bringIntoView(this.viewport.content.querySelector("[data-state].current"));
  }

  /**
   * The drawn states that a state of a run can be.
   * @param {number | null} state
   */
  #drawnAs(state) {
    const { actions = [], calls } = this.#shown?.walk.runs.states[state ?? -1] ?? {};
    return this.grain === "actions" ? actions : calls === undefined ? (state === 0 ? [0] : []) : [calls];
  }

  /**
   * Marks the walk in the whole drawing. Says whether the current state is there.
   * @param {Walk} walk
   */
  #mark(walk) {
    const passed = new Set();
    let current = this.#drawnAs(0);
    const pass = (/** @type {number[]} */ next, /** @type {Step} */ { label }) => {
      const isTrouble = walk.runs.words(label).tone === "trouble";
      for (const from of current) for (const to of next) passed.add(`${from} ${to} ${isTrouble}`);
      current = next;
    };
    for (const step of walk.steps.slice(0, walk.position)) {
      const isStop = this.grain === "actions" || walk.runs.states[step.state ?? -1]?.stable !== false;
      if (isStop) pass(this.#drawnAs(step.state), step);
    }
    const ends = this.grain === "calls" ? this.#endsOf(walk, current[0]) : [];
    if (ends.length > 0) pass(ends, walk.steps[walk.position - 1]);
    for (const part of this.viewport.content.children) {
      const { state, from, to } = /** @type {SVGElement} */ (part).dataset;
      part.classList.toggle("current", current.includes(Number(state)));
      part.classList.toggle("leaving", current.includes(Number(from)));
      part.classList.toggle("passed", passed.has(`${from} ${to} ${part.classList.contains("trouble")}`));
    }
    // Arrows from a state to itself lie on each other, and the one that was taken belongs on top.
    const firstLabel = this.viewport.content.querySelector("g");
    firstLabel?.before(...this.viewport.content.querySelectorAll("path.passed"));
    return current.length > 0;
  }

  /**
   * Where a run that has ended within a call is in the drawing of calls: behind the arrow that names that call.
   * @param {Walk} walk
   * @param {number | undefined} source The drawn state in which the call began.
   */
  #endsOf(walk, source) {
    const [{ runs, steps, position }, start] = [walk, walk.lastStable()];
    if (start === position || runs.states[walk.stateAt() ?? -1]?.next?.length !== 0) return [];
    const { text } = describeCall(runs.words(steps[start].label), runs.words(steps[position - 1].label));
    const arrows = [...this.viewport.content.querySelectorAll(`g[data-from="${source}"]`)];
    const named = arrows.filter((arrow) => arrow.querySelector("title")?.textContent?.split("\n").includes(text));
    const targets = named.map((arrow) => Number(arrow.getAttribute("data-to")));
    return targets.filter((target) => this.viewport.content.querySelector(`.end[data-state="${target}"]`));
  }

  /** @param {Element} target The state or arrow under the pointer, whose arrows stand out. */
  #point(target) {
    const pointed = /** @type {SVGElement | null} */ (target.closest("[data-state], [data-to]"))?.dataset;
    for (const part of this.viewport.content.querySelectorAll("[data-to]")) {
      const { from, to } = /** @type {SVGElement} */ (part).dataset;
      const isOwn = from === pointed?.state || to === pointed?.state || (from === pointed?.from && to === pointed?.to);
      part.classList.toggle("pointed", isOwn);
    }
  }

  /** @param {Element} target */
  #pick(target) {
    const part = /** @type {SVGElement | null} */ (target.closest("[data-state], [data-to]"));
    if (!this.#drawing || !part) return;
    const wanted = Number(part.dataset.state ?? part.dataset.to);
    this.#shown?.walk.visit((state) => this.#drawnAs(state).includes(wanted));
  }

  /** @param {Model} model */
  #renderBar(model) {
    /** @type {(label: string, title: string, pressed: boolean, set: () => unknown, disabled?: boolean) => Element} */
    const toggle = (label, title, pressed, set, disabled) =>
      button(label, () => [set(), this.render()], { title, "aria-pressed": pressed, disabled });
    const grain = (/** @type {Grain} */ grain, /** @type {string} */ label, /** @type {string} */ title) =>
      toggle(label, title, this.grain === grain, () => Object.assign(this, { grain }));
    const scope = (/** @type {boolean} */ wantsWhole, /** @type {string} */ label, /** @type {string} */ title) =>
      toggle(
        label,
        title,
        (this.#drawing !== null) === wantsWhole,
        () => Object.assign(this, { wantsWhole }),
        wantsWhole && !model.drawings[this.grain],
      );
    const group = (/** @type {string} */ name, /** @type {Element[]} */ ...buttons) =>
      html("div", { class: "segments", role: "group", "aria-label": name }, buttons);
    patch(
      this.#bar,
      group(
        "Edges",
        grain("calls", "Calls", "One edge for each whole call"),
        grain("actions", "Actions", "One edge for each action"),
      ),
      group(
        "Extent",
        scope(true, "Whole", "The reduced model"),
        scope(false, "Nearby", "The neighbours of the current state"),
      ),
      this.#searchBox(),
      group(
        "Zoom",
        button("−", () => this.viewport.zoom(0.8), { "aria-label": "Zoom out", title: "Zoom out (-)" }),
        button("+", () => this.viewport.zoom(1.25), { "aria-label": "Zoom in", title: "Zoom in (+)" }),
        button("Fit", () => this.viewport.fit(), { title: "Show all (0)" }),
      ),
    );
    const matches = matcher(this.#query);
    for (const part of this.viewport.content.querySelectorAll(":scope > g")) {
      const texts = [...part.querySelectorAll("text, title")].map((text) => text.textContent ?? "");
      part.classList.toggle("hit", matches(texts.join(", ")));
    }
  }

  #searchBox() {
    const hits = this.#hits;
    const update = (/** @type {boolean} */ open) => {
      this.#hits =
        open && this.#query.trim() ? (this.#shown?.walk.runs.search(matcher(this.#query), MAX_HITS) ?? []) : null;
      if (this.#shown) this.#renderBar(this.#shown.model);
    };
    const go = (/** @type {number} */ index) => {
      const [hit, walk] = [hits?.[index], this.#shown?.walk];
      update(!hits);
      if (hit?.state !== undefined) walk?.visit((state) => state === hit.state);
      else if (hit) walk?.seek(hit.isWanted);
    };
    const keydown = (/** @type {KeyboardEvent & {target: HTMLElement}} */ event) => {
      if (event.key === "Enter") return go(this.#active);
      if (event.key === "Escape") return event.target.blur();
      if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
      event.preventDefault();
      if (hits?.length) this.#active = (this.#active + (event.key === "ArrowDown" ? 1 : hits.length - 1)) % hits.length;
      update(true);
    };
    const input = (/** @type {{target: HTMLInputElement}} */ { target }) => {
      [this.#query, this.#active] = [target.value, 0];
      update(true);
    };
    const option = (/** @type {{text: string, kind: string}} */ { text, kind }, /** @type {number} */ index) =>
      html(
        "li",
        { id: `hit-${index}`, role: "option", "aria-selected": index === this.#active, mousedown: () => go(index) },
        html("span", { class: "tag" }, kind),
        text,
      );
    const runs = this.#shown?.walk.runs;
    const isPart = runs?.states.some(({ next }) => !next);
    const foot = isPart
      ? `Searched the ${count(runs?.states.length ?? 0, "state")} in this page.`
      : !hits?.length && "Nothing matches.";
    return html(
      "div",
      { class: "search" },
      html("input", {
        id: "search",
        type: "search",
        role: "combobox",
        placeholder: "Find a field value or an action  ( / )",
        "aria-label": "Find a field value or an action",
        "aria-expanded": hits !== null,
        "aria-controls": "hits",
        "aria-activedescendant": hits?.length ? `hit-${this.#active}` : null,
        autocomplete: "off",
        value: this.#query,
        input,
        keydown,
        blur: () => update(false),
      }),
      hits &&
        html("ul", { id: "hits", role: "listbox" }, hits.map(option), foot && html("li", { class: "quiet" }, foot)),
    );
  }
}

/**
 * The states and arrows of a drawing.
 * @param {string} drawing
 */
function partsOf(drawing) {
  const parts = [
    ...new DOMParser().parseFromString(drawing, "image/svg+xml").querySelectorAll("[data-state], [data-to]"),
  ];
  for (const text of parts.flatMap((part) => [...part.querySelectorAll("text, title")])) {
    text.textContent = readable(text.textContent ?? "");
  }
  const sources = new Set(parts.map((part) => part.getAttribute("data-from")));
  for (const part of parts.filter((part) => part.hasAttribute("data-state"))) {
    const state = part.getAttribute("data-state");
    const isOpen = part.querySelector("rect")?.getAttribute("stroke-dasharray") !== "none";
    part.classList.toggle("initial", state === "0");
    part.classList.toggle("dot", !part.querySelector("text"));
    part.classList.toggle("end", !sources.has(state) && !isOpen);
  }
  return parts;
}
