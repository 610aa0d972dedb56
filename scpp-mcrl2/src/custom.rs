//! Hand-written processes: how a file of them joins a specification, and a skeleton to start one from.

use std::collections::HashSet;
use std::ops::Range;

use indexmap::IndexMap;
use scpp_core::source::Span;
use scpp_core::system::{Custom, Stub, System};
use scpp_core::{Diagnostic, Error, closest};

use crate::automaton;
use crate::interface::process;
use crate::label::{list, spell_value};
use crate::names::spell;
use crate::tables::{Party, Tables, long_list};
use crate::token::{Token, comment, identifiers, tokens};

/// The custom processes of a system.
#[derive(Default)]
pub(crate) struct Customs<'a> {
    /// The text of each mCRL2 file, without its `init`, but with all its lines.
    pub(crate) files: IndexMap<String, &'a Custom>,
    /// The instances of their processes, in the words of those files.
    pub(crate) written: Vec<String>,
    /// The instances for `.aut` files.
    pub(crate) automata: Vec<String>,
    /// As what they answer, if any is asked.
    pub(crate) party: Option<Party>,
}

impl<'a> Customs<'a> {
    pub(crate) fn read(tables: &mut Tables<'a>) -> Self {
        let (system, mut customs) = (tables.system, Self::default());
        for (number, custom) in system.customs.iter().enumerate() {
            let file = system.sources.get(custom.span.file);
            let read = match file.and_then(|file| file.path().extension()).is_some_and(|ending| ending == "mcrl2") {
                true => customs.add_written(custom),
                false => automaton::instance(tables, number).map(|instance| customs.automata.push(instance)),
            };
            tables.errors.extend(read.err());
        }
        for stub in tables.stubs().into_iter().filter(|stub| stub.custom.is_some()) {
            if *customs.party.get_or_insert(Party::custom(stub)) != Party::custom(stub) {
                tables.errors.push(Diagnostic::unsupported(stub.span, "hidden and visible custom processes together"));
            }
        }
        customs
    }

    fn add_written(&mut self, custom: &'a Custom) -> Result<(), Diagnostic> {
        let (init, text) = (init_of(custom)?, &custom.text);
        let lines = "\n".repeat(text[init.clone()].matches('\n').count());
        self.files.entry(format!("{}{lines}{}", &text[..init.start], &text[init.end..])).or_insert(custom);
        self.written.push(instance(&text[init.start + "init".len()..init.end - 1], &custom.object));
        Ok(())
    }

    /// Every identifier in the files. Nothing that is generated may have such a name.
    pub(crate) fn identifiers(&self) -> HashSet<&'a str> {
        self.files.values().flat_map(|custom| identifiers(&custom.text)).collect()
    }
}

/// Where the file's `init ...;` is.
fn init_of(custom: &Custom) -> Result<Range<usize>, Diagnostic> {
    let error = |range: Range<usize>, message: &str, help: &str| {
        let span = if custom.span.is_none() { custom.span } else { Span::new(custom.span.file, range) };
        Diagnostic::error("custom-process", span, message).with_help(help)
    };
    let (mut start, mut found, mut at) = (None, None, 0);
    for token in tokens(&custom.text) {
        let here = at..at + token.text().len();
        at = here.end;
        match token {
            Token::Identifier("init") if start.is_some() || found.is_some() => {
                return Err(error(here, "the custom process has a second `init`", "keep one"));
            }
            Token::Identifier("init") => start = Some(here.start),
            Token::Identifier("act") => {
                let help = "it may perform `call_func_b`, `return_func_b`, `throw_func_b` and `tau`";
                return Err(error(here, "a custom process cannot declare actions", help));
            }
            Token::LabelName(_) => return Err(error(here, "`$` is no part of mCRL2", "remove it")),
            Token::Other(";") => found = found.or(start.take().map(|start| start..here.end)),
            _ => {}
        }
    }
    let message = format!("the custom process for `{}` has no `init`", custom.object);
    found.ok_or_else(|| error(0..0, &message, "end the file with a line like `init Lock(self, false);`"))
}

