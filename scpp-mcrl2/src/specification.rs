//! Puts the parts of a specification together.

use std::collections::{BTreeSet, HashSet};
use std::fmt::{self, Write};
use std::ops::Range;

use scpp_core::ir::Fault;
use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, Error};

use crate::composition::Composition;
use crate::custom::Customs;
use crate::equations::{self, place};
use crate::names::{marked, resolve};
use crate::tables::Tables;
use crate::token::{Token, comment, identifiers, tokens, wrap};
use crate::{automaton, flow, interface, runtime};

/// Stands for the hand-written processes in `init` until the generated names are settled.
const CUSTOMS: &str = "@";

/// A self-contained mCRL2 specification. It displays as its text.
#[derive(Clone, Debug)]
pub struct Specification {
    text: String,
    warnings: Vec<Diagnostic>,
    /// What each `refused(n)` stands for.
    refusals: Vec<Diagnostic>,
    /// The lines, from 1, that come from each file with a custom process.
    custom_lines: Vec<(Range<usize>, Span)>,
}

impl Specification {
    /// The content of a `.mcrl2` file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// One for each piece of code without a model that a run may get to. Such a run performs `refused(n)`.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Why there is no model of a run that performs `refused(number)`.
    pub fn refusal(&self, number: usize) -> Option<&Diagnostic> {
        self.refusals.get(number)
    }

    /// The file of the custom process that a line comes from, and the line there, both from 1.
    pub(crate) fn custom_line(&self, line: usize) -> Option<(Span, usize)> {
        let (lines, file) = self.custom_lines.iter().find(|(lines, _)| lines.contains(&line))?;
        Some((*file, line - lines.start + 1))
    }
}

impl fmt::Display for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The specification of a system. Its state space is divergence-preserving branching bisimilar to the built-in
/// explorer's, with labels as [`spell_action`](crate::spell_action) gives them.
///
/// # Errors
/// If the system does not verify, computes with floats, or has a malformed custom process.
pub fn render(system: &System) -> Result<Specification, Error> {
    render_marking(system, false)
}

/// With `marks_cuts`, a state in which the constraint is false has a loop with the action `unexplored`.
pub(crate) fn render_marking(system: &System, marks_cuts: bool) -> Result<Specification, Error> {
    let flaws = system.verify();
    if !flaws.is_empty() {
        return Err(Error::new(flaws, &system.sources));
    }
    let mut tables = Tables::new(system);
    let roots: Vec<_> = interface::roots(&tables).chain(system.constraint).collect();
    let flows = flow::build(&mut tables, &roots);
    let code: String = flows.iter().map(|(&id, flow)| equations::function(&mut tables, id, flow)).collect();
    let drivers = interface::drivers(&mut tables);
    let customs = Customs::read(&mut tables);
    let written = (!customs.written.is_empty()).then(|| CUSTOMS.to_string());
    let instances = Vec::from_iter(customs.automata.iter().cloned().chain(written)).join(" || ");
    let partner = customs.party.map(|party| (party, instances));
    let composition = Composition { mentioned: identifiers(&code).collect(), customs: partner, marks_cuts };
    let (processes, init) = composition.render(&mut tables);
    if !tables.errors.is_empty() {
        return Err(Error::new(tables.errors, &system.sources));
    }

    let accessors = tables.declare_accessors();
    let bounds = tables.declare("The bounds, and what each stub can answer.", &["Bound", "Stub", "List(Edge)"]);
    let constants =
        tables.declare("Integer types, fields, statics and default values.", &["Range", "Selector", "Value"]);
    let program = format!(
        "{}sort Point, Code;\ncons no_code: Code;\n\n{code}{drivers}{accessors}{constants}{}",
        heading("The program"),
        tables.memory()
    );
    let automaton = if customs.automata.is_empty() { "" } else { automaton::PROCESS };
    let top = format!("{}{bounds}{processes}{automaton}", heading("The processes"));
    let own = format!("{top}{init}{program}");
    let runtime = format!("{}{}", heading("What every program needs"), runtime::needed_by(&own));

    let known = known_names(system);
    let names: BTreeSet<_> = label_names(&own).chain(label_names(&known)).collect();
    let mut taken: HashSet<_> = customs.identifiers();
    taken.extend(&names);
    let finish = |text: &str| wrap(&resolve(text, &taken));
    let refusals = refusals(&tables, &code);
    let mut text = preface(system, &refusals);
    text += &wrap(&format!(
        "% The objects, methods, fields, enumerators, exceptions and faults that labels name.\nsort Name = struct {};\n\n",
        Vec::from_iter(names.iter().copied()).join(" | ")
    ));
    text += &finish(&top);
    let mut custom_lines = Vec::new();
    for (declarations, custom) in &customs.files {
        let _ = writeln!(text, "% The custom process of {}.", comment(&custom.object));
        let first = text.lines().count() + 1;
        let _ = writeln!(text, "{}\n", declarations.trim_end());
        custom_lines.push((first..text.lines().count() + 1, custom.span));
    }
    text += &finish(&init).replace(CUSTOMS, &customs.written.join(" || "));
    text += &finish(&program);
    text += finish(&runtime).trim_end();
    text.push('\n');
    let warnings = refusals.into_iter().map(|(number, reason)| warning(number, reason)).collect();
    Ok(Specification { text, warnings, refusals: tables.refusals.clone(), custom_lines })
}

