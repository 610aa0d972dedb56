//! How objects are laid out at run time, and the functions that the front end writes itself.

mod bytes;
mod dynamic;
mod exception;
mod member_pointer;
mod record;
mod union;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use scpp_core::gli::Call;
use scpp_core::source::Span;

use super::Sema;
use super::declare::Step;
use super::entity::{ClassId, Definition, Entity, FnId, Function, Lazy, ScopeId};
use super::fail::Res;
use super::tree::{Do, Expr, Op, Stmt};
use super::types::{Signature, Ty};

pub(crate) use bytes::{Way, is_set};
pub(crate) use record::Slot;

/// A dynamic type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    /// The subobject at `path` of an object of `class`. Only that of a stub may call a pure virtual function.
    Object {
        class: ClassId,
        path: Rc<[Step]>,
        is_stub: bool,
    },
    Thrown(Ty),
}

/// A question that an object answers by its dynamic type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Query {
    /// Its subobject of this type; for `void`, itself.
    Cast(Ty),
    TypeInfo,
    /// Destroy it, and perhaps free it.
    End {
        frees: bool,
    },
}

/// What a helper function is for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    ForBase(FnId),
    Inherited(ClassId, FnId),
    Query(ClassId, Query),
    Overrider(Tag, FnId),
    MemberFunction(ClassId, FnId),
    MemberField(ClassId, ClassId, usize),
    Prototype(Signature),
    Preparer(ClassId),
    Wrapper(ClassId),
    /// Makes a member of a union the active one, with the bits that the union has.
    Switch(ClassId, usize),
    /// A stub for something undeclared: its home, name and parameters, whether it has an object, and which result.
    Inferred(ScopeId, crate::ast::Symbol, super::types::List, bool, usize),
}

/// What the front end has made for itself.
#[derive(Debug, Default)]
pub(crate) struct Helpers {
    functions: HashMap<Key, FnId>,
    queries: HashMap<FnId, Query>,
    /// The member that each function behind a member pointer stands for.
    members: HashMap<FnId, Entity>,
    /// The record that holds a virtual base, or a thrown pointer.
    records: HashMap<Ty, ClassId>,
    type_infos: HashMap<Ty, super::entity::VarId>,
    /// Template arguments that are not numbers, each with a text that identifies it.
    pub addresses: Vec<(String, Expr)>,
    /// The classes that the project names, which are objects whatever they look like.
    pub objects: HashSet<ClassId>,
    /// The classes that are known not to contain themselves.
    pub finite: HashSet<ClassId>,
    loans: bytes::Loans,
    /// The classes whose objects the user's code deletes.
    pub deleted: HashSet<ClassId>,
}

impl Sema {
    /// The helper for `key`, which is made once.
    pub(crate) fn helper(&mut self, key: Key, make: impl FnOnce(&mut Self) -> FnId) -> FnId {
        if let Some(&known) = self.helpers.functions.get(&key) {
            return known;
        }
        let function = make(self);
        self.helpers.functions.insert(key, function);
        function
    }

    /// A function like this one, whose body has not been resolved.
    pub(crate) fn fresh_copy(&self, function: FnId) -> Function {
        Function { frame: None, result_slot: None, body: Lazy::Pending, ..self[function].clone() }
    }

    /// The constructor or destructor to use on a base subobject.
    pub(crate) fn for_base(&mut self, function: FnId) -> FnId {
        if self[function].is_for_base || self[function].class.is_none_or(|class| self.virtual_bases(class).is_empty()) {
            return function;
        }
        self.helper(Key::ForBase(function), |sema| {
            let definition = sema.definition(function);
            sema.add(Function { definition, is_for_base: true, ..sema.fresh_copy(function) })
        })
    }

    /// A function without a body, which has this signature.
    pub(crate) fn prototype(&mut self, signature: Signature) -> FnId {
        self.helper(Key::Prototype(signature), |sema| {
            sema.add(Function::new("invoke".into(), Ok(signature), ScopeId::GLOBAL, Span::NONE))
        })
    }

    /// Makes a silent function. `body` is given its id, and its parameters as the core passes them.
    pub(crate) fn synthesise(
        &mut self,
        name: &str,
        class: Option<ClassId>,
        signature: Signature,
        span: Span,
        body: impl FnOnce(&mut Self, FnId, Vec<Expr>) -> Res<Stmt>,
    ) -> FnId {
        let home = class.map_or(ScopeId::GLOBAL, |class| self[class].scope);
        let function = Function::new(name.into(), Ok(signature), home, span);
        let function = self.add(Function { class, definition: Definition::Synthesised, ..function });
        let (params, scope) = self.frame(function);
        let params = params.iter().map(|&param| Expr::value(Op::Variable(param), self[param].ty, span)).collect();
        self[function].body = Lazy::Done(self.detached(scope, span, |sema| body(sema, function, params)));
        function
    }

    /// The body of `own` that hands its result slot and `passed` on to `target`, and returns what that returns.
    pub(crate) fn forward(
        &mut self,
        own: FnId,
        target: FnId,
        object: Option<Expr>,
        passed: Vec<Expr>,
        dispatch: bool,
    ) -> Res<Stmt> {
        let span = self[own].span;
        let (wanted, given) = (self.signature(own)?.result, self.signature(target)?.result);
        let slot = self.result_slot(own)?.map(|slot| Expr::value(Op::Variable(slot), self[slot].ty, span));
        let has_value = slot.is_none();
        let receiver = object.map(|object| self.address_of(object));
        let call = Call::new(target, receiver, slot.into_iter().chain(passed).collect());
        let op = match self[target].receiver().filter(|_| dispatch && self[target].is_virtual) {
            Some(class) => Op::VirtualCall(call, self.tag_path(class)),
            None => Op::Call(call),
        };
        let mut value = Expr::value(op, given, span);
        if has_value && wanted.bare() != given.bare() {
            // A covariant result.
            let result = self.through_reference(value.clone()).with_category(self.category_of(given));
            value = self.initial_value(wanted, super::convert::Init::Copy(result), span)?.unwrap_or(value);
        }
        Ok(Stmt::new(Do::Return(Some(value)), span))
    }
}
