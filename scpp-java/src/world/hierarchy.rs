//! Subtypes, inherited members and overriding.

use super::{Access, Kind, World};
use crate::types::{Bindings, ClassId, FieldId, MethodId, OBJECT, Primitive, Ty};

impl World {
    /// What the type parameters of a class stand for in one of its types.
    pub(crate) fn bindings(&self, ty: &Ty) -> Bindings {
        let Ty::Class(class, arguments) = ty else { return Vec::new() };
        let arguments = arguments.iter().cloned().chain(std::iter::repeat(Ty::Unknown));
        self[*class].type_parameters.iter().copied().zip(arguments).collect()
    }

    /// The class types that a value of this type has, the nearest first.
    pub(crate) fn supertypes(&mut self, ty: &Ty) -> Vec<Ty> {
        match ty {
            Ty::Class(class, _) => {
                let bindings = self.bindings(ty);
                self.ancestry(*class).all.iter().map(|ancestor| ancestor.substitute(&bindings)).collect()
            }
            Ty::Variable(variable) => self.bounds(*variable).iter().flat_map(|bound| self.supertypes(bound)).collect(),
            Ty::Array(_) => [OBJECT, self.lang("Cloneable"), self.library("java.io.Serializable")].map(Ty::raw).into(),
            Ty::Unknown => vec![Ty::raw(OBJECT)],
            _ => Vec::new(),
        }
    }

    /// A type, seen as one of its supertypes.
    pub(crate) fn view(&mut self, ty: &Ty, class: ClassId) -> Option<Ty> {
        self.supertypes(ty).into_iter().find(|ancestor| ancestor.class() == Some(class))
    }

    /// The type of a member of `class`, as a member of `receiver`.
    pub(crate) fn member_type(&mut self, receiver: &Ty, class: ClassId, declared: &Ty) -> Ty {
        let view = self.view(receiver, class).unwrap_or(Ty::raw(class));
        declared.substitute(&self.bindings(&view))
    }

