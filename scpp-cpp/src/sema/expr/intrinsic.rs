//! The intrinsics of the built-in headers and of g++, and the library functions that work on bytes.

use scpp_core::ir::{Fault, Math, Value};
use scpp_core::source::Span;

use crate::ast::{self, Builtin, ExprKind, Literal, Name, Path, TypeOrExpr};
use crate::sema::Sema;
use crate::sema::entity::{Definition, Entity, FnId, ScopeId};
use crate::sema::fail::{Fail, Res, invalid, refuse};
use crate::sema::object::{Way, is_set};
use crate::sema::tree::{Expr, Op};
use crate::sema::types::{Signature, Ty};

/// The functions that a call sends to the template with `__scpp_` before the same name.
const BYTE_FUNCTIONS: [&str; 8] = ["memcpy", "memmove", "memset", "memcmp", "malloc", "calloc", "realloc", "free"];

/// The text of a string literal.
fn text_of(expr: Option<&ast::Expr>) -> Option<String> {
    match &*expr?.kind {
        ExprKind::Literal(Literal::String(units, _)) => units.iter().map(|&unit| char::from_u32(unit)).collect(),
        _ => None,
    }
}

impl Sema {
    /// The result of a call, if `path` names an intrinsic.
    pub(super) fn intrinsic(&mut self, path: &Path, written: &[ast::Expr], span: Span) -> Res<Option<Expr>> {
        let [ast::Segment { name: Name::Ident(name), args, .. }] = &path.segments[..] else { return Ok(None) };
        if !name.starts_with("__") {
            return Ok(None);
        }
        if name.starts_with("__is_") || name.starts_with("__has_") || *name == "__builtin_offsetof" {
            if !self.own(ScopeId::GLOBAL, *name).is_empty() || !super::traits::is_trait(name) {
                return Ok(None);
            }
            let operands: Vec<_> = written.iter().cloned().map(TypeOrExpr::Expr).collect();
            return self.type_trait(ast::Ident { name: *name, span }, &operands, span).map(Some);
        }
        let text = text_of(written.first()).unwrap_or_default();
        let float = |value: f64| Expr::constant(Value::float(value), Ty::DOUBLE, span);
        Ok(Some(match name.as_str() {
            "__scpp_fault" => match Fault::ALL.iter().find(|fault| fault.name() == text) {
                Some(&fault) => Expr::effect(Op::Fault(fault), span),
                None => return invalid(span, format!("there is no fault `{text}`")),
            },
            "__scpp_refuse" => Expr::effect(Op::Refuse(scpp_core::Diagnostic::unsupported(span, text)), span),
            "__scpp_clock" => Expr::value(Op::Clock, Ty::LONG_LONG, span),
            "__scpp_ignore" => {
                let arguments = self.expr_list(written)?;
                self.discard_all(arguments, span)?
            }
            "__builtin_unreachable" | "__builtin_trap" => Expr::effect(Op::Fault(Fault::Terminate), span),
            "__builtin_is_constant_evaluated" => Expr::truth(self.mode.is_constant, span),
            "__builtin_constant_p" => Expr::number(0, Ty::INT, span),
            "__builtin_inf" | "__builtin_huge_val" => float(f64::INFINITY),
            "__builtin_nan" => float(f64::NAN),
            "__scpp_math" => self.math(&text, written.get(1..).unwrap_or_default(), span)?,
            "__scpp_alloc" => {
                let element = self.written_arguments(args.as_deref().unwrap_or_default())?;
                let ([element], [count]) = (&element[..], written) else { return invalid(span, "bad allocation") };
                let count = self.expr(count)?;
                let count = self.convert(count, Ty::LONG_LONG)?;
                Expr::value(Op::Allocate((*element).into(), count), self.pointer_to(*element), span)
            }
            name if name.starts_with("__scpp_") || name.starts_with("__builtin_") => {
                if !self.own(ScopeId::GLOBAL, name.into()).is_empty() {
                    return Ok(None);
                }
                let arguments = self.expr_list(written)?;
                self.intrinsic_on_values(name, arguments, span)?
            }
            _ => return Ok(None),
        }))
    }

    pub(crate) fn discard_all(&mut self, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        let effects = arguments.into_iter().map(|argument| self.discard(argument)).collect::<Res<_>>()?;
        Ok(Expr::effects(effects, span))
    }

