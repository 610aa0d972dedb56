// The views of what a model rests on, and of what was checked on it.

import { button, count, html, prose } from "./dom.js";
import { shortPlace, stepRows } from "./simulator.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {(place: Place) => void} Opener */

const ORIGINS = {
  given: "Set in the project",
  complete: "All the values that there are",
  guessed: "Guessed from the constants in the code",
  unknown: "Nothing is known of these values",
};

/**
 * @param {string} title
 * @param {(Child | Child[])[]} content
 */
export function card(title, ...content) {
  const id = `card-${title.toLowerCase().replace(/\W+/g, "-")}`;
  return html("section", { class: "card", id }, html("h2", {}, title), ...content);
}

/**
 * @param {Place | null} place
 * @param {Opener} open
 */
export function placeLink(place, open) {
  return place && button(shortPlace(place), () => open(place), { class: "link", title: `${place.file}:${place.line}` });
}

/** @param {Bound["origin"]} origin */
export function originTag(origin) {
  return html("span", { class: `tag ${origin}`, title: ORIGINS[origin] }, origin);
}

/**
 * @param {Finding[]} findings
 * @param {Opener} open
 */
export function findingList(findings, open) {
  const item = (/** @type {Finding} */ { severity, code, message, help, at, related }) =>
    html(
      "li",
      {},
      html("span", { class: `tag ${severity}` }, severity === "assumption" ? code : severity),
      html(
        "div",
        { class: "grow" },
        html("p", {}, prose(message)),
        related.map(({ message, at }) => html("p", { class: "quiet" }, prose(message), " ", placeLink(at, open))),
        help && html("p", { class: "quiet" }, prose(help)),
      ),
      placeLink(at, open),
    );
  return html("ul", { class: "findings" }, findings.map(item));
}

/**
 * @param {Finding[]} findings
 * @param {Results} results
 * @param {Opener} open
 */
export function assumptionsView(findings, { outline, model }, open) {
  const some = (/** @type {string[]} */ ...severities) =>
    findings.filter(({ severity }) => severities.includes(severity));
  const [problems, assumptions, notes] = [some("error", "warning"), some("assumption"), some("note")];
  const bound = (/** @type {Bound} */ { key, values, origin, at }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, html("code", {}, key)),
      html("td", { class: "grow" }, html("code", {}, values)),
      html("td", {}, originTag(origin)),
      html("td", {}, placeLink(at, open)),
    );
  const unreached =
    model &&
    some("error").length > 0 &&
    html("p", { class: "quiet" }, "No run in this model reaches the code that has an error.");
  const bounds = outline?.bounds ?? [];
  const none = outline ? "None beyond the bounds." : "They are not known for a model without its sources.";
  return [
    problems.length > 0 && card("Problems", unreached, findingList(problems, open)),
    card(
      "Assumptions",
      html(
        "p",
        { class: "quiet" },
        assumptions.length > 0 ? "The model does what the class does if these hold." : none,
      ),
      findingList(assumptions, open),
    ),
    bounds.length > 0 &&
      card("Bounds in force", html("table", { class: "rows" }, html("tbody", {}, bounds.map(bound)))),
    notes.length > 0 && card("Notes", findingList(notes, open)),
  ];
}

/**
 * @param {Verdict[]} verdicts
 * @param {import("./runs.js").Runs} runs
 * @param {(verdict: Verdict, position: number) => void} play
 */
export function verdictsView(verdicts, runs, play) {
  const row = (/** @type {Verdict} */ verdict) => {
    const { name, why, trace } = verdict;
    const summary = html(
      "div",
      { class: "verdict" },
      html("span", { class: `tag ${verdict.verdict}` }, verdict.verdict),
      html("code", { class: "grow" }, name),
      html("span", { class: "quiet" }, why ?? (trace && count(trace.steps.length, "step"))),
      trace && button("Step through", () => play(verdict, 0), { class: "primary" }),
    );
    const steps = trace && stepRows(runs, trace, Number.POSITIVE_INFINITY, (position) => play(verdict, position));
    return html("li", {}, summary, steps && html("ol", { class: "steps" }, steps));
  };
  return card("Verdicts", html("ul", { class: "verdicts" }, verdicts.map(row)));
}
