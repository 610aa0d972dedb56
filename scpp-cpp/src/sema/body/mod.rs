//! Function bodies, and the initialisers of globals.

mod binding;
mod comparison;
mod global;
mod local;
mod special;
mod stmt;

use std::rc::Rc;

use scpp_core::gli::Handler;
use scpp_core::ir::Fault;
use scpp_core::source::Span;

use super::Sema;
use super::entity::{Definition, FnId, Lazy, Role, ScopeId, Storage, VarId, Variable};
use super::fail::{Res, invalid, refuse};
use super::scope::{Position, ScopeKind};
use super::tree::{Do, Expr, Op, Stmt};
use super::types::{Signature, Ty};
use crate::ast;

impl Sema {
    /// The signature of a function, with its result deduced if it has to be.
    pub(crate) fn signature(&mut self, function: FnId) -> Res<Signature> {
        let signature = self[function].signature.clone()?;
        if !self.has_auto(signature.result) {
            return Ok(signature);
        }
        let span = self[function].span;
        if matches!(self[function].body, Lazy::Running) {
            return invalid(span, format!("`{}` is used before its result type is known", self.plain_name(function)));
        }
        self.function_body(function)?;
        let signature = self[function].signature.clone()?;
        if self.has_auto(signature.result) { refuse(span, "a deduced result without a body") } else { Ok(signature) }
    }

    /// The parameters of a function as the core sees them, and the scope in which its body sees them.
    pub(crate) fn frame(&mut self, function: FnId) -> (Rc<[VarId]>, ScopeId) {
        if let Some(frame) = &self[function].frame {
            return frame.clone();
        }
        let (definition, span) = (self.definition(function), self[function].span);
        let signature = self[function].signature.clone().ok();
        let this = self[function]
            .receiver()
            .map(|class| self.class_type(class).with(signature.map(|own| own.cv).unwrap_or_default()));
        let around = if let Definition::Written(_, scope) = definition { scope } else { self[function].home };
        let scope = self.new_scope(ScopeKind::Function { id: Some(function), this }, around);
        if !self.sources.is_users(span) || self[around].is_namespace() {
            self[scope].position = Position::END;
        }
        let types = signature.map(|signature| self.list(signature.params)).unwrap_or_default();
        let written = match &definition {
            Definition::Written(syntax, _) => {
                self.detached(scope, span, |sema| sema.declare_parameters(&syntax.ty.params)).ok()
            }
            _ => None,
        };
        let mut params = written
            .map(|written| written.variables)
            .filter(|written| written.len() == types.len())
            .unwrap_or_else(|| {
                types
                    .iter()
                    .map(|&ty| self.add(Variable::local(ast::Symbol::default(), ty, Some(function), span)))
                    .collect()
            });
        for (index, param) in params.iter_mut().enumerate() {
            let declared = self[function].parameter_names.get(index).copied().filter(|name| !name.is_empty());
            self[*param].name = declared.unwrap_or(self[*param].name);
            if !self.passes_by_value(self[*param].ty).unwrap_or(true) {
                *param = self.put_behind_pointer(*param, function);
            }
        }
        self[function].frame.get_or_insert((params.into(), scope)).clone()
    }

    /// Makes a parameter another name for what a hidden one points to, and gives that one.
    fn put_behind_pointer(&mut self, param: VarId, function: FnId) -> VarId {
        let (name, ty, span) = (self[param].name, self[param].ty, self[param].span);
        let reference = self.rvalue_reference_to(ty);
        let hidden = self.add(Variable::local(name, reference, Some(function), span));
        let place = self.through_reference(Expr::place(Op::Variable(hidden), reference, span));
        self[param].storage = Storage::Alias { owner: Some(function), place, is_whole: true };
        hidden
    }

    /// The pointer to where a function builds its result, unless it returns a plain value.
    pub(crate) fn result_slot(&mut self, function: FnId) -> Res<Option<VarId>> {
        let result = self.signature(function)?.result;
        if self[function].result_slot.is_none() && !self.passes_by_value(result)? {
            let pointer = self.pointer_to(result.bare());
            let slot = self.add(Variable::local("result".into(), pointer, Some(function), self[function].span));
            self[function].result_slot = Some(slot);
        }
        Ok(self[function].result_slot)
    }

    /// The place where a function builds its result.
    fn result_place(&mut self, function: FnId, span: Span) -> Res<Option<Expr>> {
        let ty = self.signature(function)?.result.bare();
        Ok(self
            .result_slot(function)?
            .map(|slot| self.follow(Expr::value(Op::Variable(slot), self[slot].ty, span), ty)))
    }