    fn intrinsic_on_values(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        let mut values = arguments.into_iter();
        let (Some(first), second) = (values.next(), values.next()) else { return refuse(span, format!("`{name}`")) };
        Ok(match (name, second) {
            ("__scpp_is_set", None) => is_set(first),
            ("__scpp_pack" | "__scpp_unpack", Some(cells)) => {
                let Some(at) = values.next() else { return refuse(span, format!("`{name}`")) };
                let (cells, at): (Expr, Expr) = (self.load(cells)?, self.convert(at, self.size_type())?);
                self.move_bits(if name == "__scpp_pack" { Way::Pack } else { Way::Unpack }, first, &cells, &at)?
            }
            ("__scpp_resize", Some(count)) => {
                let (cell, count) = (self.load(first)?, self.convert(count, Ty::LONG_LONG)?);
                let element = self.pointee(cell.ty).unwrap_or(Ty::VOID);
                Expr::effect(Op::Resize(cell, count, element.into()), span)
            }
            ("__scpp_length", None) => {
                let cell = self.load(first)?;
                let element = self.pointee(cell.ty).unwrap_or(Ty::VOID);
                self.convert_number(
                    Expr::value(Op::Length(cell, element.into()), Ty::LONG_LONG, span),
                    self.size_type(),
                )
            }
            ("__scpp_free", None) => {
                let cell = self.load(first)?;
                Expr::effect(Op::Free(self.raw_pointer(cell)), span)
            }
            ("__scpp_copy", Some(from)) => Expr::effect(Op::Copy(first, self.materialise(from)?), span),
            ("__scpp_forget" | "__scpp_zero", None) => {
                let ty = first.ty.into();
                let value =
                    Expr::value(if name == "__scpp_zero" { Op::Zero(ty) } else { Op::Blank(ty) }, first.ty, span);
                Expr::effects(vec![self.store(first, value)?], span)
            }
            ("__scpp_choose", Some(high)) => {
                let (low, high) = (self.convert(first, Ty::LONG_LONG)?, self.convert(high, Ty::LONG_LONG)?);
                Expr::value(Op::Choose(low, high), Ty::LONG_LONG, span)
            }
            ("__scpp_assume", None) => {
                let holds = self.condition(first)?;
                Expr::only_if(self.not(holds), Expr::effect(Op::Halt, span))
            }
            ("__builtin_addressof", None) => self.address_of(first),
            ("__builtin_expect", Some(_)) => self.convert(first, Ty::builtin(Builtin::Long))?,
            _ => return refuse(span, format!("`{name}`")),
        })
    }

    fn math(&mut self, name: &str, written: &[ast::Expr], span: Span) -> Res<Expr> {
        let operands = self.expr_list(written)?;
        let (Some(function), Some(first)) =
            (Math::named(name).filter(|own| own.arity() == operands.len()), operands.first())
        else {
            return refuse(span, format!("`{name}`"));
        };
        let ty = if self.is_float(first.ty) { first.ty.bare() } else { Ty::DOUBLE };
        let operands = operands.into_iter().map(|operand| self.convert(operand, ty)).collect::<Res<_>>()?;
        Ok(Expr::value(Op::Math(function, operands), ty, span))
    }

    /// What stands in for a call of a library function that has no body.
    pub(super) fn library_call(
        &mut self,
        function: FnId,
        signature: Signature,
        arguments: &[Expr],
        span: Span,
    ) -> Res<Option<Expr>> {
        if self[function].has_attribute("ignore") && !self.sources.is_users(self[function].span) {
            let effects = self.discard_all(arguments.to_vec(), span)?;
            let is_value = !self.is_reference(signature.result);
            return if is_value {
                Ok(Some(self.value_initialised(signature.result, span)?.after(effects)))
            } else {
                Ok(None)
            };
        }
        let name = self[function].name;
        let is_bodiless = matches!(self[function].definition, Definition::Missing) && self[function].class.is_none();
        if !is_bodiless || !BYTE_FUNCTIONS.contains(&name.as_str()) || self.mode.is_unevaluated {
            return Ok(None);
        }
        let bytes = Ty::builtin(Builtin::UnsignedChar);
        let mut typed = Vec::new();
        for (argument, &param) in arguments.iter().zip(self.list(signature.params).iter()) {
            // As a `void*`, a pointer to rows would keep only the first of them.
            let pointer: Ty = self.decayed(argument.ty);
            if self.is_void_pointer(param) && self.pointee(pointer).is_some_and(|row: Ty| self.as_array(row).is_some())
            {
                typed.push(self.load(argument.clone())?);
                continue;
            }
            let value = self.convert(argument.clone(), param)?;
            typed.push(match self.erased_pointer(&value) {
                Some(original) => original,
                None if self.is_void_pointer(param) && name != "free" => {
                    let pointer = self.pointer_to(bytes);
                    self.convert_scalar(value, pointer)?
                }
                None => value,
            });
        }
        let explicit = matches!(name.as_str(), "malloc" | "calloc").then(|| vec![bytes]);
        let result = self.call_helper(&format!("__scpp_{name}_as"), explicit, typed, span)?;
        if signature.result.is_void() { Ok(Some(result)) } else { self.convert(result, signature.result).map(Some) }
    }

    pub(crate) fn call_helper(
        &mut self,
        name: &str,
        explicit: Option<Vec<Ty>>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Res<Expr> {
        let found = self.own(ScopeId::GLOBAL, name.into());
        self.call_by_arguments(name.into(), found, explicit, arguments, span).map_err(Fail::hardened)
    }

    /// If a `void*` comes straight from `malloc` or `calloc`, the same call for elements of type `target`.
    pub(crate) fn typed_allocation(&mut self, pointer: &Expr, target: Ty) -> Res<Option<Expr>> {
        let Some(Op::Call(call)) = self.erased_pointer(pointer).as_ref().and_then(Expr::op).cloned() else {
            return Ok(None);
        };
        let name = self[call.function].name;
        let is_helper = self.own(ScopeId::GLOBAL, name).iter().any(|entity| matches!(entity, Entity::Template(_)));
        if !is_helper || !["__scpp_malloc_as", "__scpp_calloc_as"].contains(&name.as_str()) {
            return Ok(None);
        }
        self.call_helper(&name, Some(vec![target.bare()]), call.arguments, pointer.span).map(Some)
    }
}
