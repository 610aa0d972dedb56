//! What the rules of the grammar read from, and the parsers of single tokens.
//!
//! A rule is a function, so that the types of its combinators end with it. A failure carries nothing: the state
//! remembers the furthest one, which is what a syntax error reports.

use std::collections::HashMap;
use std::rc::Rc;

use chumsky::error::EmptyErr;
use chumsky::input::{InputRef, MapExtra};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::Meaning;
use super::tokens::Excerpt;
use crate::ast::{Ident, Path, TypeOrExpr};
use crate::lex::{Kind, Token};

/// How deep declarations, statements, types and expressions may nest.
pub(super) const MAX_NESTING: usize = 1024;
/// How many nested rules may be tried for each token, and besides.
const STEPS_PER_TOKEN: usize = 32;
const SPARE_STEPS: usize = 10_000;

pub(super) type Extra<'t> = extra::Full<EmptyErr, SimpleState<State<'t>>, ()>;
pub(super) type Input<'t, 'p> = InputRef<'t, 'p, &'t [Token], Extra<'t>>;
pub(super) type Parsed<T> = Result<T, EmptyErr>;
pub(super) type Rule<T> = for<'t, 'p> fn(&mut Input<'t, 'p>) -> Parsed<T>;
/// Looks a name up.
pub(super) type Oracle<'t> = &'t mut dyn FnMut(&Path) -> Meaning;

/// A chumsky parser over tokens.
pub(super) trait Grammar<'t, T>: Parser<'t, &'t [Token], T, Extra<'t>> + Copy {}

impl<'t, T, P: Parser<'t, &'t [Token], T, Extra<'t>> + Copy> Grammar<'t, T> for P {}

/// What is known about the expression that is being parsed.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// An enclosing expression answers for the guesses in this one.
    pub is_inner: bool,
    /// Its shape rests on a guess about some name.
    pub guessed: bool,
    /// Inside this many brackets, a `>` ends a list of template arguments.
    pub angle: Option<u32>,
}

/// Positions count tokens from the start of the excerpt.
pub(super) struct State<'t> {
    pub excerpt: &'t Excerpt,
    tokens: &'t [Token],
    pub context: Context,
    pub oracle: Option<Oracle<'t>>,
    /// The oracle has contradicted a guess.
    pub overruled: bool,
    /// The operators of the current expression, and the height of its tallest operand.
    pub height: (usize, usize),
    /// The operator that was counted last. Each level of precedence tries it again.
    pub counted: Option<usize>,
    /// The lists of template arguments that were tried, by their start, with their end.
    pub arguments: HashMap<usize, Option<Arguments>>,
    /// The undefined macros that were passed over.
    pub skipped: Vec<Ident>,
    /// The furthest failure, and what was wanted there.
    failure: (usize, Vec<&'static str>),
    /// A limit that was reached. No nested rule starts until it is reported.
    limit: Option<Diagnostic>,
    nesting: usize,
    steps: usize,
    furthest: usize,
    forgiven: usize,
}

/// Applies a rule to all of an excerpt.
pub(super) fn run<'t, T>(
    excerpt: &'t Excerpt,
    oracle: Option<Oracle<'t>>,
    rule: impl Fn(&mut Input<'t, '_>) -> Parsed<T>,
) -> Result<T, Diagnostic> {
    let mut state = SimpleState(State {
        excerpt,
        tokens: excerpt.as_slice(),
        context: Context::default(),
        oracle,
        overruled: false,
        height: (0, 0),
        counted: None,
        arguments: HashMap::new(),
        skipped: Vec::new(),
        failure: (0, Vec::new()),
        limit: None,
        nesting: 0,
        steps: 0,
        furthest: 0,
        forgiven: 0,
    });
    let whole = custom(|input: &mut Input<'t, '_>| {
        let result = rule(input)?;
        if input.kind(0) == Kind::End { Ok(result) } else { input.fail("the end") }
    });
    whole.parse_with_state(excerpt.as_slice(), &mut state).into_output().ok_or_else(|| state.take_error(0))
}

