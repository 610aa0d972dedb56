//! Walking over SCPP.

use super::{Emit, Expr, Label, Step, Stmt, StmtKind};

/// Looks at statements and expressions. A method that is overridden calls its `walk_` function to go deeper.
pub trait Visit {
    /// Looks at a statement.
    fn statement(&mut self, statement: &Stmt) {
        walk_statement(self, statement);
    }

    /// Looks at an expression.
    fn expression(&mut self, expression: &Expr) {
        walk_expression(self, expression);
    }
}

/// Visits the expressions of a statement, and then the statements in it.
pub fn walk_statement<V: Visit + ?Sized>(visitor: &mut V, statement: &Stmt) {
    statement.kind.operands(&mut |operand| visitor.expression(operand));
    statement.kind.blocks().into_iter().flatten().for_each(|inner| visitor.statement(inner));
}

/// Visits the operands of an expression.
pub fn walk_expression<V: Visit + ?Sized>(visitor: &mut V, expression: &Expr) {
    expression.operands(&mut |operand| visitor.expression(operand));
}

/// Writes the one traversal for shared and for mutable references.
macro_rules! traversal {
    ($vis:vis $operands:ident $blocks:ident $each_block:ident $($mut:tt)?) => {
        impl Expr {
            /// Calls `f` on each direct operand, in the order of evaluation.
            $vis fn $operands(&$($mut)? self, f: &mut dyn FnMut(&$($mut)? Expr)) {
                match self {
                    Self::Constant(..) | Self::Zero(_) | Self::Blank(_) | Self::Read(_) => {}
                    Self::This | Self::Ref(_) => {}
                    Self::Member(a, ..) | Self::Not(a) | Self::Convert(_, a) | Self::RefField(a, ..) => f(a),
                    Self::RefElement(a, _) | Self::Enclosing(a, ..) | Self::Length(a, _) => f(a),
                    Self::InitLambda(_, a) => f(a),
                    Self::At(a, b) | Self::And(a, b) | Self::Or(a, b) | Self::Offset(a, b, _)
                    | Self::Difference(a, b, _) => {
                        f(a);
                        f(b);
                    }
                    Self::Binary(binary) => {
                        f(&$($mut)? binary.left);
                        f(&$($mut)? binary.right);
                    }
                    Self::InitList(_, parts) | Self::Math(_, _, parts) => parts.into_iter().for_each(f),
                    Self::Label(label) => label.$operands(f),
                }
            }
        }

        impl Label {
            /// Calls `f` on each expression whose value shows.
            $vis fn $operands(&$($mut)? self, f: &mut dyn FnMut(&$($mut)? Expr)) {
                match self {
                    Self::Constant(_) => {}
                    Self::Of(value) | Self::Enum(_, value) => f(value),
                    Self::Sequence(parts) | Self::Record(parts) => parts.into_iter().for_each(|part| part.$operands(f)),
                    Self::Append(sequence, last) => {
                        sequence.$operands(f);
                        last.$operands(f);
                    }
                    Self::Text(sequence) => sequence.$operands(f),
                }
            }
        }

        impl StmtKind {
            /// Calls `f` on each of its own expressions, in the order of evaluation.
            $vis fn $operands(&$($mut)? self, f: &mut dyn FnMut(&$($mut)? Expr)) {
                match self {
                    Self::Return(value) => value.into_iter().for_each(f),
                    Self::Assign { path, value, .. } => {
                        for step in path {
                            if let Step::Index(index) = step {
                                f(index);
                            }
                        }
                        f(value);
                    }
                    Self::Call { receiver, arguments, .. } => receiver.into_iter().chain(arguments).for_each(f),
                    Self::CallLambda { lambda, arguments, .. } => [lambda].into_iter().chain(arguments).for_each(f),
                    Self::Ite { condition: a, .. } | Self::While { condition: a, .. } | Self::Free(a) => f(a),
                    Self::RefLoad { pointer: a, .. } | Self::Allocate { count: a, .. } => f(a),
                    Self::RefAssign { pointer: a, value: b } | Self::Copy { to: a, from: b, .. }
                    | Self::Resize { pointer: a, count: b, .. } | Self::Choose { low: a, high: b, .. } => {
                        f(a);
                        f(b);
                    }
                    Self::Emit(emit) => match &$($mut)? **emit {
                        Emit::Call { object, arguments, .. } => {
                            [object].into_iter().chain(arguments).for_each(|label| label.$operands(f));
                        }
                        Emit::Return { object, value, outputs, .. } => {
                            [object, value].into_iter().chain(outputs).for_each(|label| label.$operands(f));
                        }
                        Emit::Throw { object, exception: value, .. } | Emit::Load { object, value, .. }
                        | Emit::Store { object, value, .. } => {
                            object.$operands(f);
                            value.$operands(f);
                        }
                        Emit::Tick(_) | Emit::Violation(_) => {}
                    },
                    Self::Ask(ask) => {
                        ask.object.$operands(f);
                        (&$($mut)? ask.arguments).into_iter().for_each(|label| label.$operands(f));
                    }
                    Self::Jump(_) | Self::Flag(_) | Self::Throw | Self::Catch { .. } | Self::Release(_) => {}
                    Self::Fault(_) | Self::Halt | Self::Refuse(_) => {}
                }
            }

            /// The lists of statements directly in it.
            $vis fn $blocks(&$($mut)? self) -> Vec<&$($mut)? Vec<Stmt>> {
                let mut blocks: Vec<&$($mut)? Vec<Stmt>> = Vec::new();
                self.$each_block(|block| blocks.push(block));
                blocks
            }

            fn $each_block<'a>(&'a $($mut)? self, mut f: impl FnMut(&'a $($mut)? Vec<Stmt>)) {
                match self {
                    Self::Ite { then: a, otherwise: b, .. } | Self::Catch { body: a, handler: b } => {
                        f(a);
                        f(b);
                    }
                    Self::While { body, .. } => f(body),
                    _ => {}
                }
            }
        }
    };
}
traversal!(pub operands blocks each_block);
traversal!(pub(crate) operands_mut blocks_mut each_block_mut mut);

