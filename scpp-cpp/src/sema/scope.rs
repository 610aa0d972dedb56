//! Scopes: what each name is bound to, and where resolution stands.

use scpp_core::source::Span;
use ustr::UstrMap;

use super::Sema;
use super::entity::{ClassId, Entity, FnId, ScopeId};
use super::fail::{Res, limit};
use super::types::Ty;
use crate::ast::Symbol;

/// How deeply resolution may call itself, through expressions, types and instantiations together.
const MAX_DEPTH: u32 = 3000;
/// How many declarations in a row keep a scope each.
const MAX_ROW: usize = 32;

/// A place in the sequence of declarations. A body sees only what was declared up to its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub order: u32,
    /// The source file, for declarations that are not in a header.
    pub source: Option<usize>,
}

impl Position {
    /// From where everything can be seen.
    pub(crate) const END: Position = Position { order: u32::MAX, source: None };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScopeKind {
    Namespace {
        name: Option<Symbol>,
        is_inline: bool,
    },
    Class(ClassId),
    Enum,
    /// Binds template parameters.
    Template,
    /// The parameters of a function, which has an id once its body is resolved. `this` is the type of `*this`.
    Function {
        id: Option<FnId>,
        this: Option<Ty>,
    },
    Block,
    /// Inside the pattern of a pack expansion, each pack stands for its element at `index`.
    Expansion {
        index: usize,
        length: Option<usize>,
        is_open: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub entity: Entity,
    /// Its `source` is set only for names with internal linkage.
    pub position: Position,
}

#[derive(Debug)]
pub(crate) struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
    pub position: Position,
    pub names: UstrMap<Vec<Entry>>,
    /// Namespaces named by `using namespace`, and inline ones.
    pub usings: Vec<(ScopeId, Position)>,
}

impl Scope {
    pub(crate) fn new(kind: ScopeKind, parent: Option<ScopeId>, position: Position) -> Self {
        Scope { kind, parent, position, names: UstrMap::default(), usings: Vec::new() }
    }

    pub(crate) fn is_namespace(&self) -> bool {
        matches!(self.kind, ScopeKind::Namespace { .. })
    }
}

impl Sema {
    /// The position from which names are looked up now.
    pub(crate) fn horizon(&self) -> Position {
        if self[self.scope].is_namespace() { self.position } else { self[self.scope].position }
    }

    pub(crate) fn new_scope(&mut self, kind: ScopeKind, parent: ScopeId) -> ScopeId {
        let position = if self[parent].is_namespace() { self.horizon() } else { self[parent].position };
        self.add(Scope::new(kind, Some(parent), position))
    }

    /// Goes on in one scope with the names of a long row of local declarations, so that a lookup passes few scopes. Such
    /// scopes are joined in turn, like the digits of a counter.
    pub(crate) fn join_declarations(&mut self) {
        let (mut row, mut count): (Vec<ScopeId>, usize) = (Vec::new(), 0);
        for scope in self.ancestors(self.scope) {
            let Scope { kind, names, usings, .. } = &self[scope];
            let most: usize = if row.len() < MAX_ROW { MAX_ROW - 1 } else { count };
            if *kind != ScopeKind::Block || !usings.is_empty() || !(1..=most).contains(&names.len()) {
                break;
            }
            row.push(scope);
            count += names.len();
        }
        let Some(parent) = row.last().filter(|_| row.len() >= MAX_ROW).and_then(|&last: &ScopeId| self[last].parent)
        else {
            return;
        };
        let names: UstrMap<Vec<Entry>> = row.iter().flat_map(|&scope: &ScopeId| self[scope].names.clone()).collect();
        if names.len() == count {
            self.scope = self.new_scope(ScopeKind::Block, parent);
            let joined: ScopeId = self.scope;
            self[joined].names = names;
        }
    }

    /// A scope that sees what is seen now, for resolving something later.
    pub(crate) fn snapshot(&mut self) -> ScopeId {
        if self[self.scope].is_namespace() { self.new_scope(ScopeKind::Block, self.scope) } else { self.scope }
    }

    pub(crate) fn within<T>(&mut self, scope: ScopeId, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = run(self);
        self.scope = outer;
        result
    }

    pub(crate) fn in_new_scope<T>(&mut self, kind: ScopeKind, run: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.new_scope(kind, self.scope);
        self.within(scope, run)
    }

    /// Resolves something that is asked for in the middle of something else, and must not be affected by it.
    pub(crate) fn detached<T>(&mut self, scope: ScopeId, span: Span, run: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        let outer = (std::mem::take(&mut self.mode), self.seen);
        let result = self.within(scope, |sema| sema.nested(span, run));
        (self.mode, self.seen) = outer;
        result
    }

    /// Guards a recursive step against overflowing the stack.
    pub(crate) fn nested<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        if self.depth >= MAX_DEPTH {
            return limit(span, "the nesting of expressions and templates");
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    pub(crate) fn bind(&mut self, scope: ScopeId, name: Symbol, entity: Entity) {
        self.bind_with_linkage(scope, name, entity, false);
    }

    /// Binds a name; one with internal linkage is hidden from other source files.
    pub(crate) fn bind_with_linkage(&mut self, scope: ScopeId, name: Symbol, entity: Entity, is_internal: bool) {
        let position = if self[scope].is_namespace() {
            Position { order: self.horizon().order, source: self.horizon().source.filter(|_| is_internal) }
        } else {
            Position::default()
        };
        self[scope].names.entry(name).or_default().push(Entry { entity, position });
    }

    /// What a scope itself binds to a name, as far as the current source file can redeclare it.
    pub(crate) fn own(&self, scope: ScopeId, name: Symbol) -> Vec<Entity> {
        let source = self.horizon().source;
        let entries = self[scope].names.get(&name).into_iter().flatten();
        let shared = entries.filter(|entry| entry.position.source.is_none() || entry.position.source == source);
        shared.map(|entry| entry.entity.clone()).collect()
    }

    /// The scope and those around it, from the inside out.
    pub(crate) fn ancestors(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(scope), |&scope| self[scope].parent)
    }

    pub(crate) fn namespace_around(&self, scope: ScopeId) -> ScopeId {
        self.ancestors(scope).find(|&scope| self[scope].is_namespace()).unwrap_or(ScopeId::GLOBAL)
    }

    /// The scope that a declaration in the current scope belongs to.
    pub(crate) fn home(&self) -> ScopeId {
        self.ancestors(self.scope).find(|&scope| self[scope].kind != ScopeKind::Template).unwrap_or(self.scope)
    }

    pub(crate) fn class_of_scope(&self, scope: ScopeId) -> Option<ClassId> {
        if let ScopeKind::Class(class) = self[scope].kind { Some(class) } else { None }
    }

    /// The function whose body is being resolved.
    pub(crate) fn current_function(&self) -> Option<FnId> {
        self.ancestors(self.scope).find_map(|scope| match self[scope].kind {
            ScopeKind::Function { id, .. } => id,
            _ => None,
        })
    }

    /// A scope for the part of `int A::f() {}` that follows `A::`. It keeps the template parameters in sight.
    pub(crate) fn reenter(&mut self, target: ScopeId) -> ScopeId {
        let mut scope = Scope::new(ScopeKind::Template, Some(target), self.horizon());
        for outer in self.ancestors(self.scope).take_while(|&outer| !self[outer].is_namespace()) {
            if self[outer].kind == ScopeKind::Template {
                for (name, entries) in &self[outer].names {
                    scope.names.entry(*name).or_insert_with(|| entries.clone());
                }
            }
        }
        self.add(scope)
    }
}
