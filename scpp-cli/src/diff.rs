//! `scpp diff`

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use scpp_core::Project;
use scpp_lts::{Difference, Equivalence, Exploration, Label, Lts, Pattern, Side, Trace, Verdict};
use serde_json::json;

use crate::check::trace_text;
use crate::explore::{Limits, Reduction, patterns, reduction};
use crate::mcrl2::{EngineArgs, Labels, Model};
use crate::project::{Overrides, is_model};
use crate::status::{Outcome, Status};
use crate::{Context, output};

const EXAMPLES: &str = "\
Examples:
  scpp diff old/scpp.toml scpp.toml
  scpp diff gate.aut scpp.toml --equivalence dpbranching
  scpp diff old/gate.hpp gate.hpp --class Gate
  scpp diff scpp.toml diagram.aut --equivalence inclusion     does the code stay within the diagram?";

/// Compare the behaviour of two projects or .aut files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A project file, a source file or an .aut file
    old: PathBuf,
    /// Another
    new: PathBuf,
    /// strong, dpbranching, branching, weak, weak-trace, or inclusion: each trace of OLD is one of NEW
    #[arg(long, short, value_name = "MODE", default_value = "weak-trace", value_parser = relation)]
    equivalence: Relation,
    /// Write a trace that tells them apart as a Mermaid sequence diagram
    #[arg(long, value_name = "FILE")]
    mermaid: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// How the model of a project is reduced first, as by `scpp model`
    #[arg(long, value_name = "MODE", default_value = "dpbranching", value_parser = reduction)]
    reduce: Reduction,
    /// How the actions of a project are spelt
    #[arg(long, value_enum, default_value_t)]
    labels: Labels,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    engine: EngineArgs,
}

/// An equivalence, or else inclusion.
#[derive(Clone, Copy)]
struct Relation(Option<Equivalence>);

fn relation(text: &str) -> Result<Relation, String> {
    (text != "inclusion").then(|| text.parse()).transpose().map(Relation).map_err(|why| format!("{why}, inclusion"))
}

/// One of the two things that are compared.
struct Operand {
    /// What `scpp model` would write.
    lts: Lts,
    /// Where the source lines of its traces come from, with the rules that hide and rename its labels.
    origin: Option<(Box<Exploration>, Rules)>,
}

type Rules = Vec<(Pattern, String)>;

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    args.mermaid.iter().try_for_each(|path: &PathBuf| output::check_writable(path))?;
    let (old, new): (Operand, Operand) = (args.operand(&args.old, context)?, args.operand(&args.new, context)?);
    let progress: ProgressBar = context.terminal.progress("comparing");
    let verdict: Verdict<Difference> = args.compare(&old, &new);
    drop(progress);
    let difference: Option<&Difference> = verdict.evidence();
    let trace: Option<&Trace> = difference.and_then(|difference: &Difference| difference.trace.as_ref());
    if let Some((path, trace)) = args.mermaid.as_ref().zip(trace) {
        output::save_text(path, &trace.to_mermaid())?;
    }
    if args.json {
        output::print_json(&json!({
            "version": 1,
            "equivalence": args.relation_name(),
            "verdict": verdict.name(),
            "only": difference.map(|difference| if difference.side == Side::First { "old" } else { "new" }),
            "trace": trace,
            "instead": trace.and(difference).map(|difference| &difference.instead),
            "formula": difference.and_then(|difference| difference.formula.as_ref()),
            "why_unknown": verdict.cut(),
        }))?;
    } else {
        output::print(args.text(&verdict))?;
    }
    Ok(Status::of_verdicts([&verdict]))
}

