//! The values of an input, each with its label and the way to build it.

use crate::ir::{Code, Expr, FunctionId, LocalId, Program, StmtKind, Type, Value, Variable};
use crate::system::{Choice, Domain};

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) label: Value,
    pub(super) recipe: Recipe,
}

/// How to build a value.
#[derive(Clone)]
pub(super) enum Recipe {
    Value(Expr),
    /// A record or array.
    Parts(Type, Vec<Recipe>),
    /// The pointer to a new heap cell with these elements.
    Cell(Type, Vec<Recipe>),
    /// Zeroed storage, after a method has run on it.
    Constructed(Type, FunctionId, Vec<Recipe>),
    /// A value, after a method has given it its dynamic type.
    Prepared(Type, FunctionId, Box<Recipe>),
    /// Zeroed storage, after a method has run on it with each of these in turn.
    Filled(Type, FunctionId, Vec<Recipe>),
    /// The result of a function.
    Call(FunctionId, Vec<Recipe>),
}

impl Recipe {
    fn build(&self, program: &Program, code: &mut Code) -> Expr {
        let all = |recipes: &[Recipe], code: &mut Code| {
            recipes.iter().map(|recipe| recipe.build(program, code)).collect::<Vec<_>>()
        };
        match self {
            Self::Value(value) => value.clone(),
            Self::Parts(ty, parts) => Expr::InitList(ty.clone(), all(parts, code)),
            Self::Cell(ty, elements) => {
                let cell = code.allocate(ty.clone(), Expr::int(elements.len()));
                for (index, element) in all(elements, code).into_iter().enumerate() {
                    code.store(
                        if index == 0 {
                            cell.clone()
                        } else {
                            Expr::Offset(cell.clone().into(), Expr::int(index).into(), ty.clone())
                        },
                        element,
                    );
                }
                cell
            }
            Self::Constructed(ty, method, arguments) => {
                let (arguments, local) = (all(arguments, code), code.hold(Expr::Zero(ty.clone()), ty.clone()));
                code.call(program, *method, Some(Expr::Ref(Variable::Local(local))), arguments);
                Expr::local(local)
            }
            Self::Prepared(ty, preparer, inner) => {
                let value: Expr = inner.build(program, code);
                let local: LocalId = code.hold(value, ty.clone());
                code.call(program, *preparer, Some(Expr::Ref(Variable::Local(local))), Vec::new());
                Expr::local(local)
            }
            Self::Filled(ty, method, elements) => {
                let local = code.hold(Expr::Zero(ty.clone()), ty.clone());
                for element in all(elements, code) {
                    code.call(program, *method, Some(Expr::Ref(Variable::Local(local))), vec![element]);
                }
                Expr::local(local)
            }
            Self::Call(function, arguments) => {
                let arguments = all(arguments, code);
                code.call(program, *function, None, arguments).unwrap_or(Expr::null())
            }
        }
    }
}

/// All values of one input.
pub(super) struct Samples {
    pub(super) key: String,
    pub(super) ty: Type,
    /// Never empty.
    pub(super) list: Vec<Sample>,
    pub(super) guessed: bool,
}

impl Samples {
    /// The result of an operator such as `=`: the object itself.
    pub(super) fn receiver(key: &str, class: &str) -> Self {
        let only: Sample = Sample { label: Value::PType(class.into()), recipe: Recipe::Value(Expr::This) };
        Self { key: key.into(), ty: Type::Pointer, list: vec![only], guessed: false }
    }

    /// Whether the engine hands over the value itself, and not its position.
    fn is_direct(&self) -> bool {
        matches!(self.ty, Type::Bool | Type::Int(_) | Type::Float(_))
            && self.list.iter().all(|sample| matches!(sample.recipe, Recipe::Value(Expr::Constant(..))))
    }

    /// The type of what the engine hands over.
    pub(super) fn carrier(&self) -> Type {
        if self.is_direct() { self.ty.clone() } else { Type::I32 }
    }

    pub(super) fn domain(&self) -> Domain {
        let is_direct = self.is_direct();
        let choice = |(position, sample): (i128, &Sample)| match &sample.recipe {
            Recipe::Value(Expr::Constant(value, _)) if is_direct => {
                Choice { label: sample.label.clone(), value: value.clone() }
            }
            _ => Choice { label: sample.label.clone(), value: Value::Number(position) },
        };
        Domain { key: self.key.clone(), choices: (0..).zip(&self.list).map(choice).collect(), guessed: self.guessed }
    }

    /// A local with the value for which the engine has handed over `input`.
    pub(super) fn build(&self, program: &Program, code: &mut Code, input: Expr) -> LocalId {
        match input {
            Expr::Read(Variable::Local(local)) if self.is_direct() => local,
            _ => self.at(program, code, &input),
        }
    }

    /// A local with any of the values, picked in a hidden step.
    pub(super) fn choose(&self, program: &Program, code: &mut Code) -> LocalId {
        let local = code.temporary(Type::I32);
        if self.list.len() > 1 {
            code.push(StmtKind::Choose { local, low: Expr::int(0), high: Expr::int(self.list.len() - 1) });
        }
        self.at(program, code, &Expr::local(local))
    }

    fn at(&self, program: &Program, code: &mut Code, position: &Expr) -> LocalId {
        let result = code.temporary(self.ty.clone());
        self.search(program, code, position, 0..self.list.len(), result);
        result
    }

    fn search(
        &self,
        program: &Program,
        code: &mut Code,
        position: &Expr,
        range: std::ops::Range<usize>,
        result: LocalId,
    ) {
        if range.len() > 1 {
            let middle = range.start.midpoint(range.end);
            let [then, otherwise] = [range.start..middle, middle..range.end]
                .map(|half| code.block(|code| self.search(program, code, position, half, result)));
            let condition =
                Expr::binary(crate::ir::BinaryOp::SmallerThan, Type::I32, position.clone(), Expr::int(middle));
            code.push(StmtKind::Ite { condition, then, otherwise });
        } else if let Some(sample) = self.list.get(range.start) {
            let value = sample.recipe.build(program, code);
            code.set(result, value);
        }
    }
}