/// The process of one object, on one line.
fn instance(init: &str, object: &str) -> String {
    let pieces = tokens(init).map(|token| match token {
        Token::Identifier("self") => spell(object),
        Token::Other(other) if other.starts_with(['%', '\n', '\r']) => " ".into(),
        _ => token.text().into(),
    });
    format!("({})", pieces.collect::<String>().trim())
}

/// A custom process for a stubbed object or class, to be edited. As it is, it behaves like the bottom stub.
///
/// # Errors
/// If `name` is neither an object nor a class with a stub.
pub fn skeleton(system: &System, name: &str) -> Result<String, Error> {
    let class = system.objects.iter().find(|object| object.name == name).map_or(name, |object| &object.class);
    let stubs: Vec<_> = system.stubs.iter().filter(|stub| stub.class == class).collect();
    if stubs.is_empty() {
        let objects = system.objects.iter().filter(|object| object.stubbed).map(|object| &*object.name);
        let known = objects.chain(system.stubs.iter().map(|stub| &*stub.class));
        let help = match closest(name, known) {
            Some(other) if other != name => format!("did you mean `{other}`?"),
            _ => "to stub a class that has a body, give the project file a `[stubs.CLASS]` table".into(),
        };
        let error = Diagnostic::error("unknown-name", Span::NONE, format!("nothing asks a stub named `{name}`"));
        return Err(Error::new([error.with_help(help)], &system.sources));
    }
    let head = format!("{}_process", spell(class));
    let summands: Vec<_> = stubs.iter().map(|stub| method(stub, &format!("{head}(self)"))).collect();
    Ok(format!(
        "% A custom process for {}. It takes each call, and answers before it takes the next.\n\
         % Give it parameters for its state, and conditions on them. In `init`, `self` is the name of the object.\n\n\
         {}init {head}(self);\n",
        comment(name),
        process(&format!("{head}(self: Name)"), &summands),
    ))
}

/// The summand of one method, with each answer that its bounds allow: spelt out if they are few.
fn method(stub: &Stub, again: &str) -> String {
    const FEW: usize = 8;
    let domains: Vec<Vec<_>> = (stub.result.iter().chain(&stub.outputs))
        .map(|domain| domain.choices.iter().map(|choice| spell_value(&choice.label, spell)).collect())
        .collect();
    // For each summand of a return: its sums, and its labels.
    let mut returns = vec![(String::new(), Vec::from_iter(stub.result.is_none().then(|| "VoidType".to_string())))];
    for (index, mut labels) in domains.into_iter().enumerate() {
        let mut sum = String::new();
        if returns.len() * labels.len() > FEW {
            sum = format!("sum n{index}': Nat. (n{index}' < {}) -> ", labels.len());
            labels = vec![format!("{} . n{index}'", long_list(labels))];
        }
        let longer = |(sums, row): &(String, Vec<_>), label: &String| {
            (format!("{sums}{sum}"), [row.clone(), vec![label.clone()]].concat())
        };
        returns = returns.iter().flat_map(|summand| labels.iter().map(|label| longer(summand, label))).collect();
    }
    let name = spell(&stub.method);
    let returns = returns.into_iter().map(|(sums, mut labels)| {
        format!("{sums}return_func_b(self, {name}, {}, {}) . {again}", labels.remove(0), list(labels))
    });
    let throws =
        stub.throws.iter().map(|exception| format!("throw_func_b(self, {name}, {}) . {again}", spell(exception)));
    let answers = returns.chain(throws).collect::<Vec<_>>().join("\n      + ");
    let call = format!("sum arguments': List(Value). call_func_b(self, {name}, arguments')");
    format!("{}\n{call} . (\n        {answers})", comment(&stub.method))
}
