//! Macro expansion.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::macros::{Macro, closing, quote, spell};
use super::run::{Pending, Run};
use crate::lex::{Kind, Token, scan};

/// How deep macros may nest, in each other's bodies and arguments.
const MAX_DEPTH: usize = 1024;
/// The length in bytes of the longest token that `#` or `##` may make.
const MAX_TOKEN: usize = 1 << 16;

/// One use of a macro.
struct Call {
    definition: Rc<Macro>,
    span: Span,
    arguments: Vec<Vec<Token>>,
    /// The arguments after expansion, once they are needed.
    expanded: Vec<Option<Vec<Token>>>,
}

impl Run<'_, '_> {
    /// The next token that is not a macro.
    pub(super) fn next_expanded(&mut self) -> Option<Token> {
        loop {
            let token = self.next_unexpanded()?;
            if token.kind != Kind::Ident || token.painted {
                return Some(token);
            }
            if self.in_condition && token.is("defined") {
                return Some(self.defined(token));
            }
            let Some(definition) = self.definition(token) else {
                match self.computed(token) {
                    Some(value) => return Some(Token { after_space: token.after_space, ..value }),
                    None => return Some(token),
                }
            };
            if !self.expand(token, definition) {
                return Some(token);
            }
        }
    }

    /// Expands tokens that are followed by nothing.
    pub(super) fn expand_all(&mut self, tokens: &[Token]) -> Vec<Token> {
        let floor = self.pending.len();
        self.pending.push(Pending::Barrier);
        self.push_front(tokens);
        self.barriers += 1;
        let result = stacker::maybe_grow(64 << 10, 1 << 20, || std::iter::from_fn(|| self.next_expanded()).collect());
        self.barriers -= 1;
        self.pending.truncate(floor);
        result
    }

    fn push_front(&mut self, tokens: &[Token]) {
        if let Some(first) = tokens.first() {
            self.spend(tokens.len(), first.span);
        }
        self.pending.extend(tokens.iter().rev().map(|&token| Pending::Token(token)));
    }

    fn next_unexpanded(&mut self) -> Option<Token> {
        while !self.stopped {
            match self.pending.last() {
                None => return self.next_in_file(),
                Some(Pending::Barrier) => break,
                Some(Pending::EndOfMacro) => {
                    self.pending.pop();
                    self.active.pop();
                }
                Some(&Pending::Token(token)) => {
                    self.pending.pop();
                    let painted = token.painted || token.kind == Kind::Ident && self.active.contains(&token.text);
                    return Some(Token { painted, ..token });
                }
            }
        }
        None
    }

    /// Takes the next token if it is `text`.
    fn eat(&mut self, text: &str) -> bool {
        let Some(token) = self.next_unexpanded() else { return false };
        if !token.is(text) {
            self.pending.push(Pending::Token(token));
        }
        token.is(text)
    }

    fn defined(&mut self, keyword: Token) -> Token {
        let parenthesised = self.eat("(");
        match self.next_unexpanded() {
            Some(name) if name.kind == Kind::Ident && (!parenthesised || self.eat(")")) => {
                Token::new(Kind::Number, if self.is_defined(name.text) { "1" } else { "0" }, keyword.span)
            }
            _ => Token { kind: Kind::Other, ..keyword },
        }
    }

    /// The macros whose value depends on where they are.
    fn computed(&mut self, token: Token) -> Option<Token> {
        let file = || self.sources.get(token.span.file);
        let number = match token.text.as_bytes() {
            b"__FILE__" => return Some(quote(&file()?.path().to_string_lossy(), token.span)),
            b"__LINE__" => file()?.line(token.span.start as usize),
            b"__COUNTER__" => {
                self.counter += 1;
                self.counter - 1
            }
            b"__has_include" | b"__has_include_next" if self.in_condition && self.eat("(") => {
                let (operand, _) = self.arguments(1)?;
                usize::from(self.has_include(&operand[0]))
            }
            _ => return None,
        };
        Some(Token::new(Kind::Number, &number.to_string(), token.span))
    }

    /// Puts the expansion of a macro in front of the input, if `name` starts a use of it.
    fn expand(&mut self, name: Token, definition: Rc<Macro>) -> bool {
        let mut call = Call { definition, span: name.span, arguments: Vec::new(), expanded: Vec::new() };
        let definition = call.definition.clone();
        if let Some(params) = &definition.params {
            if !self.in_condition && self.is_ignored(name.text) || !self.eat("(") {
                return false;
            }
            let most = if definition.variadic { params.len() } else { usize::MAX };
            let Some((mut arguments, close)) = self.arguments(most) else {
                self.fail("syntax", name.span, format!("the arguments of the macro `{}` never end", name.text));
                return false;
            };
            if definition.variadic && arguments.len() + 1 == params.len() {
                arguments.push(Vec::new());
            }
            call.span = name.span.to(close);
            if arguments.len() != params.len()
                && !(params.is_empty() && arguments.len() == 1 && arguments[0].is_empty())
            {
                let text = format!("{} with {} arguments in place of {}", name.text, arguments.len(), params.len());
                self.push_front(&[Token::new(Kind::Other, &text, call.span)]);
                return true;
            }
            call.expanded.resize(arguments.len(), None);
            call.arguments = arguments;
        }
        if self.active.len() + self.barriers >= MAX_DEPTH {
            self.fail("limit", name.span, format!("macros nest deeper than the limit of {MAX_DEPTH}"));
            return false;
        }
        let mut tokens = self.substitute(&mut call, &definition.body);
        if let Some(first) = tokens.first_mut() {
            (first.after_space, first.starts_line) = (name.after_space, name.starts_line);
        }
        self.spend(1, name.span);
        self.active.push(name.text);
        self.pending.push(Pending::EndOfMacro);
        self.push_front(&tokens);
        true
    }

