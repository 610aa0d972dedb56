//! The actions around a call, and those between objects.
//!
//! A static says which object's code is running. A method of another named object changes it, and that is an action.

use super::Composer;
use super::labels::word;
use crate::books::{Access, FunctionH, Owner, Signature, TypeH};
use crate::gli::FunctionKind;
use crate::ir::{BinaryOp, Code, Emit, Expr, Function, FunctionId, Label, LocalId, StmtKind, Type, Variable};
use crate::settings::Show;

/// How to get the name of the object that is called.
#[derive(Clone)]
pub(super) enum Callee {
    Named(String),
    /// By the receiver, which points to this class.
    Receiver(TypeH),
}

/// A call whose answer shows.
pub(super) struct Announced<'a> {
    pub(super) signature: &'a Signature,
    pub(super) callee: Callee,
    /// The locals that hold the result slot, if there is one, and the arguments.
    pub(super) locals: Vec<LocalId>,
}

impl Announced<'_> {
    /// For the function that `code` is the body of.
    pub(super) fn own<'a>(code: &Code, signature: &'a Signature, callee: Callee) -> Announced<'a> {
        Announced { signature, callee, locals: (0..code.function.parameters).map(LocalId).collect() }
    }

    pub(super) fn arguments(&self) -> &[LocalId] {
        &self.locals[usize::from(self.signature.result_slot.is_some())..]
    }
}

