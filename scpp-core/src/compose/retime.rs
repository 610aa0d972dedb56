//! The code that makes timed states canonical: it moves the clock and all stamps back, and merges old ages.

use std::collections::HashSet;

use super::Composer;
use crate::Diagnostic;
use crate::gli::Shape;
use crate::ir::{BinaryOp, Code, Expr, FunctionId, Label, LocalId, Stmt, StmtKind, Type, Value, Variable};
use crate::passes::time::{ELEMENT, NEVER, Node, Stamp, Timing};
use crate::source::Span;

use BinaryOp::{Divide, GreaterEqual, GreaterThan, Minus, Multiply, Plus, Remainder, SmallerThan};

/// What is added to a stamp that has been visited, in the clock's unit. A marked one is still less than [`NEVER`].
const MARK: f64 = (1 << 30) as f64;

/// Adds the code for one stamp, which is in the local and may be changed there.
type Visit<'a> = &'a dyn Fn(&mut Code, LocalId, Stamp);

fn op(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::binary(op, Type::I64, left, right)
}

fn number(real: f64) -> Expr {
    Expr::number((real.ceil() as i64).into(), Type::I64)
}

/// A time of the clock in the unit of a stamp.
fn scaled(time: Expr, scale: f64) -> Expr {
    match scale {
        1.0 => time,
        1.0.. => op(Multiply, time, number(scale.round())),
        _ => op(Divide, time, number(scale.recip().round())),
    }
}

