//! Initialisation: from an initialiser to a value, and from a value to the effect that stores it.

use scpp_core::source::Span;

use crate::ast;
use crate::sema::Sema;
use crate::sema::declare::Special;
use crate::sema::entity::{ClassId, Entity, FnId};
use crate::sema::fail::{Res, attempt, invalid};
use crate::sema::overload::Operands;
use crate::sema::tree::{Builder, Category, Expr, Mark, Node, Op};
use crate::sema::types::{Kind, Ty};

/// An initialiser.
#[derive(Clone, Debug)]
pub(crate) enum Init {
    /// `T x;`
    Default,
    /// `T x = a;` or `T x = {a, b};`
    Copy(Expr),
    /// `T x(a, b);`, or `T()` without arguments.
    Direct(Vec<Expr>),
    /// `T x{a, b};`
    List(Expr),
}

/// The elements of braces.
pub(crate) fn items_of(list: &Expr) -> Vec<Expr> {
    match &*list.node {
        Node::Braced(items) => items.iter().map(|(_, item)| item.clone()).collect(),
        _ => vec![list.clone()],
    }
}

impl Sema {
    pub(crate) fn resolve_init(&mut self, init: Option<&ast::Init>) -> Res<Init> {
        match init {
            Some(ast::Init::Assign(value)) => Ok(Init::Copy(self.expr(value)?)),
            Some(ast::Init::Direct(arguments)) => self.resolve_arguments(arguments),
            _ => Ok(Init::Default),
        }
    }

    pub(crate) fn resolve_arguments(&mut self, arguments: &ast::Arguments) -> Res<Init> {
        Ok(match arguments.braced {
            true => Init::List(self.braced(&arguments.values, arguments.span)?),
            false => Init::Direct(self.expr_list(&arguments.values)?),
        })
    }

    /// What to store in a `ty`, if anything. For a reference that is a pointer.
    pub(crate) fn initial_value(&mut self, ty: Ty, init: Init, span: Span) -> Res<Option<Expr>> {
        let value = match init {
            Init::Default => return self.default_value(ty, span),
            Init::Copy(value) => self.convert(value, ty)?,
            Init::Direct(arguments) => self.direct_value(ty, arguments, span)?,
            Init::List(list) => self.list_initialise(ty, &list, true)?,
        };
        Ok(Some(if self.is_reference(ty) { self.address_of(value).retyped(ty) } else { value }))
    }

    /// The effect that initialises a place, which must have no effects of its own.
    pub(crate) fn initialise(&mut self, place: Expr, init: Init) -> Res<Expr> {
        let span = place.span;
        self.initial_value(place.ty, init, span)?.map_or(Ok(Expr::nothing(span)), |value| self.store(place, value))
    }

    /// The effect that puts a prvalue in a place.
    pub(crate) fn store(&mut self, place: Expr, value: Expr) -> Res<Expr> {
        if let Node::Build(Builder(build)) = &*value.node {
            return self.nested(value.span, |sema| build(sema, place));
        }
        let span = place.span;
        let value = self.for_storage(&place, value);
        Ok(Expr::effect(Op::Assign(place, value), span))
    }

    /// Narrows a value for a bit-field.
    pub(crate) fn for_storage(&self, place: &Expr, value: Expr) -> Expr {
        if let Mark::BitField(stored) = place.mark { self.convert_number(value, stored) } else { value }
    }

    fn default_value(&mut self, ty: Ty, span: Span) -> Res<Option<Expr>> {
        if self.is_reference(ty) {
            return invalid(span, "a reference needs an initialiser");
        }
        let inner = self.innermost(ty);
        let Some(class) = self.as_class(inner) else { return Ok(None) };
        self.require_complete(class, span)?;
        if self[class].is_unknown {
            return Ok(Some(Expr::zero(ty, span)));
        }
        if self.is_trivially(inner, Special::Default)? {
            return Ok(self.holds_union(ty).then(|| Expr::build(ty, span, Self::clear_unions)));
        }
        let constructor = self.choose_constructor(class, &[], true, span)?;
        let one = self.call_constructor(inner, constructor, Vec::new(), span)?;
        Ok(Some(self.repeated(ty, one)))
    }

