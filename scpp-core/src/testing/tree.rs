//! A language whose programs are GLI nodes, built by hand.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::Diagnostic;
use crate::gli::{Expression, Function, Indexer, Interpreter, Method, Nodes, Statement, Type, Variable};
use crate::ir::{Int, Program, Value};
use crate::source::{Sources, Span};

/// A language without a parser, to try a rule on.
///
/// ```
/// use scpp_core::gli::{Expression, Statement};
/// use scpp_core::ir::{BinaryOp, FunctionId};
/// use scpp_core::testing::Tree;
///
/// let sum = Expression::Binary(BinaryOp::Plus, Tree::number(1), Tree::number(2));
/// let program = Tree::apply(Statement::Return(Some(sum.into())), Tree::int());
/// assert_eq!(program.print(FunctionId(0)), "fn statement() -> i32 {\n  return 1 + 2;\n}\n");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tree {
    sources: Sources,
}

/// A node of a [`Tree`], made with `into`. It equals its clones only.
pub struct Node<T>(Rc<T>);

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> std::fmt::Debug for Node<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Node({:p})", self.0)
    }
}

impl<T> From<T> for Node<T> {
    fn from(node: T) -> Self {
        Self(Rc::new(node))
    }
}

impl<T> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Node<T> {}

impl<T> Hash for Node<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

impl Tree {
    /// The signed integer of 32 bits.
    pub fn int() -> Node<Type<Self>> {
        Type::Int(Int { bits: 32, signed: true }).into()
    }

    /// A constant of that type.
    pub fn number(number: i32) -> Node<Expression<Self>> {
        Expression::Constant(Value::Number(number.into()), Self::int()).into()
    }

    /// A new local.
    pub fn local(name: &str, ty: Node<Type<Self>>) -> Node<Variable<Self>> {
        Variable::new(name, ty, Span::NONE).into()
    }

    /// See [`apply`](super::apply).
    pub fn apply(statement: Statement<Self>, result: Node<Type<Self>>) -> Program {
        super::apply(&mut Self::default(), &statement.into(), &result)
    }
}

impl Nodes for Tree {
    type Type = Node<Type<Self>>;
    /// A signature and a body.
    type Function = Node<(Function<Self>, Option<Statement<Self>>)>;
    type Variable = Node<Variable<Self>>;
    type Tag = ();
    type Statement = Node<Statement<Self>>;
    type Expression = Node<Expression<Self>>;
}

impl Indexer<Self> for Tree {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn find_class(&mut self, name: &str) -> Result<Node<Type<Self>>, Diagnostic> {
        Err(Diagnostic::error("unknown-name", Span::NONE, format!("a tree has no class `{name}`")))
    }

    fn ty(&mut self, ty: &Node<Type<Self>>) -> Type<Self> {
        Type::clone(&ty.0)
    }

    fn variable(&mut self, variable: &Node<Variable<Self>>) -> Variable<Self> {
        Variable::clone(&variable.0)
    }

    fn function(&mut self, function: &<Self as Nodes>::Function) -> Function<Self> {
        function.0.0.clone()
    }

    fn methods(&mut self, _class: &Node<Type<Self>>) -> Vec<Method<Self>> {
        Vec::new()
    }
}

impl Interpreter<Self> for Tree {
    fn body(&mut self, function: &<Self as Nodes>::Function) -> Option<Node<Statement<Self>>> {
        function.0.1.clone().map(Node::from)
    }

    fn statement(&mut self, statement: &Node<Statement<Self>>) -> (Statement<Self>, Span) {
        (Statement::clone(&statement.0), Span::NONE)
    }

    fn expression(&mut self, expression: &Node<Expression<Self>>) -> (Expression<Self>, Span) {
        (Expression::clone(&expression.0), Span::NONE)
    }
}
