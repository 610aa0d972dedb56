//! Literals.

use scpp_core::ir::Value;
use scpp_core::source::Span;

use crate::ast::{Builtin, Encoding, Literal, Name, Symbol};
use crate::sema::Sema;
use crate::sema::entity::FnId;
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::{Want, symbol};
use crate::sema::overload::Operands;
use crate::sema::tree::{Expr, Mark, Op};
use crate::sema::types::{Cv, Kind, LADDER, Ty};

fn unit_type(encoding: Encoding) -> Ty {
    Ty::builtin(match encoding {
        Encoding::Plain | Encoding::Utf8 => Builtin::Char,
        Encoding::Wide => Builtin::WChar,
        Encoding::Utf16 => Builtin::Char16,
        Encoding::Utf32 => Builtin::Char32,
    })
}

impl Sema {
    pub(super) fn literal(&mut self, literal: &Literal, span: Span) -> Res<Expr> {
        let float = |value: f64, builtin| Expr::constant(Value::float(value), Ty::builtin(builtin), span);
        Ok(match *literal {
            Literal::Int { value, decimal, unsigned, longs } => {
                let fits = |ty: &Ty| {
                    let allowed = |signed| if signed { !unsigned } else { unsigned || !decimal };
                    self.width(*ty)
                        .is_some_and(|width| width.bits <= 64 && allowed(width.signed) && width.holds(value.into()))
                };
                let ty = LADDER.map(Ty::builtin).into_iter().skip(2 * usize::from(longs)).find(fits);
                let number = Expr::number(value.into(), ty.unwrap_or(Ty::builtin(Builtin::UnsignedLongLong)), span);
                Expr { mark: if value == 0 { Mark::Zero } else { Mark::None }, ..number }
            }
            Literal::Float(value) => float(value.into(), Builtin::Float),
            Literal::Double(value) => float(value, Builtin::Double),
            Literal::LongDouble(value) => float(value, Builtin::LongDouble),
            Literal::Char(unit, encoding) => {
                self.convert_number(Expr::number(unit.into(), Ty::LONG_LONG, span), unit_type(encoding))
            }
            Literal::String(ref units, encoding) => {
                self.string_literal(units.iter().copied(), unit_type(encoding), span)
            }
            Literal::Bool(truth) => Expr::truth(truth, span),
            Literal::Null => self.null(Ty::NULL, span),
        })
    }

    pub(crate) fn string_literal(&mut self, units: impl Iterator<Item = u32>, unit: Ty, span: Span) -> Expr {
        let width = self.width(unit);
        let number = |unit: u32| Value::Number(width.map_or(0, |width| width.wrap(unit.into())));
        let units: Vec<_> = units.chain([0]).map(number).collect();
        let ty = self.array_of(unit.with(Cv::CONST), units.len() as u64);
        Expr::place(Op::Literal(Value::OrderedSet(units), ty.into()), ty, span)
    }

    /// `10ms`
    pub(super) fn user_literal(&mut self, literal: &Literal, suffix: Symbol, span: Span) -> Res<Expr> {
        let value = self.literal(literal, span)?;
        let (cooked, arguments) = match (literal, self.as_array(value.ty)) {
            (Literal::Int { .. }, _) => (Some(Builtin::UnsignedLongLong), vec![value]),
            (Literal::Double(_), _) => (Some(Builtin::LongDouble), vec![value]),
            (_, Some((_, Some(length)))) => {
                (None, vec![value, Expr::number(i128::from(length) - 1, self.size_type(), span)])
            }
            _ => (None, vec![value]),
        };
        let convert =
            |argument| cooked.map_or(Expr::clone(&argument), |ty| self.convert_number(argument, Ty::builtin(ty)));
        let arguments: Vec<_> = arguments.into_iter().map(convert).collect();
        let found = self.lookup(symbol(&Name::LiteralOperator(suffix)), Want::Any);
        let function = self.resolve_overloads(&found, Operands::new(None, &arguments, span))?;
        let is_exact = |function: &FnId| {
            let first = self[*function].signature.as_ref().map(|own| self.list(own.params)[0]);
            first.is_ok_and(|first| {
                first == arguments[0].ty || matches!(self.kind(first), Kind::Pointer(_)) && cooked.is_none()
            })
        };
        match function.filter(is_exact) {
            Some(function) => self.call_function(function, None, arguments, false, span),
            None => invalid(span, format!("no literal operator `{suffix}` takes this")),
        }
    }
}
