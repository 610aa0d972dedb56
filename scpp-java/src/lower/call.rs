//! Calls of methods.

use scpp_core::Diagnostic;

use super::overload::{Argument, Resolved, Site};
use super::place::Qualifier;
use super::{Lower, Value};
use crate::code::{Expr, Function};
use crate::syntax::{Result, Syntax, unknown_name, unsupported};
use crate::types::{ClassId, INT, MethodId, Ty};
use crate::world::Access;

/// What a method is called on.
pub(super) enum Callee {
    Static,
    Object(Value),
    /// An object, without looking for an override.
    Super(Value),
}

impl Lower<'_> {
    pub(super) fn invocation(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        let name = syntax.get("name")?;
        let prefix = syntax.field("object").map(Syntax::text);
        if self.is_ignored(prefix, name.text()) {
            return self.ignored(syntax);
        }
        let (owner, callee) = match (self.super_qualifier(syntax)?, syntax.field("object")) {
            (Some(object), _) => (object.ty.clone(), Callee::Super(object)),
            (None, Some(object)) => match self.qualifier(object)? {
                Qualifier::Value(object) => (object.ty.clone(), Callee::Object(object)),
                Qualifier::Type(ty) => (ty, Callee::Static),
            },
            (None, None) => self.unqualified(name)?,
        };
        if self.is_ignored(Some(&self.world.describe(&owner)), name.text()) {
            return self.ignored(syntax);
        }
        if let (Ty::Array(element), "clone", Callee::Object(array)) = (&owner, name.text(), &callee) {
            let mut effects = Vec::new();
            let array = self.non_null(array.clone(), &mut effects)?;
            let length = Value::new(array.expr.clone().length(element), INT);
            return Ok(self.resized(array, length)?.after(effects));
        }
        let candidates = self.candidates(&owner, name)?;
        let explicit =
            syntax.field("type_arguments").into_iter().flat_map(Syntax::parts).map(|ty| self.resolve(ty)).collect();
        let site = Site { owner: &owner, arguments: self.arguments(syntax.field("arguments"))?, explicit, target };
        let resolved = self.resolve_call(&candidates, site)?;
        match self.intrinsic(&resolved, syntax)? {
            Some(value) => Ok(value),
            None => self.invoke(callee, resolved),
        }
    }

    pub(super) fn candidates(&mut self, owner: &Ty, name: &Syntax) -> Result<Vec<MethodId>> {
        let candidates = self.world.find_methods(owner, name.text(), self.class);
        if candidates.is_empty() { Err(self.no_member(owner, name)) } else { Ok(candidates) }
    }

    /// Where a method without a qualifier is found.
    fn unqualified(&mut self, name: &Syntax) -> Result<(Ty, Callee)> {
        for class in self.world.lexical_chain(self.class) {
            let own = self.world.own_type(class);
            if !self.world.find_methods(&own, name.text(), self.class).is_empty() {
                return Ok((own, self.instance(class).map_or(Callee::Static, Callee::Object)));
            }
        }
        let mut imported = self.static_imports(name.text());
        imported.retain(|ty| !self.world.find_methods(ty, name.text(), self.class).is_empty());
        match &imported[..] {
            [ty] => Ok((ty.clone(), Callee::Static)),
            [] => Err(unknown_name(name.span(), format!("the method `{}` is not declared", name.text()))),
            _ => unsupported(name.span(), "a method that is imported from several classes"),
        }
    }

    pub(super) fn invoke(&mut self, callee: Callee, Resolved { method, arguments, result }: Resolved) -> Result<Value> {
        let (declared, mut effects) = (self.world[method].clone(), Vec::new());
        let is_direct = matches!(callee, Callee::Super(_))
            || declared.access == Access::Private
            || self.world[declared.class].is_final();
        let call = match callee {
            Callee::Static if declared.is_static => Expr::call(Function::Method(method), None, arguments),
            Callee::Static => {
                return unsupported(self.span, format!("a call of `{}` without an object", declared.name));
            }
            Callee::Object(object) | Callee::Super(object) if declared.is_static => {
                effects.extend((!object.fixed).then_some(object.expr));
                Expr::call(Function::Method(method), None, arguments)
            }
            Callee::Object(object) | Callee::Super(object) => {
                let object = self.hold(object, &mut effects);
                let mut arguments = arguments;
                if let Some(check) = self.null_check(&object)? {
                    for (argument, ty) in arguments.iter_mut().zip(self.world.parameter_types(method)) {
                        *argument = self.hold(Value::new(argument.clone(), ty), &mut effects).expr;
                    }
                    effects.push(check);
                }
                match is_direct {
                    true => self.call_directly(method, object.expr, arguments),
                    false => object.expr.dispatch(Function::Virtual(method), arguments),
                }
            }
        };
        Ok(self.reified(call, &declared.result, result)?.after(effects))
    }

    pub(super) fn call_directly(&mut self, method: MethodId, object: Expr, arguments: Vec<Expr>) -> Expr {
        let class = self.world.receiver_class(method);
        Expr::call(Function::Method(method), Some(self.world.open(object, class)), arguments)
    }

    /// Calls a method that the language itself relies on.
    pub(crate) fn call_method(&mut self, object: Value, name: &str, arguments: Vec<Value>) -> Result<Value> {
        self.call_by_name(&object.ty.clone(), Callee::Object(object), name, arguments)
    }

    pub(crate) fn call_static(&mut self, class: ClassId, name: &str, arguments: Vec<Value>) -> Result<Value> {
        self.call_by_name(&Ty::raw(class), Callee::Static, name, arguments)
    }

    /// Calls a method of `scpp.Runtime`.
    pub(crate) fn runtime(&mut self, name: &str, arguments: Vec<Value>) -> Result<Value> {
        self.call_static(self.world.library("scpp.Runtime"), name, arguments)
    }

    fn call_by_name(&mut self, owner: &Ty, callee: Callee, name: &str, arguments: Vec<Value>) -> Result<Value> {
        let candidates = self.world.find_methods(owner, name, owner.class().unwrap_or(self.class));
        if candidates.is_empty() {
            return Err(unknown_name(self.span, format!("`{}` has no method `{name}`", self.world.describe(owner))));
        }
        let resolved =
            self.resolve_call(&candidates, Site::new(owner, arguments.into_iter().map(Argument::Value).collect()))?;
        self.invoke(callee, resolved)
    }

    fn is_ignored(&self, prefix: Option<&str>, name: &str) -> bool {
        let matches = |pattern: &String| {
            glob(pattern, name) || prefix.is_some_and(|prefix| glob(pattern, &format!("{prefix}.{name}")))
        };
        !self.in_library() && self.world.input.ignore.iter().any(matches)
    }

    /// The effects of the arguments of an ignored call. Its value is `null`.
    fn ignored(&mut self, call: &Syntax) -> Result<Value> {
        let message = format!("calls of `{}` are ignored, and give `null`", call.name());
        if self.world.diagnostics.iter().all(|known| known.message != message) {
            self.world.diagnostics.push(Diagnostic::assumption("ignored", call.span(), message));
        }
        let acts = |node: &Syntax| {
            matches!(
                node.kind(),
                "method_invocation" | "assignment_expression" | "update_expression" | "object_creation_expression"
            )
        };
        let operands = call.field("object").into_iter().chain(call.get("arguments")?.parts());
        let operands = operands.filter(|operand| !super::overload::is_function(operand) && operand.contains(&acts));
        let effects = operands.map(|operand| Ok(self.expression(operand)?.expr)).collect::<Result<_>>()?;
        Ok(Value::new(Expr::null(), Ty::Null).after(effects))
    }
}

/// Whether `text` matches a pattern in which `*` stands for anything.
fn glob(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(head).and_then(|text| text.strip_suffix(tail));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |rest, part| Some(rest.split_once(part)?.1))).is_some()
}
