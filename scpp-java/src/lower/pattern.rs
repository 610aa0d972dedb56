//! Patterns, and the scopes of their variables.

use super::{Lower, Value};
use crate::code::Expr;
use crate::syntax::{Result, Syntax};
use crate::types::{BOOLEAN, Ty};

impl Lower<'_> {
    pub(super) fn instance_of(&mut self, syntax: &Syntax) -> Result<Value> {
        let (value, mut effects) = (self.expression(syntax.get("left")?)?, Vec::new());
        let value = self.hold(value, &mut effects);
        let matches = match syntax.field("pattern") {
            Some(pattern) => self.pattern(pattern, &value)?,
            None => {
                let ty = self.resolve(syntax.get("right")?);
                self.type_pattern(&ty, syntax.field("name"), &value)?
            }
        };
        Ok(Value::new(value.expr.equals_null().negated().and(matches), BOOLEAN).after(effects))
    }

    /// Whether a value that is not null matches. It is read many times.
    pub(super) fn pattern(&mut self, pattern: &Syntax, value: &Value) -> Result<Expr> {
        let first = pattern.first()?;
        let ty = match (pattern.kind(), first.text()) {
            ("pattern", _) => return self.pattern(first, value),
            (_, "var" | "_") => value.ty.clone(),
            _ => self.resolve(first),
        };
        let Some(components) = pattern.child("record_pattern_body") else {
            return self.type_pattern(&ty, Some(pattern.last()?), value);
        };
        let mut matches = self.has_type(value.expr.clone(), &ty)?;
        let fields = self.world.instance_fields(ty.class().ok_or_else(|| first.malformed())?);
        for (component, field) in components.parts().zip(fields) {
            let (name, mut effects) = (self.world[field].name.clone(), Vec::new());
            let part = self.call_method(Value::fixed(value.expr.clone(), ty.clone()), &name, Vec::new())?;
            let part = self.hold(part, &mut effects);
            let mut test = self.pattern(component, &part)?;
            if component.kind() == "record_pattern" || !self.is_total(component, &part.ty) {
                test = part.expr.equals_null().negated().and(test);
            }
            matches = matches.and(Expr::sequence(effects.into_iter().chain([test])));
        }
        Ok(matches)
    }

    fn is_total(&mut self, component: &Syntax, ty: &Ty) -> bool {
        let written = component.first().ok().and_then(|written| self.world.try_resolve(written, &self.scope));
        written.is_none_or(|written| self.world.is_subtype(ty, &written) == Some(true))
    }

    fn type_pattern(&mut self, ty: &Ty, name: Option<&Syntax>, value: &Value) -> Result<Expr> {
        let is_sure = self.world.is_subtype(&value.ty, ty) == Some(true);
        let test = if is_sure { Expr::truth(true) } else { self.has_type(value.expr.clone(), ty)? };
        let Some(name) = name else { return Ok(test) };
        let local = self.world.add_local(name.text(), ty, name.span());
        self.patterns.insert(name.span(), local);
        Ok(Expr::sequence([Expr::from(local).assign(value.expr.clone()), test]))
    }

    /// Brings into scope the variables that a lowered condition has set when it has this value.
    pub(super) fn bind(&mut self, condition: &Syntax, truth: bool) {
        let condition = condition.bare();
        match (condition.field("operator").map_or(condition.kind(), Syntax::kind), truth) {
            ("!", _) => condition.parts().for_each(|operand| self.bind(operand, !truth)),
            ("&&", true) | ("||", false) => condition.parts().for_each(|operand| self.bind(operand, truth)),
            ("instanceof_expression", true) => condition.parts().skip(1).for_each(|pattern| self.bind_all(pattern)),
            _ => {}
        }
    }

    pub(super) fn bind_all(&mut self, pattern: &Syntax) {
        match pattern.kind() {
            "identifier" => self.locals.extend(self.patterns.get(&pattern.span())),
            _ => pattern.parts().for_each(|part| self.bind_all(part)),
        }
    }
}

/// Whether control can get to the end of a statement.
pub(super) fn can_complete(statement: &Syntax) -> bool {
    let is_endless = || statement.field("condition").is_none_or(|condition| condition.bare().kind() == "true");
    match statement.kind() {
        "return_statement" | "throw_statement" | "break_statement" | "continue_statement" | "yield_statement" => false,
        "block" | "synchronized_statement" | "catch_clause" | "finally_clause" => {
            statement.last().ok().is_none_or(can_complete)
        }
        "if_statement" => {
            ["consequence", "alternative"].iter().any(|branch| statement.field(branch).is_none_or(can_complete))
        }
        "while_statement" | "do_statement" | "for_statement" => !is_endless() || has_break(statement),
        "try_statement" | "try_with_resources_statement" => {
            statement.parts().filter(|part| matches!(part.kind(), "block" | "catch_clause")).any(can_complete)
                && statement.child("finally_clause").is_none_or(can_complete)
        }
        _ => true,
    }
}

pub(super) fn has_break(statement: &Syntax) -> bool {
    statement.contains(&|node| node.kind() == "break_statement")
}
