//! Special member functions: which a class gets, and when they are trivial or deleted.

use std::collections::HashMap;

use scpp_core::source::Span;

use crate::ast::{Access, ClassKey, ExceptionSpec, Init};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Definition, Entity, FnId, Function, Lazy, Role};
use crate::sema::fail::{Res, attempt};
use crate::sema::lookup::{CONSTRUCTOR, DESTRUCTOR};
use crate::sema::overload::Operands;
use crate::sema::types::{Cv, Kind, Signature, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Special {
    Default,
    Copy,
    Move,
    CopyAssign,
    MoveAssign,
    Destructor,
}

impl Special {
    fn name(self) -> &'static str {
        match self {
            Self::Default | Self::Copy | Self::Move => CONSTRUCTOR,
            Self::CopyAssign | Self::MoveAssign => "operator=",
            Self::Destructor => DESTRUCTOR,
        }
    }

    pub(crate) fn assigns(self) -> bool {
        matches!(self, Self::CopyAssign | Self::MoveAssign)
    }
}

/// What a defaulted function turns out to be.
#[derive(Clone, Copy, Debug)]
struct Nature {
    is_deleted: bool,
    is_trivial: bool,
    may_throw: bool,
}

/// What has been worked out about special members.
#[derive(Debug, Default)]
pub(crate) struct Specials {
    natures: HashMap<FnId, Nature>,
    passes_by_value: HashMap<ClassId, bool>,
}

impl Sema {
    pub(crate) fn special_kind(&self, function: FnId) -> Option<Special> {
        let own = &self[function];
        let (class, params) = (own.class?, self.list(own.signature.as_ref().ok()?.params));
        let needed = (0..params.len()).filter(|&index| own.defaults.get(index).is_none_or(Option::is_none)).count();
        let takes_own = params.first().filter(|&&param| self.as_class(self.unreferenced(param)) == Some(class));
        let moves =
            takes_own.filter(|_| needed <= 1).map(|&param| matches!(self.kind(param), Kind::RvalueReference(_)));
        match (own.role, moves) {
            _ if own.instance_of.is_some() => None,
            (Role::Destructor, _) => Some(Special::Destructor),
            (Role::Constructor, Some(moves)) => Some(if moves { Special::Move } else { Special::Copy }),
            (Role::Constructor, None) => (needed == 0).then_some(Special::Default),
            (_, Some(moves)) if own.name == "operator=" => {
                Some(if moves { Special::MoveAssign } else { Special::CopyAssign })
            }
            _ => None,
        }
    }

    /// Declares the special members that a complete class does not declare itself.
    pub(crate) fn declare_implicit_members(&mut self, class: ClassId) {
        if !matches!(self[class].state, Lazy::Done(_)) || std::mem::replace(&mut self[class].has_implicit_members, true)
        {
            return;
        }
        let declared: Vec<_> = self.own_methods(class).into_iter().filter_map(|own| self.special_kind(own)).collect();
        let has = |special| declared.contains(&special);
        let moves = has(Special::Move) || has(Special::MoveAssign);
        let may_move = !(moves || has(Special::Copy) || has(Special::CopyAssign) || has(Special::Destructor));
        let has_constructor = !self.own(self[class].scope, CONSTRUCTOR.into()).is_empty();
        let wanted = [
            (
                Special::Default,
                !has_constructor || !has(Special::Default) && !self[class].inherits_constructors.is_empty(),
            ),
            (Special::Copy, !has(Special::Copy)),
            (Special::Move, may_move),
            (Special::CopyAssign, !has(Special::CopyAssign)),
            (Special::MoveAssign, may_move),
            (Special::Destructor, !has(Special::Destructor)),
        ];
        for (special, _) in wanted.into_iter().filter(|(_, is_wanted)| *is_wanted) {
            let function = self.implicit_member(class, special);
            if moves && matches!(special, Special::Copy | Special::CopyAssign) {
                self[function].definition = Definition::Deleted;
            }
        }
        self.declare_implicit_equality(class);
    }

