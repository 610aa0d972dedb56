//! Pointers whose target is plain from the text, and code that names such a target in place of following a pointer.

use crate::ir::{Expr, Function, Program, RecordId, Step, Stmt, StmtKind, Type, Variable, each_statement_mut};

/// A variable, and the fields that lead on from it.
#[derive(Clone, PartialEq)]
pub(super) struct Place {
    pub(super) variable: Variable,
    fields: Vec<(RecordId, u32)>,
    pub(super) ty: Type,
}

impl Place {
    /// What `pointer` names in `function`, whose receiver is `this` if that is known.
    pub(super) fn of(program: &Program, function: &Function, this: Option<&Self>, pointer: &Expr) -> Option<Self> {
        let whole = |variable: Variable| {
            Some(Self { variable, fields: Vec::new(), ty: program.type_of_variable(function, variable)?.clone() })
        };
        match (pointer, this) {
            (Expr::This, _) => this.cloned(),
            (&Expr::Ref(Variable::Global(field)), Some(this)) => this.clone().field(program, function.receiver?, field),
            (&Expr::Ref(variable), _) => whole(variable),
            (&Expr::RefField(ref outer, record, field), None) if **outer == Expr::This => {
                whole(Variable::Global(field)).filter(|_| function.receiver == Some(record))
            }
            (&Expr::RefField(ref outer, record, field), _) => {
                Self::of(program, function, this, outer)?.field(program, record, field)
            }
            _ => None,
        }
    }

    fn field(mut self, program: &Program, record: RecordId, field: u32) -> Option<Self> {
        self.fields.push((record, field));
        let ty: Type = program.type_of_field(record, field)?.clone();
        (self.ty == Type::Record(record)).then_some(Self { ty, ..self })
    }

    /// Whether it is there whatever the receiver is, so that to point at it cannot fault.
    pub(super) fn is_certain(&self) -> bool {
        !matches!(self.variable, Variable::Global(_))
    }

    fn pointer(&self) -> Expr {
        let step = |whole: Expr, &(record, field): &(RecordId, u32)| Expr::RefField(whole.into(), record, field);
        self.fields.iter().fold(Expr::Ref(self.variable), step)
    }

    fn read(&self) -> Expr {
        let step = |whole: Expr, &(record, field): &(RecordId, u32)| Expr::Member(whole.into(), record, field);
        self.fields.iter().fold(Expr::Read(self.variable), step)
    }

    fn path(&self) -> impl Iterator<Item = Step> {
        self.fields.iter().map(|&(_, field): &(RecordId, u32)| Step::Field(field))
    }

    /// Makes the body of a method work on this place, which is a `record`, and no longer on its receiver.
    pub(super) fn bind(&self, record: RecordId, body: &mut [Stmt]) {
        each_statement_mut(body, &mut |statement: &mut Stmt| {
            statement.each_expression_mut(&mut |expr: &mut Expr| match *expr {
                Expr::This => *expr = self.pointer(),
                Expr::Read(Variable::Global(field)) => *expr = Expr::Member(self.read().into(), record, field),
                Expr::Ref(Variable::Global(field)) => *expr = Expr::RefField(self.pointer().into(), record, field),
                _ => {}
            });
            if let StmtKind::Assign { variable, path, .. } = &mut statement.kind
                && let Variable::Global(field) = *variable
            {
                *variable = self.variable;
                path.splice(..0, self.path().chain([Step::Field(field)]));
            }
        });
    }
}

/// Turns a load or a store through a pointer to a certain place into an assignment.
pub(super) fn name_target(program: &Program, function: &Function, statement: &mut StmtKind) {
    let target = |pointer: &Expr, ty: &Type| {
        Place::of(program, function, None, pointer).filter(|place: &Place| place.is_certain() && place.ty == *ty)
    };
    match statement {
        StmtKind::RefLoad { local, pointer } => {
            if let Some(place) = target(pointer, &function[*local].ty) {
                *statement =
                    StmtKind::Assign { variable: Variable::Local(*local), path: Vec::new(), value: place.read() };
            }
        }
        StmtKind::RefAssign { pointer, value } => {
            if let Some(place) = program.type_of(function, value).and_then(|ty: Type| target(pointer, &ty)) {
                let (variable, path): (Variable, Vec<Step>) = (place.variable, place.path().collect());
                *statement = StmtKind::Assign { variable, path, value: value.clone() };
            }
        }
        _ => {}
    }
}
