//! Name lookup: unqualified, qualified, in classes, and by argument types.

use scpp_core::source::Span;

use super::Sema;
use super::entity::{ClassId, Entity, ScopeId};
use super::fail::{Fail, Res, invalid};
use super::scope::{Position, ScopeKind};
use super::types::{Kind, Ty};
use crate::ast::{Meaning, Name, Path, Segment, Symbol, TypeOrExpr};

/// The names under which special members are bound.
pub(crate) const CONSTRUCTOR: &str = "(constructor)";
pub(crate) const DESTRUCTOR: &str = "(destructor)";
pub(crate) const CONVERSION: &str = "(conversion)";

/// Which entities a lookup considers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    Any,
    /// Types, their templates, and namespaces.
    Type,
}

/// One lookup. A strict one follows the language. If that finds nothing, a lenient one also looks at later
/// declarations and dependent bases, as older compilers did and as a missing header may call for.
#[derive(Clone, Copy)]
struct Query {
    name: Symbol,
    want: Want,
    strict: bool,
}

/// The symbol under which a name is bound.
pub(crate) fn symbol(name: &Name) -> Symbol {
    match name {
        Name::Ident(name) => *name,
        Name::Destructor(_) => DESTRUCTOR.into(),
        Name::Conversion(_) => CONVERSION.into(),
        _ => Symbol::from(&name.to_string()),
    }
}

impl Sema {
    /// Looks a name up from the current scope. The result is empty, one entity, or a set of functions.
    pub(crate) fn lookup(&mut self, name: Symbol, want: Want) -> Vec<Entity> {
        self.leniently(name, want, |sema, query| sema.lookup_outwards(query, true))
    }

    /// Looks up an operator function that is not a member.
    pub(crate) fn lookup_non_member(&mut self, name: Symbol) -> Vec<Entity> {
        self.leniently(name, Want::Any, |sema, query| sema.lookup_outwards(query, false))
    }

    fn leniently(&mut self, name: Symbol, want: Want, run: impl Fn(&mut Self, Query) -> Vec<Entity>) -> Vec<Entity> {
        let found = run(self, Query { name, want, strict: true });
        if found.is_empty() { run(self, Query { name, want, strict: false }) } else { found }
    }

    fn lookup_outwards(&mut self, query: Query, in_classes: bool) -> Vec<Entity> {
        let mut nominated = Vec::new();
        let mut next = Some(self.scope);
        while let Some(scope) = next {
            self.nominate(scope, query, &mut nominated);
            let mut found = match self[scope].kind {
                ScopeKind::Class(_) if !in_classes => Vec::new(),
                ScopeKind::Class(class) => self.in_class(class, query).1,
                _ => self.select(scope, query),
            };
            if self[scope].is_namespace() {
                for &other in nominated.iter().filter(|&&other| self.ancestors(other).any(|outer| outer == scope)) {
                    self.merge(&mut found, self.select(other, query));
                }
            }
            if !found.is_empty() {
                self.seen.template_parameter |= self[scope].kind == ScopeKind::Template;
                return found;
            }
            next = self[scope].parent;
        }
        Vec::new()
    }

    fn is_visible(&self, position: Position, query: Query) -> bool {
        let horizon = self.horizon();
        let in_other_file = position.source.is_some() && horizon.source.is_some() && position.source != horizon.source;
        !query.strict || position.order <= horizon.order && !in_other_file
    }

    /// Adds the namespaces that `scope` uses, and those that they use.
    fn nominate(&self, scope: ScopeId, query: Query, nominated: &mut Vec<ScopeId>) {
        for &(other, position) in &self[scope].usings {
            if self.is_visible(position, query) && !nominated.contains(&other) {
                nominated.push(other);
                self.nominate(other, query, nominated);
            }
        }
    }

    /// What one scope binds: its functions, or else its latest entity, where a value hides a type.
    fn select(&self, scope: ScopeId, query: Query) -> Vec<Entity> {
        let Some(entries) = self[scope].names.get(&query.name) else { return Vec::new() };
        let visible = entries.iter().filter(|entry| self.is_visible(entry.position, query)).map(|entry| &entry.entity);
        let (mut types, mut values): (Vec<_>, Vec<_>) = visible.cloned().partition(|entity| self.is_type(entity));
        if query.want == Want::Type {
            values.retain(|entity| matches!(entity, Entity::Error(_) | Entity::Pack(_)));
        }
        if values.iter().any(|entity| self.is_function(entity)) {
            values.retain(|entity| self.is_function(entity));
            return values;
        }
        let broken = values.iter().all(|entity| matches!(entity, Entity::Error(_)));
        if broken { types.pop().or(values.pop()) } else { values.pop() }.into_iter().collect()
    }

