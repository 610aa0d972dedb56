//! Declaring enums.

use crate::ast::{self, Builtin, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{Entity, Enum, EnumId, ScopeId};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::symbol;
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Kind, LADDER, Ty};

impl Sema {
    /// An enum without enumerators, whose name is not bound yet.
    pub(crate) fn new_enum(&mut self, name: Symbol, home: ScopeId, is_scoped: bool, underlying: Ty) -> EnumId {
        let scope = self.new_scope(ScopeKind::Enum, home);
        self.add(Enum { name, scope, home, is_scoped, underlying, promotion: underlying, enumerators: Vec::new() })
    }

    pub(crate) fn declare_enum(&mut self, syntax: &ast::Enum) -> Res<Ty> {
        let fixed = match &syntax.underlying {
            Some(ty) => Some(self.underlying_type(ty)?),
            None => syntax.is_scoped.then_some(Ty::INT),
        };
        let id = self.enum_named(syntax, fixed.unwrap_or(Ty::INT))?;
        let ty = self.intern(Kind::Enum(id));
        let Some(enumerators) = &syntax.enumerators else { return Ok(ty) };
        let (scope, home) = (self[id].scope, self[id].home);
        self[scope].position = self.horizon();
        let mut next = Ok((fixed.unwrap_or(Ty::INT), 0));
        for enumerator in enumerators {
            if let Some(value) = &enumerator.value {
                next = self.within(scope, |sema| sema.constant_integer(value));
            }
            let name = enumerator.name.name;
            match &mut next {
                Ok((own, value)) => {
                    *own = fixed.unwrap_or_else(|| self.type_holding(self.promoted(*own), *value));
                    let constant = self.intern(Kind::Value(*own, *value));
                    self.bind(scope, name, Entity::Constant(constant));
                    self[id].enumerators.push((name, *value));
                    *value = value.wrapping_add(1);
                }
                Err(fail) => {
                    self.bind(scope, name, Entity::Error(fail.clone()));
                    if !syntax.is_scoped {
                        self.bind(home, name, Entity::Error(fail.clone()));
                    }
                }
            }
        }
        if fixed.is_none() {
            self.choose_representation(id, syntax.attributes.iter().any(|attribute| attribute.name == "packed"));
        }
        self.bind_enumerators(id, scope);
        if !syntax.is_scoped {
            self.bind_enumerators(id, home);
        }
        Ok(ty)
    }

    fn underlying_type(&mut self, written: &ast::Type) -> Res<Ty> {
        let ty = self.concrete_type(written)?.bare();
        if self.is_integral(ty) {
            return Ok(ty);
        }
        self.used_as_number(ty, written.span);
        invalid(written.span, format!("an enum cannot be based on `{}`", self.show(ty)))
    }

    /// The enum that this declares again, or else a new one.
    fn enum_named(&mut self, syntax: &ast::Enum, underlying: Ty) -> Res<EnumId> {
        let Some(path) = &syntax.name else {
            return Ok(self.new_enum(Symbol::default(), self.home(), syntax.is_scoped, underlying));
        };
        let (name, home) = (symbol(&path.last().name), self.qualifier(path)?.unwrap_or(self.home()));
        if let Some(Entity::Type(ty)) = self.own(home, name).pop()
            && let Kind::Enum(id) = self.kind(ty)
            && (self[id].enumerators.is_empty() || syntax.enumerators.is_none())
        {
            return Ok(id);
        }
        let id = self.new_enum(name, home, syntax.is_scoped, underlying);
        let ty = self.intern(Kind::Enum(id));
        self.bind(home, name, Entity::Type(ty));
        Ok(id)
    }

    /// `ty`, or the first wider type that holds `value`.
    fn type_holding(&self, ty: Ty, value: i128) -> Ty {
        let holds = |ty: &Ty| self.width(*ty).is_some_and(|width| width.holds(value));
        [ty].into_iter().chain(LADDER.map(Ty::builtin)).find(holds).unwrap_or(ty)
    }

    /// As g++ does, takes an unsigned type unless an enumerator is negative.
    fn choose_representation(&mut self, id: EnumId, is_packed: bool) {
        use Builtin::{Short, SignedChar, UnsignedChar, UnsignedShort};
        let values: Vec<_> = self[id].enumerators.iter().map(|(_, value)| *value).collect();
        let fits = |ty: &Ty| self.width(*ty).is_some_and(|width| values.iter().all(|&value| width.holds(value)));
        let has_sign = values.iter().any(|&value| value < 0);
        let small = [SignedChar, UnsignedChar, Short, UnsignedShort].into_iter().filter(|_| is_packed);
        let mut candidates = small.chain(LADDER).map(Ty::builtin).filter(fits);
        let underlying = candidates.find(|&ty| self.width(ty).is_some_and(|width| width.signed == has_sign));
        let promotion = LADDER.map(Ty::builtin).into_iter().find(fits);
        (self[id].underlying, self[id].promotion) = (underlying.unwrap_or(Ty::INT), promotion.unwrap_or(Ty::INT));
    }

    pub(super) fn bind_enumerators(&mut self, id: EnumId, scope: ScopeId) {
        let ty = self.intern(Kind::Enum(id));
        for (name, value) in self[id].enumerators.clone() {
            let constant = self.intern(Kind::Value(ty, value));
            self.bind(scope, name, Entity::Constant(constant));
        }
    }
}
