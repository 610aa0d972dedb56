// Source code and SCPP on the screen, with findings marked where they are.

import { html, patch, prose, reveal } from "./dom.js";

const KEYWORDS = new Set(
  `abstract auto bool boolean break case catch char class const constexpr continue default delete do double else emit
  enum explicit extends false final finally float fn for if implements import inline int interface ite let long
  namespace new noexcept null nullptr operator override package private protected public refuse return self short
  signed static struct switch template this throw throws true try typedef typename union unsigned using virtual void
  volatile while`.split(/\s+/),
);
const TOKEN =
  /(\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S])))|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|(^[ \t]*#[ \t]*\w+)|(\b\d[\w.']*)|([\w$]+)/gm;

/**
 * Each line as pieces of text with their class.
 * @param {string} text
 */
function colour(text) {
  /** @type {[string, string][][]} */
  const lines = [[]];
  const add = (/** @type {string} */ piece, /** @type {string} */ kind) => {
    for (const [at, part] of piece.split("\n").entries()) {
      if (at > 0) lines.push([]);
      if (part) lines[lines.length - 1].push([part, kind]);
    }
  };
  let done = 0;
  for (const { 0: token, 1: comment, 2: string, 3: directive, 4: number, index } of text.matchAll(TOKEN)) {
    const isKeyword = directive || KEYWORDS.has(token);
    const kind = (comment && "comment") || ((string || number) && "literal") || (isKeyword && "keyword");
    if (!kind) continue;
    add(text.slice(done, index), "");
    add(token, kind);
    done = index + token.length;
  }
  add(text.slice(done), "");
  return lines;
}

/**
 * @param {[string, string][]} pieces
 * @param {Finding[]} findings Those on this line.
 */
function codeLine(pieces, findings) {
  const piece = (/** @type {string} */ text, /** @type {string} */ kind) =>
    kind ? html("span", { class: kind }, text) : text;
  if (findings.length === 0)
    return html(
      "code",
      {},
      pieces.map(([text, kind]) => piece(text, kind)),
    );
  /** @type {[string, string][]} */
  const marked = [];
  let column = 1;
  for (const [text, kind] of pieces) {
    for (const character of text) {
      const over = findings.find(({ at }) => (at?.column ?? 1) <= column && column < (at?.end ?? column + 1));
      const [both, last] = [over ? `${kind} marked ${over.severity}` : kind, marked.at(-1)];
      if (last?.[1] === both) last[0] += character;
      else marked.push([character, both]);
      column++;
    }
  }
  return html(
    "code",
    {},
    marked.map(([text, kind]) => piece(text, kind)),
  );
}

/** Rows of code. Each belongs to a line of a source file, or to none. */
export class Listing {
  #shown = "";
  line = 0;

  /**
   * @param {string} name
   * @param {(line: number) => void} [select] Makes it follow clicks and the arrow keys.
   */
  constructor(name, select) {
    const lineOf = (/** @type {Element | null | undefined} */ row) => Number(row?.getAttribute("data-line") ?? 0);
    this.element = html("div", {
      class: "listing",
      tabindex: 0,
      role: "region",
      "aria-label": name,
      click: (event) => {
        const line = lineOf(event.target.closest(".row"));
        if (line && getSelection()?.isCollapsed) select?.(line);
      },
      keydown: (event) => {
        if (!select || !["ArrowUp", "ArrowDown"].includes(event.key)) return;
        const lines = [...this.element.querySelectorAll(".row")].map(lineOf).sort((a, b) => a - b);
        const next =
          event.key === "ArrowDown"
            ? lines.find((line) => line > this.line)
            : lines.findLast((line) => line < this.line);
        event.preventDefault();
        if (next) select(next);
      },
    });
  }

  /**
   * @param {string} text
   * @param {Finding[]} findings Those in this file, the gravest first.
   * @param {number[]} [origins] The source line of each row, if it is not source itself.
   */
  show(text, findings, origins) {
    const key = JSON.stringify([findings, origins]) + text;
    if (key === this.#shown) return;
    this.#shown = key;
    const byLine = Map.groupBy(findings, ({ at }) => at?.line);
    const rows = colour(text.replace(/\r\n?/g, "\n").replace(/\n$/, "")).flatMap((pieces, index) => {
      const [line, here] = [origins?.[index] ?? index + 1, byLine.get(index + 1) ?? []];
      const number = html("span", { class: "number" }, line || "");
      const remark = (/** @type {Finding} */ { severity, message, help }) =>
        html(
          "div",
          { class: `remark ${severity}` },
          html("b", {}, severity),
          " ",
          prose(message),
          help && html("i", {}, prose(help)),
        );
      return [html("div", { class: "row", "data-line": line }, number, codeLine(pieces, here)), ...here.map(remark)];
    });
    patch(this.element);
    patch(this.element, text ? rows : []);
  }

  /** @param {number} line */
  mark(line, centre = false) {
    this.line = line;
    for (const row of this.element.querySelectorAll(".current")) row.classList.remove("current");
    const rows = line ? this.element.querySelectorAll(`[data-line="${line}"]`) : [];
    for (const row of rows) row.classList.add("current");
    reveal(this.element, rows[0], centre);
  }
}

/** The source beside its SCPP. */
export class SourceView {
  file = "";
  line = 0;
  /** @type {Record<string, string>} */
  #files = {};
  /** @type {Finding[]} */
  #findings = [];
  /** @type {Outline["functions"]} */
  #functions = [];
  #source = new Listing("Source", (line) => this.#select(line, this.#scpp));
  #scpp = new Listing("SCPP", (line) => this.#select(line, this.#source));
  #bar = html("div", { class: "bar" });
  element = html(
    "div",
    { class: "sources" },
    html("section", { class: "pane" }, this.#bar, this.#source.element),
    html(
      "section",
      { class: "pane" },
      html(
        "div",
        { class: "bar" },
        html("h2", {}, "SCPP"),
        html("span", { class: "quiet" }, "Pick a line to see its counterpart"),
      ),
      this.#scpp.element,
    ),
  );

  /**
   * @param {Record<string, string>} files
   * @param {Finding[]} findings
   * @param {Outline["functions"]} functions
   */
  set(files, findings, functions) {
    [this.#files, this.#findings, this.#functions] = [files, findings, functions];
    if (this.file in files) return;
    const size = (/** @type {string} */ file) =>
      functions.reduce((sum, { at, lines }) => sum + (at.file === file ? lines.length : 0), 0);
    const troubled = findings.find(({ severity, at }) => severity === "error" && at)?.at;
    this.file = troubled?.file ?? Object.keys(files).sort((a, b) => size(b) - size(a))[0] ?? "";
    this.line = troubled?.line ?? 0;
  }

  /**
   * @param {number} line
   * @param {Listing} other
   */
  #select(line, other) {
    this.line = line;
    for (const listing of [this.#source, this.#scpp]) listing.mark(line, listing === other);
  }

  focus() {
    this.#source.element.focus();
  }

  render() {
    const inFile = (/** @type {string} */ file) => this.#findings.filter(({ at }) => at?.file === file);
    const option = (/** @type {string} */ file) => {
      const errors = inFile(file).filter(({ severity }) => severity === "error").length;
      return html("option", { value: file, selected: file === this.file }, file, errors ? ` (${errors} ✕)` : "");
    };
    const change = (/** @type {{target: HTMLSelectElement}} */ { target }) => {
      [this.file, this.line] = [target.value, 0];
      this.render();
    };
    const files = Object.keys(this.#files).map(option);
    patch(this.#bar, html("h2", {}, "Source"), html("select", { "aria-label": "File", change }, files));
    this.#source.show(this.#files[this.file] ?? "", inFile(this.file));
    const own = this.#functions.filter(({ at }) => at.file === this.file).sort((a, b) => a.at.line - b.at.line);
    /** @type {[number, string][]} */
    const lines = own.flatMap(({ lines }) => [...lines, [0, ""]]);
    if (lines.length === 0) lines.push([0, "// No function of the model comes from this file."]);
    this.#scpp.show(
      lines.map(([, text]) => text).join("\n"),
      [],
      lines.map(([line]) => line),
    );
    for (const listing of [this.#source, this.#scpp]) listing.mark(this.line, true);
  }
}
