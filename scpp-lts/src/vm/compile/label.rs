//! Compiles labels and the statements that act.

use scpp_core::ir::{Ask, Emit, Expr, Label, Type, Value, Variable};

use super::expression::scalar_type;
use super::function::{Access, Builder};
use crate::vm::code::{Op, Reg, Template, Verb};

impl Builder<'_> {
    /// Runs `make`, which computes the holes of a template in the next temporaries. Gives the template and those.
    fn filled(&mut self, make: impl FnOnce(&mut Self) -> Template) -> (u32, Reg, Reg) {
        let first = self.top;
        let template = make(self);
        self.code.templates.push(template);
        (self.code.templates.len() as u32 - 1, first as Reg, (self.top - first) as Reg)
    }

    pub(super) fn label(&mut self, label: &Label, dst: Reg) {
        let (template, first, count) = self.filled(|builder| builder.template(label));
        self.push(Op::Label { dst, template, first, count });
    }

    fn templates<'l>(&mut self, labels: impl IntoIterator<Item = &'l Label>) -> Vec<Template> {
        labels.into_iter().map(|label| self.template(label)).collect()
    }

    fn template(&mut self, label: &Label) -> Template {
        match label {
            Label::Constant(value) => Template::Constant(value.clone()),
            Label::Of(Expr::Label(inner)) => self.template(inner),
            Label::Of(expr) => scalar_type(&self.hole(expr)).map_or(Template::Made, Template::Scalar),
            Label::Enum(id, expr) => match self.hole(expr) {
                Type::Int(ty) => Template::Enum(*id, ty),
                other => scalar_type(&other).map_or(Template::Made, Template::Scalar),
            },
            Label::Sequence(parts) => Template::Sequence(self.templates(parts)),
            Label::Record(parts) => Template::Record(self.templates(parts)),
            Label::Append(sequence, item) => Template::Append(Box::new([self.template(sequence), self.template(item)])),
            Label::Text(sequence) => Template::Text(Box::new(self.template(sequence))),
            _ => {
                self.unknown();
                Template::Constant(Value::VoidType)
            }
        }
    }

    /// Computes a scalar in the next temporary, where a local may be uninitialised, and gives its type.
    fn hole(&mut self, expr: &Expr) -> Type {
        let dst = self.temporary();
        match *expr {
            Expr::Read(Variable::Local(local)) => match self.register(local) {
                (src, false) => {
                    self.note(src, Access::Read);
                    self.push(Op::Move { dst, src });
                }
                (_, true) => {
                    let pointer = self.cell(local, Access::Read);
                    self.push(Op::Peek { dst, pointer });
                }
            },
            _ => self.scalar_into(expr, dst),
        }
        self.type_of(expr)
    }

    pub(super) fn emit(&mut self, emit: &Emit) {
        let step;
        let (verb, parts): (Verb, Vec<&Label>) = match emit {
            Emit::Call { object, method, arguments } => {
                (Verb::Call(method.clone()), [object].into_iter().chain(arguments).collect())
            }
            Emit::Return { object, method, value, outputs } => {
                (Verb::Return(method.clone()), [object, value].into_iter().chain(outputs).collect())
            }
            Emit::Throw { object, method, exception } => (Verb::Throw(method.clone()), vec![object, exception]),
            Emit::Load { object, field, value } => (Verb::Load(field.clone()), vec![object, value]),
            Emit::Store { object, field, value } => (Verb::Store(field.clone()), vec![object, value]),
            Emit::Tick(value) => {
                step = Label::Constant(value.clone());
                (Verb::Tick, vec![&step])
            }
            Emit::Violation(property) => (Verb::Violation(*property), Vec::new()),
            _ => return self.unknown(),
        };
        let (template, first, count) = self.filled(|builder| Template::Action(verb, builder.templates(parts)));
        self.push(Op::Emit { template, first, count });
        if matches!(emit, Emit::Violation(_)) {
            self.push(Op::Halt);
        }
    }

    pub(super) fn ask(&mut self, ask: &Ask) {
        let verb = Verb::Call(self.system.stubs[ask.stub.index()].method.clone());
        let parts = [&ask.object].into_iter().chain(&ask.arguments);
        let (template, first, count) = self.filled(|builder| Template::Action(verb, builder.templates(parts)));
        self.push(Op::Ask { stub: ask.stub.0, template, first, count });
        self.top = first.into();
        let (thrown, end) = (self.temporary(), self.target());
        if let Some(local) = ask.thrown {
            self.write_local(local, thrown, Access::Write);
            self.push(Op::IfUnequalConst { a: thrown, b: 0, to: end });
        }
        for &local in &ask.answers {
            let answer = self.temporary();
            self.write_local(local, answer, Access::Write);
        }
        self.bind(end);
    }
}
