//! The expressions of `#if`.

use super::macros::closing;
use crate::ast::{Encoding, Literal};
use crate::lex::{Kind, Token, literal};

const MAX_DEPTH: usize = 256;

/// The value of an expanded condition, and an undefined macro in it that has arguments and was taken as 0.
pub(super) fn evaluate(tokens: &[Token], char_is_signed: bool) -> Result<(bool, Option<Token>), &'static str> {
    let mut evaluator = Evaluator { tokens, char_is_signed, depth: 0, undefined: None };
    let value = evaluator.expression(0, true)?;
    if evaluator.tokens.is_empty() { Ok((value.bits != 0, evaluator.undefined)) } else { Err("an operator is missing") }
}

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    unsigned: bool,
}

impl Value {
    fn truth(value: bool) -> Self {
        Value { bits: value.into(), unsigned: false }
    }

    fn wide(self, unsigned: bool) -> i128 {
        if unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

struct Evaluator<'a> {
    tokens: &'a [Token],
    char_is_signed: bool,
    depth: usize,
    undefined: Option<Token>,
}

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 12] = [
    &[","],
    &["?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl Evaluator<'_> {
    fn expect(&mut self, text: &str) -> Result<(), &'static str> {
        self.tokens.split_off_first().filter(|token| token.is(text)).map(drop).ok_or("a `)` or `:` is missing")
    }

    /// Operators of level `loosest` and tighter. An operand that is not `live` may divide by zero.
    fn expression(&mut self, loosest: usize, live: bool) -> Result<Value, &'static str> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err("it nests deeper than the limit of 256");
        }
        let mut left = self.operand(live)?;
        while let Some(op) = self.tokens.first().map(|token| token.text.as_str())
            && let Some(level) = LEVELS.iter().position(|ops| ops.contains(&op)).filter(|&level| level >= loosest)
        {
            self.tokens = &self.tokens[1..];
            let holds = left.bits != 0;
            left = if op == "?" {
                let then = self.expression(0, live && holds)?;
                self.expect(":")?;
                let otherwise = self.expression(level, live && !holds)?;
                let bits = if holds { then.bits } else { otherwise.bits };
                Value { bits, unsigned: then.unsigned || otherwise.unsigned }
            } else {
                let skipped = op == "&&" && !holds || op == "||" && holds;
                match binary(op, left, self.expression(level + 1, live && !skipped)?) {
                    Some(value) => value,
                    None if live => return Err("it divides by zero"),
                    None => left,
                }
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, live: bool) -> Result<Value, &'static str> {
        const MISSING: &str = "an integer is missing";
        let token = self.tokens.split_off_first().ok_or(MISSING)?;
        let literal = match (token.kind, token.text.as_str()) {
            (_, "(") => return self.expression(0, live).and_then(|value| self.expect(")").map(|()| value)),
            (_, op @ ("+" | "-" | "~" | "!")) => {
                let value = self.expression(LEVELS.len(), live)?;
                return Ok(match op {
                    "-" => Value { bits: value.bits.wrapping_neg(), ..value },
                    "~" => Value { bits: !value.bits, ..value },
                    "!" => Value::truth(value.bits == 0),
                    _ => value,
                });
            }
            (Kind::Ident, name) => {
                if let Some(close) = closing(self.tokens) {
                    self.tokens = &self.tokens[close + 1..];
                    self.undefined = self.undefined.or(live.then_some(*token));
                }
                return Ok(Value::truth(name == "true"));
            }
            (Kind::Number, text) => literal::number(text)?,
            (Kind::Char, text) => literal::character(text)?,
            _ => return Err(MISSING),
        };
        match literal {
            (Literal::Int { value, unsigned, .. }, "") => {
                Ok(Value { bits: value, unsigned: unsigned || i64::try_from(value).is_err() })
            }
            (Literal::Char(unit, Encoding::Plain), "") if self.char_is_signed => {
                Ok(Value { bits: unit as i8 as u64, unsigned: false })
            }
            (Literal::Char(unit, _), "") => Ok(Value { bits: unit.into(), unsigned: false }),
            _ => Err(MISSING),
        }
    }
}

/// `None` for a division by zero.
fn binary(op: &str, left: Value, right: Value) -> Option<Value> {
    if let "<<" | ">>" = op {
        let (value, count) = (left.wide(left.unsigned), right.wide(right.unsigned));
        let distance = count.abs().min(64);
        let shifted = if (op == "<<") == (count >= 0) { value << distance } else { value >> distance };
        return Some(Value { bits: shifted as u64, ..left });
    }
    let unsigned = left.unsigned || right.unsigned;
    let (a, b) = (left.wide(unsigned), right.wide(unsigned));
    let number = |value: i128| Value { bits: value as u64, unsigned };
    Some(match op {
        "||" => Value::truth(a != 0 || b != 0),
        "&&" => Value::truth(a != 0 && b != 0),
        "==" => Value::truth(a == b),
        "!=" => Value::truth(a != b),
        "<" => Value::truth(a < b),
        ">" => Value::truth(a > b),
        "<=" => Value::truth(a <= b),
        ">=" => Value::truth(a >= b),
        "|" => number(a | b),
        "^" => number(a ^ b),
        "&" => number(a & b),
        "+" => number(a + b),
        "-" => number(a - b),
        "*" => number(a.wrapping_mul(b)),
        "/" => number(a.checked_div(b)?),
        "%" => number(a.checked_rem(b)?),
        _ => right,
    })
}