    /// An array with `one` in each innermost element, or just `one` if `ty` is no array.
    pub(super) fn repeated(&self, ty: Ty, one: Expr) -> Expr {
        let Some((element, length)) = self.as_array(ty) else { return one };
        let (span, one) = (one.span, self.repeated(element, one));
        Expr::build(ty, span, move |sema, place| sema.fill_array(place, 0, length.unwrap_or(0), &one))
    }

    /// `T()`
    pub(crate) fn value_initialised(&mut self, ty: Ty, span: Span) -> Res<Expr> {
        let inner = self.innermost(ty);
        let Some(class) = self.as_class(inner) else {
            return match self.kind(ty) {
                Kind::Void => Ok(Expr::nothing(span)),
                Kind::Reference(_) | Kind::RvalueReference(_) => invalid(span, "a reference needs an initialiser"),
                _ if self.width(ty).is_some() => Ok(Expr::number(0, ty, span)),
                _ => Ok(Expr::zero(ty, span)),
            };
        };
        self.require_complete(class, span)?;
        let constructor = self.choose_constructor(class, &[], true, span)?;
        if self.is_trivial(constructor)? {
            return Ok(Expr::zero(ty, span));
        }
        let mut one = self.call_constructor(inner, constructor, Vec::new(), span)?;
        if self.is_compilers(constructor) {
            let (construct, has_shared) = (one, !self.virtual_bases(class).is_empty());
            one = Expr::build(inner, span, move |sema, place| {
                let built = sema.store(place.clone(), construct.clone())?;
                let is_linked = has_shared && place.mark == Mark::Base;
                Ok(if is_linked { built } else { built.after(sema.store(place, Expr::zero(inner, span))?) })
            });
        }
        Ok(self.repeated(ty, one))
    }

    /// `T(arguments)`. For a reference the result is a place.
    pub(crate) fn direct_value(&mut self, ty: Ty, mut arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        if arguments.is_empty() {
            return self.value_initialised(ty, span);
        }
        if self.as_class(ty).is_some() {
            return self.construct(ty, arguments, true, span);
        }
        let (Some(only), true) = (arguments.pop(), arguments.is_empty()) else {
            return invalid(span, format!("`{}` takes one initialiser", self.show(ty)));
        };
        if self.as_class(only.ty).is_some()
            && !self.converts_by_assumption(&only, ty)
            && !self.is_related(only.ty, self.unreferenced(ty))?
            && let Some(result) = self.convert_by_function(&only, ty, true)?
        {
            return self.convert(result, ty);
        }
        if only.ty == Ty::NULL && ty.bare() == Ty::BOOL {
            self.convert_scalar(only, ty)
        } else {
            self.convert(only, ty)
        }
    }

    /// An object of a class from arguments, through a constructor where one is needed.
    pub(crate) fn construct(&mut self, ty: Ty, arguments: Vec<Expr>, explicit: bool, span: Span) -> Res<Expr> {
        let Some(class) = self.as_class(ty) else { return invalid(span, "this is not a class") };
        let arguments: Vec<Expr> = match &arguments[..] {
            [only] if self[class].has_attribute("pointer") && only.is_undeclared_call() => {
                vec![self.settle_like(only.clone(), Some(ty))?]
            }
            _ => arguments,
        };
        let same = matches!(&arguments[..], [only] if only.ty.bare() == ty.bare());
        if let (true, [only]) = (same, &arguments[..])
            && only.is_prvalue()
        {
            return Ok(only.clone().retyped(ty.bare()));
        }
        self.require_complete(class, span)?;
        if self[class].is_unknown && !same {
            return self.assumed_value(ty, arguments, span);
        }
        match self.choose_constructor(class, &arguments, explicit, span) {
            Ok(constructor) => self.call_constructor(ty, constructor, arguments, span),
            Err(fail) if explicit && !same => {
                if let [only] = &arguments[..]
                    && let Some(Some(result)) = attempt(self.convert_by_function(only, ty, true))?
                {
                    return self.convert(result, ty);
                }
                let list = Expr::untyped(Node::Braced(arguments.into_iter().map(|item| (None, item)).collect()), span);
                if self.is_aggregate(class) { attempt(self.aggregate(ty, &list))?.ok_or(fail) } else { Err(fail) }
            }
            Err(fail) => Err(fail),
        }
    }

