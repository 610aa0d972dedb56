//! Conversions and initialisation. This file finds and ranks implicit conversions; the others carry them out.

mod aggregate;
mod apply;
mod init;
mod lifetime;
mod user;

use std::cmp::Ordering;

use super::Sema;
use super::entity::{FnId, TemplateId};
use super::fail::{Res, attempt};
use super::tree::{Category, Expr, Mark, Node};
use super::types::{Cv, Kind, Ty};

pub(crate) use init::{Init, items_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Identity,
    /// It only adds qualifiers below a pointer.
    Qualification,
    /// From an enum to its fixed underlying type.
    Underlying,
    Promotion,
    Conversion,
    PointerToBool,
    /// From a number to an unknown type that is taken for an enum.
    Assumed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Standard,
    /// Through this function, or through an aggregate's braces or one of several functions.
    User(Option<FnId>),
    Ellipsis,
}

/// How good an implicit conversion is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conversion {
    form: Form,
    /// For a user-defined one, that of the step after the function.
    rank: Rank,
    /// The resulting type, without its reference.
    target: Ty,
    is_binding: bool,
    /// For a reference that cares, whether it is an rvalue reference.
    binds_rvalue: Option<bool>,
    /// Nothing can match better.
    is_perfect: bool,
    to_initializer_list: bool,
}

impl Conversion {
    fn standard(rank: Rank, target: Ty) -> Self {
        Conversion {
            form: Form::Standard,
            rank,
            target,
            is_binding: false,
            binds_rvalue: None,
            is_perfect: false,
            to_initializer_list: false,
        }
    }

    fn user(function: Option<FnId>, target: Ty) -> Self {
        Conversion { form: Form::User(function), ..Self::standard(Rank::Identity, target) }
    }

    pub(crate) fn ellipsis() -> Self {
        Conversion { form: Form::Ellipsis, ..Self::standard(Rank::Identity, Ty::VOID) }
    }

    /// That of the object of a call, for a member function with these qualifiers.
    pub(crate) fn of_object(object: &Expr, cv: Cv, binds_rvalue: Option<bool>) -> Self {
        let is_perfect = object.ty.cv == cv && binds_rvalue.is_none_or(|rvalue| rvalue != object.is_lvalue());
        Conversion { is_binding: true, binds_rvalue, is_perfect, ..Self::standard(Rank::Identity, object.ty.with(cv)) }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.form == Form::Standard && self.rank <= Rank::Qualification
    }

    pub(crate) fn is_perfect(&self) -> bool {
        self.is_perfect
    }
}

impl Sema {
    /// `Less` if the first is better.
    pub(crate) fn compare_conversions(&self, own: &Conversion, other: &Conversion) -> Ordering {
        let class = |conversion: &Conversion| match conversion.form {
            Form::Standard => 0,
            Form::User(_) => 1,
            Form::Ellipsis => 2,
        };
        let by_form = other.to_initializer_list.cmp(&own.to_initializer_list).then(class(own).cmp(&class(other)));
        if by_form.is_ne()
            || own.form != other.form
            || own.form == Form::User(None) && own.target.bare() != other.target.bare()
        {
            return by_form;
        }
        let by_rvalue =
            own.binds_rvalue.zip(other.binds_rvalue).map_or(Ordering::Equal, |(own, other)| other.cmp(&own));
        let (mine, theirs) = (self.pointee(own.target), self.pointee(other.target));
        let (near, far) = (mine.unwrap_or(own.target), theirs.unwrap_or(other.target));
        let by_base = match (self.as_class(near), self.as_class(far)) {
            (Some(near), Some(far)) => self.derives_from(far, near).cmp(&self.derives_from(near, far)),
            _ if mine.is_some() && theirs.is_some() => near.is_void().cmp(&far.is_void()),
            _ => Ordering::Equal,
        };
        let by_cv = |own: Ty, other: Ty| match own.bare() == other.bare() {
            true => own.cv.contains(other.cv).cmp(&other.cv.contains(own.cv)),
            false => Ordering::Equal,
        };
        let by_pointee = mine.zip(theirs).map_or(Ordering::Equal, |(own, other)| by_cv(own, other));
        let by_referent =
            if own.is_binding && other.is_binding { by_cv(own.target, other.target) } else { Ordering::Equal };
        own.rank.cmp(&other.rank).then(by_base).then(by_rvalue).then(by_pointee).then(by_referent)
    }

