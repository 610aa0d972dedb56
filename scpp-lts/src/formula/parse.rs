//! The grammar of state formulas, regular formulas and action formulas, with mCRL2's precedences.

use scpp_core::source::Span;
use scpp_core::{Diagnostic, closest};

use super::cursor::{Cursor, Parsed};
use super::syntax::{Actions, Data, Pattern, Regular, Sort, State};

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    /// The data variables in scope, and the fixpoints with their numbers of parameters.
    pub(super) variables: Vec<&'a str>,
    fixpoints: Vec<(&'a str, usize)>,
    pub(super) patterns: Vec<Pattern>,
    /// Every `val`, and every argument of a fixpoint.
    pub(super) conditions: Vec<Data>,
    pub(super) sorts: Vec<(Sort, Span)>,
}

/// The boolean structure that state formulas and action formulas share.
trait Logic: Sized {
    fn operand(parser: &mut Parser) -> Parsed<Self>;
    fn not(self, parser: &Parser) -> Parsed<Self>;
    fn junction(all: bool, parts: Vec<Self>, parser: &Parser) -> Parsed<Self>;
    fn quantifier(all: bool, sort: Sort, body: Self, parser: &Parser) -> Parsed<Self>;
}

impl Logic for State {
    fn operand(parser: &mut Parser) -> Parsed<Self> {
        parser.state_operand()
    }

    fn not(self, _: &Parser) -> Parsed<Self> {
        Ok(Self::Not(Box::new(self)))
    }

    fn junction(all: bool, parts: Vec<Self>, _: &Parser) -> Parsed<Self> {
        Ok(Self::Junction { all, parts })
    }

    fn quantifier(all: bool, sort: Sort, body: Self, _: &Parser) -> Parsed<Self> {
        Ok(Self::Quantifier { all, sort, body: Box::new(body) })
    }
}

/// Parentheses may hold a regular formula or an action formula, so both are read as the first.
impl Logic for Regular {
    fn operand(parser: &mut Parser) -> Parsed<Self> {
        parser.action_operand()
    }

    fn not(self, parser: &Parser) -> Parsed<Self> {
        Ok(Self::One(Actions::Not(Box::new(parser.single(self)?))))
    }

    fn junction(all: bool, parts: Vec<Self>, parser: &Parser) -> Parsed<Self> {
        let parts = parts.into_iter().map(|part| parser.single(part)).collect::<Parsed<_>>()?;
        Ok(Self::One(Actions::Junction { all, parts }))
    }

    fn quantifier(all: bool, sort: Sort, body: Self, parser: &Parser) -> Parsed<Self> {
        Ok(Self::One(Actions::Quantifier { all, sort, body: Box::new(parser.single(body)?) }))
    }
}

/// Whether actions only compute with a variable. The values in labels would then be the wrong ones to try.
fn is_adrift(variable: usize, patterns: &[Pattern], conditions: &[Data]) -> bool {
    let arguments = || patterns.iter().flat_map(|pattern: &Pattern| &pattern.arguments);
    arguments().any(|argument: &Data| argument.mentions(variable))
        && !arguments().any(|argument: &Data| argument.shows(variable))
        && !conditions.iter().any(|condition: &Data| condition.mentions(variable))
}

fn adrift(name: &str, span: Span) -> Box<Diagnostic> {
    let message: String = format!("`{name}` ranges over the values in labels, but no action has it as a value");
    let help: String = format!("let it stand alone in an action, or give it a range: `val(0 <= {name} && {name} < 9)`");
    Box::new(Diagnostic::error("formula", span, message).with_help(help))
}

impl<'a> Parser<'a> {
    pub(super) fn new(cursor: Cursor<'a>) -> Self {
        let (patterns, conditions, sorts) = Default::default();
        Self { cursor, variables: Vec::new(), fixpoints: Vec::new(), patterns, conditions, sorts }
    }

    /// `form true;`, or just `true`
    pub(super) fn formula(&mut self) -> Parsed<State> {
        self.cursor.eat("form");
        let formula = self.implication()?;
        self.cursor.eat(";");
        if self.cursor.rest().is_empty() { Ok(formula) } else { Err(self.cursor.expected("the end of the formula")) }
    }

