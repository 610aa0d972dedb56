//! T_E: expressions.

use super::Rules;
use super::place::{Operand, Place};
use crate::books::{ExpressionH, Ids, TypeH};
use crate::gli::{self, Expression, Modify};
use crate::ir::{Binary, BinaryOp, Expr, Fault, StmtKind, Type, Value, Variable};

/// Every so many levels a value goes into a temporary, so that engines never see a deep expression.
const LEVELS: u32 = 24;

impl Rules<'_, '_> {
    pub(super) fn value(&mut self, expression: ExpressionH) -> Option<(Expr, Type)> {
        let (mut value, ty) = match self.operand(expression, true)? {
            Operand::Value(value, ty) => (value, ty),
            Operand::Place(place) => (self.read(&place)?, place.ty),
        };
        if self.nesting.is_multiple_of(LEVELS) && value.depth() > 4 {
            self.hold(&mut value);
        }
        Some((value, ty))
    }

    fn place(&mut self, expression: ExpressionH) -> Option<Place> {
        Some(match self.operand(expression, true)? {
            Operand::Place(place) => place,
            Operand::Value(value, ty) => Place::variable(Variable::Local(self.code.hold(value, ty.clone())), ty),
        })
    }

    /// Evaluates an expression for its effects, and for its faults.
    pub(super) fn effect(&mut self, expression: ExpressionH) -> Option<()> {
        if let Operand::Value(mut value, _) = self.operand(expression, false)?
            && value.depth() > 1
        {
            self.hold(&mut value);
        }
        Some(())
    }

    fn operand(&mut self, expression: ExpressionH, used: bool) -> Option<Operand> {
        let (node, span) = self.books.language.expression(&expression);
        self.within(span, |rules| rules.expression(node, used))
    }

    fn expression(&mut self, node: Expression<Ids>, used: bool) -> Option<Operand> {
        let value = match node {
            Expression::Constant(value, ty) => constant(value, self.books.ty(ty)),
            Expression::Zero(ty) => zero(self.books.ty(ty)),
            Expression::Blank(ty) => Expr::Blank(self.books.ty(ty)),
            Expression::Aggregate(ty, parts) => self.aggregate(ty, &parts)?,
            Expression::Tag(tag) => self.books.tag(tag),
            Expression::This => Expr::This,
            Expression::AddressOf(place) => self.place(place).map(|place| self.pointer_to(&place))?,
            Expression::Enclosing(pointer, class, field) => match self.books.record(class) {
                Some(record) => Expr::Enclosing(self.value(pointer)?.0.into(), record, field),
                None => return self.misuse("`Enclosing` with a type that is no class"),
            },
            Expression::Offset(pointer, count, ty) => {
                let [(pointer, _), (count, _)] = self.operands([pointer, count])?;
                Expr::Offset(pointer.into(), count.into(), self.books.ty(ty))
            }
            Expression::Difference(left, right, ty) => {
                let [(left, _), (right, _)] = self.operands([left, right])?;
                Expr::Difference(left.into(), right.into(), self.books.ty(ty))
            }
            Expression::Length(pointer, ty) => Expr::Length(self.value(pointer)?.0.into(), self.books.ty(ty)),
            Expression::IsInitialised(place) => {
                let place: Place = self.place(place)?;
                self.is_initialised(&place)
            }
            Expression::Not(truth) => self.value(truth)?.0.negated(),
            Expression::And(left, right) => self.short_circuit(left, right, true)?,
            Expression::Or(left, right) => self.short_circuit(left, right, false)?,
            Expression::Binary(op, left, right) | Expression::Wrapping(op, left, right) => {
                let [(left, ty), (right, _)] = self.operands([left, right])?;
                binary(op, ty, matches!(node, Expression::Wrapping(..)), left, right)
            }
            Expression::Math(math, operands) => {
                let (operands, types): (Vec<_>, Vec<_>) = self.values(&operands, true)?.into_iter().unzip();
                let Some(&Type::Float(float)) = types.first() else { return self.misuse("`Math` without a float") };
                Expr::Math(math, float, operands)
            }
            Expression::Convert(value, to) => {
                self.value(value).map(|(value, from)| convert(value, from, self.books.ty(to)))?
            }
            Expression::Lambda(function, environment) => {
                let environment = environment.map_or(Some(Expr::null()), |pointer| Some(self.value(pointer)?.0))?;
                Expr::InitLambda(self.books.function(function), environment.into())
            }
            node => return self.place_or_effect(node, used),
        };
        let Some(ty) = self.books.program.type_of(&self.code.function, &value) else {
            return self.misuse("an expression without a type");
        };
        Some(Operand::Value(value, ty))
    }

