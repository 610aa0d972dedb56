//! The names and values that a formula may use with a model.

use std::collections::{BTreeMap, BTreeSet};

use scpp_core::ir::Fault;
use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, closest};

use super::Formula;
use super::syntax::{Data, DataKind, Pattern, Sort};
use crate::lts::Lts;
use crate::term::{Term, glob, join};

/// The plain labels, each with how it is written and its numbers of arguments.
const PLAIN: [(&str, &str, &[usize]); 8] = [
    ("call", "call(OBJECT, METHOD, [ARGUMENTS])", &[3]),
    ("return", "return(OBJECT, METHOD, VALUE)", &[3, 4]),
    ("throw", "throw(OBJECT, METHOD, EXCEPTION)", &[3]),
    ("load", "load(OBJECT, FIELD, VALUE)", &[3]),
    ("store", "store(OBJECT, FIELD, VALUE)", &[3]),
    ("tick", "tick(STEP)", &[1]),
    ("fault", "fault(KIND)", &[1]),
    ("tau", "tau", &[0]),
];
const KEYWORDS: [&str; 8] = ["true", "false", "void", "null", "uninitialised", "inf", "nan", "_"];
/// Quantifiers take in all integers between those of the formula's conditions, if they lie no further apart.
const MAX_RANGE: i128 = 1024;

/// Whether an action with this name and number of arguments starts with an object and a member.
fn has_object(name: &str, count: usize) -> bool {
    count >= 3 && PLAIN.iter().any(|(plain, _, counts)| *plain == name && counts.contains(&count))
}

/// Whether a pattern matches a label. A `return` need not mention its outputs.
pub(crate) fn matches(pattern: &Term, label: &Term) -> bool {
    match (pattern.parts(), label.parts()) {
        (patterns @ [_, _, _], parts @ [_, _, _, _]) if pattern.name() == "return" && label.name() == "return" => {
            patterns.iter().zip(parts).all(|(pattern, part)| pattern.matches(part))
        }
        _ => pattern.matches(label),
    }
}

pub(crate) struct Vocabulary<'a> {
    pub(crate) labels: Vec<Term>,
    system: Option<&'a System>,
    /// Every value in a label, at any depth, and the integers of the formula's conditions.
    values: BTreeSet<Term>,
    /// The members of each object.
    objects: BTreeMap<String, BTreeSet<String>>,
    /// The name and the number of arguments of each label.
    shapes: BTreeSet<(String, usize)>,
}

impl<'a> Vocabulary<'a> {
    pub(crate) fn new(lts: &Lts, system: Option<&'a System>, formula: &Formula) -> Self {
        let labels: Vec<Term> = lts.labels().iter().map(|label| Term::parse(label.text())).collect();
        let (mut values, mut objects, mut shapes) =
            (BTreeSet::new(), BTreeMap::<_, BTreeSet<_>>::new(), BTreeSet::new());
        for label in &labels {
            shapes.insert((label.name().to_owned(), label.parts().len()));
            if has_object(label.name(), label.parts().len()) {
                objects.entry(label.parts()[0].to_string()).or_default().insert(label.parts()[1].to_string());
            }
            let mut parts: Vec<&Term> = label.parts().iter().collect();
            while let Some(part) = parts.pop() {
                parts.extend(part.parts());
                values.insert(part);
            }
        }
        for object in system.iter().flat_map(|system| &system.objects) {
            objects.entry(object.name.clone()).or_default().extend(object.members.iter().cloned());
        }
        let mut values: BTreeSet<Term> = values.into_iter().cloned().collect();
        values.extend(integers_of(formula, &values).into_iter().map(|number| Term::Atom(number.to_string())));
        Self { labels, system, values, objects, shapes }
    }

