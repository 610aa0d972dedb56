//! `scpp diff`

use std::path::{Path, PathBuf};

use scpp_lts::{Difference, Equivalence, Exploration, Lts, Side, Verdict};
use serde_json::json;

use crate::check::trace_text;
use crate::explore::{Limits, patterns};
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
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: Limits,
}

/// An equivalence, or else inclusion.
#[derive(Clone, Copy)]
struct Relation(Option<Equivalence>);

fn relation(text: &str) -> Result<Relation, String> {
    (text != "inclusion").then(|| text.parse()).transpose().map(Relation).map_err(|why| format!("{why}, inclusion"))
}

/// A model to compare. Only one that is as it was explored can show source lines.
enum Model {
    Explored(Box<Exploration>),
    Plain(Lts),
}

impl Model {
    fn lts(&self) -> &Lts {
        match self {
            Self::Explored(exploration) => exploration,
            Self::Plain(lts) => lts,
        }
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    args.mermaid.iter().try_for_each(|path| output::check_writable(path))?;
    let (old, new) = (args.model(&args.old, context)?, args.model(&args.new, context)?);
    let progress = context.terminal.progress("comparing");
    let mut verdict = match args.equivalence.0 {
        Some(equivalence) => old.lts().compare(new.lts(), equivalence),
        None => old.lts().included_in(new.lts()),
    };
    // A replay is free to take other hidden steps, which only strong bisimilarity would mind.
    if let Verdict::Fails(Difference { side, trace: Some(trace), .. }) = &mut verdict
        && let Model::Explored(exploration) = if *side == Side::First { &old } else { &new }
        && args.equivalence.0 != Some(Equivalence::Strong)
    {
        exploration.replay(trace).into_iter().for_each(|detailed| *trace = detailed);
    }
    drop(progress);
    let difference = verdict.evidence();
    let trace = difference.and_then(|difference| difference.trace.as_ref());
    args.mermaid.iter().zip(trace).try_for_each(|(path, trace)| output::save_text(path, &trace.to_mermaid()))?;
    if args.json {
        output::print_json(&json!({
            "version": 1,
            "equivalence": args.relation_name(),
            "verdict": verdict.name(),
            "only": difference.map(|difference| if difference.side == Side::First { "old" } else { "new" }),
            "trace": trace,
            "formula": difference.and_then(|difference| difference.formula.as_ref()),
            "why_unknown": verdict.cut(),
        }))?;
    } else {
        output::print(args.text(&verdict))?;
    }
    Ok(Status::of_verdicts([&verdict]))
}

impl Args {
    fn model(&self, path: &Path, context: &Context<'_>) -> Outcome<Model> {
        let is_file = is_model(path);
        let project =
            if is_file { self.overrides.apply(Default::default())? } else { self.overrides.load(&[path.into()])? };
        let project = project.without_properties();
        let model = if is_file {
            Model::Plain(Lts::read_aut(path)?)
        } else {
            Model::Explored(context.explore(&context.extract(&project)?, self.limits.options(&project))?.into())
        };
        let (hidden, renamed) = patterns(&project);
        Ok(if hidden.is_empty() && renamed.is_empty() {
            model
        } else {
            Model::Plain(model.lts().hide(&hidden).rename(&renamed))
        })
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
            (Some(trace), _) => format!("only {only} can do this:\n{}", trace_text(trace)),
            (_, Some(formula)) => format!("only {only} satisfies this:\n  {formula}\n"),
            _ => "they branch differently, too deep down for a short formula\n".into(),
        };
        format!("the models differ ({relation}): {why}")
    }
}
