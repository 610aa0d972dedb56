//! Labels as trees, and the patterns that match them.

use std::fmt;

/// Brackets that lie deeper than this are just text.
const MAX_DEPTH: usize = 64;

/// A label or one of its values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    /// A name, a number or a string. In a pattern, `_` is any term and `*` any text.
    Atom(String),
    /// `name(parts)`, `[parts]` or `{parts}`: the text up to and with the opening bracket, and the parts.
    Node(String, Vec<Term>),
}

fn closer(head: &str) -> char {
    match head {
        "[" => ']',
        "{" => '}',
        _ => ')',
    }
}

impl Term {
    /// Any text is a term: an atom, if it is nothing else.
    pub(crate) fn parse(text: &str) -> Self {
        Self::parse_at(text, 0)
    }

    fn parse_at(text: &str, depth: usize) -> Self {
        let text = text.trim();
        let node = || {
            let opener =
                if text.starts_with(['[', '{']) { 0 } else { text.find('(').filter(|_| !text.starts_with('\''))? };
            let head = format!("{}{}", text[..opener].trim_end(), &text[opener..=opener]);
            let parts = split(text[opener + 1..].strip_suffix(closer(&head))?)?;
            Some(Self::Node(head, parts.into_iter().map(|part| Self::parse_at(part, depth + 1)).collect()))
        };
        (depth < MAX_DEPTH).then(node).flatten().unwrap_or_else(|| Self::Atom(text.into()))
    }

    pub(crate) fn parts(&self) -> &[Term] {
        match self {
            Self::Atom(_) => &[],
            Self::Node(_, parts) => parts,
        }
    }

    /// `name(parts)`, or just the name if there are none.
    pub(crate) fn call(name: &str, parts: Vec<Term>) -> Self {
        if parts.is_empty() { Self::Atom(name.into()) } else { Self::Node(format!("{name}("), parts) }
    }

    /// The elements of a list or the fields of a record.
    pub(crate) fn items(&self) -> Option<&[Term]> {
        matches!(self.name(), "[" | "{").then(|| self.parts())
    }

    /// The number or boolean that an atom spells.
    pub(crate) fn parse_atom<T: std::str::FromStr>(&self) -> Option<T> {
        if let Self::Atom(text) = self { text.parse().ok() } else { None }
    }

    /// How many atoms and nodes it has.
    pub(crate) fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    /// The name before the parenthesis, or the atom.
    pub(crate) fn name(&self) -> &str {
        let (Self::Atom(name) | Self::Node(name, _)) = self;
        name.trim_end_matches('(')
    }

    pub(crate) fn is_wildcard(&self) -> bool {
        matches!(self, Self::Atom(text) if text == "_" || text == "*")
    }

    /// Whether this pattern matches `term`.
    pub(crate) fn matches(&self, term: &Term) -> bool {
        self.capture(term, &mut |_| ())
    }

    /// Like [`Term::matches`], and gives `found` what each `_` stands for.
    pub(crate) fn capture<'a>(&self, term: &'a Term, found: &mut impl FnMut(&'a Term)) -> bool {
        match (self, term) {
            (Self::Atom(any), _) if any == "_" => {
                found(term);
                true
            }
            (Self::Atom(pattern), _) if pattern.contains('*') && !pattern.starts_with('\'') => {
                glob(pattern, &term.to_string())
            }
            (Self::Node(head, patterns), Self::Node(other, parts)) => {
                glob(head, other)
                    && patterns.len() == parts.len()
                    && patterns.iter().zip(parts).all(|(pattern, part)| pattern.capture(part, found))
            }
            _ => self == term,
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(text) => f.write_str(text),
            Self::Node(head, parts) => write!(f, "{head}{}{}", join(parts), closer(head)),
        }
    }
}

/// Items with commas between them.
pub(crate) fn join<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Splits at the commas outside brackets and strings, if the brackets balance.
fn split(text: &str) -> Option<Vec<&str>> {
    let (mut parts, mut start, mut depth, mut in_string) = (Vec::new(), 0, 0usize, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'\'' => in_string = !in_string,
            _ if in_string => {}
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 => parts.push(&text[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
    }
    parts.extend((!text.trim().is_empty()).then(|| &text[start..]));
    (depth == 0).then_some(parts)
}

/// Whether `text` is `pattern` with some text for each `*`.
pub(crate) fn glob(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |text, piece| Some(text.split_once(piece)?.1))).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_whole_values() {
        let label = Term::parse("call(locks[0].motor,set,[{1, 'a,('}, -2])");
        assert_eq!(label.to_string(), "call(locks[0].motor, set, [{1, 'a,('}, -2])");
        for pattern in ["_", "call(_, _, _)", "call(locks*, s*t, [{_, _}, -2])", "call*", "*(_, set, _)"] {
            assert!(Term::parse(pattern).matches(&label), "{pattern}");
        }
        for pattern in ["call", "call(_, _)", "call(locks, _, _)", "call(_, _, [_])", "call(_, se*et, _)"] {
            assert!(!Term::parse(pattern).matches(&label), "{pattern}");
        }
    }
}
