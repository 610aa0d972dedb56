//! The bodies of constructors and destructors, and of defaulted assignments.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use crate::ast::{self, ClassKey, MemberInit};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::declare::{Special, Step};
use crate::sema::entity::{ClassId, Definition, Entity, FnId};
use crate::sema::fail::{Res, invalid, refuse};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Do, Expr, Mark, Op, Stmt};

/// What a member initialiser initialises.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Class(ClassId),
    Field(ClassId, usize),
}

/// Where the parts of an object get their values.
enum Source {
    /// The member initialisers, each resolved or not.
    Written(Vec<(Target, Res<Init>)>),
    /// The same parts of another object.
    Object(Expr),
    /// The call of a base's constructor, and nothing for the rest.
    Inherited(FnId, Vec<Expr>),
}

impl Sema {
    /// The bases that a constructor builds, in order.
    fn constructed_bases(&self, function: FnId, class: ClassId) -> Vec<Step> {
        let shared = if self[function].is_for_base { Vec::new() } else { self.virtual_bases(class) };
        let direct = self[class].bases.iter().filter(|base| !base.is_virtual).map(|base| (base.class, false));
        shared
            .into_iter()
            .map(|to| (to, true))
            .chain(direct)
            .map(|(to, is_virtual)| Step { from: class, to, is_virtual })
            .collect()
    }

    /// The object that a defaulted copy or move takes its parts from.
    pub(super) fn parameter_place(&mut self, function: FnId, index: usize) -> Res<Expr> {
        let span = self[function].span;
        let Some(&param) = self.frame(function).0.get(index) else { return invalid(span, "a parameter is missing") };
        let ty = self[param].ty;
        let place = self.through_reference(Expr::place(Op::Variable(param), ty, span));
        Ok(if self.category_of(ty) == Category::Xvalue { place.with_category(Category::Xvalue) } else { place })
    }

    pub(super) fn constructor_body(&mut self, function: FnId, block: Option<&ast::Block>) -> Res<Stmt> {
        let span = self[function].span;
        let (Some(class), mut this) = (self[function].class, self.receiver(span)?) else {
            return invalid(span, "no class");
        };
        let source = match (block, self[function].definition.clone()) {
            (Some(block), _) => Source::Written(self.member_initialisers(&block.initializers)?),
            (None, Definition::Inherited(base)) => {
                let params = self.frame(function).0;
                Source::Inherited(
                    base,
                    params.iter().map(|&own| Expr::value(Op::Variable(own), self[own].ty, span)).collect(),
                )
            }
            (None, _) if self.special_kind(function) == Some(Special::Default) => Source::Written(Vec::new()),
            (None, _) => Source::Object(self.parameter_place(function, 0)?),
        };
        let mut all = Vec::new();
        if let Some(init) = source.written(Target::Class(class)) {
            this.mark = if self[function].is_for_base { Mark::Base } else { Mark::None };
            self.build_part(this, init, &mut all);
        } else {
            if !self[function].is_for_base {
                all.push(self.link_virtual_bases(&this, class)?.into());
            }
            for step in self.constructed_bases(function, class) {
                self.construct_base(&this, step, &source, &mut all)?;
            }
            all.push(self.set_tags(&this, class, false)?.into());
            self.construct_fields(&this, class, &source, &mut all)?;
        }
        all.extend(block.map(|block| self.block(&block.statements, span)));
        Ok(Stmt::block(all, span))
    }

    fn member_initialisers(&mut self, written: &[MemberInit]) -> Res<Vec<(Target, Res<Init>)>> {
        let mut all = Vec::new();
        for init in written {
            let one = |sema: &mut Self| Ok((sema.initialiser_target(init)?, sema.resolve_arguments(&init.arguments)));
            all.extend(if init.pack { self.expand(one)? } else { vec![one(self)?] });
        }
        Ok(all)
    }

    fn initialiser_target(&mut self, init: &MemberInit) -> Res<Target> {
        let class = self.this_type().and_then(|ty| self.as_class(ty));
        if let (Some(name), Some(class)) = (init.target.as_ident(), class)
            && let Some(Entity::Field(holder, index)) = self.own(self[class].scope, name).pop()
        {
            return Ok(Target::Field(holder, index));
        }
        let ty = self.named_type(&init.target, Want::Type)?;
        let bases = class.map(|class| self.all_bases(class)).unwrap_or_default();
        let named = match self.kind(ty) {
            crate::sema::types::Kind::Deduced(template) => {
                bases.iter().copied().find(|&base| self[base].instance_of.is_some_and(|(own, _)| own == template))
            }
            _ => self.as_class(ty).filter(|named| Some(*named) == class || bases.contains(named)),
        };
        named.map_or_else(
            || invalid(init.span, format!("`{}` is no member or base", init.target)),
            |own| Ok(Target::Class(own)),
        )
    }

