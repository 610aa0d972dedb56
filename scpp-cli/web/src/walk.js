// The run that the simulator shows, and where in it the user is.

/** @typedef {import("./runs.js").Runs} Runs */

export class Walk {
  /** @type {Step[]} */
  steps = [];
  /** How many of the steps are taken. */
  position = 0;
  /**
   * What the steps are a counterexample to, until the user leaves them.
   * @type {Verdict | null}
   */
  verdict = null;

  /**
   * @param {Runs} runs
   * @param {() => void} changed
   */
  constructor(runs, changed) {
    this.runs = runs;
    this.changed = changed;
  }

  /** The state after some steps. It is null far into a very long counterexample. */
  stateAt(position = this.position) {
    return position === 0 ? 0 : this.steps[position - 1].state;
  }

  fieldsAt(position = this.position) {
    const state = this.stateAt(position);
    return state === null ? this.steps[position - 1].fields : this.runs.states[state].fields;
  }

  /** The last position so far at which no call was under way, or else 0. */
  lastStable(position = this.position) {
    let at = position;
    while (at > 0 && !this.runs.states[this.stateAt(at) ?? -1]?.stable) at--;
    return at;
  }

  /** @param {number} position */
  goTo(position) {
    this.position = Math.max(0, Math.min(position, this.steps.length));
    this.changed();
    const state = this.stateAt();
    // A failure is shown by whoever was asked, and the state stays unexplored.
    if (state !== null) this.runs.grow(state).then((grown) => grown && this.changed(), console.warn);
  }

  /**
   * Goes on from here. The steps ahead stay for as long as the path agrees with them.
   * @param {Edge[]} path
   */
  take(path) {
    let position = this.position;
    for (const edge of path) {
      const ahead = this.steps[position];
      if (ahead?.label !== edge[0] || ahead.state !== edge[1]) {
        this.steps.splice(position, Number.POSITIVE_INFINITY, this.runs.step(edge));
        this.verdict = null;
      }
      position++;
    }
    this.goTo(position);
  }

  /** The actions that must follow before the call ends, something can be chosen or they repeat. */
  forced() {
    /** @type {Set<Edge>} */
    const path = new Set();
    let state = this.runs.states[this.stateAt() ?? -1];
    while (state && !state.stable && state.next?.length === 1 && !path.has(state.next[0])) {
      path.add(state.next[0]);
      state = this.runs.states[state.next[0][1]];
    }
    return [...path];
  }

  /**
   * Takes a shortest path to a wanted edge: from here, or else from the start.
   * @param {(edge: Edge) => boolean} isWanted
   */
  seek(isWanted) {
    const here = this.stateAt();
    const onward = here === null ? null : this.runs.path(here, isWanted);
    const path = onward ?? this.runs.path(0, isWanted);
    if (path && !onward) this.position = 0;
    if (path) this.take(path);
  }

  /**
   * Goes to the nearest wanted state, or back to the start if that is the only one.
   * @param {(state: number) => boolean} isWanted
   */
  visit(isWanted) {
    const here = this.stateAt();
    if (here !== null && isWanted(here)) return;
    if (isWanted(0) && (here === null || !this.runs.path(here, (edge) => isWanted(edge[1])))) this.goTo(0);
    else this.seek((edge) => isWanted(edge[1]));
  }

  /** @param {Verdict | null} verdict A counterexample to step through, or null for a new run. */
  restart(verdict, position = 0) {
    this.steps = [...(verdict?.trace?.steps ?? [])];
    this.verdict = verdict;
    this.goTo(position);
  }

  /**
   * Repeats a walk on an older model, for as long as this one can follow.
   * @param {Walk} old
   */
  repeat(old) {
    for (const { label } of old.steps.slice(0, old.position)) {
      const next = this.runs.states[this.stateAt(this.steps.length) ?? 0].next ?? [];
      const same = next.filter((edge) => this.runs.texts[edge[0]] === old.runs.texts[label]);
      if (same.length !== 1) break;
      this.steps.push(this.runs.step(same[0]));
    }
    this.position = this.steps.length;
  }
}
