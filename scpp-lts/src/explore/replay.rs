//! Runs a path of a model again, to find its source lines and field values.

use scpp_core::source::{Sources, Span};

use super::Exploration;
use super::stepper::fields;
use crate::graph::{Edge, Path, TAU, short_walk};
use crate::trace::Trace;
use crate::vm::{Machine, Phase, Runs};

/// Of a longer trace only the end gets lines and values.
const MAX_DETAILED: usize = 10_000;
/// The most characters of a source line in a trace.
const MAX_LINE: usize = 100;

impl Exploration {
    /// A run of this model with the visible actions of `trace`, with source lines and field values.
    pub fn replay(&self, trace: &Trace) -> Option<Trace> {
        let number = |label| self.labels.iter().position(|known| known == label);
        let mut known = std::collections::HashMap::new();
        let labels = trace.visible().map(|label| *known.entry(label.text()).or_insert_with(|| number(label)));
        let labels: Vec<usize> = labels.collect::<Option<_>>()?;
        let steps = |(done, state): (usize, u32)| {
            let expected = labels.get(done).copied();
            let edges = self
                .graph
                .row(state)
                .iter()
                .filter(move |edge| edge.label == TAU || Some(edge.label as usize) == expected);
            edges.map(move |&edge| (edge, (done + usize::from(edge.label != TAU), edge.target)))
        };
        Some(self.trace(&short_walk((0, 0), steps, |(done, _)| done == labels.len())?.into()))
    }

    pub(crate) fn trace(&self, path: &Path) -> Trace {
        let (image, mut trace) = (self.image.with_visits(), Trace::of_path(self, path));
        let (mut machine, mut runs) = (Machine::new(&image), Runs::with_notes());
        let edges: Vec<Edge> = path.edges().collect();
        let (mut source, mut done) = (self.stored.get(0), 0);
        trace.fields = source.map(|packed| fields(&image, &mut machine, packed)).unwrap_or_default();
        for segment in edges.split_inclusive(|edge| self.stored.get(edge.target).is_some()) {
            let target = segment.last().and_then(|edge| self.stored.get(edge.target));
            let (packed, steps) = (std::mem::replace(&mut source, target), &mut trace.steps[done..][..segment.len()]);
            done += segment.len();
            runs.truncate(0);
            if done + MAX_DETAILED < edges.len()
                || packed.is_none_or(|packed| machine.expand(packed, &mut runs).is_err())
            {
                continue;
            }
            let found = runs.iter().find(|run| {
                let same = |(step, &action): (&crate::Step, _)| step.label == image.actions.get(action).into();
                target.map_or(run.actions.len() > steps.len(), |target| {
                    target == run.target && run.actions.len() == steps.len()
                }) && steps.iter().zip(run.actions).all(same)
            });
            let end = target.filter(|target| Phase::of(target).has_contents());
            for (at, (step, note)) in steps.iter_mut().zip(found.map_or(&[][..], |run| run.notes)).enumerate() {
                let variables = end.filter(|_| at + 1 == segment.len()).unwrap_or(&note.variables);
                step.fields = fields(&image, &mut machine, variables);
                step.span = note.span;
                step.location = image.system.sources.locate(note.span);
                step.line = line(&image.system.sources, note.span);
            }
        }
        trace
    }
}

fn line(sources: &Sources, span: Span) -> Option<String> {
    let (before, after) = sources.get(span.file)?.text().split_at_checked(span.start as usize)?;
    let (before, after) = (before.rsplit('\n').next()?.trim_start(), after.split('\n').next()?.trim_end());
    let before = if before.len() > MAX_LINE / 2 { "" } else { before };
    Some(before.chars().chain(after.chars()).map(|c| if c.is_control() { ' ' } else { c }).take(MAX_LINE).collect())
}