    fn place_or_effect(&mut self, node: Expression<Ids>, used: bool) -> Option<Operand> {
        let place = match node {
            Expression::Literal(value, ty) => {
                let ty = self.books.ty(ty);
                self.modelled(&ty)?;
                Place::variable(self.books.literal(fitted(value, &ty), ty.clone()), ty)
            }
            Expression::Variable(variable) => self.named(variable),
            Expression::OwnField(field) => match self.code.function.receiver {
                Some(record) => self.field(Place::at(Expr::This, Type::Record(record)), field)?,
                None => return self.misuse("`OwnField` in a function without a receiver"),
            },
            Expression::Field(whole, field) => self.place(whole).and_then(|whole| self.field(whole, field))?,
            Expression::Index(array, index) => {
                let mut array = self.place(array)?;
                let (index, _) = self.after(|rules| rules.save_place(&mut array), |rules| rules.value(index))?;
                self.element(array, index)?
            }
            Expression::Deref(pointer, ty) => Place::at(self.value(pointer)?.0, self.books.ty(ty)),
            Expression::Assign(target, value) => {
                let (mut target, value, ty) = self.sides(target, value)?;
                if used {
                    self.save_place(&mut target);
                }
                self.write(&target, value, &ty)?;
                Place { owner: None, ..target }
            }
            Expression::Temporary { variable, initialiser, cleanup, extended } => {
                self.temporary(variable, Some(initialiser), cleanup, extended)?
            }
            node => return self.effectful(node, used),
        };
        Some(Operand::Place(place))
    }

    fn effectful(&mut self, node: Expression<Ids>, used: bool) -> Option<Operand> {
        match node {
            Expression::Conditional(condition, then, otherwise) => {
                return self.conditional(condition, [then, otherwise], used);
            }
            Expression::Sequence(parts) => {
                let Some((&last, first)) = parts.split_last() else { return Some(Operand::VOID) };
                first.iter().try_for_each(|&part| self.effect(part))?;
                return self.operand(last, used);
            }
            Expression::Statement(statement) => self.statement_in_expression(statement)?,
            Expression::Modify(modify) => return self.modify(&modify, used),
            Expression::Copy(to, from) => {
                let mut from = self.place(from)?;
                let to = self.after(|rules| rules.save_place(&mut from), |rules| rules.place(to))?;
                self.copy(&to, &from)?;
            }
            Expression::Call(call) => {
                let function = self.books.function(call.function);
                return self.call(&call, function);
            }
            Expression::VirtualCall(call, tag_path) => {
                let function = self.books.dispatcher(call.function, tag_path);
                return self.call(&call, function);
            }
            Expression::CallLambda(lambda, arguments, result) => {
                let result = self.books.ty(result);
                return self.call_lambda(lambda, &arguments, result);
            }
            Expression::Allocate(element, count) => {
                let (element, (count, _), local) =
                    (self.books.ty(element), self.value(count)?, self.keeper(Type::Pointer));
                self.code.push(StmtKind::Allocate { local, element, count });
                return Some(Operand::Value(Expr::local(local), Type::Pointer));
            }
            Expression::Resize(pointer, count, element) => {
                let ([(pointer, _), (count, _)], element) = (self.operands([pointer, count])?, self.books.ty(element));
                self.act(StmtKind::Resize { pointer, element, count });
            }
            Expression::Free(pointer) => self.value(pointer).map(|(pointer, _)| self.act(StmtKind::Free(pointer)))?,
            Expression::Throw(tag, value) => {
                let ([(tag, _), (value, _)], exceptions) = (self.operands([tag, value])?, self.books.exceptions());
                self.code.assign(exceptions.thrown, Expr::InitList(exceptions.ty(), vec![tag, value]));
                return self.stop(StmtKind::Throw);
            }
            Expression::Rethrow => {
                let exceptions = self.books.exceptions();
                let idle = exceptions.value(Expr::Read(exceptions.handled)).points_like(Expr::null());
                self.code.when(idle, |code| code.push(StmtKind::Fault(Fault::Terminate)));
                self.code.assign(exceptions.thrown, Expr::Read(exceptions.handled));
                return self.stop(StmtKind::Throw);
            }
            Expression::Fault(fault) => return self.stop(StmtKind::Fault(fault)),
            Expression::Halt => return self.stop(StmtKind::Halt),
            Expression::Choose(low, high) => {
                let [(low, ty), (high, _)] = self.operands([low, high])?;
                let local = self.keeper(ty.clone());
                self.code.push(StmtKind::Choose { local, low, high });
                return Some(Operand::Value(Expr::local(local), ty));
            }
            Expression::Clock => {
                let function = self.books.clock();
                return Some(self.perform(Type::I64, |result| StmtKind::Call {
                    result,
                    function,
                    receiver: None,
                    arguments: Vec::new(),
                }));
            }
            Expression::Refuse(diagnostic) => return self.refuse(diagnostic),
            _ => return self.misuse("an expression without a rule"),
        }
        Some(Operand::VOID)
    }

