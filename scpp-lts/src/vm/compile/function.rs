//! The bookkeeping for compiling one function: registers, positions, and what the flow analysis needs.

use std::collections::HashMap;

use scpp_core::Diagnostic;
use scpp_core::ir::{Expr, Function, LocalId, Mark, Program, Type};
use scpp_core::source::Span;
use scpp_core::system::System;

use super::Facts;
use crate::vm::code::{Code, Op, Reg};

/// A position that may not be known yet. Jumps name these until the flow analysis resolves them.
pub(super) type Target = u32;

/// What happens to a register of a local at some position.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Access {
    #[default]
    Read,
    Write,
    /// A write that may leave it uninitialised.
    Erase,
}

/// What the register of a local holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Label,
    Pointer,
    Cell,
}

/// A function's instructions before the flow analysis.
#[derive(Default)]
pub(super) struct Body {
    pub(super) function: u32,
    pub(super) ops: Vec<Op>,
    pub(super) spans: Vec<Span>,
    /// The position of each [`Target`].
    pub(super) targets: Vec<u32>,
    /// The calls inside a `Catch`, with their handlers.
    pub(super) handlers: HashMap<u32, Target>,
    pub(super) accesses: Vec<(Reg, u32, Access)>,
    /// The role of each register that is no temporary.
    pub(super) roles: Vec<Role>,
    /// How many registers the caller fills.
    pub(super) given: usize,
    pub(super) given_may_be_blank: bool,
}

pub(super) struct Builder<'a> {
    pub(super) system: &'a System,
    pub(super) program: &'a Program,
    pub(super) function: &'a Function,
    pub(super) code: &'a mut Code,
    pub(super) facts: &'a mut Facts,
    pub(super) body: Body,
    pub(super) visits: bool,
    pub(super) span: Span,
    pub(super) handler: Option<Target>,
    /// Whether some local's cell must end with the call.
    pub(super) releases: bool,
    /// The register of each local.
    registers: Vec<Reg>,
    marks: HashMap<Mark, Target>,
    /// The first free temporary.
    pub(super) top: usize,
    most: usize,
}

pub(super) fn is_aggregate(ty: &Type) -> bool {
    matches!(ty, Type::Record(_) | Type::Array(..))
}

impl<'a> Builder<'a> {
    pub(super) fn build(
        system: &'a System,
        code: &'a mut Code,
        facts: &'a mut Facts,
        number: u32,
        function: &'a Function,
        visits: bool,
    ) -> Result<Body, Diagnostic> {
        let (given, given_may_be_blank) = (1 + function.parameters as usize, facts.passes_blanks);
        let body = Body { function: number, roles: vec![Role::Pointer], given, given_may_be_blank, ..Body::default() };
        let mut builder = Self {
            system,
            program: &system.program,
            function,
            code,
            facts,
            body,
            visits,
            span: function.span,
            handler: None,
            releases: false,
            registers: Vec::new(),
            marks: HashMap::new(),
            top: 0,
            most: 0,
        };
        builder.push(Op::Entry);
        builder.place_locals();
        builder.block(&function.body);
        builder.leave_at_end();
        if builder.most.max(builder.body.roles.len()) >= Reg::MAX.into() {
            let message = format!("`{}` has more than {} variables and temporaries", function.name, Reg::MAX);
            return Err(Diagnostic::error("limit", function.span, message).with_help("split the function, or stub it"));
        }
        Ok(builder.body)
    }

    /// A scalar parameter whose address is taken arrives in its register and moves to a cell with another.
    fn place_locals(&mut self) {
        let mut moved = Vec::new();
        for (index, local) in self.function.locals.iter().enumerate() {
            let pointed_to = self.facts.pointed_to.contains(&(self.body.function, index.into()));
            let moves = pointed_to && !is_aggregate(&local.ty) && index < self.function.parameters as usize;
            self.releases |= pointed_to;
            self.registers.push(self.body.roles.len() as Reg);
            self.body.roles.push(match local.ty {
                _ if is_aggregate(&local.ty) || pointed_to && !moves => Role::Cell,
                Type::Pointer | Type::Lambda => Role::Pointer,
                Type::Label => Role::Label,
                _ => Role::Plain,
            });
            moved.extend(moves.then_some(index));
        }
        for index in moved {
            let src = std::mem::replace(&mut self.registers[index], self.body.roles.len() as Reg);
            self.body.roles.push(Role::Cell);
            self.note(src, Access::Read);
            self.write_local(index.into(), src, Access::Write);
        }
        self.top = self.body.roles.len();
    }

    pub(super) fn push(&mut self, op: Op) {
        self.body.ops.push(op);
        self.body.spans.push(self.span);
    }

    pub(super) fn here(&self) -> u32 {
        self.body.ops.len() as u32
    }

    /// Records an access to the register of a local, at a position of its own.
    pub(super) fn note(&mut self, register: Reg, access: Access) {
        self.body.accesses.push((register, self.here(), access));
        self.push(Op::Nop);
    }

    pub(super) fn temporary(&mut self) -> Reg {
        self.top += 1;
        self.most = self.most.max(self.top);
        (self.top - 1) as Reg
    }

    pub(super) fn target(&mut self) -> Target {
        self.body.targets.push(u32::MAX);
        self.body.targets.len() as u32 - 1
    }

    pub(super) fn mark(&mut self, mark: Mark) -> Target {
        let target = self.marks.get(&mark).copied().unwrap_or_else(|| self.target());
        *self.marks.entry(mark).or_insert(target)
    }

    pub(super) fn bind(&mut self, target: Target) {
        self.body.targets[target as usize] = self.here();
    }

    pub(super) fn jump(&mut self, to: Target) {
        let backwards = self.body.targets[to as usize] != u32::MAX;
        self.push(if backwards { Op::Repeat { to, cost: 0 } } else { Op::Jump { to } });
    }

    /// The register of a local, and whether it points to a cell.
    pub(super) fn register(&self, local: LocalId) -> (Reg, bool) {
        let register = self.registers[local.index()];
        (register, self.body.roles[usize::from(register)] == Role::Cell)
    }

    pub(super) fn type_of(&self, expr: &Expr) -> Type {
        self.program.type_of(self.function, expr).unwrap_or(Type::Void)
    }

    pub(super) fn shape(&mut self, ty: &Type) -> u32 {
        self.code.layout.shape(self.program, ty)
    }

    pub(super) fn size(&mut self, ty: &Type) -> u32 {
        self.code.layout.size(self.program, ty)
    }

    pub(super) fn refuse(&mut self, diagnostic: Diagnostic) {
        self.push(Op::Refuse { refusal: self.code.refusals.len() as u32 });
        self.code.refusals.push(diagnostic);
    }

    /// Refuses a kind of node that is newer than this compiler.
    pub(super) fn unknown(&mut self) {
        self.refuse(Diagnostic::unsupported(self.span, "this construct with the built-in explorer"));
    }
}
