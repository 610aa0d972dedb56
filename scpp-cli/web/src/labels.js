// Plain labels, put in few words.

/** @typedef {{kind: string, object: string, text: string, tone: string}} Words */

/**
 * The parts between the outermost commas. Strings in labels hold no bare comma or bracket.
 * @param {string} text
 */
export function splitParts(text) {
  const parts = [];
  let [depth, start] = [0, 0];
  for (const { 0: sign, index } of text.matchAll(/[()[\]{},]/g)) {
    if (sign !== ",") depth += "([{".includes(sign) ? 1 : -1;
    else if (depth === 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** @param {string} text */
export function readable(text) {
  return text.replace(/\\x([2-7][0-9a-f])/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/**
 * @param {string} label
 * @param {string} subject The object that goes without saying.
 * @returns {Words}
 */
export function describe(label, subject) {
  const [, kind = label, inside = ""] = /^(\w+)\((.*)\)$/s.exec(label) ?? [];
  const [object, member, value, outputs] = splitParts(inside).map(readable);
  const name = object === subject || object === "GlobalNamespace" ? member : `${object}.${member}`;
  const words = (/** @type {string} */ text, tone = "call") => ({ kind, object, text, tone });
  if (kind === "tau") return words("hidden step", "hidden");
  if (kind === "fault" || kind === "violation") return words(label, "trouble");
  if (value === undefined) return words(readable(label));
  const results = [value !== "void" && value, outputs].filter(Boolean).join(", ");
  if (kind === "call") return words(`${name}(${value.slice(1, -1)})`);
  if (kind === "return") return words(`${name} returns ${results}`.trim(), "return");
  if (kind === "throw") return words(`${name} throws ${value}`, "trouble");
  if (kind === "load") return words(`${name} is ${value}`, "return");
  return words(kind === "store" ? `${name} = ${value}` : readable(label));
}

/**
 * A whole call, from its first and its last action: `move(1) / 0`.
 * @param {Words} first
 * @param {Words} last
 * @returns {Words}
 */
export function describeCall(first, last) {
  if (first === last || (first.kind !== "call" && last.tone !== "trouble")) return first;
  const outcome = last.text.replace(/^.*? (returns ?|(?=throws ))/, "");
  return {
    ...first,
    text: outcome ? `${first.text} / ${outcome}` : first.text,
    tone: last.tone === "trouble" ? "trouble" : "call",
  };
}

/**
 * The name and the value in `length = 2`.
 * @param {string} field
 */
export function splitField(field) {
  const at = field.indexOf(" = ");
  return [field.slice(0, at), readable(field.slice(at + 3))];
}
