// The tree of classes and their members, each of which is translated, stubbed or replaced.

import { button, count, html } from "./dom.js";
import { listOf, tableOf } from "./draft.js";
import { card } from "./findings.js";
import { choiceField, download, listField, textField, tickField } from "./forms.js";

/** @typedef {import("./draft.js").Draft} Draft */

const GLOBALS = "GlobalNamespace";
/** @type {[string, string][]} */
const STAND_INS = [
  ["fake", "a fake class"],
  ["aut", "an .aut file"],
  ["process", "an mCRL2 process"],
];

/**
 * @param {string[]} patterns Names, with `*` for any text.
 * @param {string} name
 */
function fitsAny(patterns, name) {
  const toRegExp = (/** @type {string} */ pattern) =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`);
  return patterns.some((it) => it === name || (!it.startsWith("operator*") && toRegExp(it).test(name)));
}

/**
 * The members that a setting such as `methods` stands for.
 * @param {Setting | undefined} setting Names and patterns; `!` before one leaves it out.
 * @param {string[]} usual What it stands for if it is not there. Patterns pick from these.
 */
function chosenBy(setting, usual) {
  const { in: listed = [], out = [] } = Object.groupBy(listOf(setting), (it) => (it.startsWith("!") ? "out" : "in"));
  const isAll = setting === undefined || (listed.length === 0 && out.length > 0);
  const excluded = out.map((it) => it.slice(1));
  const fitting = usual.filter((name) => (isAll || fitsAny(listed, name)) && !fitsAny(excluded, name));
  return [...new Set([...fitting, ...listed.filter((it) => !it.includes("*") || it.startsWith("operator*"))])];
}

/** What the project says about one class, and the edits that change that. */
class Treatment {
  /**
   * @param {Draft} draft
   * @param {Pick<Class, "name" | "methods">} of
   */
  constructor(draft, of) {
    this.draft = draft;
    this.of = of;
  }

  get stub() {
    return tableOf(this.draft.table("stubs")[this.of.name]);
  }

  get standIn() {
    return STAND_INS.find(([key]) => this.stub?.[key] !== undefined)?.[0];
  }

  /** @param {string} name Whether the project replaces this method. */
  covers(name) {
    const { stub } = this;
    if (!stub) return false;
    if (this.of.name === GLOBALS)
      return fitsAny([...listOf(stub.methods), ...Object.keys(tableOf(stub.throws) ?? {})], name);
    return stub.methods === undefined || fitsAny(listOf(stub.methods), name);
  }

  /** @param {Method} method */
  isSpecial({ name }) {
    return name === this.of.name || name.startsWith("~");
  }

  /** @param {(stub: Settings) => Settings} change */
  change(change) {
    const { draft, of } = this;
    return draft.edit(() => {
      const isAllStubs = of.methods.every((method) => method.stub || this.isSpecial(method));
      const stub = change(this.stub ?? (isAllStubs ? {} : { methods: [] }));
      if (Object.keys(tableOf(stub.throws) ?? {}).length === 0) stub.throws = undefined;
      const isIdle =
        Object.values(stub).every((value) => value === undefined || listOf(value).length === 0) && stub.methods;
      const overrides = draft.within.length > 0 && tableOf(draft.session?.settings?.stubs)?.[of.name];
      return isIdle && !overrides ? [draft.setting(["stubs", of.name], null)] : draft.entry("stubs", of.name, stub);
    });
  }

  /**
   * @param {string} mode
   * @param {Method} [method] Without one, it is for the whole class.
   */
  choose(mode, method) {
    return this.change((stub) => {
      const names = [...new Set(this.of.methods.filter((it) => !this.isSpecial(it)).map(({ name }) => name))];
      const isCovered = (/** @type {string} */ name) =>
        !method || name === method.name ? mode !== "translate" : this.covers(name);
      const unlisted = method ? listOf(stub.methods).filter((it) => !names.some((name) => fitsAny([it], name))) : [];
      const methods = [...unlisted, ...names.filter(isCovered)];
      const isWhole = !method && mode !== "translate" && this.of.name !== GLOBALS;
      const keepsStandIn = mode === "custom" || (method && mode === "translate" && methods.length > 0);
      const dropped = keepsStandIn ? {} : Object.fromEntries(STAND_INS.map(([key]) => [key, undefined]));
      const throws = Object.entries(tableOf(stub.throws) ?? {}).filter(
        ([name]) => mode !== "translate" || (method && name !== method.name),
      );
      return { ...stub, ...dropped, methods: isWhole ? undefined : methods, throws: Object.fromEntries(throws) };
    });
  }
}

export class Members {
  /** @type {Set<string>} */
  #folded = new Set();
  /**
   * The kind of stand-in for each class that is to have one, until it is named.
   * @type {Map<string, string>}
   */
  #wanted = new Map();
  /**
   * The subject's fields, also those that the user has since left out.
   * @type {Set<string>}
   */
  #fields = new Set();
  #subject = "";

  /**
   * @param {Draft} draft
   * @param {import("./app.js").App} app
   */
  constructor(draft, app) {
    this.draft = draft;
    this.app = app;
  }

  /** @param {Outline} outline */
  view(outline) {
    const subject = this.draft.get("entry") ? "" : (outline.classes[0]?.name ?? "");
    if (subject !== this.#subject) this.#fields.clear();
    this.#subject = subject;
    for (const field of outline.fields) this.#fields.add(field);
    const classes = outline.classes.filter(({ methods }) => methods.length > 0);
    return card(
      "Members",
      html("p", { class: "quiet" }, "The user calls what is ticked. A stub gives any answer within its bounds."),
      html(
        "ul",
        { class: "tree" },
        classes.map((it) => this.#class(it, outline)),
      ),
    );
  }

  /**
   * A class with the methods that it declares itself, wherever they are listed.
   * @param {string} name
   * @param {Outline} outline
   */
  #treatment(name, outline) {
    const methods = outline.classes.flatMap((it) => it.methods).filter(({ owner }) => owner === name);
    return new Treatment(this.draft, { name, methods });
  }

  /**
   * @param {Class} listed
   * @param {Outline} outline
   */
  #class({ name, qualified, methods }, outline) {
    const owners = new Set([name, ...methods.map(({ owner }) => owner)]);
    const treatments = new Map([...owners].map((owner) => [owner, this.#treatment(owner, outline)]));
    const treatmentOf = (/** @type {string} */ owner) => /** @type {Treatment} */ (treatments.get(owner));
    const kindOf = (/** @type {string} */ owner) => treatmentOf(owner).standIn ?? this.#wanted.get(owner);
    const modeOf = (/** @type {Method} */ { name, owner, stub }) =>
      stub || treatmentOf(owner).covers(name) ? (kindOf(owner) ? "custom" : "stub") : "translate";
    const [treatment, kind] = [treatmentOf(name), kindOf(name)];
    const [isOpen, isSubject] = [!this.#folded.has(name), name === this.#subject];
    const plain = methods.filter((method) => method.owner === name && !treatment.isSpecial(method));
    const isUsual = (/** @type {Method} */ it) =>
      it.public && (!it.stub || treatmentOf(it.owner).covers(it.name)) && !treatment.isSpecial(it);
    const usual = [...new Set(methods.filter(isUsual).map((it) => it.name))];
    const offer = (/** @type {string[] | null} */ list) =>
      this.draft.edit(() => [this.draft.setting(["methods"], list)]);
    const modes = new Set(plain.map(modeOf));
    const fold = () => [isOpen ? this.#folded.add(name) : this.#folded.delete(name), this.app.render()];
    const objects = outline.objects
      .filter((object) => object.class === name && object.name !== name)
      .map((it) => it.name);
    const head = html(
      "div",
      { class: "line head" },
      button([isOpen ? "▾ " : "▸ ", html("b", {}, qualified)], fold, { class: "plain name", "aria-expanded": isOpen }),
      html("span", { class: "quiet grow" }, isSubject ? "subject" : objects.join(", ")),
      isSubject && button("Tick all", () => offer(this.draft.within.length > 0 ? ["*"] : null), { class: "link" }),
      isSubject && button("Tick none", () => offer([]), { class: "link" }),
      !isSubject && plain.length > 0 && this.#mode(treatment, modes.size > 1 ? "mixed" : [...modes][0], plain),
    );
    const rows = methods.map((method) =>
      this.#method(treatmentOf(method.owner), name, method, modeOf(method), isSubject ? usual : null),
    );
    const fields = isSubject ? [...this.#fields].map((field) => this.#field(field)) : [];
    return html(
      "li",
      { id: `class-${qualified}` },
      head,
      isOpen && html("ul", {}, kind && this.#standIn(treatment, kind), rows, fields),
    );
  }

  /**
   * @param {Treatment} treatment
   * @param {string} mode
   * @param {Method[]} methods Those that it is for.
   * @param {Method} [only]
   */
  #mode(treatment, mode, methods, only) {
    const { name, methods: all } = treatment.of;
    const lacksBody = methods.every((method) => method.stub && !treatment.covers(method.name));
    // A class has one stand-in, which answers for all its stubs.
    const isShared =
      mode === "custom" && all.some((it) => only && it.stub && it.name !== only.name && !treatment.isSpecial(it));
    /** @type {[string, string, boolean?][]} */
    const options = [
      ["translate", lacksBody ? "no body" : "translate", lacksBody],
      ["stub", "stub", isShared],
      ["custom", "custom"],
    ];
    if (mode === "mixed") options.push(["mixed", "mixed", true]);
    const choose = (/** @type {string} */ mode) => {
      if (mode === "custom") this.#wanted.set(name, treatment.standIn ?? "fake");
      else this.#wanted.delete(name);
      treatment.choose(mode, only);
    };
    return choiceField(only ? `${name}.${only.name}` : name, options, mode, choose, { class: `mode ${mode}` });
  }

  /**
   * @param {Treatment} treatment
   * @param {string} heading The class under which it is listed.
   * @param {Method} method
   * @param {string} mode
   * @param {string[] | null} usual What the user can call, if this class is the subject.
   */
  #method(treatment, heading, method, mode, usual) {
    const { name, parameters, problems, at } = method;
    const isSpecial = treatment.isSpecial(method);
    const signature = html("code", {}, name, html("span", { class: "quiet" }, `(${parameters.join(", ")})`));
    const throws = listOf(tableOf(treatment.stub?.throws)?.[name]);
    const setThrows = (/** @type {string[]} */ types) =>
      treatment.change((stub) => {
        const others = Object.entries(tableOf(stub.throws) ?? {}).filter(([method]) => method !== name);
        return { ...stub, throws: Object.fromEntries(types.length > 0 ? [...others, [name, types]] : others) };
      });
    const showProblem = () => problems[0].at && this.app.open(problems[0].at);
    return html(
      "li",
      { class: "line" },
      html("span", { class: "tick" }, usual && !isSpecial && this.#tick("methods", name, usual)),
      html(
        "span",
        { class: "grow" },
        at ? button(signature, () => this.app.open(at), { class: "plain name" }) : signature,
      ),
      problems.length > 0 &&
        button(count(problems.length, "problem"), showProblem, { class: "tag error", title: problems[0].message }),
      method.owner !== heading && html("span", { class: "tag" }, `from ${method.owner}`),
      !method.public && html("span", { class: "tag" }, "not public"),
      html(
        "span",
        { class: "throws" },
        mode !== "translate" &&
          !isSpecial &&
          listField(`${treatment.of.name}.${name} throws`, throws, setThrows, "never throws"),
      ),
      !isSpecial && this.#mode(treatment, mode, [method], method),
    );
  }

  /** @param {string} name */
  #field(name) {
    const tick = html(
      "span",
      { class: "tick" },
      this.#tick(
        "fields",
        name,
        [...this.#fields].filter((it) => !it.includes(".")),
      ),
    );
    return html(
      "li",
      { class: "line" },
      tick,
      html("code", { class: "grow" }, name),
      html("span", { class: "tag" }, "field"),
    );
  }

  /**
   * @param {"methods" | "fields"} key
   * @param {string} name
   * @param {string[]} usual The members that the user can use without a setting.
   */
  #tick(key, name, usual) {
    const { draft } = this;
    const set = (/** @type {boolean} */ isOn) =>
      draft.edit(() => {
        const [list, others] = [listOf(draft.get(key)), (/** @type {string} */ it) => it !== name && it !== `!${name}`];
        const wanted = [...chosenBy(draft.get(key), usual).filter(others), ...(isOn ? [name] : [])];
        // The smallest change to what is written that gives this.
        const rest = list.filter(others);
        const tries = [
          rest.length > 0 ? rest : undefined,
          [...rest, name],
          ...(key === "methods" ? [[...rest, `!${name}`]] : []),
        ];
        const isRight = (/** @type {string[] | undefined} */ it) =>
          (it || draft.within.length === 0) && chosenBy(it, usual).sort().join() === wanted.toSorted().join();
        const best = tries.findIndex(isRight);
        return [draft.setting([key], best < 0 ? wanted : (tries[best] ?? null))];
      });
    return tickField(`The user can use ${name}`, chosenBy(draft.get(key), usual).includes(name), set);
  }

  /**
   * @param {Treatment} treatment
   * @param {string} kind
   */
  #standIn(treatment, kind) {
    const { name } = treatment.of;
    const set = (/** @type {string} */ kind, /** @type {string} */ value) => {
      this.#wanted.set(name, kind);
      return treatment.change((stub) => ({
        ...stub,
        fake: undefined,
        aut: undefined,
        process: undefined,
        [kind]: value || undefined,
      }));
    };
    const skeleton = async () => download(`${name}.mcrl2`, await this.draft.send("skeleton", () => ({ stub: name })));
    const hints =
      kind === "fake"
        ? { placeholder: `Fake${name}` }
        : { placeholder: "a file", list: `files-${kind === "aut" ? "aut" : "mcrl2"}` };
    return html(
      "li",
      { class: "line stand-in", id: `stand-in-${name}` },
      html("span", { class: "quiet" }, "Answers come from"),
      choiceField(`Kind of stand-in for ${name}`, STAND_INS, kind, (kind) => set(kind, "")),
      textField(`Stand-in for ${name}`, String(treatment.stub?.[kind] ?? ""), (value) => set(kind, value), hints),
      kind === "process" && button("Skeleton", skeleton, { title: "Download a process to start from" }),
    );
  }
}
