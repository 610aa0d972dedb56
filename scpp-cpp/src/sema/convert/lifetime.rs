//! Temporaries, destruction, and loops over the elements of arrays.

use scpp_core::gli::{Loop, Modify};
use scpp_core::ir::BinaryOp;
use scpp_core::source::Span;

use crate::sema::Sema;
use crate::sema::declare::Special;
use crate::sema::entity::Storage;
use crate::sema::fail::{Res, invalid};
use crate::sema::tree::{Category, Do, Expr, Node, Op, Stmt};
use crate::sema::types::Ty;

impl Sema {
    /// Puts a prvalue in a temporary. A place stays as it is.
    pub(crate) fn materialise(&mut self, value: Expr) -> Res<Expr> {
        let value = self.settle(value)?;
        if !value.is_prvalue() || value.ty.is_void() {
            return Ok(value);
        }
        let (ty, span) = (value.ty, value.span);
        if self.mode.is_unevaluated {
            return Ok(Expr::zero(ty, span).retyped(ty).with_category(Category::Xvalue));
        }
        let (variable, place) = self.hidden_variable(ty, span);
        let initialiser = self.store(place.clone(), value)?;
        let cleanup = self.destroy(place)?;
        Ok(Expr::new(
            Node::Done(Op::Temporary { variable, initialiser, cleanup, extended: false }),
            ty,
            Category::Xvalue,
            span,
        ))
    }

    /// An expression whose value is not used.
    pub(crate) fn discard(&mut self, value: Expr) -> Res<Expr> {
        let value = match &*value.node {
            Node::Overloads(_) => return Ok(Expr::nothing(value.span)),
            Node::Braced(items) => {
                let effects = items.iter().map(|(_, item)| self.discard(item.clone())).collect::<Res<_>>()?;
                return Ok(Expr::effects(effects, value.span));
            }
            _ => self.settle_like(value, Some(Ty::VOID))?,
        };
        let has_life = matches!(*value.node, Node::Build(_))
            || value.is_prvalue() && !self.mode.is_unevaluated && !self.is_trivially(value.ty, Special::Destructor)?;
        if has_life { self.materialise(value) } else { Ok(value) }
    }

    /// The effect that ends the life of the object in a place, unless there is nothing to do.
    pub(crate) fn destroy(&mut self, place: Expr) -> Res<Option<Expr>> {
        let (ty, span) = (place.ty.bare(), place.span);
        if self.is_trivially(ty, Special::Destructor)? {
            return Ok(None);
        }
        if let Some((_, length)) = self.as_array(ty) {
            let count = Expr::number(length.unwrap_or(0).into(), Ty::LONG_LONG, span);
            let first = self.load(place)?;
            return self.destroy_elements(first, count);
        }
        let Some(destructor) = self.special_member(ty, Special::Destructor, span)? else {
            return invalid(span, format!("`{}` has no destructor", self.show(ty)));
        };
        self.check_usable(destructor, span)?;
        Ok(Some(self.call_on(destructor, place, Vec::new(), span)))
    }

    /// The place of the element that is `index` after the one that `first` points to.
    pub(crate) fn nth(&self, first: &Expr, index: Expr) -> Expr {
        let element = self.pointee(first.ty).unwrap_or(Ty::VOID);
        self.follow(first.with_op(Op::Offset(first.clone(), index, element.into())), element)
    }

    /// Destroys `count` elements, from the last to the first.
    pub(crate) fn destroy_elements(&mut self, first: Expr, count: Expr) -> Res<Option<Expr>> {
        let span = first.span;
        let (declare, index) = self.counter(count, span);
        let Some(destroy) = self.destroy(self.nth(&first, index.clone()))? else { return Ok(None) };
        let remains = Expr::compare(BinaryOp::GreaterThan, index.clone(), Expr::number(0, Ty::LONG_LONG, span));
        let round = Stmt::block(vec![step(index, BinaryOp::Minus).into(), destroy.into()], span);
        let all = Stmt::new(Do::Loop(Loop::new(Some(remains), round)), span);
        Ok(Some(Expr::effect(Op::Statement(Stmt::block(vec![declare, all], span)), span)))
    }