    pub(crate) fn erasure(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Class(class, _) => Ty::raw(*class),
            Ty::Array(element) => self.erasure(element).array(),
            Ty::Variable(variable) => self.bounds(*variable).first().map_or(Ty::Unknown, |bound| self.erasure(bound)),
            _ => ty.clone(),
        }
    }

    pub(crate) fn inherits(&mut self, class: ClassId, ancestor: ClassId) -> bool {
        ancestor == OBJECT || self.ancestry(class).all.iter().any(|ty| ty.class() == Some(ancestor))
    }

    pub(crate) fn is_throwable(&mut self, class: ClassId) -> bool {
        self.inherits(class, self.lang("Throwable"))
    }

    /// Whether `from` is a subtype of the erasure of `to`; `None` if that is not known.
    pub(crate) fn is_subtype(&mut self, from: &Ty, to: &Ty) -> Option<bool> {
        match (from, &self.erasure(to)) {
            (Ty::Primitive(from), Ty::Primitive(to)) => Some(from.widens_to(*to)),
            (from, to) if !from.is_reference() || !to.is_reference() => Some(false),
            (Ty::Null, _) | (_, Ty::Class(OBJECT, _)) => Some(true),
            (Ty::Missing(from), Ty::Missing(to)) if from == to => Some(true),
            (Ty::Missing(_), Ty::Array(_)) => Some(false),
            (Ty::Missing(_), Ty::Class(to, _)) if self[*to].is_final() => Some(false),
            (Ty::Missing(_) | Ty::Unknown, _) | (_, Ty::Unknown) => None,
            (Ty::Array(from), Ty::Array(to)) if from.is_reference() => self.is_subtype(from, to),
            (Ty::Array(from), Ty::Array(to)) => Some(from == to),
            (_, Ty::Class(class, _)) if self.view(from, *class).is_some() => Some(true),
            (Ty::Class(from, _), Ty::Missing(_)) if self.is_library(*from) => None,
            (Ty::Class(_, _), Ty::Class(to, _)) if self[*to].kind != Kind::Interface => Some(false),
            (Ty::Class(from, _), Ty::Class(..) | Ty::Missing(_)) if self.ancestry(*from).incomplete => None,
            (Ty::Variable(_), _) if self.erasure(from).is_vague() => None,
            _ => Some(false),
        }
    }

    pub(crate) fn boxed(&self, ty: &Ty) -> Ty {
        ty.primitive().map_or_else(|| ty.clone(), |primitive| Ty::raw(self.lang(primitive.box_name())))
    }

    /// The primitive that a value of this type is or holds.
    pub(crate) fn unboxed(&mut self, ty: &Ty) -> Option<Primitive> {
        ty.primitive().or_else(|| {
            let class = self.erasure(ty).class().filter(|&class| self.is_library(class))?;
            Primitive::ALL.iter().find(|(.., name)| *name == self[class].name).map(|found| found.0)
        })
    }

    pub(crate) fn string(&self) -> Ty {
        Ty::raw(self.lang("String"))
    }

    /// The type of something that is one of two references.
    pub(crate) fn join(&mut self, a: &Ty, b: &Ty) -> Ty {
        match (a, b) {
            (Ty::Null, other) | (other, Ty::Null) => other.clone(),
            _ if a == b => a.clone(),
            (Ty::Class(class, left), Ty::Class(other, right)) if class == other => {
                let merge = |(a, b): (&Ty, &Ty)| {
                    if *a == Ty::Unknown { b.clone() } else { self.join(a, if *b == Ty::Unknown { a } else { b }) }
                };
                Ty::Class(*class, left.iter().zip(right.iter()).map(merge).collect())
            }
            _ if self.is_subtype(b, a) == Some(true) && !matches!(a, Ty::Variable(_)) => a.clone(),
            _ if self.is_subtype(a, b) == Some(true) && !matches!(b, Ty::Variable(_)) => b.clone(),
            _ => Ty::Unknown,
        }
    }

    /// Whether code in `user` can see a member of `owner`. The library sees all of itself.
    pub(crate) fn can_access(&self, user: ClassId, owner: ClassId, access: Access) -> bool {
        match access {
            _ if self.is_library(user) && self.is_library(owner) => true,
            Access::Private => self.lexical_chain(user).last() == self.lexical_chain(owner).last(),
            Access::Package => self[self[user].scope.unit].package == self[self[owner].scope.unit].package,
            Access::Protected | Access::Public => true,
        }
    }

    /// Whether a member of `owner` is one of `ty` as well, and code in `user` can see it.
    fn offers(&self, ty: &Ty, user: ClassId, owner: ClassId, access: Access) -> bool {
        self.can_access(user, owner, access) && (access != Access::Private || ty.class() == Some(owner))
    }

    pub(crate) fn find_field(&mut self, ty: &Ty, name: &str, user: ClassId) -> Option<FieldId> {
        self.supertypes(ty).iter().filter_map(Ty::class).find_map(|class| {
            let mut fields = self.members(class).fields.clone().into_iter();
            fields.find(|&field| self[field].name == name && self.offers(ty, user, class, self[field].access))
        })
    }

    /// The methods of a type that pass a test, without those that are overridden.
    pub(crate) fn methods_where(&mut self, ty: &Ty, test: &dyn Fn(&Self, MethodId) -> bool) -> Vec<MethodId> {
        let mut found: Vec<MethodId> = Vec::new();
        for class in self.supertypes(ty).iter().filter_map(Ty::class) {
            let is_interface = self[class].kind == Kind::Interface;
            for &method in &self.members(class).methods {
                if !test(self, method) || (is_interface && self[method].is_static && ty.class() != Some(class)) {
                    continue;
                }
                let seen_from = self.erasure(ty).class().unwrap_or(class);
                let same = found
                    .iter()
                    .position(|&other| self[other].class != class && self.same_signature(seen_from, other, method));
                match same {
                    None => found.push(method),
                    Some(position) if self.prevails(method, found[position]) => found[position] = method,
                    Some(_) => {}
                }
            }
        }
        found
    }

    /// Whether a method of an interface overrides one of another interface.
    fn prevails(&mut self, method: MethodId, other: MethodId) -> bool {
        let (own, others) = (self[method].class, self[other].class);
        self[others].kind == Kind::Interface && self.inherits(own, others)
    }

    pub(crate) fn find_methods(&mut self, ty: &Ty, name: &str, user: ClassId) -> Vec<MethodId> {
        self.methods_where(ty, &|world, id| {
            world[id].name == name && world.offers(ty, user, world[id].class, world[id].access)
        })
    }

    /// Whether two methods have the same signature as members of `class`.
    pub(super) fn same_signature(&mut self, class: ClassId, a: MethodId, b: MethodId) -> bool {
        if self[a].name != self[b].name || self[a].parameters.len() != self[b].parameters.len() {
            return false;
        }
        let own = self.own_type(class);
        let [a, b] = [a, b].map(|method| {
            let erased = self.parameter_types(method).into_iter().map(|ty| {
                let seen = self.member_type(&own, self[method].class, &ty);
                (self.erasure(&ty), self.erasure(&seen))
            });
            erased.unzip::<_, _, Vec<_>, Vec<_>>()
        });
        a.0 == b.0 || a.1 == b.1
    }

    /// What a virtual call of `method` runs on an object of exactly this class.
    pub(crate) fn implementation(&mut self, class: ClassId, method: MethodId) -> Option<MethodId> {
        if !self.inherits(class, self[method].class) {
            return None;
        }
        let can_override = |world: &Self, id: MethodId| {
            let (own, other) = (&world[method], &world[id]);
            let is_virtual = !other.is_static && other.access != Access::Private;
            other.name == own.name
                && is_virtual
                && world[other.class].kind != Kind::Lambda
                && world.can_access(other.class, own.class, own.access)
        };
        let candidates = self.methods_where(&self.own_type(class), &can_override);
        let found = candidates.into_iter().find(|&other| self.same_signature(class, other, method)).unwrap_or(method);
        match self[class].kind {
            Kind::Lambda if self[found].is_abstract() => self.members(class).methods.first().copied(),
            _ => Some(found),
        }
    }

    /// The one abstract method of an interface, if it has just one.
    pub(crate) fn functional_method(&mut self, ty: &Ty) -> Option<MethodId> {
        ty.class().filter(|&class| self[class].kind == Kind::Interface)?;
        let mut methods = self.methods_where(ty, &|world, id| !world[id].is_static);
        let of_object = self.members(OBJECT);
        methods.retain(|&id| {
            self[id].is_abstract() && !of_object.methods.iter().any(|&other| self.same_signature(OBJECT, id, other))
        });
        if let [method] = methods[..] { Some(method) } else { None }
    }
}
