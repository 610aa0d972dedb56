//! Runs a path of a model again, to find its source lines and field values.

use std::sync::Arc;

use scpp_core::source::{Sources, Span};

use super::Exploration;
use super::stepper::fields;
use crate::graph::{Edge, Path, TAU, short_walk};
use crate::label::{Alphabet, Label};
use crate::trace::{Step, Trace};
use crate::vm::{Machine, Phase, Runs};

/// Of a longer trace only the end gets lines and values.
const MAX_DETAILED: usize = 10_000;
/// The most characters of a source line in a trace.
const MAX_LINE: usize = 100;

impl Exploration {
    /// A run of this model with the visible actions of `trace`, with source lines and field values.
    pub fn replay(&self, trace: &Trace) -> Option<Trace> {
        self.replay_relabelled(trace, Label::clone)
    }

    /// The same for a trace of [`Lts::relabel`](crate::Lts::relabel). The run has the new labels, and lacks the steps
    /// that `rename` hides.
    pub fn replay_relabelled(&self, trace: &Trace, mut rename: impl FnMut(&Label) -> Label) -> Option<Trace> {
        let mut alphabet: Alphabet = Alphabet::new();
        let renamed = self.labels[1..].iter().map(|label: &Label| alphabet.number(rename(label)));
        let numbers: Vec<u32> = std::iter::once(TAU).chain(renamed).collect();
        let wanted: Vec<u32> = trace.visible().map(|label: &Label| alphabet.number(label.clone())).collect();
        let steps = |(done, state): (usize, u32)| {
            let (numbers, expected): (&[u32], Option<u32>) = (&numbers, wanted.get(done).copied());
            self.graph.row(state).iter().filter_map(move |&edge: &Edge| match numbers[edge.label as usize] {
                TAU => Some((edge, (done, edge.target))),
                number => (Some(number) == expected).then_some((edge, (done + 1, edge.target))),
            })
        };
        let path: Path = short_walk((0, 0), steps, |(done, _): (usize, u32)| done == wanted.len())?.into();
        let (labels, mut run): (Arc<[Label]>, Trace) = (alphabet.into_labels(), self.trace(&path));
        let kept = run.steps.into_iter().zip(path.edges()).filter_map(|(step, edge): (Step, Edge)| {
            let label: Label = labels[numbers[edge.label as usize] as usize].clone();
            (edge.label == TAU || !label.is_hidden()).then_some(Step { label, ..step })
        });
        run.steps = kept.collect();
        Some(run)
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
                let same = |(step, &action): (&Step, _)| step.label == image.actions.get(action).into();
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