    /// Reads at most `most` arguments after a `(`, and gives the place of the `)` too.
    fn arguments(&mut self, most: usize) -> Option<(Vec<Vec<Token>>, Span)> {
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self.next_unexpanded()?;
            match token.text.as_bytes() {
                b")" if depth == 0 => {
                    arguments.push(current);
                    return Some((arguments, token.span));
                }
                b"," if depth == 0 && arguments.len() + 1 < most => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                b"(" => depth += 1,
                b")" => depth -= 1,
                _ => {}
            }
            current.push(token);
        }
    }

    /// Fills the arguments into (a part of) the macro's body, and applies `#` and `##`.
    fn substitute(&mut self, call: &mut Call, mut body: &[Token]) -> Vec<Token> {
        let mut result: Vec<Token> = Vec::with_capacity(body.len());
        let (mut pasting, mut left_is_empty) = (false, true);
        while let [first, rest @ ..] = body {
            if first.is("##") {
                (pasting, body) = (true, rest);
                continue;
            }
            let start = result.len();
            let is_variadic = call.definition.variadic
                && call.definition.param(first).is_some_and(|index| index + 1 == call.arguments.len());
            body = if first.is("#") && call.definition.params.is_some() && !rest.is_empty() {
                let mut operand = Vec::new();
                let rest = self.operand(call, rest, true, &mut operand);
                result.push(quote(&self.bounded(spell(&operand), call.span), call.span));
                rest
            } else {
                self.operand(call, body, pasting || rest.first().is_some_and(|next| next.is("##")), &mut result)
            };
            let is_empty = result.len() == start;
            if let Some(token) = result.get_mut(start) {
                token.after_space = first.after_space;
            }
            if pasting && !left_is_empty {
                if is_variadic && result[start - 1].is(",") {
                    // GNU's `, ## __VA_ARGS__` drops the comma before nothing.
                    result.truncate(result.len() - usize::from(is_empty));
                    left_is_empty = is_empty;
                } else if !is_empty {
                    self.paste(&mut result, start, call.span);
                }
            } else {
                left_is_empty = is_empty;
            }
            pasting = false;
            if self.stopped {
                break;
            }
        }
        result
    }

    /// Appends what the first item of the non-empty `body` stands for, and gives the rest.
    fn operand<'b>(&mut self, call: &mut Call, body: &'b [Token], raw: bool, result: &mut Vec<Token>) -> &'b [Token] {
        let (first, rest) = (body[0], &body[1..]);
        if let Some(index) = call.definition.param(&first) {
            let span = call.span;
            let tokens = if raw { &call.arguments[index] } else { self.expanded_argument(call, index) };
            self.spend(tokens.len(), span);
            result.extend_from_slice(tokens);
        } else if call.definition.variadic
            && first.is("__VA_OPT__")
            && let Some(close) = closing(rest)
            && !rest[..close].iter().any(|inner| inner.text == first.text)
        {
            if !self.expanded_argument(call, call.arguments.len() - 1).is_empty() {
                result.extend(self.substitute(call, &rest[1..close]));
            }
            return &rest[close + 1..];
        } else {
            result.push(Token { span: call.span, ..first });
        }
        rest
    }

    fn expanded_argument<'c>(&mut self, call: &'c mut Call, index: usize) -> &'c [Token] {
        call.expanded[index].get_or_insert_with(|| self.expand_all(&call.arguments[index]))
    }

    /// Joins the token at `right` to the one before it. Two that make no single token stay apart.
    fn paste(&mut self, tokens: &mut Vec<Token>, right: usize, span: Span) {
        let text = self.bounded(format!("{}{}", tokens[right - 1].text, tokens[right].text), span);
        if !text.is_empty()
            && let (kind, length) = scan(&text)
            && length == text.len()
        {
            tokens.remove(right);
            tokens[right - 1] = Token { after_space: tokens[right - 1].after_space, ..Token::new(kind, &text, span) };
        }
    }

    /// The spelling of a new token, or nothing if it is too long.
    fn bounded(&mut self, text: String, span: Span) -> String {
        self.spend(text.len() / 8, span);
        if text.len() <= MAX_TOKEN {
            return text;
        }
        self.fail("limit", span, format!("a macro makes a token longer than the limit of {MAX_TOKEN} bytes"));
        String::new()
    }

    /// Reports an error after which the rest of the input means nothing.
    pub(super) fn fail(&mut self, code: &'static str, span: Span, message: String) {
        if !std::mem::replace(&mut self.stopped, true) {
            self.report(Diagnostic::error(code, span, message).with_help("the rest of the file was not read"));
        }
    }
}