    /// How an argument converts to a parameter, if it does.
    pub(crate) fn implicit_conversion(&mut self, from: &Expr, to: Ty, user: bool) -> Res<Option<Conversion>> {
        match &*from.node {
            Node::Braced(_) => self.nested(from.span, |sema| sema.list_conversion(from, to, user)),
            Node::Overloads(_) => match attempt(self.select_overload(from, to))? {
                Some(function) => self.implicit_conversion(&function, to, user),
                None if user && self.as_class(self.unreferenced(to)).is_some() => self.through_function(from, to),
                None => Ok(None),
            },
            Node::Undeclared(_) => Ok(Some(self.undeclared_conversion(to))),
            _ if self.is_reference(to) => self.reference_conversion(from, to, user),
            _ if self.as_class(to).is_some() && from.ty.bare() == to.bare() => {
                Ok(Some(Conversion { is_perfect: true, ..Conversion::standard(Rank::Identity, to.bare()) }))
            }
            _ if self.is_derived(from.ty, to)? => Ok(Some(Conversion::standard(Rank::Conversion, to.bare()))),
            _ if self.as_class(to).is_none() && self.as_class(from.ty).is_none() => self.standard_conversion(from, to),
            _ if user => self.through_function(from, to),
            _ => Ok(None),
        }
    }

    /// Something whose type is not known fits `int` best, then other numbers, then the rest.
    fn undeclared_conversion(&self, to: Ty) -> Conversion {
        let target = self.unreferenced(to).bare();
        let rank = match self.kind(target) {
            _ if target == Ty::INT => Rank::Qualification,
            Kind::Int(_) | Kind::Enum(_) => Rank::Promotion,
            Kind::Class(_) => Rank::PointerToBool,
            _ => Rank::Conversion,
        };
        let is_lvalue = matches!(self.kind(to), Kind::Reference(_));
        Conversion { binds_rvalue: self.is_reference(to).then_some(!is_lvalue), ..Conversion::standard(rank, target) }
    }

    fn standard_conversion(&mut self, from: &Expr, to: Ty) -> Res<Option<Conversion>> {
        let (source, to) = (self.decayed(from.ty), to.bare());
        let is_null = from.mark == Mark::Zero || source == Ty::NULL;
        let rank = match (self.kind(source), self.kind(to)) {
            (Kind::Void, _) => None,
            _ if source == to => Some(Rank::Identity),
            (Kind::Enum(id), _) if !self[id].is_scoped && self[id].promotion == to && self[id].underlying == to => {
                Some(Rank::Underlying)
            }
            (_, Kind::Int(_)) if self.is_integral(source) && self.promoted_type(from) == to => Some(Rank::Promotion),
            _ if source == Ty::FLOAT && to == Ty::DOUBLE => Some(Rank::Promotion),
            (_, Kind::Int(_) | Kind::Float(_) | Kind::Bool) if self.is_arithmetic(source) => Some(Rank::Conversion),
            (_, Kind::Enum(_)) if self.is_arithmetic(source) && self.is_inferred(to) => Some(Rank::Assumed),
            (Kind::Pointer(_) | Kind::MemberPointer(..), Kind::Bool) => Some(Rank::PointerToBool),
            (_, Kind::Pointer(_) | Kind::MemberPointer(..) | Kind::Null) if is_null => Some(Rank::Conversion),
            (Kind::Pointer(inner), Kind::Pointer(wanted)) => {
                let is_literal = matches!(from.op(), Some(super::tree::Op::Literal(..)));
                if self.adds_qualifiers(inner, wanted) {
                    Some(Rank::Qualification)
                } else if is_literal && inner.bare() == wanted {
                    Some(Rank::Conversion)
                } else {
                    let is_object = self.as_function(inner).is_none();
                    let widens = wanted.is_void() && is_object || self.is_derived(inner, wanted)?;
                    (widens && wanted.cv.contains(inner.cv)).then_some(Rank::Conversion)
                }
            }
            (Kind::MemberPointer(base, member), Kind::MemberPointer(derived, wanted))
                if self.adds_qualifiers(member, wanted) =>
            {
                if base == derived {
                    Some(Rank::Qualification)
                } else {
                    self.is_derived(derived, base)?.then_some(Rank::Conversion)
                }
            }
            _ => None,
        };
        let is_perfect = rank == Some(Rank::Identity);
        Ok(rank.map(|rank| Conversion { is_perfect, ..Conversion::standard(rank, to) }))
    }

    /// Whether a pointer to `from` is a pointer to `to` with fewer qualifiers.
    pub(crate) fn adds_qualifiers(&self, from: Ty, to: Ty) -> bool {
        to.cv.contains(from.cv)
            && (from.bare() == to.bare()
                || to.is_const()
                    && self
                        .pointee(from)
                        .zip(self.pointee(to))
                        .is_some_and(|(from, to)| self.adds_qualifiers(from, to)))
    }