    /// Joins the results of two scopes. Only functions add up; otherwise the first result stands.
    fn merge(&self, found: &mut Vec<Entity>, more: Vec<Entity>) {
        for entity in more {
            let overloads = found.iter().chain([&entity]).all(|entity| self.is_function(entity));
            if found.is_empty() || overloads && !found.iter().any(|other| other.is(&entity)) {
                found.push(entity);
            }
        }
    }

    pub(crate) fn is_function(&self, entity: &Entity) -> bool {
        match entity {
            Entity::Template(template) => self[*template].kind.is_function(),
            _ => matches!(entity, Entity::Function(_)),
        }
    }

    fn is_type(&self, entity: &Entity) -> bool {
        match entity {
            Entity::Template(template) => self[*template].kind.is_type(),
            Entity::Pack(items) => items.first().is_some_and(|item| self.is_type(item)),
            _ => matches!(entity, Entity::Type(_) | Entity::Namespace(_)),
        }
    }

    /// The members of that name, and the class that declares them.
    fn in_class(&mut self, class: ClassId, query: Query) -> (ClassId, Vec<Entity>) {
        if [CONSTRUCTOR, DESTRUCTOR, "operator=", "operator=="].contains(&query.name.as_str()) {
            self.declare_implicit_members(class);
        }
        let mut best = (class, self.select(self[class].scope, query));
        if !best.1.is_empty() || query.name == CONSTRUCTOR || query.name == DESTRUCTOR {
            return best;
        }
        for index in 0..self[class].bases.len() {
            let base = self[class].bases[index];
            if base.is_dependent && query.strict {
                continue;
            }
            let (owner, found) = self.in_class(base.class, Query { strict: false, ..query });
            if !found.is_empty() && (best.1.is_empty() || self.derives_from(owner, best.0)) {
                best = (owner, found);
            }
        }
        best
    }

    /// Looks a member up in a class and its bases.
    pub(crate) fn lookup_member(&mut self, class: ClassId, name: Symbol, span: Span) -> Res<Vec<Entity>> {
        self.lookup_in(self[class].scope, name, Want::Any, span)
    }

    /// Looks a name up after `scope::`.
    pub(crate) fn lookup_in(&mut self, scope: ScopeId, name: Symbol, want: Want, span: Span) -> Res<Vec<Entity>> {
        if let Some(class) = self.class_of_scope(scope) {
            self.complete(class, span)?;
            let query = Query { name, want, strict: false };
            return Ok(self.in_class(class, query).1);
        }
        Ok(self.leniently(name, want, |sema, query| {
            let mut found = sema.select(scope, query);
            let direct = !found.is_empty();
            let mut nominated = Vec::new();
            sema.nominate(scope, query, &mut nominated);
            for other in nominated {
                if !direct || matches!(sema[other].kind, ScopeKind::Namespace { is_inline: true, .. }) {
                    sema.merge(&mut found, sema.select(other, query));
                }
            }
            found
        }))
    }

    /// The scope that the qualifiers of a path name, if it has any.
    pub(crate) fn qualifier(&mut self, path: &Path) -> Res<Option<ScopeId>> {
        let mut scope = path.global.then_some(ScopeId::GLOBAL);
        for segment in path.qualifiers() {
            let entity = match &segment.name {
                Name::Decltype(expr) => Entity::Type(self.decltype(expr)?),
                _ => match self.lookup_segment(scope, segment, Want::Type)?.pop() {
                    Some(entity) => entity,
                    None => self.unknown_scope(scope, segment)?,
                },
            };
            scope = Some(match self.apply_arguments(entity, segment)? {
                Entity::Namespace(scope) => scope,
                Entity::Type(ty) => match self.kind(ty) {
                    Kind::Class(class) => self[class].scope,
                    Kind::Enum(id) => self[id].scope,
                    _ if self.is_dependent(ty) => return Err(Fail::Dependent),
                    _ => return invalid(segment.span, format!("`{}` has no members", self.show(ty))),
                },
                _ => return invalid(segment.span, format!("`{}` is not a class or namespace", segment.name)),
            });
        }
        Ok(scope)
    }

    /// Looks a path up, without applying the template arguments of its last segment.
    pub(crate) fn lookup_path(&mut self, path: &Path, want: Want) -> Res<Vec<Entity>> {
        let scope = self.qualifier(path)?;
        self.lookup_segment(scope, path.last(), want)
    }