    /// Adds the initialisation of one part, and what undoes it if the rest throws.
    fn build_part(&mut self, place: Expr, init: Res<Init>, all: &mut Vec<Stmt>) {
        let span = place.span;
        let built = init.and_then(|init| Ok((self.initialise(place.clone(), init)?, self.destroy(place)?)));
        match built {
            Ok((effect, undo)) => {
                all.extend([effect.into()].into_iter().chain(undo.map(|undo| Stmt::new(Do::OnThrow(undo), span))))
            }
            Err(fail) => all.push(Stmt::refusal(&fail, span)),
        }
    }

    fn construct_base(&mut self, this: &Expr, step: Step, source: &Source, all: &mut Vec<Stmt>) -> Res<()> {
        let (place, span) = (self.base_place(this.clone(), step), this.span);
        let init = match source {
            Source::Object(other) => Ok(Init::Direct(vec![self.base_place(other.clone(), step)])),
            Source::Inherited(base, passed)
                if self[*base].class.is_some_and(|own| {
                    own == step.to
                        || self.derives_from(step.to, own) && self[step.from].inherits_constructors.contains(&step.to)
                }) =>
            {
                let constructor =
                    if self[*base].class == Some(step.to) { *base } else { self.inherited_constructor(step.to, *base) };
                let passed = passed.clone();
                Ok(Init::Copy(Expr::build(place.ty, span, move |sema, place| {
                    Ok(sema.call_on(constructor, place, passed.clone(), span))
                })))
            }
            _ => source.written(Target::Class(step.to)).unwrap_or(Ok(Init::Default)),
        };
        self.build_part(place, init, all);
        Ok(())
    }

    fn construct_fields(&mut self, whole: &Expr, class: ClassId, source: &Source, all: &mut Vec<Stmt>) -> Res<()> {
        let is_union = self[class].key == ClassKey::Union;
        if let (true, Source::Object(other)) = (is_union, source) {
            all.push(Expr::effect(Op::Copy(whole.clone(), other.clone()), whole.span).into());
            return Ok(());
        }
        if is_union {
            all.push(self.clear_unions(whole.clone())?.into());
        }
        let is_chosen = is_union && source.mentions(self, class);
        for (index, field) in self[class].fields.clone().into_iter().enumerate() {
            let Ok(mut place) = self.field_storage(whole, class, index) else {
                self.note_left_out(&field, all);
                continue;
            };
            place.span = field.span;
            if let Source::Object(other) = source {
                let from = self.field_storage(other, class, index)?;
                if field.is_raw
                    || self.is_trivially(place.ty, Special::Copy)?
                        && self.is_trivially(place.ty, Special::Destructor)?
                {
                    all.push(Expr::effect(Op::Copy(place, from), field.span).into());
                } else {
                    let from = self.field(other.clone(), class, index)?;
                    self.build_part(place, Ok(Init::Direct(vec![from])), all);
                }
                continue;
            }
            let anonymous = self.as_class(place.ty).filter(|&inner| self[inner].anonymous_in.is_some());
            let init = source.written(Target::Field(class, index)).or_else(|| {
                let scope = self.new_scope(
                    ScopeKind::Function { id: self.current_function(), this: self.this_type() },
                    self[class].scope,
                );
                (field.init.is_some() && !is_chosen)
                    .then(|| self.within(scope, |sema| sema.resolve_init(field.init.as_ref())))
            });
            if is_union && (init.is_some() || anonymous.is_some_and(|inner| source.mentions(self, inner))) {
                all.push(self.mark_active(whole, class, index).into());
            } else if is_union || field.is_raw && init.is_none() {
                continue;
            }
            match (anonymous, init) {
                (Some(inner), _) => self.construct_fields(&place, inner, source, all)?,
                (None, Some(init)) if is_union || field.is_raw => all.push(self.initialise(place, init?)?.into()),
                (None, init) => self.build_part(place, init.unwrap_or(Ok(Init::Default)), all),
            }
        }
        Ok(())
    }

    /// A member without a type is left out. That is an assumption, since its constructor could do something.
    fn note_left_out(&mut self, field: &crate::sema::entity::Field, all: &mut Vec<Stmt>) {
        let Err(fail) = &field.ty else { return };
        let cause = fail.diagnostic(field.span);
        if !self.sources.is_users(field.span) {
            all.push(Stmt::refusal(fail, field.span));
            return;
        }
        let message =
            format!("the member `{}` is left out, and any use of it is refused: {}", field.name, cause.message);
        self.assume(Diagnostic::assumption("left-out", field.span, message));
    }