    fn aggregate(&mut self, ty: TypeH, parts: &[ExpressionH]) -> Option<Expr> {
        let ty = self.books.ty(ty);
        self.modelled(&ty)?;
        let mut parts: Vec<Expr> = self.values(parts, false)?.into_iter().map(|(value, _)| value).collect();
        match &ty {
            _ if parts.is_empty() => return Some(zero(ty)),
            Type::Array(element, length) if parts.len() < *length as usize => {
                parts.resize(*length as usize, zero(Type::clone(element)))
            }
            Type::Record(record) => {
                parts.extend(
                    self.books.program[*record].fields.iter().skip(parts.len()).map(|field| zero(field.ty.clone())),
                );
            }
            _ => {}
        }
        Some(Expr::InitList(ty, parts))
    }

    /// `left && right` if `is_and`, and otherwise `left || right`.
    fn short_circuit(&mut self, left: ExpressionH, right: ExpressionH, is_and: bool) -> Option<Expr> {
        let (left, _) = self.value(left)?;
        let (mut then, right) = self.maybe(|rules| rules.value(right));
        if let (true, Some((right, _))) = (then.is_empty(), &right) {
            return Some((if is_and { Expr::And } else { Expr::Or })(left.into(), right.clone().into()));
        }
        let result = self.keeper(Type::Bool);
        self.code.set(result, left);
        then.extend(self.code.block(|code| right.into_iter().for_each(|(right, _)| code.set(result, right))));
        let condition = if is_and { Expr::local(result) } else { Expr::local(result).negated() };
        self.code.push(StmtKind::Ite { condition, then, otherwise: Vec::new() });
        Some(Expr::local(result))
    }

    fn conditional(&mut self, condition: ExpressionH, branches: [ExpressionH; 2], used: bool) -> Option<Operand> {
        let (condition, _) = self.value(condition)?;
        let mut result = None;
        let [(then, first), (otherwise, second)] = branches.map(|branch| {
            self.maybe(|rules| {
                if !used {
                    return rules.effect(branch);
                }
                let (value, ty) = rules.value(branch)?;
                if ty != Type::Void {
                    let (local, _) = *result.get_or_insert_with(|| (rules.keeper(ty.clone()), ty));
                    rules.code.set(local, value);
                }
                Some(())
            })
        });
        self.code.push(StmtKind::Ite { condition, then, otherwise });
        first.or(second)?;
        Some(result.map_or(Operand::VOID, |(local, ty)| Operand::Value(Expr::local(local), ty)))
    }

