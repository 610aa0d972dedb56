//! What the page shows of a model: its size, its drawings, its runs and the verdicts on it.

use std::collections::HashSet;

use scpp_core::Project;
use scpp_core::source::Sources;
use scpp_core::system::System;
use scpp_lts::{Diagram, Exploration, Formula, Lts, Options, Pattern, Stepper, Trace, Verdict};
use serde_json::{Map, Value, json};

use super::places::Places;
use super::runs::{Engine, Runs};
use crate::explore::patterns;

/// How many states the simulator gets without asking for more.
const MAX_RUN_STATES: usize = 20_000;
/// The most states, and connected pairs of states, in a drawing of the whole.
const MAX_DRAWN: (usize, usize) = (120, 200);

/// A model, and all that is known of it.
pub(crate) struct Subject<'a> {
    /// The model as it was found.
    pub(crate) unreduced: &'a Lts,
    /// The same with its program, if the built-in explorer found it, and the options that it ran with.
    pub(crate) exploration: Option<(&'a Exploration, Options)>,
    /// The model to draw, with an edge for each action.
    pub(crate) diagram: &'a Diagram<'a>,
    pub(crate) name: &'a str,
    pub(crate) project: Option<&'a Project>,
    /// Empty if nothing was checked.
    pub(crate) verdicts: &'a [(String, Verdict)],
    pub(crate) formulas: &'a [(String, Formula)],
}

impl Subject<'_> {
    /// The data for the page, and the runs in it, which can go further.
    pub(crate) fn to_json(&self) -> (Value, Runs) {
        let (lts, mut runs): (&Lts, Runs) = (self.diagram.lts(), self.runs());
        let verdicts = self.verdicts.iter().map(|(name, verdict)| {
            let (why, trace): (Option<String>, Option<&Trace>) = (verdict.cut().map(|cut| cut.to_string()), verdict.evidence());
            json!({ "name": name, "verdict": verdict.name(), "why": why, "trace": trace.map(|trace| runs.trace(trace)) })
        });
        let verdicts: Vec<Value> = verdicts.collect();
        // Beyond the end of a partial model a run may take any time.
        let explored: usize = self.unreduced.cut().map_or(usize::MAX, |_| self.unreduced.state_count());
        runs.explore(0, MAX_RUN_STATES.min(explored));

        let actions: Option<String> = drawing(self.diagram).inspect(|_| runs.find_in_actions(self.diagram));
        let stable: usize = lts.states().filter(|&state| self.diagram.is_stable(state)).count();
        let machine: Option<Diagram<'_>> = (stable <= MAX_DRAWN.0).then(|| self.diagram.clone().state_machine());
        let calls: Option<String> = machine.filter(|machine| runs.find_in_calls(machine)).as_ref().and_then(drawing);

        let (none, exploration): (Sources, Option<&&Exploration>) =
            (Sources::default(), self.exploration.as_ref().map(|(exploration, _)| exploration));
        let mut places: Places<'_> =
            Places::new(exploration.map_or(&none, |exploration| &exploration.system().sources));
        let mut findings: Vec<Value> =
            places.findings(exploration.iter().flat_map(|it| it.system().diagnostics.iter().chain(it.diagnostics())));
        let mut files: Map<String, Value> = places.into_files();
        for (_, formula) in self.formulas {
            let mut places: Places<'_> = Places::new(formula.sources());
            findings.extend(places.findings(&formula.unmatched(self.unreduced)));
            files.extend(places.into_files());
        }
        let model: Value = json!({
            "name": self.name,
            "states": lts.state_count(),
            "stable": stable,
            "transitions": lts.transition_count(),
            "partial": lts.cut().map(|cut| cut.to_string()),
            "drawings": { "actions": actions, "calls": calls },
            "runs": runs.to_json(),
            "verdicts": verdicts,
            "findings": findings,
            "files": files,
        });
        (model, runs)
    }

    fn runs(&self) -> Runs {
        let program: Option<Engine> = self.exploration.as_ref().and_then(|(exploration, options)| {
            let system: &System = exploration.system();
            Some(Engine::Program(Box::new(Stepper::new(system, options).ok()?), system.sources.clone()))
        });
        let engine: Engine = program.unwrap_or_else(|| {
            let diagram: Diagram<'_> = self.unreduced.diagram();
            Engine::Graph(
                self.unreduced.clone(),
                self.unreduced.states().map(|state| diagram.is_stable(state)).collect(),
            )
        });
        let (hidden, renamed): (Vec<Pattern>, Vec<(Pattern, &str)>) = self.project.map(patterns).unwrap_or_default();
        Runs::new(engine, hidden, renamed.into_iter().map(|(from, to)| (from, to.into())).collect())
    }
}

/// The whole diagram as SVG, unless it is too large for that.
fn drawing(diagram: &Diagram<'_>) -> Option<String> {
    let lts: &Lts = Some(diagram.lts()).filter(|lts| lts.state_count() <= MAX_DRAWN.0)?;
    let pairs: HashSet<_> = lts.transitions().map(|step| (step.source, step.target)).collect();
    let svg: String = (pairs.len() <= MAX_DRAWN.1).then(|| diagram.to_svg())?;
    svg.contains(&format!("<g data-state=\"{}\">", lts.state_count() - 1)).then_some(svg)
}