    /// Whether a reference to `to` can refer to a `from`, qualifiers aside.
    pub(crate) fn is_related(&mut self, from: Ty, to: Ty) -> Res<bool> {
        Ok(from.bare() == to.bare() || self.is_derived(from, to)?)
    }

    /// Whether a reference of type `to` refers to `from` itself, with no temporary of another type in between.
    fn binds_directly(&mut self, from: &Expr, to: Ty) -> Res<bool> {
        let referent = self.unreferenced(to);
        let category_fits = match self.kind(to) {
            Kind::Reference(_) => from.is_lvalue() || referent.cv == Cv::CONST,
            _ => !from.is_lvalue() || self.as_function(referent).is_some(),
        };
        Ok(category_fits && referent.cv.contains(from.ty.cv) && self.is_related(from.ty, referent)?)
    }

    fn reference_conversion(&mut self, from: &Expr, to: Ty, user: bool) -> Res<Option<Conversion>> {
        let referent = self.unreferenced(to);
        let is_rvalue = matches!(self.kind(to), Kind::RvalueReference(_));
        let binds_rvalue = Some(is_rvalue && self.as_function(referent).is_none());
        let bind = |inner: Conversion| Conversion { target: referent, is_binding: true, binds_rvalue, ..inner };
        if self.binds_directly(from, to)? {
            let rank = if from.ty.bare() == referent.bare() { Rank::Identity } else { Rank::Conversion };
            let is_perfect = from.ty == referent && is_rvalue != from.is_lvalue();
            return Ok(Some(Conversion { is_perfect, ..bind(Conversion::standard(rank, referent)) }));
        }
        if self.is_related(from.ty, referent)? {
            return Ok(None);
        }
        if self.as_class(from.ty).is_some() || self.as_class(referent).is_some() {
            return Ok(if user { self.through_function(from, to)?.map(bind) } else { None });
        }
        let takes_temporaries = is_rvalue || referent.cv == Cv::CONST;
        let inner = if takes_temporaries { self.standard_conversion(from, referent)? } else { None };
        Ok(inner.map(|inner| Conversion { is_perfect: false, ..bind(inner) }))
    }

    pub(crate) fn is_initializer_list(&self, template: TemplateId) -> bool {
        self[template].name == "initializer_list" && self.prefix(self[template].home) == "std::"
    }

    /// The `T` of `std::initializer_list<T>`.
    pub(crate) fn list_element(&self, ty: Ty) -> Option<Ty> {
        let (template, arguments) = self[self.as_class(ty)?].instance_of?;
        self.list(arguments).first().copied().filter(|_| self.is_initializer_list(template))
    }

    fn list_conversion(&mut self, list: &Expr, to: Ty, user: bool) -> Res<Option<Conversion>> {
        let items = items_of(list);
        let target = self.unreferenced(to);
        if let [only] = &items[..]
            && only.ty != Ty::UNTYPED
            && (self.is_related(only.ty, target)? || self.is_scalar(target))
        {
            let conversion = self.implicit_conversion(only, to, user)?;
            return Ok(conversion.map(|conversion| Conversion { is_perfect: false, ..conversion }));
        }
        if matches!(self.kind(to), Kind::Reference(_)) && target.cv != Cv::CONST {
            return Ok(None);
        }
        let array =
            self.as_array(target).filter(|(_, length)| length.is_none_or(|length| items.len() as u64 <= length));
        let element = self.list_element(target).or(array.map(|(element, _)| element));
        let conversion = if let Some(element) = element {
            let mut worst = Conversion::standard(Rank::Identity, target);
            for item in &items {
                let Some(next) = self.implicit_conversion(item, element, true)? else { return Ok(None) };
                if self.compare_conversions(&next, &worst).is_gt() {
                    worst = next;
                }
            }
            Some(Conversion { to_initializer_list: array.is_none(), ..worst })
        } else if let Some(class) = self.as_class(target) {
            self.complete(class, list.span)?;
            let check = |sema: &mut Self| sema.substitute(|sema| sema.list_initialise(target, list, false));
            (user && attempt(self.unevaluated(check))?.is_some()).then(|| Conversion::user(None, target))
        } else {
            match &items[..] {
                [] if self.is_scalar(target) => Some(Conversion::standard(Rank::Identity, target)),
                [only] if matches!(*only.node, Node::Overloads(_) | Node::Undeclared(_)) => {
                    self.implicit_conversion(only, target, user)?
                }
                _ => None,
            }
        };
        let binds_rvalue = self.is_reference(to).then(|| self.category_of(to) == Category::Xvalue);
        let is_binding = binds_rvalue.is_some();
        Ok(conversion.map(|inner| Conversion { target, is_binding, binds_rvalue, is_perfect: false, ..inner }))
    }
}