    /// The body of a function, or `None` if no source has one.
    pub(crate) fn function_body(&mut self, function: FnId) -> Res<Option<Stmt>> {
        let span = self[function].span;
        match &self[function].body {
            Lazy::Done(body) => return body.clone().map(Some),
            Lazy::Running => return refuse(span, "a function that is needed while it is being defined"),
            Lazy::Pending => {}
        }
        let definition = self.definition(function);
        if matches!(definition, Definition::Missing) {
            return Ok(None);
        }
        let (_, scope) = self.frame(function);
        self[function].body = Lazy::Running;
        let body = self
            .detached(scope, span, |sema| sema.define_function(function, &definition))
            .map_err(super::fail::Fail::hardened);
        self[function].body = Lazy::Done(body.clone());
        body.map(Some)
    }

    fn define_function(&mut self, function: FnId, definition: &Definition) -> Res<Stmt> {
        let span = self[function].span;
        self[function].signature.clone()?;
        let (block, end) = match definition {
            Definition::Written(syntax, _) => match &syntax.declarator.init {
                Some(ast::Init::Body(body)) => {
                    (Some(body.parse()), Span { start: body.span.end.saturating_sub(1), ..body.span })
                }
                _ => return invalid(span, "this function is deleted"),
            },
            Definition::Deleted => return invalid(span, "this function is deleted"),
            _ => (None, span),
        };
        let main = match (self[function].role, &block) {
            (Role::Constructor, _) => self.constructor_body(function, block.as_deref())?,
            (Role::Destructor, _) => self.destructor_body(function, block.as_deref())?,
            (_, Some(block)) => self.plain_body(function, block)?,
            (_, None) if self[function].name == "operator=" => self.defaulted_assignment(function)?,
            (_, None) => self.defaulted_comparison(function)?,
        };
        let rethrows = matches!(self[function].role, Role::Constructor | Role::Destructor);
        let main = match block.as_ref().filter(|block| !block.handlers.is_empty()) {
            Some(block) => self.try_statement(main, &block.handlers, rethrows, span)?,
            None => main,
        };
        let main = match definition {
            Definition::Written(syntax, _) => self.limit_exceptions(main, &syntax.ty.exceptions)?,
            _ => main,
        };
        let mut signature = self[function].signature.clone()?;
        if self.has_auto(signature.result) {
            if let Some(fail) = self.noted_failure(self.scope) {
                return Err(fail);
            }
            signature.result = Ty::VOID;
            self[function].signature = Ok(signature);
        }
        let is_main = self[function].name == "main" && self[function].home == ScopeId::GLOBAL;
        let last = match signature.result {
            result if result.is_void() => Stmt::nothing(),
            result if is_main => Stmt::new(Do::Return(Some(Expr::zero(result, end))), end),
            // Without its `return`, a function gives a value that is a fault to read.
            result if self.is_scalar(result) => {
                Stmt::new(Do::Return(Some(Expr::value(Op::Blank(result.into()), result, end))), end)
            }
            _ => Expr::effect(Op::Fault(Fault::Uninitialised), end).into(),
        };
        let first = if is_main { self.destroy_globals_at_exit() } else { Vec::new() };
        Ok(Stmt::block(first.into_iter().chain([main, last]).collect(), span))
    }

    fn plain_body(&mut self, function: FnId, block: &ast::Block) -> Res<Stmt> {
        let result = self[function].signature.clone()?.result;
        if let Some(name) = stmt::returned_name(block).filter(|_| self.as_class(result).is_some() || result == Ty::AUTO)
        {
            self.bind(self.scope, local::returned_marker(name), super::entity::Entity::Type(Ty::VOID));
        }
        Ok(self.block(&block.statements, self[function].span))
    }

    /// Under `throw(A, B)`, any other exception ends the program.
    fn limit_exceptions(&mut self, body: Stmt, spec: &ast::ExceptionSpec) -> Res<Stmt> {
        let (ast::ExceptionSpec::Dynamic(allowed), span) = (spec, body.span) else { return Ok(body) };
        let mut handlers = Vec::new();
        for ty in allowed {
            let ty = self.concrete_type(ty)?;
            handlers.push(Handler::new(
                Some(self.unreferenced(ty).into()),
                None,
                Expr::effect(Op::Rethrow, span).into(),
            ));
        }
        handlers.push(Handler::new(None, None, Expr::effect(Op::Fault(Fault::Terminate), span).into()));
        Ok(Stmt::new(Do::Try(body, handlers), span))
    }
}
