//! Graphviz's DOT.

use std::io::{self, BufWriter, Write};

use super::Diagram;
use crate::format::to_text;

impl Diagram<'_> {
    /// Writes the whole model as a Graphviz graph, with its labels as they are. `out` needs no buffer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_dot(&self, out: impl Write) -> io::Result<()> {
        let (mut out, lts) = (BufWriter::new(out), self.lts());
        writeln!(out, "digraph \"{}\" {{", escape(&self.title))?;
        if let Some(note) = self.partial_note() {
            writeln!(out, "  label=\"{note}\";")?;
        }
        writeln!(out, "  node [shape=circle, width=0.15, label=\"\", fontname=\"sans-serif\"];")?;
        writeln!(out, "  edge [fontname=\"sans-serif\"];")?;
        for (state, caption) in lts.states().zip(self.captions(lts.graph.len())) {
            let mut attributes = vec![format!("style=\"rounded{}\"", if lts.is_cut(state) { ",dashed" } else { "" })];
            attributes.extend((state.0 == 0).then(|| "peripheries=2".into()));
            if self.is_stable(state) {
                let lines: Vec<_> = caption.iter().map(|line| escape(line)).collect();
                let label = if lines.is_empty() { state.to_string() } else { lines.join("\\n") };
                attributes.push(format!("shape=box, label=\"{label}\""));
            }
            if attributes.len() > 1 || lts.is_cut(state) {
                writeln!(out, "  {state} [{}];", attributes.join(", "))?;
            }
        }
        let labels: Vec<_> = lts.labels().iter().map(|label| escape(label.text())).collect();
        for (source, edge) in lts.graph.pairs() {
            writeln!(out, "  {source} -> {} [label=\"{}\"];", edge.target, labels[edge.label as usize])?;
        }
        writeln!(out, "}}")?;
        out.flush()
    }

    /// The text of [`Diagram::write_dot`].
    pub fn to_dot(&self) -> String {
        to_text(|out| self.write_dot(out))
    }
}

/// Graphviz reads entities in quoted strings too.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