impl Composer<'_> {
    /// The function that makes a state canonical, or `None` if the clock must run free.
    pub(super) fn retimer(&mut self, timing: &mut Timing, now: Variable, step: u32) -> Option<FunctionId> {
        let horizon = timing.stamps.values().map(|stamp| stamp.horizon).fold(1.0, f64::max);
        let is_whole = |scale: f64| (scale.max(scale.recip()) - scale.max(scale.recip()).round()).abs() < 1e-6;
        let scale = timing.stamps.values().map(|stamp| stamp.scale).fold(1.0, f64::max);
        let found: Found = self.walk(&mut Code::new("", Type::Void), timing, &|_, _, _| {});
        let has_room: bool = !found.is_narrow
            && horizon.max(self.settings.clock.cap.map_or(0.0, f64::from)) + timing.origin.unwrap_or(0.0) < MARK / 8.0;
        let obstacle = if found.is_cut
            || timing.stamps.keys().any(|node| !found.stamps.contains(node))
            || (found.is_shared && !has_room)
        {
            Some("a time is kept behind a plain pointer, a pointer to a base class, or a chain of pointers")
        } else if timing
            .stamps
            .values()
            .any(|stamp| !is_whole(stamp.scale) || (timing.compares_stamps && stamp.scale != scale))
        {
            Some("times are kept in units that do not fit each other")
        } else {
            None
        };
        let endless = |span, why| {
            Diagnostic::warning("clock", span, format!("{why}, so the clock runs free and the model has no end"))
        };
        match (obstacle, timing.lost, self.settings.clock.cap) {
            (Some(why), ..) => {
                self.say(
                    endless(Span::NONE, why).with_help("set `depth`, or stop time with `steps = []` under `[clock]`"),
                );
                return None;
            }
            (_, Some((span, why)), None) => {
                let cap = if horizon < NEVER { horizon.max(f64::from(step) * 3.0) } else { f64::from(step) * 3.0 };
                self.say(
                    endless(span, why).with_help(format!("`cap = {cap}` under `[clock]` merges all ages beyond that")),
                );
                return None;
            }
            (_, lost, Some(cap)) if lost.is_some() || f64::from(cap) < horizon => {
                let (span, why) = lost.unwrap_or((Span::NONE, "the code can tell older ones apart"));
                self.say(Diagnostic::assumption(
                    "clock",
                    span,
                    format!("ages beyond {cap} count as {cap}, which is not exact: {why}"),
                ));
                timing.stamps.values_mut().for_each(|stamp| {
                    stamp.horizon = if lost.is_some() { cap.into() } else { stamp.horizon.min(cap.into()) }
                });
                // A time that shows is right up to the cap.
                let least = lost.filter(|_| timing.stamps.is_empty()).map(|_| cap.into());
                timing.origin = timing.origin.map(|origin| origin.min(cap.into())).or(least);
            }
            _ => {}
        }
        self.say(Diagnostic::assumption("clock", Span::NONE, "the clock never wraps around"));
        let (mut code, horizon) =
            (Code::new("retime", Type::Void), timing.stamps.values().map(|stamp| stamp.horizon).fold(1.0, f64::max));
        if timing.compares_stamps {
            self.close_gaps(&mut code, timing, now, Stamp { scale, horizon });
        } else {
            self.cap_ages(&mut code, timing, now, horizon);
        }
        Some(self.books.program.add_function(code.finish()))
    }

    /// Puts the clock at a fixed time, and each stamp at its age or its horizon before that.
    fn cap_ages(&mut self, code: &mut Code, timing: &Timing, now: Variable, horizon: f64) {
        let period = timing.period as f64;
        let base = ((timing.origin.map_or(0.0, |origin| origin + 1.0) + horizon) / period).ceil() * period;
        let target = code.hold(op(Plus, number(base), op(Remainder, Expr::Read(now), number(period))), Type::I64);
        if timing.origin.is_some() {
            code.when(op(SmallerThan, Expr::Read(now), number(base)), |code| code.set(target, Expr::Read(now)));
        }
        self.each_stamp(code, timing, &|code, stamp, Stamp { scale, horizon }| {
            let age = code.hold(op(Minus, scaled(Expr::Read(now), scale), Expr::local(stamp)), Type::I64);
            code.when(op(GreaterThan, Expr::local(age), number(horizon * scale)), |code| {
                code.set(age, number(horizon * scale))
            });
            code.set(stamp, op(Minus, scaled(Expr::local(target), scale), Expr::local(age)));
        });
        code.assign(now, Expr::local(target));
    }

    /// From the oldest stamp up to the clock, shortens each gap that is longer than the horizon.
    fn close_gaps(&mut self, code: &mut Code, timing: &Timing, now: Variable, Stamp { scale, horizon }: Stamp) {
        // Without an origin, the first gap starts so early that the oldest stamp ends up at 0.
        let done = code.hold(number(timing.origin.unwrap_or(-horizon) * scale), Type::I64);
        let present = scaled(Expr::Read(now), scale);
        let body = code.block(|code| {
            let next = code.hold(present.clone(), Type::I64);
            self.each_stamp(code, timing, &|code, stamp, _| {
                let [above, below] = [(GreaterThan, done), (SmallerThan, next)]
                    .map(|(test, end)| op(test, Expr::local(stamp), Expr::local(end)));
                code.when(Expr::And(above.into(), below.into()), |code| code.set(next, Expr::local(stamp)));
            });
            let (gap, period) = (op(Minus, Expr::local(next), Expr::local(done)), timing.period as f64);
            let periods = op(Divide, op(Minus, gap, number(horizon * scale)), number(period * scale));
            let excess = Expr::local(code.hold(op(Multiply, periods, number(period)), Type::I64));
            code.when(op(GreaterThan, excess.clone(), number(0.0)), |code| {
                let moved = |local| op(Minus, Expr::local(local), scaled(excess.clone(), scale));
                self.each_stamp(code, timing, &|code, stamp, _| {
                    code.when(op(GreaterEqual, Expr::local(stamp), Expr::local(next)), |code| {
                        code.set(stamp, moved(stamp))
                    });
                });
                code.assign(now, op(Minus, Expr::Read(now), excess.clone()));
                code.set(next, moved(next));
            });
            code.set(done, Expr::local(next));
        });
        code.push(StmtKind::While { condition: op(SmallerThan, Expr::local(done), present), body });
    }

    /// Visits each stamp once. If several pointers may lead to one, a visit marks it, and a second walk takes that off.
    fn each_stamp(&mut self, code: &mut Code, timing: &Timing, visit: Visit<'_>) {
        if !self.walk(&mut Code::new("", Type::Void), timing, &|_, _, _| {}).is_shared {
            return drop(self.walk(code, timing, visit));
        }
        self.walk(code, timing, &|code: &mut Code, stamp: LocalId, kind: Stamp| {
            code.when(op(SmallerThan, Expr::local(stamp), number(MARK / 2.0 * kind.scale)), |code: &mut Code| {
                visit(code, stamp, kind);
                code.set(stamp, op(Plus, Expr::local(stamp), number(MARK * kind.scale)));
            });
        });
        self.walk(code, timing, &|code: &mut Code, stamp: LocalId, kind: Stamp| {
            code.when(op(GreaterEqual, Expr::local(stamp), number(MARK / 2.0 * kind.scale)), |code: &mut Code| {
                code.set(stamp, op(Minus, Expr::local(stamp), number(MARK * kind.scale)));
            });
        });
    }

    fn walk(&mut self, code: &mut Code, timing: &Timing, visit: Visit<'_>) -> Found {
        let mut found: Found = Found::default();
        for (index, &place) in timing.statics.iter().enumerate() {
            let (pointer, ty) =
                (Expr::Ref(Variable::Static(index.into())), self.books.program.statics[index].ty.clone());
            Walk { composer: self, timing, found: &mut found, visit, within: Vec::new() }.place(
                code,
                pointer,
                &ty,
                &[place],
            );
        }
        found
    }
}