impl Args {
    fn operand(&self, path: &Path, context: &Context<'_>) -> Outcome<Operand> {
        let is_file: bool = is_model(path);
        let project: Project = if is_file {
            self.overrides.set.iter().map(String::as_str).try_fold(Project::new(), Project::with_settings)?
        } else {
            self.overrides.load(&[path.into()])?
        };
        let project: Project = project.without_properties();
        let model: Model = if is_file {
            Model::Plain(Lts::read_aut(path)?)
        } else {
            self.engine.explore(context, &context.extract(&project)?, &project, &self.limits)?
        };
        let (hidden, renamed): (Vec<Pattern>, Vec<(Pattern, &str)>) = patterns(&project);
        let rules = hidden.into_iter().map(|pattern: Pattern| (pattern, "tau")).chain(renamed);
        let rules: Rules = rules.map(|(pattern, text): (Pattern, &str)| (pattern, text.into())).collect();
        let _progress: ProgressBar = context.terminal.progress("reducing");
        let lts: Lts = model.lts().relabel(|label: &Label| self.shown(label, &rules));
        let lts: Lts = self.reduce.0.filter(|_| !is_file).map(|modulo: Equivalence| lts.reduce(modulo)).unwrap_or(lts);
        Ok(Operand { lts, origin: if let Model::Native(origin) = model { Some((origin, rules)) } else { None } })
    }

    fn shown(&self, label: &Label, rules: &Rules) -> Label {
        self.labels.spell(&label.renamed(rules))
    }

    fn compare(&self, old: &Operand, new: &Operand) -> Verdict<Difference> {
        // Where each can do something that the other cannot, the first is shown. The new code has the lines to look at.
        let is_swapped: bool = self.equivalence.0.is_some() && new.origin.is_some();
        let (first, second): (&Operand, &Operand) = if is_swapped { (new, old) } else { (old, new) };
        let mut verdict: Verdict<Difference> = match self.equivalence.0 {
            Some(equivalence) => first.lts.compare(&second.lts, equivalence),
            None => first.lts.included_in(&second.lts),
        };
        let Verdict::Fails(Difference { side, trace, .. }) = &mut verdict else { return verdict };
        *side = if (*side == Side::First) == is_swapped { Side::Second } else { Side::First };
        // A replay is free to take other hidden steps, which only strong bisimilarity would mind.
        if let Some(trace) = trace
            && let Some((exploration, rules)) = &if *side == Side::First { old } else { new }.origin
            && (self.equivalence.0 != Some(Equivalence::Strong) || trace.visible().count() == trace.steps.len())
            && let Some(detailed) = exploration.replay_relabelled(trace, |label: &Label| self.shown(label, rules))
        {
            *trace = detailed;
        }
        verdict
    }

    fn relation_name(&self) -> &'static str {
        self.equivalence.0.map_or("inclusion", Equivalence::name)
    }

    fn text(&self, verdict: &Verdict<Difference>) -> String {
        let (relation, old, new) = (self.relation_name(), self.old.display(), self.new.display());
        let difference = match verdict {
            Verdict::Holds if self.equivalence.0.is_none() => return format!("each trace of {old} is one of {new}\n"),
            Verdict::Holds => return format!("the models agree ({relation})\n"),
            Verdict::Unknown(cut) => return format!("unknown: no difference was found, but {cut}\n"),
            Verdict::Fails(difference) => difference,
        };
        let only = if difference.side == Side::First {
            format!("the old one, {old},")
        } else {
            format!("the new one, {new},")
        };
        let why = match (&difference.trace, &difference.formula) {
            (Some(trace), _) => {
                format!("only {only} can do this:\n{}{}", trace_text(trace), instead_text(&difference.instead))
            }
            (_, Some(formula)) => format!("only {only} satisfies this:\n  {formula}\n"),
            _ => "they branch differently, too deep down for a short formula\n".into(),
        };
        format!("the models differ ({relation}): {why}")
    }
}

fn instead_text(labels: &[Label]) -> String {
    const SHOWN: usize = 8;
    if labels.is_empty() {
        return "in place of the last step, the other can do nothing\n".into();
    }
    let lines: String = labels.iter().take(SHOWN).map(|label: &Label| format!("  {label}\n")).collect();
    let more: String =
        if labels.len() > SHOWN { format!("  ... {} more\n", labels.len() - SHOWN) } else { String::new() };
    format!("in place of the last step, the other can do:\n{lines}{more}")
}
