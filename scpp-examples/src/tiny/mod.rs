//! A whole front end, for a tiny language whose values are all integers. `docs/front-end.md` walks through it.

mod syntax;

use scpp_core::gli::{
    Call, Class, Expression, Field, Function, Indexer, Interpreter, Loop, Method, Nodes, Parameter, Statement, Type,
    Variable,
};
use scpp_core::ir::{BinaryOp, Int, Value};
use scpp_core::source::{File, Sources, Span};
use scpp_core::{Diagnostic, Error, FrontEnd, Job, Outcome};

use syntax::{Form, Id};

/// The front end for `.tiny` files.
#[derive(Clone, Copy, Debug)]
pub struct Tiny;

impl FrontEnd for Tiny {
    fn extensions(&self) -> &[&str] {
        &["tiny"]
    }

    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error> {
        let (mut sources, mut forms): (Sources, Vec<Form>) = (job.input().sources.clone(), vec![Form::default()]);
        for file in job.input().load(&mut sources)? {
            let text: &str = sources.get(file).map_or("", |file: &File| file.text());
            syntax::parse(&mut forms, file, text).map_err(|error: Diagnostic| Error::new([error], &sources))?;
        }
        job.run(&mut Program { sources, forms })
    }
}

#[derive(Clone, Debug)]
struct Handles;

impl Nodes for Handles {
    type Type = Ty;
    type Function = Id; // a `method` or an `extern`
    type Variable = Id; // the word that declares it
    type Tag = ();
    type Statement = Stmt;
    type Expression = Expr;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Ty {
    Int,
    Bool,
    Class(Id),
}

#[derive(Clone, Debug)]
enum Stmt {
    Form(Id),
    Body(Id),
    ReturnZero,
}

#[derive(Clone, Debug)]
enum Expr {
    /// A form where a number is wanted.
    Number(Id),
    /// A form where a condition is wanted.
    Truth(Id),
    /// A word, and the form that is assigned to it.
    Assign(Id, Id),
    Place(Id),
    This,
    Zero,
}

struct Program {
    sources: Sources,
    forms: Vec<Form>,
}

impl Program {
    /// The first word of a list, and its other items.
    fn split(&self, id: Id) -> (&str, &[Id]) {
        self.forms[id].items.split_first().map_or(("", &[]), |(&head, rest): (&Id, &[Id])| (self.word(head), rest))
    }

    fn word(&self, id: Id) -> &str {
        &self.forms[id].word
    }

    /// The name in `(keyword name ...)`.
    fn name(&self, id: Id) -> &str {
        self.split(id).1.first().map_or("", |&name: &Id| self.word(name))
    }

    /// The words `a` and `b` in `(keyword name (a b) ...)`.
    fn parameters(&self, id: Id) -> &[Id] {
        self.split(id).1.get(1).map_or(&[], |&list: &Id| &self.forms[list].items)
    }

    /// The items of a list that start with `keyword`.
    fn all(&self, list: Id, keyword: &'static str) -> impl Iterator<Item = Id> {
        self.forms[list].items.iter().copied().filter(move |&item: &Id| self.split(item).0 == keyword)
    }

    /// The form and the lists around it, innermost first.
    fn around(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id: &Id| (id != 0).then_some(self.forms[id].parent))
    }

    /// The parameter or field that a word names.
    fn place(&self, id: Id) -> Option<Expression<Handles>> {
        let method: Id = self.around(id).find(|&list: &Id| self.split(list).0 == "method")?;
        let parameter: Option<&Id> = self.parameters(method).iter().find(|&&it: &&Id| self.word(it) == self.word(id));
        let field: Option<usize> =
            self.all(self.forms[method].parent, "field").position(|it: Id| self.name(it) == self.word(id));
        parameter.map(|&it: &Id| Expression::Variable(it)).or(field.map(|at: usize| Expression::OwnField(at as u32)))
    }

    /// The call of a method of the same class, or of an `extern`.
    fn call(&self, id: Id) -> Option<Expression<Handles>> {
        let (name, arguments): (&str, &[Id]) = self.split(id);
        let mut callees = self.around(id).flat_map(|list: Id| self.all(list, "method")).chain(self.all(0, "extern"));
        let callee: Id =
            callees.find(|&it: &Id| self.name(it) == name && self.parameters(it).len() == arguments.len())?;
        let receiver: Option<Expr> = (self.split(callee).0 == "method").then_some(Expr::This);
        Some(Expression::Call(Call::new(callee, receiver, arguments.iter().copied().map(Expr::Number).collect())))
    }

    /// An operation, and the type that it gives.
    fn operation(&self, id: Id) -> Option<(Expression<Handles>, Ty)> {
        let (name, &[left, right]): (&str, &[Id]) = self.split(id) else { return None };
        let (op, ty): (BinaryOp, Ty) = match name {
            "+" => (BinaryOp::Plus, Ty::Int),
            "-" => (BinaryOp::Minus, Ty::Int),
            "*" => (BinaryOp::Multiply, Ty::Int),
            "/" => (BinaryOp::Divide, Ty::Int),
            "<" => (BinaryOp::SmallerThan, Ty::Bool),
            "=" => (BinaryOp::Equals, Ty::Bool),
            "or" => return Some((Expression::Or(Expr::Truth(left), Expr::Truth(right)), Ty::Bool)),
            _ => return None,
        };
        Some((Expression::Binary(op, Expr::Number(left), Expr::Number(right)), ty))
    }

