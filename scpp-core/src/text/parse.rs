//! From text to the tables of a program or system.

use std::collections::HashMap;
use std::str::FromStr;

use super::OPERATIONS;
use super::lex::{Cursor, Kind, Parsed, error};
use super::names::integer_type;
use crate::Error;
use crate::ir::{Enum, Field, Float, Function, FunctionId, Program, Record, Static, Type, Value};
use crate::source::Sources;
use crate::system::{Choice, Domain, Operation, Stub, System, Watch};

/// Reads the text form, and verifies the result.
impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let system = read(text, false)?;
        let complaints = system.program.verify();
        if complaints.is_empty() { Ok(system.program) } else { Err(Error::new(complaints, &system.sources)) }
    }
}

/// Reads the text form, and verifies the result.
impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let system = read(text, true)?;
        let complaints = system.verify();
        if complaints.is_empty() { Ok(system) } else { Err(Error::new(complaints, &system.sources)) }
    }
}

fn read(text: &str, is_system: bool) -> Result<System, Error> {
    let mut sources = Sources::default();
    let file = sources.add("<scpp>", text);
    match Cursor::new(file, text).and_then(|cursor| Parser::new(cursor).file(is_system)) {
        Ok(system) => Ok(System { sources, ..system }),
        Err(diagnostic) => Err(Error::new([*diagnostic], &sources)),
    }
}

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) system: System,
    /// The position of each declaration in its table, by keyword and spelling.
    declared: HashMap<(&'a str, &'a str), usize>,
    /// The spellings of the fields of each record.
    pub(super) fields: Vec<Vec<&'a str>>,
    /// The function being read, and the spellings of its locals.
    pub(super) function: Function,
    pub(super) locals: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn new(cursor: Cursor<'a>) -> Self {
        let (mut declared, mut counts) = (HashMap::new(), HashMap::new());
        for (position, pair) in cursor.tokens.windows(2).enumerate() {
            let starts_item = position == 0 || [";", "}"].contains(&cursor.tokens[position - 1].text);
            if starts_item && ["record", "enum", "static", "fn"].contains(&pair[0].text) && pair[1].kind == Kind::Word {
                let count = counts.entry(pair[0].text).or_insert(0);
                declared.insert((pair[0].text, pair[1].text), *count);
                *count += 1;
            }
        }
        let (system, function) = (System::new("", Program::default(), FunctionId(0)), Function::new("", Type::Void));
        Self { cursor, system, declared, fields: Vec::new(), function, locals: Vec::new() }
    }

    fn file(mut self, is_system: bool) -> Parsed<System> {
        let mut started = !is_system;
        while self.cursor.peek().kind != Kind::End {
            let keyword = self.cursor.word()?;
            match keyword.text {
                "fn" => {
                    self.function()?;
                    continue;
                }
                "record" | "enum" | "static" => self.table(keyword.text)?,
                "system" if is_system => {
                    (self.system.name, self.system.start) = (self.cursor.string()?, self.after("starts")?);
                    started = true;
                }
                "operation" | "stub" | "watch" | "constraint" if is_system => self.interface(keyword.text)?,
                other => return Err(error(keyword.span, format!("expected a declaration, found `{other}`"))),
            }
            self.cursor.expect(";")?;
        }
        self.split_receivers();
        if started { Ok(self.system) } else { Err(self.cursor.expected("`system`")) }
    }

    fn table(&mut self, keyword: &str) -> Parsed<()> {
        let name = self.cursor.word()?.name();
        if keyword == "record" {
            let (spellings, fields) =
                self.list(Self::typed_name)?.into_iter().map(|(text, name, ty)| (text, Field { name, ty })).unzip();
            self.fields.push(spellings);
            self.system.program.records.push(Record { name, fields });
        } else if keyword == "enum" {
            let enumerators =
                self.list(|p| Ok((p.cursor.string()?, p.cursor.expect("=").and_then(|()| p.cursor.number())?)))?;
            self.system.program.enums.push(Enum { name, enumerators });
        } else {
            self.cursor.expect(":")?;
            let ty = self.ty()?;
            let constant = self.cursor.eat("=").then(|| self.value()).transpose()?;
            self.system.program.statics.push(Static { name, ty, constant });
        }
        Ok(())
    }

    fn interface(&mut self, keyword: &str) -> Parsed<()> {
        let span = self.cursor.peek().span;
        if keyword == "operation" {
            let (kind, name) = (self.cursor.one_of("a kind of operation", &OPERATIONS)?, self.cursor.string()?);
            let (parameters, driver) = (self.list(Self::domain)?, self.after("runs")?);
            self.system.operations.push(Operation { kind, name, parameters, driver, span });
        } else if keyword == "stub" {
            let visible = self.cursor.one_of("`visible` or `hidden`", &[("visible", true), ("hidden", false)])?;
            let (class, method) = (self.cursor.string()?, self.cursor.string()?);
            let result = self.cursor.expect("returns").and_then(|()| self.list(Self::domain))?.pop();
            let outputs = self.cursor.expect("writes").and_then(|()| self.list(Self::domain))?;
            let throws = self.cursor.expect("throws").and_then(|()| self.list(|p| p.cursor.string()))?;
            self.system.stubs.push(Stub { class, method, result, outputs, throws, visible, custom: None, span });
        } else if keyword == "watch" {
            let (name, function) = (self.cursor.string()?, self.after("runs")?);
            self.system.watches.push(Watch { name, function, span });
        } else {
            self.system.constraint = Some(self.id("fn")?);
        }
        Ok(())
    }

    fn after(&mut self, keyword: &str) -> Parsed<FunctionId> {
        self.cursor.expect(keyword)?;
        self.id("fn")
    }

    fn domain(&mut self) -> Parsed<Domain> {
        let key = self.cursor.string()?;
        self.cursor.expect("in")?;
        let choices = self.list(|p| {
            let label = p.value()?;
            Ok(Choice { value: if p.cursor.eat("=") { p.value()? } else { label.clone() }, label })
        })?;
        Ok(Domain { key, choices, guessed: false })
    }

    fn function(&mut self) -> Parsed<()> {
        let name = self.cursor.word()?;
        self.function = Function { span: name.span, ..Function::new(name.name(), Type::Void) };
        self.locals.clear();
        self.list(|p| match p.locals.is_empty() && p.cursor.eat("self") {
            true => p.cursor.expect(":").and_then(|()| p.id("record")).map(|record| p.function.receiver = Some(record)),
            false => p.declare_local(),
        })?;
        self.function.parameters = self.locals.len() as u32;
        if self.cursor.eat("->") {
            self.function.result = self.ty()?;
        }
        self.function.body = self.block()?;
        let function = std::mem::replace(&mut self.function, Function::new("", Type::Void));
        self.system.program.functions.push(function);
        Ok(())
    }

    pub(super) fn declare_local(&mut self) -> Parsed<()> {
        let (spelling, name, ty) = self.typed_name()?;
        self.locals.push(spelling);
        self.function.add_local(name, ty);
        Ok(())
    }

    /// The text passes a receiver as the first argument, since the callee may not have been read yet.
    fn split_receivers(&mut self) {
        let functions = &mut self.system.program.functions;
        let methods: Vec<bool> = functions.iter().map(|function| function.receiver.is_some()).collect();
        for function in functions {
            crate::ir::each_statement_mut(&mut function.body, &mut |statement| {
                if let crate::ir::StmtKind::Call { function, receiver, arguments, .. } = &mut statement.kind
                    && methods.get(function.index()) == Some(&true)
                    && !arguments.is_empty()
                {
                    *receiver = Some(arguments.remove(0));
                }
            });
        }
    }

    fn typed_name(&mut self) -> Parsed<(&'a str, String, Type)> {
        let word = self.cursor.word()?;
        self.cursor.expect(":")?;
        Ok((word.text, word.name(), self.ty()?))
    }

    /// The name of something that is declared with `keyword`.
    pub(super) fn id<T: From<usize>>(&mut self, keyword: &'static str) -> Parsed<T> {
        let declared = &self.declared;
        self.cursor.take(&format!("the name of a `{keyword}`"), |token| {
            declared.get(&(keyword, token.text)).map(|&n| n.into())
        })
    }

    /// `(a, b)`
    pub(super) fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.expect("(")?;
        self.items(")", item)
    }

    fn items<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.enter()?;
        let mut items = Vec::new();
        while !self.cursor.eat(close) {
            if !items.is_empty() {
                self.cursor.expect(",")?;
            }
            items.push(item(self)?);
        }
        self.cursor.leave(1);
        Ok(items)
    }

    pub(super) fn ty(&mut self) -> Parsed<Type> {
        if self.cursor.eat("[") {
            self.cursor.enter()?;
            let element = self.ty()?;
            self.cursor.leave(1);
            self.cursor.expect(";")?;
            let length = self.cursor.number()?;
            return self.cursor.expect("]").map(|()| Type::Array(element.into(), length));
        }
        let declared = &self.declared;
        self.cursor.take("a type", |token| match token.text {
            "void" => Some(Type::Void),
            "bool" => Some(Type::Bool),
            "f32" => Some(Type::Float(Float::Single)),
            "f64" => Some(Type::Float(Float::Double)),
            "pointer" => Some(Type::Pointer),
            "lambda" => Some(Type::Lambda),
            "label" => Some(Type::Label),
            word => integer_type(word)
                .map(Type::Int)
                .or_else(|| Some(Type::Record((*declared.get(&("record", word))?).into()))),
        })
    }

    pub(super) fn value(&mut self) -> Parsed<Value> {
        let token = self.cursor.peek();
        if token.kind == Kind::Number {
            return self.cursor.number().map(Value::Number);
        }
        self.cursor.position += 1;
        Ok(match token.text {
            _ if token.kind == Kind::String => Value::StringType(token.unquoted()),
            "[" => Value::OrderedSet(self.items("]", Self::value)?),
            "{" => Value::Record(self.items("}", Self::value)?),
            "true" | "false" => Value::Boolean(token.text == "true"),
            "void" => Value::VoidType,
            "null" => Value::Null,
            "uninitialised" => Value::Uninitialised,
            "object" => Value::PType(self.cursor.string()?),
            "enum" => Value::EnumType(self.cursor.string()?),
            "float" => Value::float(
                self.cursor.take("a float", |t| t.text.strip_prefix('"')?.trim_end_matches('"').parse().ok())?,
            ),
            other => return Err(error(token.span, format!("expected a value, found `{other}`"))),
        })
    }
}