    /// The two sides of an assignment, in the order of the language.
    fn sides(&mut self, target: ExpressionH, value: ExpressionH) -> Option<(Place, Expr, Type)> {
        if self.books.language.has_open_order() {
            let (start, effects) = (self.code.out.len(), self.effects);
            let (mut value, ty) = self.value(value)?;
            let first = (self.effects != effects).then(|| (self.code.out[start..].to_vec(), value.clone()));
            let middle = self.code.out.len();
            let mut target = self.after(|rules| rules.save(&mut value), |rules| rules.place(target))?;
            // Only C++17 fixes this order, and g++ 12 does not keep to it.
            if let Some(first) = first.filter(|_| self.books.language.sources().is_users(self.code.span)) {
                let mut parts = Vec::new();
                target.parts(&mut |part| parts.push(part.clone()));
                let (span, way) = (self.code.span, Expr::InitList(Type::Void, parts));
                if self.code.out.len() > middle || way.any(&|part| matches!(part, Expr::Read(_))) {
                    let operands = vec![first, (self.code.out[middle..].to_vec(), way)];
                    let site = self.source.map(|function| crate::books::OpenOrder { span, function, operands });
                    self.books.open_orders.extend(site);
                }
            }
            Some((target, value, ty))
        } else {
            let mut target = self.place(target)?;
            let (value, ty) = self.after(|rules| rules.save_place(&mut target), |rules| rules.value(value))?;
            Some((target, value, ty))
        }
    }

    fn modify(&mut self, modify: &Modify<Ids>, used: bool) -> Option<Operand> {
        let (mut target, mut old, operand);
        if self.books.language.has_open_order() {
            (target, operand, _) = self.sides(modify.target, modify.value)?;
            old = self.read(&target)?;
        } else {
            target = self.place(modify.target)?;
            old = self.read(&target)?;
            let save = |rules: &mut Self| {
                rules.save_place(&mut target);
                rules.save(&mut old);
            };
            (operand, _) = self.after(save, |rules| rules.value(modify.value))?;
        }
        match (used, modify.postfix) {
            (true, true) => self.save(&mut old),
            (true, false) => self.save_place(&mut target),
            (false, _) => {}
        }
        let new = if let gli::Type::Pointer(pointer) = &*self.books.describe(modify.ty) {
            let count = match modify.op {
                BinaryOp::Plus => operand,
                _ => binary(
                    BinaryOp::Minus,
                    Type::I64,
                    true,
                    Expr::number(0, Type::I64),
                    Expr::Convert(Type::I64, operand.into()),
                ),
            };
            Expr::Offset(old.clone().into(), count.into(), self.books.ty(pointer.to))
        } else {
            let ty = self.books.ty(modify.ty);
            let left = convert(old.clone(), target.ty.clone(), ty.clone());
            convert(binary(modify.op, ty.clone(), modify.wrapping, left, operand), ty, target.ty.clone())
        };
        self.write(&target, new, &target.ty)?;
        Some(match (used, modify.postfix) {
            (true, true) => Operand::Value(old, target.ty),
            _ => Operand::Place(Place { owner: None, ..target }),
        })
    }
}

fn binary(op: BinaryOp, ty: Type, wrapping: bool, left: Expr, right: Expr) -> Expr {
    Expr::Binary(Box::new(Binary { op, ty, wrapping, left, right }))
}

fn constant(value: Value, ty: Type) -> Expr {
    Expr::Constant(fitted(value, &ty), ty)
}

/// Wraps and rounds the numbers of a constant to its type.
fn fitted(value: Value, ty: &Type) -> Value {
    match (value, ty) {
        (Value::Number(number), Type::Int(int)) => Value::Number(int.wrap(number)),
        (Value::Float(bits), Type::Float(float)) => Value::float(float.round(f64::from_bits(bits))),
        (Value::OrderedSet(items), Type::Array(element, _)) => {
            Value::OrderedSet(items.into_iter().map(|item| fitted(item, element)).collect())
        }
        (value, _) => value,
    }
}

fn zero(ty: Type) -> Expr {
    match ty {
        Type::Bool => Expr::truth(false),
        Type::Int(_) => Expr::number(0, ty),
        Type::Pointer => Expr::null(),
        _ => Expr::Zero(ty),
    }
}

fn convert(value: Expr, from: Type, to: Type) -> Expr {
    match (value, &from, &to) {
        (value, ..) if from == to => value,
        (value, Type::Pointer | Type::Lambda, Type::Bool) => {
            Expr::binary(BinaryOp::NotEquals, from.clone(), value, zero(from))
        }
        (Expr::Constant(number @ Value::Number(_), _), _, Type::Int(_)) => constant(number, to),
        (value, ..) => Expr::Convert(to, value.into()),
    }
}
