//! Hiding and renaming by pattern.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use crate::formula::matches;
use crate::label::Label;
use crate::lts::Lts;
use crate::term::Term;

/// A label in which `_` stands for any one value and `*` for any text within one: `call(motor, set*, [_])`.
///
/// A pattern for a `return` need not mention its outputs.
///
/// ```
/// use scpp_lts::{Lts, Pattern};
///
/// let model = Lts::from_transitions([(0, "call(Gate, open, [2])", 1), (1, "return(Gate, open, true)", 0)]);
/// let model = model.rename(&[(Pattern::new("call(Gate, _, [_])"), "$1($2)")]).hide(&[Pattern::new("return*")]);
/// assert_eq!(model.to_aut(), "des (0,2,2)\n(0,\"open(2)\",1)\n(1,\"tau\",0)\n");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Term);

impl Pattern {
    /// Any text is a pattern.
    pub fn new(text: &str) -> Self {
        Self(Term::parse(text))
    }

    /// What stands before the parenthesis, `[` for a list, `{` for a record, or else the whole text.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The patterns between its brackets.
    pub fn parts(&self) -> Vec<Self> {
        self.0.parts().iter().cloned().map(Self).collect()
    }

    /// Whether `label` is one that the pattern describes. No pattern matches `tau`.
    pub fn matches(&self, label: &Label) -> bool {
        !label.is_hidden() && matches(&self.0, &Term::parse(label.text()))
    }

    /// `replacement` with each `$n` replaced by what the `n`th `_` stands for in `label`.
    fn rewrite(&self, label: &Label, replacement: &str) -> String {
        let (term, mut values) = (Term::parse(label.text()), Vec::new());
        match (&self.0, &term) {
            (Term::Node(_, patterns), Term::Node(_, parts)) => {
                patterns
                    .iter()
                    .zip(parts)
                    .for_each(|(pattern, part)| _ = pattern.capture(part, &mut |value| values.push(value)));
            }
            _ => values.push(&term),
        }
        let mut pieces = replacement.split('$');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            let value = piece.get(..1).and_then(|digit| values.get(digit.parse::<usize>().ok()?.checked_sub(1)?));
            value.map_or_else(|| format!("{text}${piece}"), |value| format!("{text}{value}{}", &piece[1..]))
        })
    }
}

impl FromStr for Pattern {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self::new(text))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Lts {
    /// The same model with `tau` for each label that a pattern matches.
    #[must_use]
    pub fn hide(&self, patterns: &[Pattern]) -> Self {
        self.rename(&patterns.iter().map(|pattern| (pattern.clone(), "tau")).collect::<Vec<_>>())
    }

    /// The same model with each label replaced by the text of the first pattern that matches it, in which `$1` to `$9`
    /// are what the pattern's `_` stand for.
    #[must_use]
    pub fn rename(&self, rules: &[(Pattern, impl AsRef<str>)]) -> Self {
        self.relabel(|label| label.renamed(rules))
    }
}

impl Label {
    /// What [`Lts::rename`] makes of this label.
    #[must_use]
    pub fn renamed(&self, rules: &[(Pattern, impl AsRef<str>)]) -> Self {
        match rules.iter().find(|(pattern, _)| pattern.matches(self)) {
            Some((pattern, text)) => Term::parse(&pattern.rewrite(self, text.as_ref())).to_string().into(),
            None => self.clone(),
        }
    }
}