impl<'t> State<'t> {
    pub(super) fn token(&self, at: usize) -> &'t Token {
        if at < self.tokens.len() { &self.tokens[at] } else { &self.excerpt.tokens.end }
    }

    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        self.token(start).span.to(self.token(start.max(end.saturating_sub(1))).span)
    }

    /// Forgets the failures of what came before `at`.
    pub(super) fn start_afresh(&mut self, at: usize) {
        self.failure.0 = at;
        self.failure.1.clear();
    }

    /// Why the last attempt failed. Parsing goes on at `resume`.
    pub(super) fn take_error(&mut self, resume: usize) -> Diagnostic {
        if resume > self.forgiven {
            self.forgiven = resume;
            self.steps = self.steps.min(STEPS_PER_TOKEN * self.furthest);
        }
        self.limit.take().unwrap_or_else(|| self.syntax_error())
    }

    fn syntax_error(&self) -> Diagnostic {
        let (at, wanted) = &self.failure;
        let token = self.token(*at);
        let found = match token.kind {
            Kind::End => "the end".into(),
            _ => format!("`{}`", token.text.chars().take(60).collect::<String>().trim_end()),
        };
        // Closing what is open is the likeliest repair, and the last rule that was tried is the most general.
        let closer = [")", "]", ";", "}"].iter().find(|closer| wanted.contains(closer));
        let phrase = wanted.iter().rfind(|wanted| wanted.contains(' '));
        let message = match phrase.filter(|phrase| **phrase == "an expression").or(closer).or(phrase).or(wanted.last())
        {
            Some(phrase) if phrase.contains(' ') => format!("expected {phrase}, found {found}"),
            Some(text) => format!("expected `{text}`, found {found}"),
            None => format!("did not expect {found}"),
        };
        Diagnostic::error("syntax", token.span, message).with_help(
            "if the compiler accepts this, a macro may be missing: add its header with `-I`, or define it with `-D`",
        )
    }
}

/// Looking ahead and moving on. An argument `ahead` counts tokens from the next one.
pub(super) trait Cursor<'t> {
    fn position(&self) -> usize;
    fn token(&mut self, ahead: usize) -> &'t Token;
    /// How far ahead the token after the bracketed group at `ahead` is.
    fn after_group(&mut self, ahead: usize) -> Option<usize>;
    /// The number of brackets around the next token.
    fn depth(&mut self) -> u32;
    fn advance(&mut self, count: usize);
    fn span_after(&mut self, start: usize) -> Span;
    fn excerpt_after(&mut self, start: usize) -> Excerpt;
    /// Fails for want of a token, or of a phrase with a space in it.
    fn fail<T>(&mut self, wanted: &'static str) -> Parsed<T>;
    /// Fails for good, because of a limit.
    fn give_up<T>(&mut self, why: String) -> Parsed<T>;
    /// Applies a rule, and goes back if it fails.
    fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T>;
    /// Applies a rule that may be recursive, within the limits.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T>;

    fn text(&mut self, ahead: usize) -> &'static str {
        self.token(ahead).text.as_str()
    }

    fn kind(&mut self, ahead: usize) -> Kind {
        self.token(ahead).kind
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text(0) == text;
        self.advance(is_next.into());
        is_next
    }

    fn expect(&mut self, text: &'static str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.fail(text) }
    }

    /// Moves past the group that `open` starts.
    fn skip_group(&mut self, open: &'static str) -> Parsed<()> {
        match (self.text(0) == open, self.after_group(0)) {
            (true, Some(after)) => {
                self.advance(after);
                Ok(())
            }
            (true, None) => self.fail("a bracket that is closed"),
            (false, _) => self.fail(open),
        }
    }
}

impl<'t> Cursor<'t> for Input<'t, '_> {
    fn position(&self) -> usize {
        *self.cursor().inner()
    }

