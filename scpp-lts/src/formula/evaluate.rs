//! The values of data expressions.

use std::cmp::Ordering;

use scpp_core::Diagnostic;

use super::syntax::{Data, DataKind, Pattern};
use crate::term::{Term, join};

/// The most atoms and brackets in a value that a formula computes.
const MAX_SIZE: usize = 1000;

pub(crate) type Evaluated<T> = Result<T, Box<Diagnostic>>;

fn atom(value: impl ToString) -> Option<Term> {
    Some(Term::Atom(value.to_string()))
}

impl Data {
    pub(crate) fn evaluate(&self, variables: &[Term]) -> Evaluated<Term> {
        let (name, operands) = match &self.kind {
            DataKind::Constant(term) => return Ok(term.clone()),
            DataKind::Variable(variable) => return Ok(variables[*variable].clone()),
            DataKind::Apply(name, operands) => (name.as_str(), &operands[..]),
        };
        let truth = |data: &Self| data.holds(variables);
        let truth = match (name, operands) {
            ("!", [a]) => !truth(a)?,
            ("&&", [a, b]) => truth(a)? && truth(b)?,
            ("||", [a, b]) => truth(a)? || truth(b)?,
            ("=>", [a, b]) => !truth(a)? || truth(b)?,
            ("if", [condition, a, b]) => return if truth(condition)? { a } else { b }.evaluate(variables),
            _ => {
                let values =
                    operands.iter().map(|operand| operand.evaluate(variables)).collect::<Evaluated<Vec<_>>>()?;
                return match apply(name, &values) {
                    Some(value) if value.size() <= MAX_SIZE => Ok(value),
                    Some(_) => Err(self.error("limit", format!("this value grows past {MAX_SIZE} elements"))),
                    None => Err(self.error("formula", format!("`{name}` has no value for {}", join(&values)))),
                };
            }
        };
        Ok(Term::Atom(truth.to_string()))
    }

    pub(crate) fn holds(&self, variables: &[Term]) -> Evaluated<bool> {
        let value = self.evaluate(variables)?;
        value
            .parse_atom()
            .ok_or_else(|| self.error("formula", format!("expected `true` or `false`, but this is `{value}`")))
    }

    fn error(&self, code: &'static str, message: String) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(code, self.span, message))
    }
}

impl Pattern {
    pub(crate) fn evaluate(&self, variables: &[Term]) -> Evaluated<Term> {
        let parts = self.arguments.iter().map(|argument| argument.evaluate(variables)).collect::<Evaluated<_>>()?;
        Ok(Term::call(&self.name, parts))
    }
}

/// The order of two numbers, or of two booleans.
fn order(a: &Term, b: &Term) -> Option<Ordering> {
    fn by<T: std::str::FromStr + PartialOrd>(a: &Term, b: &Term) -> Option<Ordering> {
        a.parse_atom::<T>()?.partial_cmp(&b.parse_atom()?)
    }
    by::<i128>(a, b).or_else(|| by::<f64>(a, b)).or_else(|| by::<bool>(a, b))
}

fn apply(name: &str, values: &[Term]) -> Option<Term> {
    let list = |items: &[&[Term]]| Some(Term::Node("[".into(), items.concat()));
    let one = std::slice::from_ref;
    match (name, values) {
        ("[" | "{", _) => Some(Term::Node(name.into(), values.to_vec())),
        ("==" | "!=", [a, b]) => atom((a == b || order(a, b) == Some(Ordering::Equal)) == (name == "==")),
        ("<", [a, b]) => atom(order(a, b)?.is_lt()),
        ("<=", [a, b]) => atom(order(a, b)?.is_le()),
        (">", [a, b]) => atom(order(a, b)?.is_gt()),
        (">=", [a, b]) => atom(order(a, b)?.is_ge()),
        ("min" | "max", [a, b]) => Some(if order(a, b)?.is_le() == (name == "min") { a } else { b }.clone()),
        ("in", [item, items]) => atom(items.items()?.contains(item)),
        ("#", [items]) => atom(items.items()?.len()),
        (".", [items, index]) => items.items()?.get(index.parse_atom::<usize>()?).cloned(),
        ("head", [items]) => items.items()?.first().cloned(),
        ("tail", [items]) => list(&[items.items()?.get(1..)?]),
        ("|>", [item, items]) => list(&[one(item), items.items()?]),
        ("<|", [items, item]) => list(&[items.items()?, one(item)]),
        ("++", [a, b]) => list(&[a.items()?, b.items()?]),
        _ => atom(arithmetic(name, &values.iter().map(Term::parse_atom).collect::<Option<Vec<_>>>()?)?),
    }
}

fn arithmetic(name: &str, numbers: &[i128]) -> Option<i128> {
    match (name, numbers) {
        ("+", &[a, b]) => a.checked_add(b),
        ("-", &[a, b]) => a.checked_sub(b),
        ("*", &[a, b]) => a.checked_mul(b),
        ("div", &[a, b @ (1..)]) => Some(a.div_euclid(b)),
        ("mod", &[a, b @ (1..)]) => Some(a.rem_euclid(b)),
        ("-", &[a]) => a.checked_neg(),
        ("abs", &[a]) => a.checked_abs(),
        ("succ", &[a]) => a.checked_add(1),
        ("pred", &[a]) => a.checked_sub(1),
        ("Int2Nat" | "Nat2Int", &[a @ (0..)]) | ("Int2Pos" | "Nat2Pos" | "Pos2Nat" | "Pos2Int", &[a @ (1..)]) => {
            Some(a)
        }
        _ => None,
    }
}
