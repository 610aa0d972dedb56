//! The initialisers of globals, and their order.

use crate::sema::Sema;
use crate::sema::entity::{Global, Lazy, Storage, VarId};
use crate::sema::fail::{Fail, Res};
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Do, Expr, Op, Stmt};
use crate::sema::types::{Cv, Ty};

impl Sema {
    pub(crate) fn global(&self, variable: VarId) -> Option<&Global> {
        if let Storage::Global(global) = &self[variable].storage { Some(global) } else { None }
    }

    fn set_initialiser(&mut self, variable: VarId, init: Lazy<Option<Expr>>) {
        if let Storage::Global(global) = &mut self[variable].storage {
            global.init = init;
        }
    }

    /// Resolves the initialiser of a global if its type depends on it.
    pub(crate) fn require_global_type(&mut self, variable: VarId) -> Res<()> {
        if let Some(home) = self.global(variable).filter(|global| global.syntax.is_none()).map(|global| global.home) {
            self.load_definitions(home);
        }
        let ty = self[variable].ty;
        if self.has_auto(ty) || matches!(self.as_array(ty), Some((_, None))) {
            self.resolve_global(variable)?;
        }
        Ok(())
    }

    /// The effect that initialises a global, if it needs one.
    pub(crate) fn resolve_global(&mut self, variable: VarId) -> Res<Option<Expr>> {
        let Some(global) = self.global(variable).filter(|global| global.is_defined) else { return Ok(None) };
        match &global.init {
            Lazy::Done(init) => return init.clone(),
            Lazy::Running => return Ok(None),
            Lazy::Pending => {}
        }
        let (scope, syntax, is_constexpr) = (global.scope, global.syntax.clone(), global.is_constexpr);
        self.set_initialiser(variable, Lazy::Running);
        let (scope, span) = (self.new_scope(ScopeKind::Block, scope), self[variable].span);
        let init = self.detached(scope, span, |sema| {
            let init = sema.resolve_init(syntax.as_ref())?;
            let mut value = sema.first_value(variable, init)?;
            let ty = sema[variable].ty;
            let is_number = sema.width(ty).is_some() || is_constexpr && sema.is_float(ty);
            let may_fold =
                is_constexpr || sema.class_of_scope(sema.global(variable).map_or(scope, |own| own.home)).is_some();
            if sema[variable].constant.is_none() && ty.cv == Cv::CONST && is_number && may_fold && syntax.is_some() {
                sema[variable].constant = sema.constant_initialiser(variable, syntax.as_ref(), true);
                value = sema[variable].constant.clone().or(value);
            }
            let place = Expr::place(Op::Variable(variable), ty, span);
            let effect = value.map(|value| sema.store(place, value)).transpose()?;
            Ok(effect.map(|effect| sema.extend_temporaries(&effect, true)))
        });
        let init = init.map_err(Fail::hardened);
        self.set_initialiser(variable, Lazy::Done(init.clone()));
        init
    }

    /// When a global is initialised: first those that are plain data, then the `constexpr` ones, then the others.
    pub(crate) fn initialisation_order(&self, variable: VarId, effect: Option<&Expr>) -> u32 {
        let position = |variable| self.global(variable).map_or(0, |global| self[global.scope].position.order);
        let tier = match self.global(variable) {
            _ if effect.is_none_or(|effect| self.is_static_data(effect)) => return 0,
            Some(global) if global.is_constexpr || !self.sources.is_users(self[variable].span) => 1,
            _ => 2,
        };
        let before = self.globals.iter().take_while(|&&other| other != variable);
        let ties = before.filter(|&&other| position(other) == position(variable)).count();
        tier << 30 | position(variable).min((1 << 22) - 1) << 8 | ties.min(255) as u32
    }

    /// The user's globals whose construction or destruction may do something.
    pub(crate) fn active_globals(&mut self) -> Vec<VarId> {
        let mut all = self.globals.clone();
        all.retain(|&variable| {
            let is_candidate = self.global(variable).is_some_and(|global| !global.is_constexpr);
            is_candidate
                && self.sources.is_users(self[variable].span)
                && (!self
                    .resolve_global(variable)
                    .is_ok_and(|effect| effect.as_ref().is_none_or(|effect| self.is_static_data(effect)))
                    || self.global_destruction(variable).is_some())
        });
        all
    }

    fn global_destruction(&mut self, variable: VarId) -> Option<Expr> {
        self.destroy(Expr::place(Op::Variable(variable), self[variable].ty, self[variable].span)).ok().flatten()
    }

    /// Statements for the start of `main` that destroy the globals when it ends.
    pub(super) fn destroy_globals_at_exit(&mut self) -> Vec<Stmt> {
        let mut all = Vec::new();
        for global in self.active_globals() {
            if let Some(cleanup) = self.global_destruction(global) {
                let span = cleanup.span;
                let (variable, _) = self.hidden_variable(Ty::BOOL, span);
                all.push(Stmt::new(Do::Declare { variable, initialiser: None, cleanup: Some(cleanup) }, span));
            }
        }
        all
    }

    /// Makes a variable a global whose initialiser is resolved already.
    pub(crate) fn make_global(&mut self, variable: VarId, effect: Option<Expr>) {
        let (home, scope) = (self.scope, self.scope);
        let global =
            Global { home, scope, syntax: None, is_defined: true, is_constexpr: false, init: Lazy::Done(Ok(effect)) };
        self[variable].storage = Storage::Global(Box::new(global));
    }

    /// Whether an initialiser only stores constants and the addresses of statics.
    pub(super) fn is_static_data(&self, effect: &Expr) -> bool {
        match effect.op() {
            Some(Op::Assign(_, value)) => self.is_static_data(value),
            Some(Op::Aggregate(_, parts) | Op::Sequence(parts)) => parts.iter().all(|part| self.is_static_data(part)),
            Some(Op::AddressOf(place)) => self.is_fixed_place(place),
            op => effect.is_nothing() || matches!(op, Some(Op::Constant(..) | Op::Zero(_) | Op::Lambda(_, None))),
        }
    }

    fn is_fixed_place(&self, place: &Expr) -> bool {
        match place.op() {
            Some(Op::Field(whole, _)) => self.is_fixed_place(whole),
            Some(Op::Index(array, index)) => self.is_fixed_place(array) && index.as_constant().is_some(),
            Some(&Op::Variable(variable)) => {
                matches!(self[variable].storage, Storage::Global(_) | Storage::StaticLocal)
            }
            op => matches!(op, Some(Op::Literal(..))),
        }
    }
}