/// Calls `f` on every statement, outer ones first.
pub(crate) fn each_statement<'a>(block: &'a [Stmt], f: &mut dyn FnMut(&'a Stmt)) {
    for statement in block {
        f(statement);
        statement.kind.each_block(|inner: &'a Vec<Stmt>| each_statement(inner, f));
    }
}

/// Like [`each_statement`], but `f` may change them.
pub(crate) fn each_statement_mut(block: &mut [Stmt], f: &mut dyn FnMut(&mut Stmt)) {
    for statement in block {
        f(statement);
        statement.kind.each_block_mut(|inner: &mut Vec<Stmt>| each_statement_mut(inner, f));
    }
}

/// Replaces every statement, inner ones first, by those that `f` pushes.
pub(crate) fn rewrite(block: &mut Vec<Stmt>, f: &mut dyn FnMut(Stmt, &mut Vec<Stmt>)) {
    for mut statement in std::mem::replace(block, Vec::with_capacity(block.len())) {
        statement.kind.each_block_mut(|inner: &mut Vec<Stmt>| rewrite(inner, f));
        f(statement, block);
    }
}

impl Expr {
    /// Calls `f` on this expression and all in it, outer ones first.
    pub(crate) fn each(&self, f: &mut dyn FnMut(&Expr)) {
        f(self);
        self.operands(&mut |operand| operand.each(f));
    }

    /// Like [`Expr::each`], but inner ones first, and `f` may change them.
    pub(crate) fn each_mut(&mut self, f: &mut dyn FnMut(&mut Expr)) {
        self.operands_mut(&mut |operand| operand.each_mut(f));
        f(self);
    }

    /// 1 for an expression without operands.
    pub(crate) fn depth(&self) -> usize {
        let mut deepest = 0;
        self.operands(&mut |operand| deepest = deepest.max(operand.depth()));
        deepest + 1
    }

    /// Whether `test` holds for this expression or one in it.
    pub(crate) fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.each(&mut |inner| found = found || test(inner));
        found
    }
}

impl Stmt {
    /// Calls `f` on each of its own expressions and all in them.
    pub(crate) fn each_expression(&self, f: &mut dyn FnMut(&Expr)) {
        self.kind.operands(&mut |operand| operand.each(f));
    }

    /// Like [`Stmt::each_expression`], but `f` may change them.
    pub(crate) fn each_expression_mut(&mut self, f: &mut dyn FnMut(&mut Expr)) {
        self.kind.operands_mut(&mut |operand| operand.each_mut(f));
    }
}