impl Composer<'_> {
    pub(super) fn callee_label(&mut self, code: &mut Code, callee: &Callee) -> Label {
        match callee {
            Callee::Named(name) => word(name),
            Callee::Receiver(class) => self.name_of(code, *class, Expr::This),
        }
    }

    pub(super) fn argument_labels(&mut self, code: &mut Code, call: &Announced<'_>) -> Vec<Label> {
        (0..call.arguments().len())
            .map(|position| self.argument_label(code, call.signature, call.arguments(), position))
            .collect()
    }

    fn emit_call(&mut self, code: &mut Code, call: &Announced<'_>) {
        let (object, arguments) = (self.callee_label(code, &call.callee), self.argument_labels(code, call));
        code.emit(Emit::Call { object, method: call.signature.name.clone(), arguments });
    }

    pub(super) fn emit_return(&mut self, code: &mut Code, call: &Announced<'_>, result: Option<&Expr>) {
        let (signature, object) = (call.signature, self.callee_label(code, &call.callee));
        let value = match (signature.result_slot, result) {
            (Some(_), _) => self.label_at(code, Expr::local(call.locals[0]), signature.result),
            (None, Some(Expr::Read(Variable::Local(local)))) => self.label_of(code, *local, signature.result),
            (None, _) => Label::Constant(crate::ir::Value::VoidType),
        };
        let outputs = self
            .outputs(signature)
            .into_iter()
            .map(|position| self.argument_label(code, signature, call.arguments(), position))
            .collect();
        code.emit(Emit::Return { object, method: signature.name.clone(), value, outputs });
    }

    pub(super) fn emit_throw(&mut self, code: &mut Code, call: &Announced<'_>) {
        let (object, thrown, namer) =
            (self.callee_label(code, &call.callee), self.books.exceptions().thrown, self.books.exception_namer());
        let exception =
            Label::Of(code.call(&self.books.program, namer, None, vec![Expr::Read(thrown)]).unwrap_or(Expr::null()));
        code.emit(Emit::Throw { object, method: call.signature.name.clone(), exception });
    }

    /// Passes the call in hand on to `inner` and returns its result, with actions if `visible`. `leave` is added to
    /// both ways out.
    pub(super) fn pass_on(
        &mut self,
        code: &mut Code,
        call: &Announced<'_>,
        inner: (FunctionId, Option<Expr>),
        visible: bool,
        leave: &dyn Fn(&mut Code),
    ) {
        let between = !matches!(call.signature.kind, FunctionKind::Constructor | FunctionKind::Destructor);
        let act = |composer: &mut Self, code: &mut Code, emit: &dyn Fn(&mut Self, &mut Code)| {
            if between && visible {
                emit(composer, code);
            }
            if between {
                composer.check_always(code);
            }
        };
        act(self, code, &|composer, code| composer.emit_call(code, call));
        let (mut result, (_, arguments)) = (None, code.own_arguments());
        let body = code.block(|code| result = code.call(&self.books.program, inner.0, inner.1, arguments));
        let handler = code.block(|code| {
            leave(code);
            act(self, code, &|composer, code| composer.emit_throw(code, call));
            code.push(StmtKind::Throw);
        });
        code.push(StmtKind::Catch { body, handler });
        leave(code);
        act(self, code, &|composer, code| composer.emit_return(code, call, result.as_ref()));
        code.push(StmtKind::Return(result));
    }

    /// Moves the body of a function to a new one, and starts another with the same signature in its place.
    pub(super) fn displace(&mut self, id: FunctionId, role: &str) -> (FunctionId, Code) {
        let function = &mut self.books.program.functions[id.index()];
        let (body, locals) = (std::mem::take(&mut function.body), function.locals.clone());
        let inner = Function { body, locals, ..function.clone() };
        function.locals.truncate(function.parameters as usize);
        let outer = Function { name: format!("{role} {}", function.name), ..function.clone() };
        (self.books.program.add_function(inner), Code::of(outer))
    }

    /// Adds a call of `inner` with the arguments in hand, and returns its result.
    pub(super) fn tail_call(&self, code: &mut Code, inner: FunctionId) {
        let (receiver, arguments) = code.own_arguments();
        let result = code.call(&self.books.program, inner, receiver, arguments);
        code.push(StmtKind::Return(result));
    }

    /// Wraps each function of an object in the test for a call from another.
    pub(super) fn show_calls_between_objects(&mut self) {
        let Some(running) = self.running else { return };
        let is_free = |signature: &Signature| signature.kind == FunctionKind::Static && !signature.silent;
        if self.objects.named.len() == 1
            && !self.translated.iter().any(|&(function, _)| is_free(&self.books.signature(function)))
        {
            return;
        }
        for position in 0..self.translated.len() {
            let (function, id) = self.translated[position];
            if let Some(inner) = self.wrap(function, id, running) {
                self.translated[position].1 = inner;
            }
        }
        self.meet_requirements();
    }

    fn wrap(&mut self, function: FunctionH, id: FunctionId, running: Variable) -> Option<FunctionId> {
        let signature = self.books.signature(function);
        let class = signature.class.filter(|_| signature.kind != FunctionKind::Static);
        let is_named = |class| self.objects.parts.iter().any(|part| part.class == class);
        if signature.silent || !class.is_none_or(is_named) {
            return None;
        }
        let (inner, mut code) = self.displace(id, "enter");
        let (callee, object) = match class {
            Some(class) => (Callee::Receiver(class), self.position_of(&mut code, class, Expr::This)),
            None => (Callee::Named(super::GLOBAL_NAMESPACE.into()), Expr::int(self.global_namespace())),
        };
        code.when(self.is_foreign(&object, running).negated(), |code| self.tail_call(code, inner));
        let caller = code.hold(Expr::Read(running), Type::I32);
        code.assign(running, object);
        let (call, visible) = (Announced::own(&code, &signature, callee), self.settings.show == Show::All);
        self.pass_on(&mut code, &call, (inner, class.map(|_| Expr::This)), visible, &|code| {
            code.assign(running, Expr::local(caller))
        });
        self.books.program.functions[id.index()] = code.finish();
        Some(inner)
    }

    /// Whether an object has a name and is not the running one. While a condition is checked, none is.
    fn is_foreign(&self, object: &Expr, running: Variable) -> Expr {
        let known = |position: Expr| Expr::binary(BinaryOp::GreaterEqual, Type::I32, position, Expr::int(0));
        let differs = Expr::binary(BinaryOp::NotEquals, Type::I32, object.clone(), Expr::Read(running));
        Expr::And(differs.into(), Expr::And(known(object.clone()).into(), known(Expr::Read(running)).into()).into())
    }

    pub(super) fn show_access(&mut self, access: Access, id: FunctionId) {
        let mut code = Code::new(if access.is_store { "stored" } else { "loaded" }, Type::Void);
        if let (Some(running), Some((object, callee, pointer, field, ty))) =
            (self.running, self.accessed(&mut code, access.owner))
        {
            code.when(self.is_foreign(&object, running), |code| {
                if self.settings.show == Show::All {
                    let object = match callee {
                        Callee::Receiver(class) => self.name_of(code, class, Expr::local(LocalId(0))),
                        Callee::Named(name) => word(&name),
                    };
                    let value = self.label_at(code, pointer, ty);
                    code.emit(if access.is_store {
                        Emit::Store { object, field, value }
                    } else {
                        Emit::Load { object, field, value }
                    });
                }
                self.check_always(code);
            });
        }
        self.books.program.functions[id.index()] = code.finish();
    }

    /// The position and name of a variable's object, and the variable's place, name and type.
    fn accessed(&mut self, code: &mut Code, owner: Owner) -> Option<(Expr, Callee, Expr, String, TypeH)> {
        Some(match owner {
            Owner::Global(global) => {
                let (declared, pointer) = (self.books.variable(global), Expr::Ref(self.books.global(global)));
                (
                    Expr::int(self.global_namespace()),
                    Callee::Named(super::GLOBAL_NAMESPACE.into()),
                    pointer,
                    declared.name.clone(),
                    declared.ty,
                )
            }
            Owner::Field(class, position) => {
                let (object, declared) = (code.parameter("object", Type::Pointer), self.books.class(class)?);
                let field = declared.fields.get(position as usize).filter(|field| {
                    !field.hidden && !matches!(*self.books.describe(field.ty), crate::gli::Type::Tag)
                })?;
                let pointer = Expr::RefField(object.clone().into(), self.books.record(class)?, position);
                (self.position_of(code, class, object), Callee::Receiver(class), pointer, field.name.clone(), field.ty)
            }
        })
    }
}