    fn implicit_member(&mut self, class: ClassId, special: Special) -> FnId {
        let ty = self.class_type(class);
        let params: Vec<_> = self.source_type(special, ty).into_iter().collect();
        let result = if special.assigns() { self.reference_to(ty) } else { Ty::VOID };
        let signature = self.plain_signature(result, &params);
        let role = match special {
            Special::Destructor => Role::Destructor,
            _ if special.assigns() => Role::Plain,
            _ => Role::Constructor,
        };
        let function = self.add_defaulted(class, special.name(), role, signature);
        let mut inherited = self.all_bases(class).into_iter().flat_map(|base| self.virtual_methods(base));
        self[function].is_virtual = role == Role::Destructor && inherited.any(|other| self[other].role == role);
        function
    }

    fn add_defaulted(&mut self, class: ClassId, name: &str, role: Role, signature: Signature) -> FnId {
        let (scope, name) = (self[class].scope, name.into());
        let function = self.add(Function {
            role,
            class: Some(class),
            definition: Definition::Defaulted,
            is_implicit: true,
            ..Function::new(name, Ok(signature), scope, self[class].span)
        });
        self.within(scope, |sema| sema.bind_function(name, Entity::Function(function), Access::Public));
        function
    }

    /// A defaulted `<=>` brings a defaulted `==`.
    fn declare_implicit_equality(&mut self, class: ClassId) {
        if let [Entity::Function(compare)] = self.own(self[class].scope, "operator<=>".into())[..]
            && let (Definition::Defaulted, Ok(signature)) = (&self[compare].definition, &self[compare].signature)
            && self.own(self[class].scope, "operator==".into()).is_empty()
        {
            self.add_defaulted(class, "operator==", Role::Plain, Signature { result: Ty::BOOL, ..*signature });
        }
    }

    /// The parameter of a copy or move of `ty`.
    fn source_type(&mut self, special: Special, ty: Ty) -> Option<Ty> {
        match special {
            Special::Copy | Special::CopyAssign => Some(self.reference_to(ty.with(Cv::CONST))),
            Special::Move | Special::MoveAssign => Some(self.rvalue_reference_to(ty)),
            Special::Default | Special::Destructor => None,
        }
    }

    /// The function that does this job for an object of class type `ty`, if one is viable.
    pub(crate) fn special_member(&mut self, ty: Ty, special: Special, span: Span) -> Res<Option<FnId>> {
        let Some(class) = self.as_class(ty) else { return Ok(None) };
        self.require_complete(class, span)?;
        let entities = self.lookup_member(class, special.name().into(), span)?;
        let source = self.source_type(special, ty).map(|source| self.placeholder(source, span));
        let target = self.reference_to(ty);
        let object = special.assigns().then(|| self.placeholder(target, span));
        Ok(attempt(self.resolve_overloads(&entities, Operands::new(object.as_ref(), source.as_slice(), span)))?
            .flatten())
    }

    /// Whether its first declaration leaves the definition to the compiler.
    pub(crate) fn is_compilers(&self, function: FnId) -> bool {
        let is_defaulted = |init: &Option<Init>| matches!(init, Some(Init::Default | Init::Delete));
        self[function]
            .declaration
            .as_ref()
            .map_or(self[function].is_implicit, |(own, _)| is_defaulted(&own.declarator.init))
    }

    pub(crate) fn is_deleted(&mut self, function: FnId) -> Res<bool> {
        match self[function].definition {
            Definition::Deleted => Ok(true),
            _ => Ok(self.nature(function)?.is_some_and(|nature| nature.is_deleted)),
        }
    }

    /// Whether it does nothing, or only copies the value as it is.
    pub(crate) fn is_trivial(&mut self, function: FnId) -> Res<bool> {
        Ok(self.nature(function)?.is_some_and(|nature| nature.is_trivial && !nature.is_deleted))
    }

    fn nature(&mut self, function: FnId) -> Res<Option<Nature>> {
        if !matches!(self[function].definition, Definition::Defaulted) || !self.is_compilers(function) {
            return Ok(None);
        }
        let (Some(special), Some(class)) = (self.special_kind(function), self[function].class) else { return Ok(None) };
        if let Some(known) = self.specials.natures.get(&function) {
            return Ok(Some(*known));
        }
        let span = self[function].span;
        let nature = self.detached(self[class].scope, span, |sema| sema.work_out_nature(class, special, span))?;
        let is_trivial = nature.is_trivial && !self[function].is_virtual;
        Ok(Some(*self.specials.natures.entry(function).or_insert(Nature { is_trivial, ..nature })))
    }