    /// What a variable of `sort` ranges over, or `None` if there is no such sort.
    pub(crate) fn domain(&self, sort: &Sort) -> Option<Vec<Term>> {
        let those = |keep: &dyn Fn(&Term) -> bool| self.values.iter().filter(|value| keep(value)).cloned().collect();
        Some(match sort {
            Sort::Bool => ["false", "true"].map(|truth| Term::Atom(truth.into())).into(),
            Sort::Integers(least) => those(&|value| value.parse_atom::<i128>().is_some_and(|number| number >= *least)),
            Sort::Real => those(&|value| value.parse_atom::<f64>().is_some()),
            Sort::List => those(&|value| value.name() == "["),
            Sort::Named(name) if name == "Value" => those(&|_| true),
            Sort::Named(name) => {
                let named = self.system?.program.enums.iter().filter(|found| last_part(&found.name) == name);
                let names: BTreeSet<_> = named.flat_map(|found| &found.enumerators).map(|(name, _)| name).collect();
                return (!names.is_empty()).then(|| names.into_iter().map(|name| Term::Atom(name.clone())).collect());
            }
        })
    }

    /// An error for each name in the formula that means nothing.
    pub(crate) fn unknown_names(&self, formula: &Formula) -> Vec<Diagnostic> {
        let sorts =
            formula.sorts.iter().filter(|(sort, _)| matches!(sort, Sort::Named(_)) && self.domain(sort).is_none());
        let sorts = sorts.map(|(_, span)| {
            Diagnostic::error("unknown-name", *span, "unknown sort").with_help(
                "use Bool, Int, Nat, Pos, Real, List(...), an enumeration of the code, or Value for anything",
            )
        });
        let patterns = formula.patterns.iter().filter_map(|pattern| self.check_pattern(pattern).err());
        let conditions = formula.conditions.iter().filter_map(|condition| self.check_values(condition).err());
        patterns.chain(conditions).map(|error| *error).chain(sorts).collect()
    }

    fn check_pattern(&self, pattern: &Pattern) -> Result<(), Box<Diagnostic>> {
        let (name, arguments, count) = (pattern.name.as_str(), &pattern.arguments[..], pattern.arguments.len());
        let plain = PLAIN.iter().find(|(plain, ..)| *plain == name);
        let is_plain = plain.is_some_and(|(_, _, counts)| counts.contains(&count));
        let lacks_list = matches!((name, arguments), ("call", [_, _, last]) if constant(last).is_some());
        if name != "_" && (lacks_list || !is_plain && !self.shapes.contains(&(name.into(), count))) {
            if let Some((_, form, _)) = plain {
                let error = Diagnostic::error("formula", pattern.span, format!("no label of `{name}` has this form"));
                return Err(Box::new(error.with_help(format!("write `{form}`, with `_` for any part"))));
            }
            let names = self.shapes.iter().map(|(name, _)| name.as_str()).chain(PLAIN.map(|(name, ..)| name));
            let what = format!("the model has no action `{name}` with {count} arguments");
            return Err(unknown(pattern.span, what, name, names.filter(|&other| other != name).collect()));
        }
        match (name, arguments) {
            ("fault", [kind]) => match constant(kind) {
                Some(text) => {
                    among(kind, text, "there is no fault", Fault::ALL.iter().map(|fault| fault.name()).collect())
                }
                None => Ok(()),
            },
            (_, [object, member, values @ ..]) if has_object(name, count) => {
                self.check_member(object, member)?;
                // To say that an exception never occurs is to name one that the program may not know.
                values.iter().filter(|_| name != "throw").try_for_each(|value| self.check_values(value))
            }
            _ => arguments.iter().try_for_each(|value| self.check_values(value)),
        }
    }

    fn check_member(&self, object: &Data, member: &Data) -> Result<(), Box<Diagnostic>> {
        let name = constant(object);
        if let Some(name) = name {
            among(object, name, "there is no object", self.objects.keys().map(String::as_str).collect())?;
        }
        let Some(text) = constant(member) else { return Ok(()) };
        let owners = self.objects.iter().filter(|(object, _)| name.is_none_or(|name| glob(name, object)));
        let what = name.map_or("no object has a member".into(), |name| format!("`{name}` has no member"));
        among(member, text, &what, owners.flat_map(|(_, members)| members).map(String::as_str).collect())
    }