/// What a walk has come across.
#[derive(Default)]
struct Found {
    stamps: HashSet<Node>,
    /// It has gone through a pointer that shares what it names.
    is_shared: bool,
    /// The type of some stamp has no room for a mark.
    is_narrow: bool,
    /// It has stopped at a type that leads to itself.
    is_cut: bool,
}

/// Makes the code that gets to each stamp: through fields, arrays, and the pointers that own what they name.
struct Walk<'a, 'b> {
    composer: &'a mut Composer<'b>,
    timing: &'a Timing,
    found: &'a mut Found,
    visit: Visit<'a>,
    /// The types on the way here.
    within: Vec<Type>,
}

impl Walk<'_, '_> {
    /// `places` are all that `pointer` can name.
    fn place(&mut self, code: &mut Code, pointer: Expr, ty: &Type, places: &[Node]) {
        let memory = &self.timing.memory;
        if !memory.reachable(places).iter().any(|place| self.timing.stamps.contains_key(place)) {
            return;
        } else if self.within.contains(ty) {
            self.found.is_cut = true;
            return;
        }
        self.within.push(ty.clone());
        match ty {
            Type::Int(_) => self.stamp(code, pointer, ty, places),
            Type::Array(element, length) => {
                let (first, elements) = (Expr::RefElement(pointer.into(), ty.clone()), memory.parts(places, ELEMENT));
                code.each_element(first, number((*length).into()), Type::clone(element), |code, one| {
                    self.place(code, one, element, &elements)
                });
            }
            Type::Record(record) => {
                let at = |position: u32| Expr::RefField(pointer.clone().into(), *record, position);
                let parts: Vec<Stmt> = code.block(|code: &mut Code| {
                    for (position, field) in (0..).zip(self.composer.books.program[*record].fields.clone()) {
                        self.place(code, at(position), &field.ty, &memory.parts(places, position));
                    }
                });
                let condition: Expr = match self.flag_of_optional(*record) {
                    Some(flag) => code.load(at(flag), Type::Bool),
                    None => Expr::truth(true),
                };
                code.push(StmtKind::Ite { condition, then: parts, otherwise: Vec::new() });
                self.owned(code, pointer, *record, places);
            }
            _ => {}
        }
        self.within.pop();
    }

    /// The position of the field that says whether an optional is filled.
    fn flag_of_optional(&mut self, record: crate::ir::RecordId) -> Option<u32> {
        let books = &mut self.composer.books;
        let class = books.class(books.owner(record)?).filter(|class| matches!(class.shape, Shape::Optional))?;
        Some(self.composer.shown_fields(&class).first()?.0)
    }

