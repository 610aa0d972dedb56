//! JSON, written as it is made.

use std::io::{self, BufWriter, Write};

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::Diagram;
use crate::field::Field;
use crate::format::to_text;
use crate::lts::StateId;

/// Changes when a reader of the old form would misread the new.
const VERSION: u32 = 1;

/// A sequence that is never held in memory.
struct Stream<F>(F);

impl<I: Iterator<Item: Serialize>, F: Fn() -> I> Serialize for Stream<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct Stable {
    state: StateId,
    fields: Vec<Field>,
}

/// An object with these members:
///
/// | member | value |
/// | --- | --- |
/// | `version` | 1 |
/// | `name` | the title |
/// | `partial` | `null`, or the [`Cut`](crate::Cut), such as `"states"` |
/// | `initial`, `states` | 0, and the number of states |
/// | `cut` | the states that may have more transitions |
/// | `stable` | `{"state", "fields": [{"name", "value"}]}` for each stable state |
/// | `transitions` | `[source, label, target]` for each |
impl Serialize for Diagram<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut model, lts) = (serializer.serialize_struct("Diagram", 8)?, self.lts());
        model.serialize_field("version", &VERSION)?;
        model.serialize_field("name", &self.title)?;
        model.serialize_field("partial", &lts.cut())?;
        model.serialize_field("initial", &StateId::INITIAL)?;
        model.serialize_field("states", &lts.state_count())?;
        model.serialize_field("cut", lts.cut_numbers())?;
        model.serialize_field(
            "stable",
            &Stream(|| self.stable_states().map(|(state, fields)| Stable { state, fields })),
        )?;
        let transitions = || lts.transitions().map(|step| (step.source, step.label.text(), step.target));
        model.serialize_field("transitions", &Stream(transitions))?;
        model.end()
    }
}

impl Diagram<'_> {
    /// Writes the diagram's serialised form as one line of JSON. `out` needs no buffer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        serde_json::to_writer(&mut out, self)?;
        writeln!(out)?;
        out.flush()
    }

    /// The text of [`Diagram::write_json`].
    pub fn to_json(&self) -> String {
        to_text(|out| self.write_json(out))
    }
}