    fn work_out_nature(&mut self, class: ClassId, special: Special, span: Span) -> Res<Nature> {
        let is_trivial = special == Special::Destructor || !self.is_dynamic(class);
        let mut nature = Nature { is_deleted: false, is_trivial, may_throw: false };
        let mut parts: Vec<_> = self[class].bases.iter().map(|base| self.class_type(base.class)).collect();
        for field in self[class].fields.iter().filter(|field| !field.is_raw) {
            let Ok(ty) = field.ty else { continue };
            let is_fixed = self.is_reference(ty) || ty.is_const() && self.as_class(self.innermost(ty)).is_none();
            if special == Special::Default && field.init.is_some() {
                nature.is_trivial = false;
                continue;
            }
            nature.is_deleted |= is_fixed && (special.assigns() || special == Special::Default);
            parts.push(self.innermost(ty));
        }
        for part in parts.into_iter().filter(|&part| self.as_class(part).is_some()).collect::<Vec<_>>() {
            let Some(function) = self.special_member(part, special, span)? else {
                nature.is_deleted = true;
                continue;
            };
            nature.is_deleted |= self.is_deleted(function)?;
            nature.is_trivial &= self.is_trivial(function)?;
            nature.may_throw |= !self.is_noexcept(function);
        }
        nature.is_deleted |= self[class].key == ClassKey::Union
            && !nature.is_trivial
            && special != Special::Default
            && self[class].anonymous_in.is_none();
        Ok(nature)
    }

    pub(crate) fn is_noexcept(&mut self, function: FnId) -> bool {
        match self[function].declaration.clone().map(|(syntax, scope)| (syntax.ty.exceptions.clone(), scope)) {
            Some((ExceptionSpec::Noexcept, _)) => true,
            Some((ExceptionSpec::NoexceptIf(condition), scope)) => {
                self.detached(scope, condition.span, |sema| sema.constant_truth(&condition)).unwrap_or(false)
            }
            Some((ExceptionSpec::Dynamic(_), _)) => false,
            _ => match self.nature(function) {
                Ok(Some(nature)) => !nature.may_throw,
                _ => self[function].role == Role::Destructor,
            },
        }
    }

    /// Whether this job needs no code for a `ty`.
    pub(crate) fn is_trivially(&mut self, ty: Ty, special: Special) -> Res<bool> {
        let ty = self.innermost(ty).bare();
        if self.as_class(ty).is_none() {
            return Ok(true);
        }
        self.special_member(ty, special, Span::NONE)?.map_or(Ok(false), |function| self.is_trivial(function))
    }

    /// Whether values of this type are passed and returned as they are, and not through a hidden pointer.
    pub(crate) fn passes_by_value(&mut self, ty: Ty) -> Res<bool> {
        let Some(class) = self.as_class(ty) else { return Ok(true) };
        if let Some(&known) = self.specials.passes_by_value.get(&class) {
            return Ok(known);
        }
        self.require_complete(class, self[class].span)?;
        self.declare_implicit_members(class);
        let (mut all_trivial, mut can_copy) = (true, false);
        for function in self.own_methods(class) {
            let special = self.special_kind(function);
            if matches!(special, Some(Special::Copy | Special::Move | Special::Destructor))
                && !self.is_deleted(function)?
            {
                all_trivial &= self.is_trivial(function)?;
                can_copy |= special != Some(Special::Destructor);
            }
        }
        self.specials.passes_by_value.insert(class, all_trivial && can_copy);
        Ok(all_trivial && can_copy)
    }

    pub(crate) fn is_aggregate(&self, class: ClassId) -> bool {
        let own = &self[class];
        let is_provided =
            |entity: &Entity| !matches!(entity, Entity::Function(function) if self[*function].is_implicit);
        !self.own(own.scope, CONSTRUCTOR.into()).iter().any(is_provided)
            && own.inherits_constructors.is_empty()
            && !self.is_dynamic(class)
            && own.closure.is_none()
            && !own.is_unknown
            && own.fields.iter().all(|field| field.access == Access::Public)
            && own.bases.iter().all(|base| base.access == Access::Public)
    }

    /// Whether it is a POD in the sense of C++98.
    pub(crate) fn is_plain_data(&mut self, class: ClassId) -> Res<bool> {
        let ty = self.class_type(class);
        Ok(self.is_aggregate(class)
            && self[class].bases.is_empty()
            && self.is_trivially(ty, Special::Default)?
            && self.passes_by_value(ty)?)
    }
}