    fn owned(&mut self, code: &mut Code, pointer: Expr, record: crate::ir::RecordId, places: &[Node]) -> Option<()> {
        let (books, memory) = (&mut self.composer.books, &self.timing.memory);
        let class = books.class(books.owner(record)?)?;
        let fields = self.composer.shown_fields(&class);
        let &(position, cell) = fields.first()?;
        let (element, mut targets) = (self.composer.pointee(cell)?, memory.targets(&memory.parts(places, position)));
        let (ty, first) = (self.composer.books.ty(element), Expr::RefField(pointer.into(), record, position));
        match class.shape {
            // What a weak pointer names may be gone, and else has an owner.
            Shape::Sequence | Shape::Pointer if !class.name.starts_with("weak") => {
                let has_stamps: bool =
                    memory.reachable(&targets).iter().any(|place: &Node| self.timing.stamps.contains_key(place));
                if !has_stamps {
                    return None;
                }
                self.found.is_shared |= matches!(class.shape, Shape::Pointer) && class.name != "unique_ptr";
                let first = code.load(first, Type::Pointer);
                code.each_element(first.clone(), Expr::Length(first.into(), ty.clone()), ty.clone(), |code, one| {
                    self.place(code, one, &ty, &targets)
                });
            }
            Shape::Ring => {
                let node = self.composer.books.class(element)?;
                let fields = self.composer.shown_fields(&node);
                for _ in 0..4 {
                    targets.extend(memory.targets(&memory.parts(&targets, fields.first()?.0)));
                }
                let (elements, sentinel) = (memory.parts(&targets, fields.last()?.0), code.load(first, Type::Pointer));
                let Self { composer, timing, found, visit, within } = self;
                composer.each_in_ring(code, sentinel, cell, &mut |composer, code, one, ty| {
                    let ty = composer.books.ty(ty);
                    Walk { composer, timing, found, visit: *visit, within: within.clone() }
                        .place(code, one, &ty, &elements);
                })?;
            }
            _ => {}
        }
        Some(())
    }

    fn stamp(&mut self, code: &mut Code, pointer: Expr, ty: &Type, places: &[Node]) {
        let stamps: Vec<Stamp> = places.iter().filter_map(|place| self.timing.stamps.get(place).copied()).collect();
        let Some(kind) = stamps.iter().copied().max_by(|left, right| left.horizon.total_cmp(&right.horizon)) else {
            return;
        };
        if stamps.iter().all(|other| other.scale == kind.scale) {
            self.found.stamps.extend(places);
        }
        self.found.is_narrow |= matches!(ty, Type::Int(int) if (int.max() as f64) < 1.5 * MARK * kind.scale);
        let old = code.temporary(ty.clone());
        code.push(StmtKind::Copy { to: Expr::Ref(Variable::Local(old)), from: pointer.clone(), ty: ty.clone() });
        let [shown, blank] =
            [Label::Of(Expr::local(old)), Label::Constant(Value::Uninitialised)].map(|label| Expr::Label(label.into()));
        code.when(Expr::binary(BinaryOp::NotEquals, Type::Label, shown, blank), |code| {
            let stamp = code.hold(Expr::Convert(Type::I64, Expr::local(old).into()), Type::I64);
            // What stands for a time near the start, or for "never", stays as it is.
            let least = self.timing.origin.map_or(-NEVER * kind.scale, |origin| origin * kind.scale);
            let never = if let Type::Int(int) = ty { (NEVER * kind.scale).min(int.max() as f64) } else { NEVER };
            let [above, below] = [(GreaterThan, least), (SmallerThan, never)]
                .map(|(test, end)| op(test, Expr::local(stamp), number(end)));
            code.when(Expr::And(above.into(), below.into()), |code| {
                (self.visit)(code, stamp, kind);
                code.store(pointer, Expr::Convert(ty.clone(), Expr::local(stamp).into()));
            });
        });
    }
}