    fn check_values(&self, data: &Data) -> Result<(), Box<Diagnostic>> {
        let mut names = Vec::new();
        data.walk(&mut |part| names.extend(constant(part).map(|name| (part, name))));
        names.retain(|&(_, name)| {
            name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !KEYWORDS.contains(&name)
        });
        names.retain(|&(_, name)| !self.values.contains(&Term::Atom(name.into())));
        names.into_iter().try_for_each(|(part, name)| {
            let enums = self.system.iter().flat_map(|system| &system.program.enums);
            let enumerators = enums.flat_map(|found| &found.enumerators).map(|(name, _)| name.as_str());
            let words = self.values.iter().map(Term::name).filter(|word| word.starts_with(char::is_alphabetic));
            let known = enumerators.chain(words).chain(self.objects.keys().map(String::as_str)).collect();
            among(part, name, "there is no variable or value", known)
        })
    }

    /// A warning for each action of the formula that no label matches, whatever its variables are.
    pub(crate) fn unmatched(&self, formula: &Formula) -> Vec<Diagnostic> {
        fn loosely(data: &Data) -> Term {
            match &data.kind {
                DataKind::Constant(term) => term.clone(),
                DataKind::Apply(head, parts) if head == "[" || head == "{" => {
                    Term::Node(head.clone(), parts.iter().map(loosely).collect())
                }
                _ => Term::Atom("_".into()),
            }
        }
        let warn = |pattern: &Pattern| {
            let term = Term::call(&pattern.name, pattern.arguments.iter().map(loosely).collect());
            let is_idle = pattern.name != "fault" && !self.labels.iter().any(|label| matches(&term, label));
            let warning = Diagnostic::warning("unmatched", pattern.span, "this action never happens in the model");
            is_idle.then(|| warning.with_help("if it should, look at its values, at the bounds and at `show`"))
        };
        formula.patterns.iter().filter_map(warn).collect()
    }
}

/// The integers from just below the least in the formula's conditions to just above the greatest, and 0. If those are
/// too many, one from each stretch that neither a condition nor one of the labels' `values` divides.
fn integers_of(formula: &Formula, values: &BTreeSet<Term>) -> Vec<i128> {
    let mut found = Vec::new();
    for condition in &formula.conditions {
        condition
            .walk(&mut |part| found.extend(constant(part).and_then(|text| text.parse::<i64>().ok()).map(i128::from)));
    }
    let Some((&least, &most)) = found.iter().min().zip(found.iter().max()) else { return found };
    let range = least.min(0) - 1..=most.max(0) + 1;
    if range.end() - range.start() <= MAX_RANGE {
        range.collect()
    } else {
        found.extend(values.iter().filter_map(Term::parse_atom::<i128>).filter(|number: &i128| range.contains(number)));
        found.iter().chain(&[0]).flat_map(|number: &i128| number - 1..=number + 1).collect()
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit([':', '.']).next().unwrap_or(name)
}

/// The text of an atom that is no wildcard.
fn constant(data: &Data) -> Option<&str> {
    match &data.kind {
        DataKind::Constant(term @ Term::Atom(text)) if !term.is_wildcard() => Some(text),
        _ => None,
    }
}

fn among(data: &Data, name: &str, what: &str, known: BTreeSet<&str>) -> Result<(), Box<Diagnostic>> {
    if known.iter().any(|known| glob(name, known)) {
        Ok(())
    } else {
        Err(unknown(data.span, format!("{what} `{name}`"), name, known))
    }
}

fn unknown(span: Span, message: String, name: &str, known: BTreeSet<&str>) -> Box<Diagnostic> {
    let help = match closest(name, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "the model has none".into(),
        None => format!("the model has {}{}", join(known.iter().take(12)), if known.len() > 12 { ", ..." } else { "" }),
    };
    Box::new(Diagnostic::error("unknown-name", span, message).with_help(help))
}