    pub(super) fn destructor_body(&mut self, function: FnId, block: Option<&ast::Block>) -> Res<Stmt> {
        let span = self[function].span;
        let (Some(class), this) = (self[function].class, self.receiver(span)?) else {
            return invalid(span, "no class");
        };
        let mut parts: Vec<_> = self
            .constructed_bases(function, class)
            .into_iter()
            .map(|step| self.base_place(this.clone(), step))
            .collect();
        for (index, field) in self[class].fields.clone().iter().enumerate() {
            let is_anonymous_union = field.name.is_empty() && field.ty.as_ref().is_ok_and(|&ty| self.holds_union(ty));
            if !field.is_raw && !is_anonymous_union && self[class].key != ClassKey::Union {
                parts.extend(self.field_storage(&this, class, index).ok());
            }
        }
        let mut all = vec![self.set_tags(&this, class, false)?.into()];
        for part in parts {
            if let Some(cleanup) = self.destroy(part)? {
                let (variable, _) = self.hidden_variable(crate::sema::types::Ty::BOOL, span);
                all.push(Stmt::new(Do::Declare { variable, initialiser: None, cleanup: Some(cleanup) }, span));
            }
        }
        all.extend(block.map(|block| self.block(&block.statements, span)));
        Ok(Stmt::block(all, span))
    }

    pub(super) fn defaulted_assignment(&mut self, function: FnId) -> Res<Stmt> {
        let span = self[function].span;
        let (this, other) = (self.receiver(span)?, self.parameter_place(function, 0)?);
        let Some(class) = self[function].class else { return invalid(span, "no class") };
        let mut all: Vec<Stmt> = Vec::new();
        if self[class].key == ClassKey::Union {
            all.push(Expr::effect(Op::Copy(this.clone(), other.clone()), span).into());
        }
        for base in self[class].bases.clone() {
            let step = Step { from: class, to: base.class, is_virtual: base.is_virtual };
            let (target, source) = (self.base_place(this.clone(), step), self.base_place(other.clone(), step));
            all.push(self.assign_part(target, source, span)?.into());
        }
        for (index, field) in self[class].fields.clone().iter().enumerate().filter(|(_, field)| field.ty.is_ok()) {
            let (target, source) =
                (self.field_storage(&this, class, index)?, self.field_storage(&other, class, index)?);
            let source = Expr { ty: source.ty.with(other.ty.cv), ..source };
            let is_plain = field.is_raw || self[class].key == ClassKey::Union;
            all.push(
                if is_plain {
                    Expr::effect(Op::Copy(target, source), span)
                } else {
                    self.assign_part(target, source, span)?
                }
                .into(),
            );
        }
        all.push(Stmt::new(Do::Return(Some(self.address_of(this))), span));
        Ok(Stmt::block(all, span))
    }

    fn assign_part(&mut self, target: Expr, source: Expr, span: Span) -> Res<Expr> {
        let special = if source.is_lvalue() { Special::CopyAssign } else { Special::MoveAssign };
        if self.is_trivially(target.ty, special)? {
            return Ok(Expr::effect(Op::Copy(target, source), span));
        }
        match self.as_array(target.ty) {
            Some((_, Some(length))) if length <= 4096 => {
                let each = (0..length).map(|index| {
                    let at = |array: &Expr| {
                        self.element(array.clone(), Expr::number(index.into(), crate::sema::types::Ty::INT, span))
                    };
                    let (target, source) = (at(&target), at(&source));
                    self.assign_part(target, source, span)
                });
                Ok(Expr::effects(each.collect::<Res<_>>()?, span))
            }
            Some(_) => refuse(span, "the assignment of so long an array"),
            None => {
                let Some(function) = self.special_member(target.ty, special, span)? else {
                    return self.no_conversion(&source, target.ty);
                };
                self.call_function(function, Some(target), vec![source], false, span)
                    .and_then(|call| self.discard(call))
            }
        }
    }
}

impl Source {
    fn written(&self, target: Target) -> Option<Res<Init>> {
        let Source::Written(all) = self else { return None };
        all.iter().find(|(own, _)| *own == target).map(|(_, init)| init.clone())
    }

    /// Whether an initialiser names a field of this class, or of an anonymous member of it.
    fn mentions(&self, sema: &Sema, class: ClassId) -> bool {
        let Source::Written(all) = self else { return false };
        let lies_in = |holder| {
            std::iter::successors(Some(holder), |&own: &ClassId| Some(sema[own].anonymous_in?.0))
                .any(|own| own == class)
        };
        all.iter().any(|(target, _)| matches!(*target, Target::Field(holder, _) if lies_in(holder)))
    }
}
