//! Runs as evidence: as data, as text and as a sequence diagram.

use std::fmt::{self, Write};

use indexmap::IndexSet;
use scpp_core::source::{Location, Span};
use serde::Serialize;

use crate::field::Field;
use crate::graph::Path;
use crate::label::Label;
use crate::lts::Lts;
use crate::term::{Term, join};

/// A run from the initial state. It displays as a table of actions, source lines and changed fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The fields before the first step, if they are known.
    pub fields: Vec<Field>,
    /// What happens.
    pub steps: Vec<Step>,
    /// For a lasso, the position of the first of the steps that repeat forever.
    pub loop_start: Option<usize>,
}

/// One action of a [`Trace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What happens.
    pub label: Label,
    /// The method that is called, or the last statement of the user's that ran; [`Span::NONE`] if that is not known.
    #[serde(skip)]
    pub span: Span,
    /// Where that starts.
    pub location: Option<Location>,
    /// The source line there, without its indentation.
    pub line: Option<String>,
    /// The fields afterwards, if they are known.
    pub fields: Vec<Field>,
}

impl Trace {
    pub(crate) fn of_labels(labels: impl IntoIterator<Item = Label>) -> Self {
        let step = |label| Step { label, span: Span::NONE, location: None, line: None, fields: Vec::new() };
        Self { steps: labels.into_iter().map(step).collect(), ..Self::default() }
    }

    pub(crate) fn of_path(lts: &Lts, path: &Path) -> Self {
        let loop_start = (!path.cycle.is_empty()).then_some(path.stem.len());
        Self { loop_start, ..Self::of_labels(path.edges().map(|edge| lts.label(edge.label).clone())) }
    }

    /// The labels of the steps that are not hidden.
    pub fn visible(&self) -> impl Iterator<Item = &Label> {
        self.steps.iter().map(|step| &step.label).filter(|label| !label.is_hidden())
    }

    /// Each step, with the fields that it changed.
    fn changes(&self) -> impl Iterator<Item = (&Step, Vec<&Field>)> {
        let mut known = &self.fields;
        self.steps.iter().map(move |step| {
            let is_new = |&(at, field): &(usize, &Field)| known.get(at) != Some(field) && !known.contains(field);
            let changed = step.fields.iter().enumerate().filter(is_new).map(|(_, field)| field).collect();
            known = if step.fields.is_empty() { known } else { &step.fields };
            (step, changed)
        })
    }

    /// The run as a Mermaid sequence diagram.
    pub fn to_mermaid(&self) -> String {
        let mut chart = Chart { names: ["user".into()].into(), calls: Vec::new(), lines: String::new() };
        for (position, (step, changed)) in self.changes().enumerate() {
            if Some(position) == self.loop_start {
                chart.line("loop forever".into(), None);
            }
            let actor = chart.action(&Term::parse(step.label.text()));
            if !changed.is_empty() {
                chart.line(format!("Note over p{actor}"), Some(&join(changed)));
            }
        }
        let mut text = String::from("sequenceDiagram\n");
        for (number, name) in chart.names.iter().enumerate() {
            _ = writeln!(
                text,
                "    {} p{number} as {}",
                if number == 0 { "actor" } else { "participant" },
                escape(name)
            );
        }
        text + &chart.lines + if self.loop_start.is_some() { "    end\n" } else { "" }
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.steps.iter().map(|step| step.label.text().chars().count()).max().unwrap_or(0).min(56);
        let digits = self.steps.len().to_string().len();
        if !self.fields.is_empty() {
            writeln!(f, "{:digits$}  at the start: {}", "", join(&self.fields))?;
        } else if self.steps.is_empty() {
            writeln!(f, "{:digits$}  in the initial state", "")?;
        }
        for (position, (step, changed)) in self.changes().enumerate() {
            if Some(position) == self.loop_start {
                writeln!(f, "{:digits$}  and then forever:", "")?;
            }
            write!(f, "{:digits$}  ", position + 1)?;
            match (&step.location, &step.line) {
                (Some(at), Some(line)) => {
                    writeln!(f, "{:width$}  {}:{}  {line}", step.label, at.path.display(), at.line)?
                }
                _ => writeln!(f, "{}", step.label)?,
            }
            if !changed.is_empty() {
                writeln!(f, "{:digits$}      {}", "", join(changed))?;
            }
        }
        Ok(())
    }
}

/// A sequence diagram in the making. Participants are numbered, and the user is number 0.
struct Chart {
    names: IndexSet<String>,
    /// The objects whose calls have not ended.
    calls: Vec<usize>,
    lines: String,
}

impl Chart {
    fn line(&mut self, head: String, text: Option<&str>) {
        _ = writeln!(self.lines, "    {head}{}", text.map_or(String::new(), |text| format!(": {}", escape(text))));
    }

    /// Draws an action, and gives the participant whose code ran last.
    fn action(&mut self, label: &Term) -> usize {
        let active = self.calls.last().copied().unwrap_or(0);
        let (kind @ ("call" | "return" | "throw" | "load" | "store"), [object, member, value, outputs @ ..]) =
            (label.name(), label.parts())
        else {
            self.line(format!("Note over p{active}"), Some(&label.to_string()));
            return active;
        };
        let object = self.names.insert_full(object.to_string()).0;
        if matches!(kind, "return" | "throw") {
            self.calls.pop();
        }
        let caller = self.calls.last().copied().unwrap_or(0);
        let (arrow, text) = match kind {
            "call" => (format!("p{caller}->>p{object}"), format!("{member}({})", join(value.parts()))),
            "return" => (format!("p{object}-->>p{caller}"), join([value].into_iter().chain(outputs))),
            "throw" => (format!("p{object}--xp{caller}"), format!("throws {value}")),
            "load" => (format!("p{object}-->>p{caller}"), format!("{member} is {value}")),
            _ => (format!("p{caller}->>p{object}"), format!("{member} = {value}")),
        };
        self.line(arrow, Some(&text));
        self.calls.extend((kind == "call").then_some(object));
        if kind == "call" && caller != 0 { caller } else { object }
    }
}

/// Writes as an entity whatever Mermaid or a browser would read as syntax.
fn escape(text: &str) -> String {
    let is_syntax = |c: char| "#;<>&%:$`\"".contains(c) || c.is_control();
    text.chars().map(|c| if is_syntax(c) { format!("#{};", u32::from(c)) } else { c.into() }).collect()
}