    fn number(&self, id: Id) -> Option<Expression<Handles>> {
        match (self.word(id).parse::<i32>(), self.operation(id)) {
            (Ok(number), _) => Some(Expression::Constant(Value::Number(number.into()), Ty::Int)),
            (_, Some((_, Ty::Bool))) => Some(Expression::Convert(Expr::Truth(id), Ty::Int)),
            (_, Some((operation, _))) => Some(operation),
            _ if self.word(id).is_empty() => self.call(id),
            _ => self.place(id),
        }
    }
}

impl Indexer<Handles> for Program {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn find_class(&mut self, name: &str) -> Result<Ty, Diagnostic> {
        let class: Option<Id> = self.all(0, "class").find(|&class: &Id| self.name(class) == name);
        class.map(Ty::Class).ok_or_else(|| Diagnostic::error("unknown-name", Span::NONE, format!("no class `{name}`")))
    }

    fn ty(&mut self, ty: &Ty) -> Type<Handles> {
        match *ty {
            Ty::Int => Type::Int(Int { bits: 32, signed: true }),
            Ty::Bool => Type::Bool,
            Ty::Class(id) => {
                let field = |field: Id| Field::new(self.name(field), Ty::Int, self.forms[field].span);
                Type::Class(Class::new(self.name(id), self.all(id, "field").map(field).collect(), self.forms[id].span))
            }
        }
    }

    fn variable(&mut self, &id: &Id) -> Variable<Handles> {
        Variable::new(self.word(id), Ty::Int, self.forms[id].span)
    }

    fn function(&mut self, &id: &Id) -> Function<Handles> {
        let class: Option<Ty> = (self.split(id).0 == "method").then_some(Ty::Class(self.forms[id].parent));
        let mut function: Function<Handles> = Function::new(self.name(id), class, Ty::Int, self.forms[id].span);
        function.parameters = self.parameters(id).iter().copied().map(Parameter::new).collect();
        function.defined = function.class.is_some();
        function
    }

    fn methods(&mut self, class: &Ty) -> Vec<Method<Handles>> {
        if let Ty::Class(id) = *class { self.all(id, "method").map(Method::new).collect() } else { Vec::new() }
    }
}

impl Interpreter<Handles> for Program {
    fn body(&mut self, &id: &Id) -> Option<Stmt> {
        (self.split(id).0 == "method").then_some(Stmt::Body(id))
    }

    fn statement(&mut self, statement: &Stmt) -> (Statement<Handles>, Span) {
        let (Stmt::Form(id) | Stmt::Body(id)) = *statement else {
            return (Statement::Return(Some(Expr::Zero)), Span::NONE);
        };
        let meaning: Statement<Handles> = match (statement, self.split(id)) {
            (Stmt::Body(_), (_, items)) => {
                Statement::Block(items.iter().skip(2).copied().map(Stmt::Form).chain([Stmt::ReturnZero]).collect())
            }
            (_, ("do", items)) => Statement::Block(items.iter().copied().map(Stmt::Form).collect()),
            (_, ("set", &[name, value])) => Statement::Expression(Expr::Assign(name, value)),
            (_, ("if", &[test, then])) => Statement::If(Expr::Truth(test), Stmt::Form(then), None),
            (_, ("while", &[test, body])) => Statement::Loop(Loop::new(Some(Expr::Truth(test)), Stmt::Form(body))),
            (_, ("return", &[value])) => Statement::Return(Some(Expr::Number(value))),
            _ => Statement::Expression(Expr::Number(id)),
        };
        (meaning, self.forms[id].span)
    }

    fn expression(&mut self, expression: &Expr) -> (Expression<Handles>, Span) {
        let (meaning, id): (Option<Expression<Handles>>, Id) = match *expression {
            Expr::This => return (Expression::This, Span::NONE),
            Expr::Zero => return (Expression::Zero(Ty::Int), Span::NONE),
            Expr::Place(id) => (self.place(id), id),
            Expr::Assign(id, value) => (Some(Expression::Assign(Expr::Place(id), Expr::Number(value))), id),
            Expr::Number(id) => (self.number(id), id),
            Expr::Truth(id) => match self.operation(id) {
                Some((condition, Ty::Bool)) => (Some(condition), id),
                _ => (Some(Expression::Convert(Expr::Number(id), Ty::Bool)), id),
            },
        };
        let span: Span = self.forms[id].span;
        let refuse = || Expression::Refuse(Diagnostic::error("unknown-name", span, "this has no meaning here"));
        (meaning.unwrap_or_else(refuse), span)
    }
}
