//! From text to statements and expressions.

use super::lex::{Kind, Parsed, error};
use super::parse::Parser;
use super::{FLAGS, OPERATORS};
use crate::Diagnostic;
use crate::ir::{
    Ask, Binary, Emit, Expr, Fault, Label, LocalId, Mark, Math, RecordId, Step, Stmt, StmtKind, StubId, Type, Value,
    Variable,
};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<Vec<Stmt>> {
        self.cursor.expect("{")?;
        self.cursor.enter()?;
        if self.cursor.eat("let") {
            self.declare_local()?;
            while self.cursor.eat(",") {
                self.declare_local()?;
            }
            self.cursor.expect(";")?;
        }
        let mut block = Vec::new();
        while !self.cursor.eat("}") {
            let span = self.cursor.peek().span;
            let kind = if self.cursor.eat("ite") {
                StmtKind::Ite { condition: self.expr()?, then: self.block()?, otherwise: self.block_after("else")? }
            } else if self.cursor.eat("while") {
                StmtKind::While { condition: self.expr()?, body: self.block()? }
            } else if self.cursor.eat("try") {
                StmtKind::Catch { body: self.block()?, handler: self.block_after("catch")? }
            } else {
                self.simple().and_then(|kind| self.cursor.expect(";").map(|()| kind))?
            };
            block.push(Stmt::new(kind, span));
        }
        self.cursor.leave(1);
        Ok(block)
    }

    fn block_after(&mut self, keyword: &str) -> Parsed<Vec<Stmt>> {
        if self.cursor.eat(keyword) { self.block() } else { Ok(Vec::new()) }
    }

    fn simple(&mut self) -> Parsed<StmtKind> {
        let token = self.cursor.peek();
        self.cursor.position += 1;
        Ok(match token.text {
            "return" => StmtKind::Return((self.cursor.peek().text != ";").then(|| self.expr()).transpose()?),
            "ref_assign" => StmtKind::RefAssign { pointer: self.first()?, value: self.last()? },
            "copy" => StmtKind::Copy { to: self.first()?, from: self.next()?, ty: self.last_type()? },
            "jump" => StmtKind::Jump(self.mark()?),
            "flag" => StmtKind::Flag(self.mark()?),
            "throw" => StmtKind::Throw,
            "resize" => StmtKind::Resize { pointer: self.first()?, count: self.next()?, element: self.last_type()? },
            "free" => StmtKind::Free(self.only()?),
            "release" => StmtKind::Release(self.local()?),
            "emit" => StmtKind::Emit(Box::new(self.emit()?)),
            "ask" => {
                let stub = StubId(self.cursor.number()?);
                let (object, arguments) = self.first_and_rest(Self::label)?;
                let answers = self.cursor.expect("->").and_then(|()| self.list(Self::local))?;
                let thrown = self.cursor.eat("catch").then(|| self.local()).transpose()?;
                StmtKind::Ask(Box::new(Ask { stub, object, arguments, answers, thrown }))
            }
            "fault" => StmtKind::Fault(
                self.cursor.take("a fault", |t| Fault::ALL.iter().copied().find(|f| f.name() == t.text))?,
            ),
            "halt" => StmtKind::Halt,
            "refuse" => StmtKind::Refuse(Box::new(Diagnostic::error("unsupported", token.span, self.cursor.string()?))),
            _ => {
                self.cursor.position -= 1;
                return self.call(None)?.map_or_else(|| self.assignment(), Ok);
            }
        })
    }

    fn call(&mut self, result: Option<LocalId>) -> Parsed<Option<StmtKind>> {
        Ok(if self.cursor.eat("call") {
            Some(StmtKind::Call { result, function: self.id("fn")?, receiver: None, arguments: self.list(Self::expr)? })
        } else if self.cursor.eat("call_lambda") {
            let (lambda, arguments) = self.first_and_rest(Self::expr)?;
            Some(StmtKind::CallLambda { result, lambda, arguments })
        } else {
            None
        })
    }

    fn assignment(&mut self) -> Parsed<StmtKind> {
        let variable = self.variable()?;
        let (mut target, mut path) = (self.postfix(Expr::Read(variable))?, Vec::new());
        loop {
            let (whole, step) = match target {
                Expr::At(whole, index) => (whole, Step::Index(*index)),
                Expr::Member(whole, _, field) => (whole, Step::Field(field)),
                _ => break,
            };
            path.insert(0, step);
            target = *whole;
        }
        self.cursor.expect("=")?;
        if let (Variable::Local(local), true) = (variable, path.is_empty()) {
            if let Some(call) = self.call(Some(local))? {
                return Ok(call);
            } else if self.cursor.eat("ref_load") {
                return Ok(StmtKind::RefLoad { local, pointer: self.only()? });
            } else if self.cursor.eat("allocate") {
                return Ok(StmtKind::Allocate { local, count: self.first()?, element: self.last_type()? });
            } else if self.cursor.eat("choose") {
                return Ok(StmtKind::Choose { local, low: self.first()?, high: self.last()? });
            }
        }
        Ok(StmtKind::Assign { variable, path, value: self.expr()? })
    }

    fn emit(&mut self) -> Parsed<Emit> {
        let kind = self.cursor.word()?;
        match kind.text {
            "tick" => return self.value().map(Emit::Tick),
            "violation" => return self.cursor.number().map(Emit::Violation),
            _ => {}
        }
        let name = self.cursor.string()?;
        let (object, mut rest) = self.first_and_rest(Self::label)?;
        Ok(match (kind.text, rest.len()) {
            ("call", _) => Emit::Call { object, method: name, arguments: rest },
            ("return", 1..) => Emit::Return { object, method: name, value: rest.remove(0), outputs: rest },
            ("throw", 1) => Emit::Throw { object, method: name, exception: rest.remove(0) },
            ("load", 1) => Emit::Load { object, field: name, value: rest.remove(0) },
            ("store", 1) => Emit::Store { object, field: name, value: rest.remove(0) },
            (other, count) => {
                return Err(error(kind.span, format!("there is no action `{other}` with {count} values")));
            }
        })
    }

    fn mark(&mut self) -> Parsed<Mark> {
        Ok(Mark { flag: self.cursor.one_of("a kind of flag", &FLAGS)?, label: self.cursor.number()? })
    }

    fn local(&mut self) -> Parsed<LocalId> {
        let locals = &self.locals;
        self.cursor.take("a local", |token| locals.iter().position(|&name| name == token.text).map(LocalId::from))
    }

    fn field(&mut self, record: Option<RecordId>) -> Parsed<u32> {
        let fields = record.and_then(|record| self.fields.get(record.index()));
        self.cursor
            .take("a field of an earlier record", |t| Some(fields?.iter().position(|&name| name == t.text)? as u32))
    }

    fn variable(&mut self) -> Parsed<Variable> {
        if self.cursor.eat("@") {
            self.id("static").map(Variable::Static)
        } else if self.cursor.eat("self") {
            self.cursor.expect(".")?;
            self.field(self.function.receiver).map(Variable::Global)
        } else {
            self.local().map(Variable::Local)
        }
    }

    fn type_of(&self, expr: &Expr) -> Type {
        self.system.program.type_of(&self.function, expr).unwrap_or(Type::Void)
    }

    /// Operators do not chain: the text has all its parentheses.
    fn expr(&mut self) -> Parsed<Expr> {
        let left = self.operand()?;
        Ok(if self.cursor.eat("&&") {
            Expr::And(left.into(), self.operand()?.into())
        } else if self.cursor.eat("||") {
            Expr::Or(left.into(), self.operand()?.into())
        } else if let Ok(op) = self.cursor.one_of("", &OPERATORS) {
            let (ty, wrapping) = (self.type_of(&left), self.cursor.eat("~"));
            Expr::Binary(Box::new(Binary { op, ty, wrapping, left, right: self.operand()? }))
        } else {
            left
        })
    }

    fn operand(&mut self) -> Parsed<Expr> {
        self.cursor.enter()?;
        let operand = self.atom().and_then(|atom| self.postfix(atom));
        self.cursor.leave(1);
        operand
    }

    fn postfix(&mut self, mut whole: Expr) -> Parsed<Expr> {
        for levels in 0.. {
            self.cursor.enter()?;
            whole = if self.cursor.eat("[") {
                let index = self.expr()?;
                self.cursor.expect("]").map(|()| Expr::At(whole.into(), index.into()))?
            } else if let (true, Type::Record(record)) = (self.cursor.peek().text == ".", self.type_of(&whole)) {
                self.cursor.position += 1;
                Expr::Member(whole.into(), record, self.field(Some(record))?)
            } else {
                self.cursor.leave(levels + 1);
                break;
            };
        }
        Ok(whole)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let token = self.cursor.peek();
        if token.kind == Kind::Number {
            return Ok(Expr::number(self.cursor.number()?, if self.cursor.eat(":") { self.ty()? } else { Type::I32 }));
        } else if token.text == "(" {
            return self.only();
        }
        self.cursor.position += 1;
        Ok(match token.text {
            "true" | "false" => Expr::truth(token.text == "true"),
            "null" => Expr::Constant(Value::Null, Type::Pointer),
            "constant" => Expr::Constant(self.cursor.expect("(").and_then(|()| self.value())?, self.last_type()?),
            "zero" => Expr::Zero(self.between(Self::ty)?),
            "blank" => Expr::Blank(self.between(Self::ty)?),
            "init_list" => Expr::InitList(self.ty()?, self.list(Self::expr)?),
            "!" => Expr::Not(self.operand()?.into()),
            "convert" => self.first().and_then(|from| Ok(Expr::Convert(self.last_type()?, from.into())))?,
            "math" => {
                let (math, operands) =
                    (self.cursor.take("a function of <cmath>", |t| Math::named(t.text))?, self.list(Self::expr)?);
                match operands.first().map(|operand| self.type_of(operand)) {
                    Some(Type::Float(float)) => Expr::Math(math, float, operands),
                    _ => return Err(error(token.span, format!("`{}` needs a float", math.name()))),
                }
            }
            "self" if self.cursor.peek().text != "." => Expr::This,
            "&" => Expr::Ref(self.variable()?),
            "ref_field" | "enclosing" => {
                let pointer = self.first()?.into();
                let record = self.cursor.expect(",").and_then(|()| self.id("record"))?;
                let field = self.cursor.expect(".").and_then(|()| self.field(Some(record)))?;
                self.cursor.expect(")")?;
                (if token.text == "ref_field" { Expr::RefField } else { Expr::Enclosing })(pointer, record, field)
            }
            "ref_element" => Expr::RefElement(self.first()?.into(), self.last_type()?),
            "offset" => Expr::Offset(self.first()?.into(), self.next()?.into(), self.last_type()?),
            "difference" => Expr::Difference(self.first()?.into(), self.next()?.into(), self.last_type()?),
            "length" => Expr::Length(self.first()?.into(), self.last_type()?),
            "init_lambda" => Expr::InitLambda(self.id("fn")?, self.only()?.into()),
            "label" => Expr::Label(self.between(Self::label)?.into()),
            _ => {
                self.cursor.position -= 1;
                Expr::Read(self.variable()?)
            }
        })
    }

    fn label(&mut self) -> Parsed<Label> {
        let token = self.cursor.peek();
        self.cursor.position += 1;
        Ok(match token.text {
            "of" => Label::Of(self.only()?),
            "named" => Label::Enum(self.id("enum")?, self.only()?),
            "sequence" => Label::Sequence(self.list(Self::label)?),
            "record" => Label::Record(self.list(Self::label)?),
            "append" => match <[Label; 2]>::try_from(self.list(Self::label)?) {
                Ok([sequence, last]) => Label::Append(sequence.into(), last.into()),
                Err(_) => return Err(error(token.span, "`append` takes two labels".into())),
            },
            "text" => Label::Text(self.between(Self::label)?.into()),
            _ => {
                self.cursor.position -= 1;
                Label::Constant(self.value()?)
            }
        })
    }

    /// `(item)`
    fn between<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let span = self.cursor.peek().span;
        let (first, rest) = self.first_and_rest(item)?;
        if rest.is_empty() { Ok(first) } else { Err(error(span, "expected one item between these parentheses".into())) }
    }

    /// `(item, ...)`
    fn first_and_rest<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<(T, Vec<T>)> {
        let span = self.cursor.peek().span;
        let mut items = self.list(item)?.into_iter();
        let first = items.next().ok_or_else(|| error(span, "expected something between these parentheses".into()))?;
        Ok((first, items.collect()))
    }

    /// `(a)`
    fn only(&mut self) -> Parsed<Expr> {
        self.between(Self::expr)
    }

    /// `(a`
    fn first(&mut self) -> Parsed<Expr> {
        self.cursor.expect("(").and_then(|()| self.expr())
    }

    /// `, a`
    fn next(&mut self) -> Parsed<Expr> {
        self.cursor.expect(",").and_then(|()| self.expr())
    }

    /// `, a)`
    fn last(&mut self) -> Parsed<Expr> {
        self.next().and_then(|expr| self.cursor.expect(")").map(|()| expr))
    }

    /// `, T)`
    fn last_type(&mut self) -> Parsed<Type> {
        self.cursor.expect(",").and_then(|()| self.ty()).and_then(|ty| self.cursor.expect(")").map(|()| ty))
    }
}
