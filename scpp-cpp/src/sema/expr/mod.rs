//! Expressions: from syntax to the typed tree.

mod builtin;
mod call;
mod cast;
mod conditional;
mod intrinsic;
mod lambda;
mod literal;
mod member;
mod memory;
mod name;
mod operator;
mod traits;

use scpp_core::source::Span;

use super::Sema;
use super::entity::Entity;
use super::fail::{Res, invalid, refuse};
use super::lookup::Want;
use super::tree::{Category, Expr, Node};
use super::types::Ty;
use crate::ast::{self, BinaryOp, Designator, ExprKind};

pub(crate) use traits::as_type;

impl Sema {
    /// The reading of an expression that its names call for.
    pub(crate) fn settled(&mut self, expr: &ast::Expr) -> ast::Expr {
        match &*expr.kind {
            ExprKind::Ambiguous(ambiguous) => ambiguous.settle(&mut |path| self.meaning(path)),
            _ => expr.clone(),
        }
    }

    /// Resolves an expression. Braces, overload sets and undeclared things stay without a type.
    pub(crate) fn expr(&mut self, expr: &ast::Expr) -> Res<Expr> {
        self.nested(expr.span, |sema| sema.resolve_expr(expr))
    }

    /// Resolves an expression whose context does not help to give it a type.
    pub(crate) fn typed_expr(&mut self, expr: &ast::Expr) -> Res<Expr> {
        let expr = self.expr(expr)?;
        self.settle(expr)
    }

    pub(crate) fn settle(&mut self, expr: Expr) -> Res<Expr> {
        self.settle_like(expr, None)
    }

    /// Gives an expression a type, if it has none. `like` is the type that the context suggests.
    pub(crate) fn settle_like(&mut self, expr: Expr, like: Option<Ty>) -> Res<Expr> {
        match &*expr.node {
            Node::Overloads(overloads) => match like.filter(|&like| self.called_signature(like).is_some()) {
                Some(like) => self.select_overload(&expr, like),
                None => self.only_overload(overloads, expr.span),
            },
            Node::Undeclared(undeclared) => self.infer(undeclared, like.filter(|&like| like != Ty::UNTYPED), expr.span),
            Node::Braced(_) => invalid(expr.span, "braces have no type here"),
            _ => Ok(expr),
        }
    }

