//! Expressions and labels as terms.

use scpp_core::Diagnostic;
use scpp_core::ir::{Binary, BinaryOp, Expr, Int, Label, RecordId, Type, Value, Variable};

use super::lower::{Lowerer, Place};
use crate::tables::Spot;
use crate::term::{Register, Term};

/// Whether a pointer is known to name a static or a living local, or a field of one.
fn is_safe(pointer: &Expr) -> bool {
    match pointer {
        Expr::Ref(variable) => !matches!(variable, Variable::Global(_)),
        Expr::RefField(record, ..) => is_safe(record),
        _ => false,
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Term {
        if let Some(spot) = self.spot(expr) {
            return Term::closed(self.tables.pointer_to_spot(&spot));
        }
        match expr {
            Expr::Constant(value, ty) => Term::closed(self.tables.value(value, ty)),
            Expr::Zero(ty) => Term::closed(self.tables.filled(ty, true)),
            Expr::Blank(ty) => self.blank(ty),
            Expr::Read(_) | Expr::At(..) | Expr::Member(..) => {
                let (content, ty) = (self.unread(expr), self.type_of(expr));
                self.read(content, &ty)
            }
            Expr::InitList(ty, parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.expression(part)).collect();
                Term::passing("make_parts", [Term::closed(self.tables.holds_pointers(ty)), Term::list(parts)])
            }
            Expr::Not(operand) => Term::passing("not", [self.expression(operand)]),
            Expr::And(a, b) => Term::passing("and", [self.expression(a), self.expression(b)]).strict_in(1),
            Expr::Or(a, b) => Term::passing("or", [self.expression(a), self.expression(b)]).strict_in(1),
            Expr::Binary(binary) => self.binary(binary),
            Expr::Convert(ty, operand) => self.convert(ty, operand),
            Expr::Math(..) => self.floats(),
            Expr::This => Register::THIS.into(),
            Expr::Ref(Variable::Global(field)) => match self.function.receiver {
                Some(record) => self.ref_field(&Expr::This, record, *field),
                None => self.unknown("field"),
            },
            Expr::Ref(variable) => match self.place(*variable) {
                Place::Behind(pointer) => pointer,
                _ => self.unknown("address"),
            },
            Expr::RefField(pointer, record, field) => self.ref_field(pointer, *record, *field),
            Expr::RefElement(pointer, _) if is_safe(pointer) || self.spot(pointer).is_some() => {
                Term::total("Element", [self.expression(pointer), Term::closed(0)])
            }
            Expr::RefElement(pointer, _) => self.on_memory("ref_element", &[pointer]),
            Expr::Enclosing(pointer, record, field) => {
                Term::failing("enclosing", [self.expression(pointer), self.selector(*record, *field), Term::MEMORY])
            }
            Expr::Offset(pointer, count, _) => self.on_memory("offset", &[pointer, count]),
            Expr::Difference(a, b, _) => self.on_memory("difference", &[a, b]),
            Expr::Length(pointer, _) => self.on_memory("elements_from", &[pointer]),
            Expr::InitLambda(function, environment) => {
                Term::passing("make_lambda", [Term::closed(self.tables.code(*function)), self.expression(environment)])
            }
            Expr::Label(label) => self.label(label),
            _ => self.unknown("expression"),
        }
    }

    pub(super) fn type_of(&self, expr: &Expr) -> Type {
        self.tables.system.program.type_of(self.function, expr).unwrap_or(Type::Void)
    }

    pub(super) fn selector(&mut self, record: RecordId, field: u32) -> Term {
        Term::closed(self.tables.selector(record, field))
    }

    fn on_memory(&mut self, name: &'static str, operands: &[&Expr]) -> Term {
        let operands = operands.iter().map(|operand| self.expression(operand));
        Term::failing(name, operands.chain([Term::MEMORY]).collect::<Vec<_>>())
    }

    fn ref_field(&mut self, pointer: &Expr, record: RecordId, field: u32) -> Term {
        let (base, selector) = (self.expression(pointer), self.selector(record, field));
        if is_safe(pointer) {
            return Term::total("Field", [base, selector]);
        }
        Term::failing("ref_field", [base, selector, Term::MEMORY])
    }

    /// What a pointer names, if that is known before the run.
    pub(super) fn spot(&self, pointer: &Expr) -> Option<Spot> {
        match pointer {
            Expr::This => self.this.clone(),
            Expr::Ref(Variable::Static(id)) => self.tables.spot(*id),
            Expr::Ref(Variable::Global(field)) => self.this.clone()?.field(self.function.receiver?, *field),
            Expr::RefField(pointer, record, field) => self.spot(pointer)?.field(*record, *field),
            _ => None,
        }
    }

    /// What a pointer names.
    pub(super) fn target(&mut self, pointer: &Expr) -> Place {
        self.spot(pointer).map_or_else(|| Place::Behind(self.expression(pointer)), Place::Fixed)
    }

    pub(super) fn place(&mut self, variable: Variable) -> Place {
        if let Some(spot) = self.spot(&Expr::Ref(variable)) {
            return Place::Fixed(spot);
        }
        Place::Behind(match (variable, self.function.receiver) {
            (Variable::Local(local), _) => return self.local(local),
            (Variable::Static(id), _) => Term::closed(self.tables.pointer_to(id)),
            (Variable::Global(field), Some(record)) => {
                Term::total("Field", [self.expression(&Expr::This), self.selector(record, field)])
            }
            _ => self.unknown("variable"),
        })
    }

    /// What a variable or a part of a value holds, initialised or not.
    fn unread(&mut self, expr: &Expr) -> Term {
        match expr {
            Expr::Read(variable) => {
                let place = self.place(*variable);
                self.content(place)
            }
            Expr::At(array, index) => Term::failing("at", [self.expression(array), self.expression(index)]),
            Expr::Member(value, record, field) => {
                Term::passing("member", [self.expression(value), self.selector(*record, *field)])
            }
            _ => self.expression(expr),
        }
    }

    /// A byte in memory may have been stored with the other sign.
    fn with_sign(&mut self, content: Term, ty: &Type) -> Term {
        match ty {
            Type::Int(int @ Int { bits: 8, .. }) if !matches!(content, Term::Register(_)) => {
                Term::passing("convert", [Term::closed(self.tables.range(*int, true)), content])
            }
            _ => content,
        }
    }

    /// The value of reading some content as a `ty`.
    pub(super) fn read(&mut self, content: Term, ty: &Type) -> Term {
        if ty.is_scalar() { Term::failing("initialised", [self.with_sign(content, ty)]) } else { content }
    }

    fn floats(&mut self) -> Term {
        self.tables.refuse_floats(self.span.or(self.function.span));
        Term::uninitialised()
    }

    fn convert(&mut self, to: &Type, operand: &Expr) -> Term {
        let (from, term) = (self.type_of(operand), self.expression(operand));
        match (&from, to, operand) {
            _ if from == *to => term,
            (_, Type::Float(_), Expr::Constant(..)) => Term::closed(self.tables.filled(to, true)),
            (Type::Float(_), ..) | (_, Type::Float(_), _) => self.floats(),
            (_, Type::Int(to), Expr::Constant(Value::Number(number), _)) => {
                Term::closed(format!("Number({})", to.wrap(*number)))
            }
            (Type::Int(from), Type::Int(to), _) if to.contains(from.min()) && to.contains(from.max()) => term,
            (_, Type::Int(to), _) => Term::passing("convert", [Term::closed(self.tables.range(*to, true)), term]),
            _ => Term::passing("truth", [term]),
        }
    }

    fn binary(&mut self, binary: &Binary) -> Term {
        let mut operands = vec![self.expression(&binary.left), self.expression(&binary.right)];
        let int = match binary.ty {
            Type::Float(_) => return self.floats(),
            Type::Int(int) if !binary.op.compares() => int,
            Type::Pointer | Type::Lambda => return self.compare_pointers(binary.op, operands),
            _ => return self.compare(binary.op, operands),
        };
        let wraps = binary.wrapping || !int.signed || binary.op == BinaryOp::ShiftLeft;
        let (name, ranged, fails) = match binary.op {
            BinaryOp::Plus => ("plus", true, !wraps),
            BinaryOp::Minus => ("minus", true, !wraps),
            BinaryOp::Multiply => ("multiply", true, !wraps),
            BinaryOp::Divide => ("divide", true, true),
            BinaryOp::Remainder => ("remainder", true, true),
            BinaryOp::BitAnd => ("bit_and", false, false),
            BinaryOp::BitOr => ("bit_or", false, false),
            BinaryOp::BitXor => ("bit_xor", false, false),
            BinaryOp::ShiftLeft => ("shift_left", true, true),
            BinaryOp::ShiftRight => ("shift_right", false, true),
            _ => return self.unknown("operator"),
        };
        if matches!(binary.op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
            operands.insert(0, Term::closed(int.bits));
        }
        if ranged {
            operands.insert(0, Term::closed(self.tables.range(int, wraps)));
        }
        if fails { Term::failing(name, operands) } else { Term::passing(name, operands) }
    }

    fn compare(&mut self, op: BinaryOp, operands: Vec<Term>) -> Term {
        let name = match op {
            BinaryOp::Equals => "equals",
            BinaryOp::NotEquals => return Term::passing("not", [Term::passing("equals", operands)]),
            BinaryOp::GreaterThan => "greater_than",
            BinaryOp::GreaterEqual => "greater_equal",
            BinaryOp::SmallerThan => "smaller_than",
            BinaryOp::SmallerEqual => "smaller_equal",
            _ => return self.unknown("operator"),
        };
        Term::passing(name, operands)
    }

    fn compare_pointers(&mut self, op: BinaryOp, mut operands: Vec<Term>) -> Term {
        let orders = !matches!(op, BinaryOp::Equals | BinaryOp::NotEquals);
        // Null and a pointer to a static have one form, and equal nothing that dangles.
        if orders || !operands.iter().any(|operand| matches!(operand, Term::Closed(_))) {
            operands =
                operands.into_iter().map(|pointer| Term::passing("comparable", [pointer, Term::MEMORY])).collect();
        }
        if orders {
            let unordered = Diagnostic::unsupported(self.span, "the order of pointers into different objects");
            operands.push(Term::closed(self.tables.refusal(unordered)));
            operands = vec![Term::failing("order", operands), Term::closed("Number(0)")];
        }
        self.compare(op, operands)
    }

    pub(super) fn labels(&mut self, labels: &[Label]) -> Term {
        Term::list(labels.iter().map(|label| self.label(label)).collect::<Vec<_>>())
    }

    pub(super) fn label(&mut self, label: &Label) -> Term {
        match label {
            Label::Constant(value) => Term::closed(self.tables.label(value, self.span.or(self.function.span))),
            Label::Of(expr) => self.shown(expr),
            Label::Enum(id, expr) => {
                Term::passing("label_of", [Term::closed(self.tables.enumeration(*id)), self.shown(expr)])
            }
            Label::Sequence(items) => Term::passing("make_sequence", [self.labels(items)]),
            Label::Record(fields) => Term::passing("make_record", [self.labels(fields)]),
            Label::Append(items, last) => Term::passing("append", [self.label(items), self.label(last)]),
            Label::Text(items) => Term::passing("text", [self.label(items)]),
            _ => self.unknown("label"),
        }
    }

    /// The value of an expression in a label, where an uninitialised local is no fault.
    fn shown(&mut self, expr: &Expr) -> Term {
        match (expr, self.type_of(expr)) {
            (_, Type::Float(_)) => self.floats(),
            (Expr::Read(Variable::Local(_)), ty) => {
                let content = self.unread(expr);
                self.with_sign(content, &ty)
            }
            _ => self.expression(expr),
        }
    }
}