    /// Runs `parse` one level deeper, and takes the variables that it declares out of scope again.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (depth, variables) = (self.cursor.depth, self.variables.len());
        self.cursor.descend()?;
        let parsed = parse(self);
        self.cursor.depth = depth;
        self.variables.truncate(variables);
        parsed
    }

    pub(super) fn separated<T>(&mut self, sign: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn join<L: Logic>(&self, all: bool, mut parts: Vec<L>) -> Parsed<L> {
        if parts.len() == 1 { Ok(parts.remove(0)) } else { L::junction(all, parts, self) }
    }

    /// `a => b || c && d`
    fn implication<L: Logic>(&mut self) -> Parsed<L> {
        let conjunction =
            |parser: &mut Self| parser.separated("&&", Self::unary).and_then(|parts| parser.join(true, parts));
        let disjunction =
            |parser: &mut Self| parser.separated("||", conjunction).and_then(|parts| parser.join(false, parts));
        let mut parts: Vec<L> = self.separated("=>", disjunction)?;
        let conclusion = parts.pop();
        let parts = parts.into_iter().map(|premise| premise.not(self)).chain(conclusion.map(Ok));
        self.join(false, parts.collect::<Parsed<_>>()?)
    }

    /// `!a`, `forall n, m: Nat, b: Bool . a`
    fn unary<L: Logic>(&mut self) -> Parsed<L> {
        self.nested(|parser| {
            if parser.cursor.eat("!") {
                return parser.unary::<L>()?.not(parser);
            }
            let all = parser.cursor.eat("forall");
            if !all && !parser.cursor.eat("exists") {
                return L::operand(parser);
            }
            let (start, scope): (usize, usize) = (parser.cursor.at, parser.variables.len());
            let sorts: Vec<Sort> = parser.separated(",", Self::declaration)?.concat();
            let (span, patterns, conditions): (Span, usize, usize) =
                (parser.cursor.since(start), parser.patterns.len(), parser.conditions.len());
            parser.cursor.expect(".")?;
            let body: L = parser.implication()?;
            for (variable, sort) in (scope..).zip(&sorts) {
                let is_finite: bool = matches!(sort, Sort::Bool | Sort::Named(_));
                if !is_finite && is_adrift(variable, &parser.patterns[patterns..], &parser.conditions[conditions..]) {
                    return Err(adrift(parser.variables[variable], span));
                }
            }
            sorts.into_iter().rev().try_fold(body, |body, sort| L::quantifier(all, sort, body, parser))
        })
    }

    /// `n, m: Nat`
    fn declaration(&mut self) -> Parsed<Vec<Sort>> {
        let names =
            self.separated(",", |parser| parser.cursor.descend().and_then(|()| parser.cursor.name("a variable")))?;
        self.cursor.expect(":")?;
        self.variables.extend(&names);
        Ok(vec![self.sort()?; names.len()])
    }

    /// `Int`, `List(Nat)`, `Mode`
    fn sort(&mut self) -> Parsed<Sort> {
        let start = self.cursor.at;
        let sort = match self.cursor.name("a sort")? {
            "Bool" => Sort::Bool,
            "Int" => Sort::Integers(i128::MIN),
            "Nat" => Sort::Integers(0),
            "Pos" => Sort::Integers(1),
            "Real" => Sort::Real,
            "List" => {
                self.cursor.expect("(")?;
                self.nested(Self::sort)?;
                self.cursor.expect(")")?;
                Sort::List
            }
            name => Sort::Named(name.into()),
        };
        self.sorts.push((sort.clone(), self.cursor.since(start)));
        Ok(sort)
    }

    /// `true`, `false`, `val(n < 3)`
    fn condition(&mut self) -> Parsed<Option<Data>> {
        if self.cursor.sees("true") || self.cursor.sees("false") {
            return self.data_operand().map(Some);
        }
        if !self.cursor.eat("val") {
            return Ok(None);
        }
        self.cursor.expect("(")?;
        let condition = self.noted_data()?;
        self.cursor.expect(")")?;
        Ok(Some(condition))
    }

    fn noted_data(&mut self) -> Parsed<Data> {
        self.data().inspect(|data| self.conditions.push(data.clone()))
    }

    fn state_operand(&mut self) -> Parsed<State> {
        if let Some(condition) = self.condition()? {
            return Ok(State::Val(condition));
        }
        for (all, opener, closer) in [(true, "[", "]"), (false, "<", ">")] {
            if self.cursor.eat(opener) {
                let path = self.regular()?;
                self.cursor.expect(closer)?;
                return Ok(State::Modality { all, path, body: Box::new(self.unary()?) });
            }
        }
        if self.cursor.eat("(") {
            let inner = self.implication()?;
            return self.cursor.expect(")").map(|()| inner);
        }
        let start = self.cursor.at;
        match self.cursor.name("a formula")? {
            keyword @ ("nu" | "mu") => self.fixpoint(keyword == "nu"),
            name => self.recursion(name, start),
        }
    }

    /// `nu X(n: Nat = 0) . [a]X(n + 1)`, after the keyword
    fn fixpoint(&mut self, greatest: bool) -> Parsed<State> {
        let name = self.cursor.name("the name of a fixpoint")?;
        let parameters = self.parenthesised(|parser| {
            let name = parser.cursor.name("a parameter")?;
            parser.cursor.expect(":")?;
            parser.sort()?;
            parser.cursor.expect("=")?;
            Ok((name, parser.noted_data()?))
        })?;
        self.cursor.expect(".")?;
        let (names, arguments): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
        self.variables.extend(names);
        self.fixpoints.push((name, arguments.len()));
        let body = Box::new(self.implication()?);
        self.fixpoints.pop();
        Ok(State::Fixpoint { greatest, arguments, body })
    }

    /// `X(n + 1)`, after the name
    fn recursion(&mut self, name: &str, start: usize) -> Parsed<State> {
        let Some(binder) = self.fixpoints.iter().rposition(|&(bound, _)| bound == name) else {
            let help = match closest(name, self.fixpoints.iter().map(|&(bound, _)| bound)) {
                Some(bound) => format!("did you mean `{bound}`?"),
                None => "an action stands in `[...]` or `<...>`, and a condition on values in `val(...)`".into(),
            };
            let message = format!("no `mu` or `nu` binds `{name}`");
            return Err(Box::new(Diagnostic::error("unknown-name", self.cursor.since(start), message).with_help(help)));
        };
        let arguments = self.parenthesised(Self::noted_data)?;
        let (span, count) = (self.cursor.since(start), self.fixpoints[binder].1);
        if arguments.len() != count {
            let message = format!("`{name}` takes {count} arguments, not {}", arguments.len());
            return Err(Box::new(Diagnostic::error("syntax", span, message)));
        }
        Ok(State::Recursion { binder, arguments, span })
    }

    /// `(a, b)`, or nothing
    pub(super) fn parenthesised<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.cursor.eat("(") { self.list(")", item) } else { Ok(Vec::new()) }
    }

    /// `a, b]`, after the opening bracket
    pub(super) fn list<T>(&mut self, closer: &str, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let items = if self.cursor.sees(closer) { Vec::new() } else { self.separated(",", item)? };
        self.cursor.expect(closer).map(|()| items)
    }

    /// `a . b* + c+`
    fn regular(&mut self) -> Parsed<Regular> {
        let gather = |mut parts: Vec<_>, many: fn(_) -> _| if parts.len() == 1 { parts.remove(0) } else { many(parts) };
        let sequence = |parser: &mut Self| Ok(gather(parser.separated(".", Self::repetition)?, Regular::Sequence));
        Ok(gather(self.separated("+", sequence)?, Regular::Choice))
    }

    fn repetition(&mut self) -> Parsed<Regular> {
        let mut body = self.implication()?;
        loop {
            let mut after = self.cursor;
            let or_none = after.eat("*");
            if !(or_none || after.eat("+") && after.rest().starts_with([']', '>', ')', '.', '+', '*'])) {
                return Ok(body);
            }
            self.cursor = after;
            body = match body {
                Regular::Repeat { or_none: inner, body } => Regular::Repeat { or_none: or_none || inner, body },
                body => Regular::Repeat { or_none, body: Box::new(body) },
            };
        }
    }

    fn single(&self, regular: Regular) -> Parsed<Actions> {
        let Regular::One(actions) = regular else {
            let message = "`!`, `&&`, `||`, `=>` and quantifiers apply to single actions, not to sequences";
            return Err(Box::new(Diagnostic::error("syntax", self.cursor.since(self.cursor.at), message)));
        };
        Ok(actions)
    }

    /// `call(Gate, open, _)`, `tau`, `nil`, `(a . b)`
    fn action_operand(&mut self) -> Parsed<Regular> {
        if let Some(condition) = self.condition()? {
            return Ok(Regular::One(Actions::Val(condition)));
        }
        if self.cursor.eat("nil") {
            return Ok(Regular::Sequence(Vec::new()));
        }
        if self.cursor.eat("(") {
            let inner = self.regular()?;
            return self.cursor.expect(")").map(|()| inner);
        }
        let start = self.cursor.at;
        let name = self.cursor.name("an action")?.into();
        let arguments = self.parenthesised(Self::argument)?;
        self.patterns.push(Pattern { name, arguments, span: self.cursor.since(start) });
        Ok(Regular::One(Actions::Pattern(self.patterns.len() - 1)))
    }
}
