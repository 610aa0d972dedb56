//! The labels of a transition system.

use std::fmt;
use std::sync::Arc;

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use scpp_core::Action;
use serde::Serialize;

/// What stands on a transition: a text, and the action behind it if the explorer made it.
#[derive(Clone, Debug, Serialize)]
#[serde(into = "String")]
pub struct Label {
    text: Box<str>,
    action: Option<Action>,
}

impl Label {
    /// The label as it is written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The action, unless the label was read from a file or renamed.
    pub fn action(&self) -> Option<&Action> {
        self.action.as_ref()
    }

    /// Whether this is `tau`.
    pub fn is_hidden(&self) -> bool {
        &*self.text == "tau"
    }

    pub(crate) fn is_violation(&self) -> bool {
        self.text.starts_with("violation(")
    }

    /// What stands before the first parenthesis: `call`, `fault`, `tau`.
    pub(crate) fn kind(&self) -> &str {
        self.text.split('(').next().unwrap_or_default()
    }
}

/// Labels are equal if their texts are.
impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Label {}

impl From<Action> for Label {
    fn from(action: Action) -> Self {
        Self { text: action.to_string().into(), action: Some(action) }
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        Self { action: (text == "tau").then_some(Action::Tau), text: text.into() }
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Label> for String {
    fn from(label: Label) -> Self {
        label.text.into()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// Numbers labels by their text. `tau` is number 0.
pub(crate) struct Alphabet(IndexMap<Box<str>, Option<Action>, FixedState>);

impl Alphabet {
    pub(crate) fn new() -> Self {
        let mut alphabet = Self(IndexMap::default());
        alphabet.number(Action::Tau.into());
        alphabet
    }

    pub(crate) fn number(&mut self, label: Label) -> u32 {
        let entry = self.0.entry(label.text);
        let number = entry.index() as u32;
        entry.or_insert(label.action);
        number
    }

    pub(crate) fn into_labels(self) -> Arc<[Label]> {
        self.0.into_iter().map(|(text, action)| Label { text, action }).collect()
    }
}