fn heading(title: &str) -> String {
    format!("% {:-<118}\n\n", format!("--- {title} "))
}

fn label_names(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter(|token| matches!(token, Token::LabelName(_))).map(Token::text)
}

/// The marked names that a formula or a custom process may use, even if no run does.
fn known_names(system: &System) -> String {
    let objects = system.objects.iter().flat_map(|object| object.members.iter().chain([&object.name]));
    let stubs = system.stubs.iter().flat_map(|stub| stub.throws.iter().chain([&stub.method]));
    let owners = system.customs.iter().map(|custom| &custom.object).chain([&system.name]);
    let names = objects.chain(stubs).chain(owners).map(String::as_str).chain(Fault::ALL.iter().map(|f| f.name()));
    names.map(marked).collect::<Vec<_>>().join(" ")
}

/// The `Refuse` statements that are left in the code.
fn refusals<'t>(tables: &'t Tables, code: &str) -> Vec<(usize, &'t Diagnostic)> {
    let is_left = |(number, _): &(usize, _)| code.contains(&format!("stop(Unmodelled({number}))"));
    tables.refusals.iter().enumerate().filter(is_left).collect()
}

fn warning(number: usize, reason: &Diagnostic) -> Diagnostic {
    let message = format!("{}: a run that gets here performs `refused({number})`", reason.message);
    Diagnostic::warning("refused", reason.span, message)
        .with_help("the specification is a model of the code only if that action never happens")
}

fn preface(system: &System, refusals: &[(usize, &Diagnostic)]) -> String {
    let mut text = format!("% The behaviour of {}, extracted by scpp.\n", comment(&system.name));
    let item = |prefix: String, diagnostic: &Diagnostic| {
        let place = place(&system.sources, diagnostic.span).map(|place| format!(" ({place})")).unwrap_or_default();
        format!("%   {prefix}{}{place}\n", comment(&diagnostic.message))
    };
    let assumptions = system.diagnostics.iter().filter(|d| d.severity == scpp_core::Severity::Assumption);
    let assumptions: String = assumptions.map(|assumption| item(String::new(), assumption)).collect();
    if !assumptions.is_empty() {
        text += &format!("%\n% It rests on these assumptions:\n{assumptions}");
    }
    if !refusals.is_empty() {
        text += "%\n% Some code has no model. This is a model of the rest only if no run performs one of these:\n";
        text.extend(refusals.iter().map(|(number, reason)| item(format!("refused({number}): "), reason)));
    }
    text + "\n"
}