    fn choose_constructor(&mut self, class: ClassId, arguments: &[Expr], explicit: bool, span: Span) -> Res<FnId> {
        let constructors = self.constructors(class, span)?;
        let mut candidates = self.candidates(&constructors, Operands::new(None, arguments, span))?;
        candidates.retain(|candidate| explicit || !self[candidate.function].is_explicit);
        match self.best_candidate(candidates, span)? {
            Some(best) => Ok(best.function),
            None => self.no_match(
                &format!("constructor of `{}`", self.show(self.class_type(class))),
                &constructors,
                arguments,
                span,
            ),
        }
    }

    /// The prvalue that a constructor makes. One of a base is inherited.
    pub(crate) fn call_constructor(
        &mut self,
        ty: Ty,
        constructor: FnId,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Res<Expr> {
        let ty = ty.bare();
        self.check_usable(constructor, span)?;
        let class = self.as_class(ty).filter(|&class| Some(class) != self[constructor].class);
        let (extra, passed) = self.pass_arguments(constructor, arguments, span)?;
        if class.is_none() && self.is_trivial(constructor)? {
            return Ok(match passed.into_iter().next() {
                Some(source) => self.pointed_place(source, ty).with_category(Category::Prvalue),
                None => Expr::build(ty, span, move |_, _| Ok(Expr::nothing(span))),
            });
        }
        let constructor = class.map_or(constructor, |class| self.inherited_constructor(class, constructor));
        Ok(Expr::build(ty, span, move |sema, place| {
            Ok(sema.call_on(constructor, place, passed.clone(), span).after(extra.clone()))
        }))
    }

    /// The place that a pointer names, without the detour if it has just been taken.
    pub(crate) fn pointed_place(&self, pointer: Expr, ty: Ty) -> Expr {
        match pointer.op() {
            Some(Op::AddressOf(place)) => Expr { ty, mark: Mark::None, ..place.clone() },
            _ => self.follow(pointer, ty),
        }
    }

    /// Whether its first parameter is a `std::initializer_list`.
    pub(crate) fn takes_initializer_list(&self, function: FnId) -> bool {
        let first = self[function].signature.as_ref().ok().and_then(|own| self.list(own.params).first().copied());
        first.is_some_and(|first| self.list_element(self.unreferenced(first)).is_some())
    }

    /// `T{...}`. For a reference the result is a place.
    pub(crate) fn list_initialise(&mut self, ty: Ty, list: &Expr, is_direct: bool) -> Res<Expr> {
        let (items, span, target) = (items_of(list), list.span, self.unreferenced(ty));
        let is_designated = matches!(&*list.node, Node::Braced(items) if items.iter().any(|(name, _)| name.is_some()));
        let only = items.first().filter(|_| items.len() == 1 && !is_designated);
        let is_same = only.map_or(Ok(false), |only| self.is_related(only.ty, target))?;
        if self.is_reference(ty) {
            let value = match only {
                Some(only) if is_same => only.clone(),
                _ => self.list_initialise(target.bare(), list, is_direct)?,
            };
            return self.convert(value, ty);
        }
        if let Some(element) = self.list_element(ty).filter(|_| !is_same) {
            return self.initializer_list(ty, element, list);
        }
        match (self.as_class(ty), only) {
            (Some(class), _) => {
                self.require_complete(class, span)?;
                if self.is_aggregate(class) && !is_same || is_designated {
                    return self.aggregate(ty, list);
                }
                self.construct_from_list(ty, class, list)
            }
            _ if self.as_array(ty).is_some() => self.aggregate(ty, list),
            (None, Some(only)) if self.mode.is_substituting && self.narrows(only, ty) => invalid(span, "this narrows"),
            (None, Some(only)) if is_direct && self.is_enum(ty) && self.is_integral(only.ty) => {
                self.convert_scalar(only.clone(), ty)
            }
            (None, Some(only)) if !is_direct => self.convert(only.clone(), ty),
            _ => self.direct_value(ty, items, span),
        }
    }

    fn narrows(&self, from: &Expr, to: Ty) -> bool {
        match (self.width(from.ty), self.width(to), from.as_number()) {
            (Some(_), Some(wanted), Some(number)) => !wanted.holds(number),
            (Some(own), Some(wanted), None) => !wanted.covers(own) && !matches!(from.op(), Some(Op::Variable(_))),
            (None, Some(_), _) => self.is_scalar(from.ty) || self.as_array(from.ty).is_some(),
            (own, None, _) => {
                let shrinks = own.is_some() || from.ty.bare() == Ty::DOUBLE && to.bare() == Ty::FLOAT;
                self.is_float(to) && shrinks && from.as_constant().is_none()
            }
        }
    }

    fn construct_from_list(&mut self, ty: Ty, class: ClassId, list: &Expr) -> Res<Expr> {
        let (items, span) = (items_of(list), list.span);
        if items.is_empty() && self.special_member(ty, Special::Default, span)?.is_some() {
            return self.value_initialised(ty, span);
        }
        let mut constructors = self.constructors(class, span)?;
        constructors.retain(|entity| match *entity {
            Entity::Function(function) => self.takes_initializer_list(function),
            Entity::Template(template) => self[template].kind.function().is_some_and(|syntax| {
                let head = syntax.ty.params.first().and_then(|param| param.ty.head());
                head.is_some_and(|path| path.last().name.to_string() == "initializer_list")
            }),
            _ => false,
        });
        let whole = std::slice::from_ref(list);
        if let Some(constructor) = self.resolve_overloads(&constructors, Operands::new(None, whole, span))? {
            return self.call_constructor(ty, constructor, whole.to_vec(), span);
        }
        if let [only] = &items[..]
            && matches!(*only.node, Node::Braced(_))
        {
            // `{{a}}` must not become a copy of `{a}`.
            let mut others = self.constructors(class, span)?;
            others.retain(|entity| {
                !matches!(entity, Entity::Function(own) if matches!(self.special_kind(*own), Some(Special::Copy | Special::Move)))
            });
            if let Some(constructor) = self.resolve_overloads(&others, Operands::new(None, &items, span))? {
                return self.call_constructor(ty, constructor, items, span);
            }
        }
        if items.is_empty() { self.value_initialised(ty, span) } else { self.construct(ty, items, true, span) }
    }

    fn initializer_list(&mut self, ty: Ty, element: Ty, list: &Expr) -> Res<Expr> {
        let (items, span) = (items_of(list), list.span);
        let Some(class) = self.as_class(ty) else { return invalid(span, "this is not a class") };
        self.require_complete(class, span)?;
        let (Some(Ok(size)), false) = (self[class].fields.get(1).map(|field| field.ty.clone()), items.is_empty())
        else {
            return Ok(Expr::zero(ty, span));
        };
        let count = items.len();
        let values = items.into_iter().map(|item| self.convert(item, element)).collect::<Res<Vec<_>>>()?;
        let array = self.array_of(element, count as u64);
        let array = self.assemble_array(array, values, None, span)?;
        let parts = vec![self.load(array)?, Expr::number(count as i128, size, span)];
        Ok(Expr::value(Op::Aggregate(ty.into(), parts), ty.bare(), span))
    }
}
