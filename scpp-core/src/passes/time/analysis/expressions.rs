//! The values of expressions, and what their arithmetic and tests do with time.

use super::super::memory::ELEMENT;
use super::super::value::{Abstract, Numbers, Timed};
use super::Analysis;
use crate::ir::{BinaryOp, Expr, Type};

impl Analysis<'_> {
    pub(super) fn show(&mut self, shown: &Expr) {
        if self.value(shown).is_timed() {
            self.lose("a time shows in a label");
        }
    }

    pub(super) fn index(&mut self, index: &Expr) -> u32 {
        if self.value(index).is_timed() {
            self.lose("a time is used as an index or a size");
        }
        ELEMENT
    }

    pub(super) fn values(&mut self, exprs: &[Expr]) -> Vec<Abstract> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub(super) fn unguarded(&mut self, expr: &Expr) -> Abstract {
        let step = |this: &mut Self, whole: &Expr, step: u32| {
            let places = this.value(whole).targets;
            this.children(&places, step)
        };
        match expr {
            Expr::Read(variable) if *variable == self.clock => {
                self.trail.readings += 1;
                Abstract {
                    stamp: Some(Timed {
                        scale: 1.0,
                        offsets: Numbers::of([0.0]),
                        is_gap: false,
                        can_rise: false,
                        can_fall: false,
                    }),
                    ..Abstract::default()
                }
            }
            Expr::Read(variable) => {
                let places = self.variable(*variable);
                self.load(&places, &self.type_of(expr))
            }
            Expr::Constant(value, ty) if ty.is_scalar() => Abstract::plain(Numbers::of(value.as_real()), self.is_late),
            Expr::Constant(_, ty) | Expr::Zero(ty) => {
                let place = self.site(expr, false);
                self.fill(place, ty, if let Expr::Constant(value, _) = expr { Some(value) } else { None });
                self.load(&[place], ty)
            }
            Expr::InitList(ty, parts) => {
                let place = self.site(expr, false);
                for (position, part) in (0..).zip(parts) {
                    let (target, value) = (
                        self.memory.child(place, if matches!(ty, Type::Record(_)) { position } else { ELEMENT }),
                        self.value(part),
                    );
                    self.store(&[target], &value, &self.type_of(part));
                }
                Abstract::pointing(vec![place])
            }
            Expr::At(whole, _) | Expr::Member(whole, ..) => {
                let position = match expr {
                    Expr::At(_, index) => self.index(index),
                    Expr::Member(_, _, field) => *field,
                    _ => ELEMENT,
                };
                let places = step(self, whole, position);
                self.load(&places, &self.type_of(expr))
            }
            Expr::Not(inner) => self.value(inner),
            Expr::And(left, right) | Expr::Or(left, right) => {
                let mut value = self.value(left);
                value.join(&self.value(right));
                value
            }
            Expr::Binary(binary) => {
                let (left, right) = (self.value(&binary.left), self.value(&binary.right));
                if binary.op.compares() {
                    self.compare(&left, &right)
                } else {
                    self.arithmetic(binary.op, &binary.ty, &left, &right)
                }
            }
            Expr::Convert(to, from) => match (to, self.type_of(from), self.value(from)) {
                (Type::Bool, _, value) => self.compare(&value, &Abstract::plain(Numbers::of([0.0]), false)),
                (_, Type::Bool, _) => Abstract::plain(Numbers::of([0.0, 1.0]), self.is_late),
                (_, _, value) => value,
            },
            Expr::Math(_, _, operands) => Abstract {
                is_lost: self.values(operands).iter().any(Abstract::is_timed),
                ..Abstract::plain(Numbers::unknown(), true)
            },
            Expr::This => self.memory.read(self.context().receiver),
            Expr::Ref(variable) => Abstract::pointing(self.variable(*variable)),
            Expr::RefField(whole, _, field) => Abstract::pointing(step(self, whole, *field)),
            Expr::RefElement(whole, _) => Abstract::pointing(step(self, whole, ELEMENT)),
            Expr::Enclosing(part, _, field) => {
                let parts = self.value(part).targets.into_iter().filter_map(|part| self.memory.places[part].parent);
                Abstract::pointing(parts.filter(|(_, step)| step == field).map(|(whole, _)| whole).collect())
            }
            Expr::Offset(pointer, count, _) => {
                self.index(count);
                self.value(pointer)
            }
            Expr::Difference(..) | Expr::Length(..) => Abstract::plain(Numbers::unknown(), true),
            Expr::InitLambda(function, environment) => {
                Abstract { functions: vec![*function], ..self.value(environment) }
            }
            Expr::Label(label) => {
                label.operands(&mut |shown| self.show(shown));
                Abstract::default()
            }
            Expr::Blank(_) => Abstract::default(),
        }
    }

    fn arithmetic(&mut self, op: BinaryOp, ty: &Type, left: &Abstract, right: &Abstract) -> Abstract {
        let result = Abstract::arithmetic(op, left, right, matches!(ty, Type::Int(_)), self.settled);
        if let Some(uses) = &mut self.uses {
            uses.periods.extend(Abstract::period(op, left, right));
            if let Some(stamp) = &result.stamp {
                uses.periods.extend((stamp.scale < 1.0 && matches!(ty, Type::Int(_))).then(|| stamp.scale.recip()));
                // Soon after the start this wraps, and later it does not.
                let wraps = op == BinaryOp::Minus && matches!(ty, Type::Int(int) if !int.signed);
                uses.absolute.extend(
                    right
                        .plain
                        .clone()
                        .telling()
                        .0
                        .iter()
                        .filter(|_| wraps)
                        .map(|number| (number / stamp.scale, self.span)),
                );
            }
        }
        result
    }

    pub(super) fn compare(&mut self, left: &Abstract, right: &Abstract) -> Abstract {
        if !left.is_timed() && !right.is_timed() {
            return Abstract::default();
        }
        let from = Abstract::pointing([&left.from[..], &right.from].concat()).targets;
        self.trail.tests.push(from.clone());
        let (timed, other) = if left.is_timed() { (left, right) } else { (right, left) };
        let distance = match (&timed.stamp, &timed.age, other.is_timed()) {
            (Some(_), _, true) => Abstract::arithmetic(BinaryOp::Minus, timed, other, true, true),
            (Some(stamp), _, false) => {
                let points =
                    other.plain.with(&stamp.offsets, |point, offset| (point.abs() + offset) / stamp.scale).telling();
                self.uses
                    .iter_mut()
                    .for_each(|uses| uses.absolute.extend(points.0.iter().map(|&point| (point, self.span))));
                Abstract { is_lost: timed.is_lost, ..Abstract::default() }
            }
            (None, Some(own), true) => match &other.age {
                Some(age) if age.scale == own.scale => Abstract {
                    age: Some(Timed { offsets: own.offsets.with(&age.offsets, |a, b| a + b), is_gap: true, ..*own }),
                    ..timed.clone()
                },
                _ => Abstract { is_lost: true, ..Abstract::default() },
            },
            _ => Abstract::arithmetic(BinaryOp::Minus, timed, other, true, true),
        };
        if let (Some(uses), Some(age)) = (&mut self.uses, &distance.age) {
            uses.compares_stamps |= age.is_gap;
            uses.thresholds.extend(
                age.offsets
                    .clone()
                    .telling()
                    .0
                    .iter()
                    .map(|&offset| (from.clone(), offset / age.scale, age.scale.recip(), self.span)),
            );
        }
        if distance.is_lost || other.is_lost {
            self.lose("a number that is computed from the time is tested");
        }
        Abstract { is_tested: true, from, ..Abstract::default() }
    }
}
