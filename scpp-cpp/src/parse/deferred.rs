//! The parts of the tree that are parsed when name resolution asks for them.

use std::cell::OnceCell;
use std::rc::Rc;

use scpp_core::source::Span;

use super::grammar::function_body;
use super::input::{Context, Cursor, Input, Parsed, Rule, run};
use super::tokens::Excerpt;
use crate::ast::{Block, Expr, ExprKind, Path, Stmt, StmtKind, Symbol};
use crate::lex::Kind;

/// How many tokens the body of a function may have. Real macros that hash a string take 100,000 and more each.
const MAX_BODY: usize = 1_500_000;

/// The unparsed body of a function or lambda, with a constructor's initialisers.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub span: Span,
    excerpt: Excerpt,
    parsed: Rc<OnceCell<Rc<Block>>>,
}

impl Body {
    /// The tokens from `start` to where `input` is.
    pub(super) fn after(input: &mut Input, start: usize) -> Self {
        Body { span: input.span_after(start), excerpt: input.excerpt_after(start), parsed: Rc::default() }
    }

    /// Parses it, once. A bad statement becomes an error node.
    pub(crate) fn parse(&self) -> Rc<Block> {
        let too_long: Rule<Block> =
            |input: &mut Input| input.give_up(format!("this body is longer than the limit of {MAX_BODY} tokens"));
        let rule: Rule<Block> = if self.excerpt.range.len() > MAX_BODY { too_long } else { function_body };
        let parse = || {
            Rc::new(run(&self.excerpt, None, rule).unwrap_or_else(|error| {
                let statements = vec![Stmt::new(StmtKind::Error(error), self.span)];
                Block { initializers: Vec::new(), statements, handlers: Vec::new() }
            }))
        };
        self.parsed.get_or_init(parse).clone()
    }

    /// `this` and the unqualified names in it, in the order of their first use.
    pub(crate) fn identifiers(&self) -> Vec<Symbol> {
        let pairs = self.excerpt.as_slice().windows(2).filter(|pair| {
            (pair[1].kind == Kind::Ident || pair[1].is("this")) && !matches!(pair[0].text.as_str(), "." | "->" | "::")
        });
        pairs.map(|pair| pair[1].text).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }
}

/// What a name stands for where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A type, or a class or alias template.
    Type,
    /// A function or variable template, a concept, or a set of functions.
    Template,
    /// Anything else that is declared.
    Value,
    Unknown,
}

/// An expression such as `(a) - b * c`, whose shape depends on what its names mean.
#[derive(Debug)]
pub(crate) struct Ambiguous {
    guess: Expr,
    excerpt: Excerpt,
    rule: Rule<Expr>,
}

impl Ambiguous {
    /// Applies `rule`, and marks the outermost expression that rests on a guess.
    pub(super) fn marking(input: &mut Input, rule: Rule<Expr>) -> Parsed<Expr> {
        let (start, outer) = (input.position(), input.state().context);
        if outer.is_inner {
            return rule(input);
        }
        input.state().context = Context { is_inner: true, guessed: false, ..outer };
        let result = rule(input);
        let guessed = std::mem::replace(&mut input.state().context, outer).guessed;
        result.map(|guess| {
            if !guessed {
                return guess;
            }
            let span = guess.span;
            Expr::new(ExprKind::Ambiguous(Ambiguous { guess, excerpt: input.excerpt_after(start), rule }), span)
        })
    }

    /// The right reading. `meaning` looks a name up in the expression's scope; it may ignore the template arguments
    /// of the last segment, and must report no errors.
    pub(crate) fn settle(&self, meaning: &mut dyn FnMut(&Path) -> Meaning) -> Expr {
        let reading = run(&self.excerpt, Some(&mut |path| meaning(path)), |input| {
            let expr = (self.rule)(input)?;
            Ok(if input.state().overruled { expr } else { self.guess.clone() })
        });
        reading.unwrap_or_else(|error| Expr::new(ExprKind::Error(error), self.guess.span))
    }
}

/// Whether `path` has one of the `wanted` meanings. Until names can be looked up, the answer is `guess`.
pub(super) fn means(input: &mut Input, path: &Path, wanted: &[Meaning], guess: bool) -> bool {
    let state = &mut input.state().0;
    let Some(oracle) = &mut state.oracle else {
        state.context.guessed = true;
        return guess;
    };
    let answer = match oracle(path) {
        Meaning::Unknown => guess,
        meaning => wanted.contains(&meaning),
    };
    state.overruled |= answer != guess;
    answer
}