    fn resolve_expr(&mut self, expr: &ast::Expr) -> Res<Expr> {
        let span = expr.span;
        match &*expr.kind {
            ExprKind::Literal(literal) => self.literal(literal, span),
            ExprKind::UserLiteral(literal, suffix) => self.user_literal(literal, *suffix, span),
            ExprKind::This => self.this(span),
            ExprKind::Name(path) => self.name(path),
            ExprKind::Paren(inner) => self.expr(inner),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(op, left, right) => {
                let left = self.expr(left)?;
                if *op == BinaryOp::Shl
                    && let Some(left) = self.ignored_stream(&left, right)
                {
                    return self.ignore_more(&left, std::slice::from_ref(right), span);
                }
                let right = self.operand(*op, right)?;
                self.binary_operator(*op, left, right, span)
            }
            ExprKind::Assign(op, left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.assignment(*op, left, right, span)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then.as_ref(), otherwise, span)
            }
            ExprKind::Call(callee, arguments) => {
                self.with_loans(arguments, |sema: &mut Self| sema.call(callee, arguments, span))
            }
            ExprKind::Index(array, index) => {
                let (array, index) = (self.expr(array)?, self.expr(index)?);
                self.subscript(array, index, span)
            }
            ExprKind::Member { object, arrow, member } => {
                let object = self.member_object(object, *arrow)?;
                self.member(object, member, span)
            }
            ExprKind::Cast(kind, ty, operand) => {
                let (ty, operand) = (self.concrete_type(ty)?, self.expr(operand)?);
                self.cast(*kind, ty, operand, span)
            }
            ExprKind::Construct(ty, arguments) => {
                let (ty, init) = (self.concrete_type(ty)?, self.resolve_arguments(arguments)?);
                self.functional_cast(ty, init, span)
            }
            ExprKind::Braced(items) => self.braced(items, span),
            ExprKind::New(new) => self.new_expr(new, span),
            ExprKind::Delete { array, operand } => self.delete_expr(*array, operand, span),
            ExprKind::Throw(operand) => {
                let operand = operand.as_ref().map(|operand| self.typed_expr(operand)).transpose()?;
                self.throw(operand, span)
            }
            ExprKind::Sizeof(operand) | ExprKind::Alignof(operand) => {
                let ty = self.type_of_operand(operand)?;
                let layout = self.layout(ty, span)?;
                let bytes = if matches!(*expr.kind, ExprKind::Sizeof(_)) { layout.size } else { layout.align };
                Ok(Expr::number(bytes.into(), self.size_type(), span))
            }
            ExprKind::SizeofPack(name) => Ok(Expr::number(self.pack_length(*name)? as i128, self.size_type(), span)),
            ExprKind::Typeid(operand) => self.typeid(operand, span),
            ExprKind::Noexcept(operand) => self.unevaluated(|sema| {
                sema.seen.throw = false;
                sema.typed_expr(operand)?;
                Ok(Expr::truth(!sema.seen.throw, span))
            }),
            ExprKind::Trait(name, operands) => self.type_trait(*name, operands, span),
            ExprKind::Lambda(lambda) => self.lambda(lambda, span),
            ExprKind::Fold { left, op, assign, right } => {
                self.fold([left.as_ref(), right.as_ref()], *op, *assign, span)
            }
            ExprKind::Requires(params, all) => Ok(Expr::truth(self.requirements_hold(params, all)?, span)),
            ExprKind::Statements(statements) => self.statement_expr(statements, span),
            ExprKind::Ambiguous(_) => {
                let settled = self.settled(expr);
                self.expr(&settled)
            }
            ExprKind::Pack(_) | ExprKind::Designated(..) => invalid(span, "this cannot stand here"),
            ExprKind::Unsupported(what) => refuse(span, what),
            ExprKind::Error(diagnostic) => Err(diagnostic.clone().into()),
        }
    }

    /// The right operand. If that of `&&` or `||` has no model, only the runs that evaluate it are refused.
    fn operand(&mut self, op: BinaryOp, operand: &ast::Expr) -> Res<Expr> {
        let may_wait =
            matches!(op, BinaryOp::And | BinaryOp::Or) && !self.mode.is_substituting && !self.mode.is_constant;
        match self.expr(operand) {
            Err(fail @ super::fail::Fail::Refused(_)) if may_wait => Ok(Expr::refusal(&fail, Ty::BOOL, operand.span)),
            result => result,
        }
    }

    /// Arguments, with packs expanded.
    pub(crate) fn expr_list(&mut self, exprs: &[ast::Expr]) -> Res<Vec<Expr>> {
        let mut all = Vec::new();
        for expr in exprs {
            match &*self.settled(expr).kind {
                ExprKind::Pack(pattern) => all.extend(self.expand(|sema| sema.expr(pattern))?),
                _ => all.push(self.expr(expr)?),
            }
        }
        Ok(all)
    }

    pub(crate) fn braced(&mut self, items: &[ast::Expr], span: Span) -> Res<Expr> {
        let mut all = Vec::new();
        for item in items {
            let ExprKind::Designated(designators, value) = &*item.kind else {
                all.extend(self.expr_list(std::slice::from_ref(item))?.into_iter().map(|item| (None, item)));
                continue;
            };
            let name = match &designators[..] {
                [Designator::Field(name)] => Some(name.name),
                [Designator::Index(index)] if self.constant_integer(index)?.1 == all.len() as i128 => None,
                _ => return refuse(item.span, "this designator"),
            };
            all.push((name, self.expr(value)?));
        }
        Ok(Expr::untyped(Node::Braced(all), span))
    }

    /// `(left op ... op right)`
    fn fold(&mut self, sides: [Option<&ast::Expr>; 2], op: Option<BinaryOp>, assign: bool, span: Span) -> Res<Expr> {
        let (mut operands, mut from_left) = (Vec::new(), true);
        for (index, side) in sides.into_iter().enumerate() {
            let Some(side) = side else { continue };
            let (elements, is_pack) = self.expand_if_pack(|sema| sema.expr(side))?;
            from_left &= index == 1 || !is_pack;
            operands.extend(elements);
        }
        if !from_left {
            operands.reverse();
        }
        let mut operands = operands.into_iter();
        let Some(first) = operands.next() else {
            return match op {
                Some(BinaryOp::And | BinaryOp::Or) => Ok(Expr::truth(op == Some(BinaryOp::And), span)),
                Some(BinaryOp::Comma) => Ok(Expr::nothing(span)),
                _ => invalid(span, "this fold has no operands"),
            };
        };
        operands.try_fold(first, |so_far, next| {
            let (left, right) = if from_left { (so_far, next) } else { (next, so_far) };
            match op {
                Some(op) if !assign => self.binary_operator(op, left, right, span),
                _ => self.assignment(op, left, right, span),
            }
        })
    }

    pub(crate) fn decltype(&mut self, expr: &ast::Expr) -> Res<Ty> {
        self.unevaluated(|sema| {
            let value = sema.typed_expr(expr)?;
            sema.declared_type_of(expr, &value)
        })
    }

    /// What `decltype` says about an expression that has been resolved to `value`.
    pub(crate) fn declared_type_of(&mut self, expr: &ast::Expr, value: &Expr) -> Res<Ty> {
        let entity = match &*self.settled(expr).kind {
            ExprKind::Name(path) => match self.lookup_path(path, Want::Any)?.pop() {
                Some(entity) if !self.is_function(&entity) => Some(self.apply_arguments(entity, path.last())?),
                _ => return Ok(value.ty),
            },
            ExprKind::Member { object, arrow, member } => {
                let object = self.unevaluated(|sema| sema.member_object(object, *arrow))?;
                self.member_entities(&object, member)?.1.pop()
            }
            _ => None,
        };
        match entity {
            Some(Entity::Variable(variable)) => Ok(self[variable].ty),
            Some(Entity::Field(class, index)) => self[class].fields[index].ty.clone(),
            _ => Ok(self.type_with_category(value)),
        }
    }

    /// The type of an expression, as a reference if it is a place.
    pub(crate) fn type_with_category(&mut self, value: &Expr) -> Ty {
        match value.category {
            Category::Lvalue => self.reference_to(value.ty),
            Category::Xvalue => self.rvalue_reference_to(value.ty),
            Category::Prvalue => value.ty,
        }
    }
}
