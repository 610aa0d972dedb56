// The project as it is being edited: the server's session, and the commands that change it.

/** @param {Setting | undefined} value */
export function tableOf(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? value : undefined;
}

/** @param {Setting | undefined} value A list, or one item that stands for a list. */
export function listOf(value) {
  return value === undefined ? [] : [value].flat().map(String);
}

/** How long to wait between looks at the server, in milliseconds. */
const [BUSY_PAUSE, IDLE_PAUSE] = [120, 600];

export class Draft {
  /** @type {Session | null} */
  session = null;
  /** Why the last command was refused. */
  error = "";
  isOffline = false;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #timer = 0;

  /** @param {(news: Partial<Results>) => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /**
   * Commands go one at a time, and each is put together from the answer to the one before.
   * @param {string} command
   * @param {() => object} [details]
   * @returns {Promise<unknown>} Its value, or null.
   */
  send(command, details = () => ({})) {
    this.#queue = this.#queue.catch(console.error).then(() => this.#ask(command, details()));
    return this.#queue;
  }

  /**
   * @param {string} command
   * @param {object} details
   */
  async #ask(command, details) {
    const before = JSON.stringify([this.session, this.error, this.isOffline]);
    /** @type {Answer | null} */
    let answer = null;
    try {
      const body = JSON.stringify({ command, revision: this.session?.revision ?? 0, ...details });
      answer = await (await fetch(`/command${location.search}`, { method: "POST", body })).json();
    } catch {
      answer = null;
    }
    const { news = {}, ...session } = answer?.session ?? {};
    this.isOffline = !answer;
    if (answer) this.session = /** @type {Session} */ (session);
    if (answer && command !== "look" && command !== "grow") this.error = answer.error ?? "";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send("look"), answer?.session.progress ? BUSY_PAUSE : IDLE_PAUSE);
    if (command !== "look" || before !== JSON.stringify([this.session, this.error, this.isOffline])) this.changed(news);
    return answer?.value ?? null;
  }

  /** @param {() => Edit[]} edits */
  edit(edits) {
    return this.send("edit", () => ({ edits: edits() }));
  }

  /** Where edits go: the chosen configuration, or the top of the file. */
  get within() {
    return this.session?.configuration ? ["configurations", this.session.configuration] : [];
  }

  /** The settings that edits go to. */
  get own() {
    const all = this.session?.settings ?? {};
    return this.within.reduce((table, key) => tableOf(table[key]) ?? {}, all);
  }

  /** @param {string} key The setting in force. */
  get(key) {
    return this.own[key] ?? this.session?.settings?.[key];
  }

  /** @param {string} key The table in force. A configuration's entries replace those of the file. */
  table(key) {
    return { ...tableOf(this.session?.settings?.[key]), ...tableOf(this.own[key]) };
  }

  /**
   * @param {string[]} path
   * @param {unknown} value Null removes the key.
   * @returns {Edit}
   */
  setting(path, value) {
    return { set: { path: [...this.within, ...path], value } };
  }

  /**
   * An empty list is no setting, unless it overrides one.
   * @param {string} key
   * @param {(old: string[]) => string[]} change
   */
  changeList(key, change) {
    return this.edit(() => {
      const list = change(listOf(this.get(key)));
      const overrides = this.within.length > 0 && this.session?.settings?.[key] !== undefined;
      return [this.setting([key], list.length > 0 || overrides ? list : null)];
    });
  }

  /**
   * The edits that make one entry of `[stubs]` or `[categories]` so, key by key.
   * @param {string} table
   * @param {string} name
   * @param {Settings} entry
   */
  entry(table, name, entry) {
    const keys = Object.keys({ ...tableOf(tableOf(this.own[table])?.[name]), ...entry });
    return [
      this.setting([table, name], {}),
      ...keys.map((key) => this.setting([table, name, key], entry[key] ?? null)),
    ];
  }
}
