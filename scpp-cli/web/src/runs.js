// The states of the running program, and searches through them.

import { describe, describeCall, readable } from "./labels.js";

/** @typedef {import("./labels.js").Words} Words */
/** @typedef {{words: Words, source: number, target: number, path: Edge[]}} Move */
/** @typedef {(state: number, known: {texts: number, states: number}) => Promise<Growth | null>} Grower */

/** How many actions are looked at to find how the calls from one state can end. */
const MAX_CALL_ACTIONS = 4000;

export class Runs {
  /** @type {Map<number, Words>} */
  #words = new Map();
  /** @type {Map<Grain, Map<number, Move[]>>} */
  #arrivals = new Map();

  /**
   * @param {Model} model
   * @param {Grower} [grower] Asks for the states that the page lacks.
   */
  constructor(model, grower) {
    this.subject = model.name;
    this.texts = model.runs.texts;
    this.states = model.runs.states;
    this.shown = model.runs.shown;
    this.grower = grower;
  }

  /** @param {number} label */
  words(label) {
    let words = this.#words.get(label);
    if (!words) {
      const [own, shown] = [describe(this.texts[label], this.subject), this.shown[label]];
      if (shown === "tau") words = { ...own, tone: "hidden" };
      else words = shown ? { ...own, text: describe(shown, this.subject).text } : own;
      this.#words.set(label, words);
    }
    return words;
  }

  /**
   * @param {Edge} edge
   * @returns {Step}
   */
  step([label, state, file, line]) {
    return { label, state, file, line, fields: this.states[state].fields };
  }

  /**
   * @param {Step} step
   * @returns {Place | null}
   */
  place({ file, line }) {
    return line ? { file: this.texts[file], line } : null;
  }

  /**
   * Fetches what lies beyond a state, if that is not known and someone can be asked. Says whether it did.
   * @param {number} state
   */
  async grow(state) {
    const isOpen = (/** @type {Move} */ move) => !this.states[move.target].next;
    if (!this.grower || (this.states[state].next && !this.moves(state, "calls").some(isOpen))) return false;
    const known = { texts: this.texts.length, states: this.states.length };
    const growth = await this.grower(state, known);
    if (!growth) return false;
    for (const [at, text] of growth.texts.entries()) this.texts[known.texts + at] = text;
    Object.assign(this.states, growth.states);
    this.shown = growth.shown;
    this.#arrivals.clear();
    return true;
  }

  /**
   * What leads on from a state: single actions, or each way for a call to end.
   * @param {number} source
   * @param {Grain} grain
   * @returns {Move[]}
   */
  moves(source, grain) {
    /** @type {Map<string, Move>} */
    const found = new Map();
    let budget = MAX_CALL_ACTIONS;
    for (const first of this.states[source].next ?? []) {
      const start = this.words(first[0]);
      if (grain === "calls" && start.kind === "load" && this.states[source].stable) continue;
      const [paths, seen] = [[[first]], new Set([first[1]])];
      let ends = false;
      for (const path of paths) {
        const [label, target] = path[path.length - 1];
        const { stable, next } = this.states[target];
        if (grain === "actions" || stable || !next?.length || budget-- <= 0) {
          const last = path.map((edge) => this.words(edge[0])).findLast((words) => words.kind !== "tau") ?? start;
          const isOver = stable || next?.length === 0;
          let words = this.words(label);
          if (grain === "calls" && !isOver) words = { ...start, text: `${start.text} …` };
          else if (grain === "calls") words = this.states[source].stable ? describeCall(start, last) : last;
          const key = `${target} ${words.text}`;
          if (!found.has(key)) found.set(key, { words, source, target, path });
          ends = true;
          continue;
        }
        for (const edge of next) {
          if (this.states[edge[1]].stable || !seen.has(edge[1])) paths.push([...path, edge]);
          seen.add(edge[1]);
        }
      }
      if (ends) continue;
      const words = { ...start, text: `${start.text} / never returns`, tone: "trouble" };
      found.set(`${first[1]} ${words.text}`, { words, source, target: first[1], path: [first] });
    }
    return [...found.values()];
  }

  /**
   * The known moves that end in a state.
   * @param {number} target
   * @param {Grain} grain
   */
  arrivals(target, grain) {
    let all = this.#arrivals.get(grain);
    if (!all) {
      all = new Map();
      for (const [source, { stable }] of this.states.entries()) {
        for (const move of stable || grain === "actions" || source === 0 ? this.moves(source, grain) : []) {
          if (!all.get(move.target)?.push(move)) all.set(move.target, [move]);
        }
      }
      this.#arrivals.set(grain, all);
    }
    return all.get(target) ?? [];
  }

  /**
   * A shortest path from a state whose last edge is wanted.
   * @param {number} start
   * @param {(edge: Edge) => boolean} isWanted
   */
  path(start, isWanted) {
    /** @type {Map<number, [number, Edge] | null>} */
    const before = new Map([[start, null]]);
    for (const state of before.keys()) {
      for (const edge of this.states[state].next ?? []) {
        if (isWanted(edge)) {
          const path = [edge];
          for (let link = before.get(state); link; link = before.get(link[0])) path.push(link[1]);
          return path.reverse();
        }
        if (!before.has(edge[1])) before.set(edge[1], [state, edge]);
      }
    }
    return null;
  }

  /**
   * Stable states whose fields hold all terms of a query, and actions that do.
   * @param {(text: string) => boolean} matches
   * @param {number} most
   */
  search(matches, most) {
    /** @type {{text: string, kind: string, isWanted: (edge: Edge) => boolean, state?: number}[]} */
    const hits = [];
    const labels = new Set(this.states.flatMap(({ next }) => (next ?? []).map(([label]) => label)));
    for (const label of labels) {
      const { text } = this.words(label);
      if (hits.length < most / 2 && (matches(text) || matches(this.texts[label]))) {
        hits.push({ text, kind: "action", isWanted: (edge) => edge[0] === label });
      }
    }
    for (const [state, { stable, fields }] of this.states.entries()) {
      const text = stable && hits.length < most ? readable(fields.map((field) => this.texts[field]).join(", ")) : "";
      if (text && matches(text)) hits.push({ text, kind: "state", isWanted: (edge) => edge[1] === state, state });
    }
    return hits;
  }
}

/**
 * Whether a text holds each of the comma-separated terms of `query`. Case and spaces do not count, and a number in a
 * term is not the start of a longer one.
 * @param {string} query
 */
export function matcher(query) {
  const squeeze = (/** @type {string} */ text) => text.toLowerCase().replace(/\s+/g, "");
  const terms = squeeze(query).split(",").filter(Boolean);
  const patterns = terms.map((term) => new RegExp(term.replace(/\W/g, "\\$&") + (/\d$/.test(term) ? "(?!\\d)" : "")));
  return (/** @type {string} */ text) =>
    patterns.length > 0 && patterns.every((pattern) => pattern.test(squeeze(text)));
}