    /// The declaration of a hidden `long long`, and its place.
    fn counter(&mut self, start: Expr, span: Span) -> (Stmt, Expr) {
        let (variable, place) = self.hidden_variable(Ty::LONG_LONG, span);
        let initialiser = Some(Expr::effect(Op::Assign(place.clone(), start), span));
        (Stmt::new(Do::Declare { variable, initialiser, cleanup: None }, span), place)
    }

    pub(crate) fn fill_array(&mut self, array: Expr, from: u64, to: u64, value: &Expr) -> Res<Expr> {
        let [from, to] = [from, to].map(|bound| Expr::number(bound.into(), Ty::LONG_LONG, value.span));
        let first = self.load(array)?;
        self.fill_elements(first, from, to, value)
    }

    /// Initialises elements from one index to another. If one throws, all before it are destroyed.
    pub(crate) fn fill_elements(&mut self, first: Expr, from: Expr, to: Expr, value: &Expr) -> Res<Expr> {
        let span = value.span;
        let (declare, index) = self.counter(from, span);
        let one = self.store(self.nth(&first, index.clone()), value.clone())?;
        let undo = self.destroy_elements(first, index.clone())?.map(|undo| Stmt::new(Do::OnThrow(undo), span));
        let mut each = Loop::new(Some(Expr::compare(BinaryOp::SmallerThan, index.clone(), to)), one.into());
        each.step = Some(step(index, BinaryOp::Plus));
        let all = [declare].into_iter().chain(undo).chain([Stmt::new(Do::Loop(each), span)]).collect();
        Ok(Expr::effect(Op::Statement(Stmt::block(all, span)), span))
    }

    /// Makes the temporaries that an initialiser binds references to live as long as its variable.
    pub(crate) fn extend_temporaries(&mut self, effect: &Expr, is_static: bool) -> Expr {
        let mut each =
            |all: &[Expr]| all.iter().map(|part| self.extend_temporaries(part, is_static)).collect::<Vec<_>>();
        let op = match effect.op() {
            Some(Op::Sequence(all)) => Op::Sequence(each(all)),
            Some(Op::Aggregate(ty, parts)) => Op::Aggregate(*ty, each(parts)),
            Some(Op::Assign(place, value)) => Op::Assign(place.clone(), self.extend_temporaries(value, is_static)),
            Some(Op::Conditional(condition, then, otherwise)) => {
                let [then, otherwise] = [then, otherwise].map(|branch| self.extend_temporaries(branch, is_static));
                Op::Conditional(condition.clone(), then, otherwise)
            }
            Some(Op::AddressOf(place)) => Op::AddressOf(self.extend_place(place, is_static)),
            _ => return effect.clone(),
        };
        effect.with_op(op)
    }

    fn extend_place(&mut self, place: &Expr, is_static: bool) -> Expr {
        let op = match place.op() {
            Some(Op::Field(whole, index)) => Op::Field(self.extend_place(whole, is_static), *index),
            Some(Op::Index(array, index)) => Op::Index(self.extend_place(array, is_static), index.clone()),
            Some(Op::Deref(pointer, ty)) if pointer.is_prvalue() => {
                Op::Deref(self.extend_temporaries(pointer, is_static), *ty)
            }
            Some(Op::Sequence(all)) => {
                let mut all = all.clone();
                let last = all.pop().map(|last| self.extend_place(&last, is_static));
                Op::Sequence(all.into_iter().chain(last).collect())
            }
            Some(&Op::Temporary { variable, ref initialiser, ref cleanup, .. }) => {
                let initialiser = self.extend_temporaries(initialiser, is_static);
                if is_static {
                    self[variable].storage = Storage::StaticLocal;
                    Op::Sequence(vec![initialiser, place.with_op(Op::Variable(variable))])
                } else {
                    Op::Temporary { variable, initialiser, cleanup: cleanup.clone(), extended: true }
                }
            }
            _ => return place.clone(),
        };
        place.with_op(op)
    }
}

/// `++index` or `--index`
fn step(index: Expr, op: BinaryOp) -> Expr {
    let span = index.span;
    Expr::effect(Op::Modify(Modify::new(index, op, Expr::number(1, Ty::LONG_LONG, span), Ty::LONG_LONG.into())), span)
}
