//! The native methods of `scpp.Runtime`, on which the rest of the library stands.

use scpp_core::Diagnostic;
use scpp_core::gli::Expression;
use scpp_core::ir::{BinaryOp, Math};

use super::overload::Resolved;
use super::{Lower, Value};
use crate::code::{Expr, Function};
use crate::syntax::{Result, Syntax};
use crate::types::{INT, Ty};
use crate::world::Body;

impl Lower<'_> {
    pub(super) fn intrinsic(&mut self, call: &Resolved, syntax: &Syntax) -> Result<Option<Value>> {
        let method = &self.world[call.method];
        if !matches!(method.body, Body::Native) || !self.world.is_library(method.class) {
            return Ok(None);
        }
        let expr: Expr = match (method.name.as_str(), &call.arguments[..]) {
            ("refuse", _) => {
                let what = syntax.get("arguments")?.first()?.text().trim_matches('"');
                Expression::Refuse(Diagnostic::unsupported(syntax.span(), what)).into()
            }
            ("clock", []) => Expression::Clock.into(),
            ("halt", []) => Expression::Halt.into(),
            ("classOf", [object]) => object.clone().dispatch(Function::ClassOf(Ty::Null), Vec::new()),
            ("truncate", [number]) => number.clone().convert(&call.result),
            ("quotient", [a, b]) => a.clone().binary(BinaryOp::Divide, b.clone()),
            ("rest", [a, b]) => a.clone().binary(BinaryOp::Remainder, b.clone()),
            ("resized", [array, length]) => {
                self.resized(Value::new(array.clone(), call.result.clone()), Value::new(length.clone(), INT))?.expr
            }
            (name, operands) => {
                Expression::Math(Math::named(name).ok_or_else(|| syntax.malformed())?, operands.to_vec()).into()
            }
        };
        Ok(Some(Value::new(expr, call.result.clone())))
    }
}