    fn token(&mut self, ahead: usize) -> &'t Token {
        let at = self.position() + ahead;
        self.state().0.token(at)
    }

    fn after_group(&mut self, ahead: usize) -> Option<usize> {
        let Excerpt { tokens, range } = self.state().0.excerpt;
        let here = range.start + self.position();
        let close = *tokens.partner.get(here + ahead)? as usize;
        (close > 0 && close < range.end).then(|| close + 1 - here)
    }

    fn depth(&mut self) -> u32 {
        let Excerpt { tokens, range } = self.state().0.excerpt;
        tokens.depth.get(range.start + self.position()).copied().unwrap_or(0)
    }

    fn advance(&mut self, count: usize) {
        for _ in 0..count {
            self.next_ref();
        }
    }

    fn span_after(&mut self, start: usize) -> Span {
        let end = self.position();
        self.state().span(start, end)
    }

    fn excerpt_after(&mut self, start: usize) -> Excerpt {
        let Excerpt { tokens, range } = self.state().0.excerpt;
        Excerpt { tokens: tokens.clone(), range: range.start + start..range.start + self.position() }
    }

    fn fail<T>(&mut self, wanted: &'static str) -> Parsed<T> {
        let at = self.position();
        let state = &mut self.state().0;
        if at > state.failure.0 {
            state.start_afresh(at);
        }
        if at == state.failure.0 {
            state.failure.1.push(wanted);
        }
        Err(EmptyErr::default())
    }

    fn give_up<T>(&mut self, why: String) -> Parsed<T> {
        let error = Diagnostic::error("limit", self.token(0).span, why).with_help("split it into smaller parts");
        self.state().limit.get_or_insert(error);
        Err(EmptyErr::default())
    }

    fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.save();
        let result = rule(self).ok();
        if result.is_none() {
            self.rewind(start);
        }
        result
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        enter(self)?;
        let result = stacker::maybe_grow(256 << 10, 2 << 20, || rule(self));
        let state = &mut self.state().0;
        state.nesting -= 1;
        if state.limit.is_some() { Err(EmptyErr::default()) } else { result }
    }
}

fn enter(input: &mut Input) -> Parsed<()> {
    let at = input.position();
    let state = &mut input.state().0;
    state.furthest = state.furthest.max(at);
    state.steps += 1;
    if state.limit.is_some() {
        Err(EmptyErr::default())
    } else if state.nesting >= MAX_NESTING {
        input.give_up(format!("this nests deeper than the limit of {MAX_NESTING}"))
    } else if state.steps > SPARE_STEPS + STEPS_PER_TOKEN * state.furthest {
        input.give_up("this has too many possible readings".into())
    } else {
        state.nesting += 1;
        Ok(())
    }
}

/// A rule as a parser.
pub(super) fn rule<'t, T>(rule: Rule<T>) -> impl Grammar<'t, T> {
    custom(rule)
}

/// A keyword or punctuator.
pub(super) fn token<'t>(text: &'static str) -> impl Grammar<'t, ()> {
    custom(move |input: &mut Input<'t, '_>| input.expect(text))
}

/// Whether an optional token is there.
pub(super) fn flag<'t>(text: &'static str) -> impl Grammar<'t, bool> {
    custom(move |input: &mut Input<'t, '_>| Ok(input.eat(text)))
}

/// `(inner)`
pub(super) fn parenthesised<'t, T>(inner: Rule<T>) -> impl Grammar<'t, T> {
    rule(inner).delimited_by(token("("), token(")"))
}

/// `a, b, c`, or nothing.
pub(super) fn commas<'t, T>(item: Rule<T>) -> impl Grammar<'t, Vec<T>> {
    rule(item).separated_by(token(",")).collect()
}

pub(super) fn identifier(input: &mut Input) -> Parsed<Ident> {
    let token = input.token(0);
    if token.kind != Kind::Ident {
        return input.fail("a name");
    }
    input.advance(1);
    Ok(Ident { name: token.text, span: token.span })
}

/// The source of what a parser has just read.
pub(super) fn span_of<'t>(extra: &mut MapExtra<'t, '_, &'t [Token], Extra<'t>>) -> Span {
    let span = extra.span();
    extra.state().span(span.start, span.end)
}

/// A list of template arguments, and where it ends.
type Arguments = (Rc<[TypeOrExpr]>, usize);