    pub(crate) fn lookup_segment(&mut self, scope: Option<ScopeId>, segment: &Segment, want: Want) -> Res<Vec<Entity>> {
        let name = symbol(&segment.name);
        let found = match scope {
            Some(scope) => self.lookup_in(scope, name, want, segment.span)?,
            None => self.lookup(name, want),
        };
        match &found[..] {
            [Entity::Pack(items)] => Ok(vec![self.pack_element(items, segment.span)?]),
            [Entity::Error(fail)] => Err(fail.clone()),
            _ => Ok(found),
        }
    }

    /// Looks up a name that the language needs from the built-in headers.
    pub(crate) fn lookup_std(&mut self, name: &str) -> Option<Entity> {
        let Entity::Namespace(std) = self.own(ScopeId::GLOBAL, "std".into()).pop()? else { return None };
        self.lookup_in(std, name.into(), Want::Any, Span::NONE).ok()?.pop()
    }

    /// Adds the functions that argument-dependent lookup finds.
    pub(crate) fn lookup_by_arguments(&mut self, name: Symbol, types: &[Ty], found: &mut Vec<Entity>) {
        let (mut pending, mut seen, mut scopes) = (types.to_vec(), Vec::new(), Vec::new());
        while let Some(ty) = pending.pop() {
            if seen.contains(&ty.bare()) {
                continue;
            }
            seen.push(ty.bare());
            pending.extend(self.parts(ty));
            let home = match self.kind(ty) {
                Kind::Class(class) => {
                    // A class that cannot be completed has no friends or bases to offer.
                    self.complete(class, Span::NONE).ok();
                    pending.extend(self[class].bases.iter().map(|base| self.class_type(base.class)));
                    pending.extend(self[class].instance_of.iter().flat_map(|(_, list)| self.list(*list).to_vec()));
                    let friends = self[class].friends.iter().filter(|(friend, _)| *friend == name);
                    self.merge(found, friends.map(|(_, entity)| entity.clone()).collect());
                    self[class].home
                }
                Kind::Enum(id) => self[id].home,
                _ => continue,
            };
            pending.extend(self.class_of_scope(home).map(|outer| self.class_type(outer)));
            let is_inline = |scope: ScopeId| matches!(self[scope].kind, ScopeKind::Namespace { is_inline: true, .. });
            let namespace = self.ancestors(self.namespace_around(home)).find(|&scope| !is_inline(scope));
            for scope in namespace.into_iter().filter(|scope| !scopes.contains(scope)).collect::<Vec<_>>() {
                scopes.push(scope);
                scopes.extend(self[scope].usings.iter().map(|using| using.0).filter(|&inner| is_inline(inner)));
            }
        }
        let strict = !self.ancestors(self.scope).any(|scope| self.binds_parameters(scope));
        for scope in scopes {
            let mut more = self.select(scope, Query { name, want: Want::Any, strict });
            more.retain(|entity| self.is_function(entity));
            self.merge(found, more);
        }
    }

    fn binds_parameters(&self, scope: ScopeId) -> bool {
        self[scope].kind == ScopeKind::Template && !self[scope].names.is_empty()
    }

    /// What a name stands for, for settling the syntax around it.
    pub(crate) fn meaning(&mut self, path: &Path) -> Meaning {
        let found = self.substitute(|sema| {
            let name = symbol(&path.last().name);
            Ok(match sema.qualifier(path)? {
                Some(scope) => sema.lookup_in(scope, name, Want::Any, path.span)?,
                None => sema.lookup(name, Want::Any),
            })
        });
        match found.unwrap_or_default().first() {
            None | Some(Entity::Error(_)) => Meaning::Unknown,
            Some(Entity::Pack(items)) if items.is_empty() => Meaning::Unknown,
            Some(entity) if self.is_type(entity) => Meaning::Type,
            Some(Entity::Template(_) | Entity::Function(_)) => Meaning::Template,
            Some(_) => Meaning::Value,
        }
    }

    /// Picks the reading of something that parses both as a type and as an expression.
    pub(crate) fn settle_operand(&mut self, operand: &TypeOrExpr) -> TypeOrExpr {
        let TypeOrExpr::Either(ty, expr) = operand else { return operand.clone() };
        match ty.head().map(|head| self.meaning(head)) {
            Some(Meaning::Value | Meaning::Template) => TypeOrExpr::Expr(expr.clone()),
            Some(Meaning::Unknown) if ty.head().is_some_and(looks_like_constant) => TypeOrExpr::Expr(expr.clone()),
            _ => TypeOrExpr::Type(ty.clone()),
        }
    }
}

/// Whether a name is spelt as macros and constants are: `MAX_SPEED`.
pub(crate) fn looks_like_constant(path: &Path) -> bool {
    let name = symbol(&path.last().name);
    name.len() > 2 && !name.contains(char::is_lowercase)
}
