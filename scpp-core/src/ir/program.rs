//! A whole program: its tables of records, enums, statics and functions.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{Expr, Stmt, Type, Value, Variable, id};
use crate::source::Span;

id! {
    /// A [`Record`] of a program.
    RecordId
}
id! {
    /// An [`Enum`] of a program.
    EnumId
}
id! {
    /// A [`Static`] of a program.
    StaticId
}
id! {
    /// A [`Function`] of a program.
    FunctionId
}
id! {
    /// A [`Local`] of a function.
    LocalId
}

/// Functions and what they work on. Names are for people, and need not be unique.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Program {
    /// The layouts of classes and structs.
    pub records: Vec<Record>,
    /// The enumerations that labels use.
    pub enums: Vec<Enum>,
    /// The variables that live for the whole run: the subject, its collaborators, globals and literals.
    pub statics: Vec<Static>,
    /// The code.
    pub functions: Vec<Function>,
}

/// The layout of a class. Base classes are fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The name of the class.
    pub name: String,
    /// Its fields.
    pub fields: Vec<Field>,
}

/// A field of a [`Record`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

/// The names of some numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Enum {
    /// The name of the enumeration.
    pub name: String,
    /// Names and numbers. Of several names for one number, the first shows.
    pub enumerators: Vec<(String, i128)>,
}

impl Enum {
    /// How `number` shows in a label: by its name, or as itself if it has none.
    pub fn label(&self, number: i128) -> Value {
        let found = self.enumerators.iter().find(|(_, value)| *value == number);
        found.map_or(Value::Number(number), |(name, _)| Value::EnumType(name.clone()))
    }
}

/// A variable that lives for the whole run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Static {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// If given, its value throughout, so that it is no part of any state. Otherwise it starts as zero.
    pub constant: Option<Value>,
}

/// A function or method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Function {
    /// Its name, after that of its class: `Actuator.move`.
    pub name: String,
    /// What [`Expr::This`] points to, if it is a method.
    pub receiver: Option<RecordId>,
    /// How many of the locals, from the first, are parameters.
    pub parameters: u32,
    /// Its parameters, variables and temporaries. Those that are not parameters start uninitialised.
    pub locals: Vec<Local>,
    /// The type of its result.
    pub result: Type,
    /// Its statements. To pass the last is to return, which is `fault(uninitialised)` unless the result is void.
    pub body: Vec<Stmt>,
    /// Where it is declared.
    pub span: Span,
}

impl Function {
    /// A function without parameters or statements.
    pub fn new(name: impl Into<String>, result: Type) -> Self {
        let (locals, body) = (Vec::new(), Vec::new());
        Self { name: name.into(), receiver: None, parameters: 0, locals, result, body, span: Span::NONE }
    }

    /// Adds a local. An empty name marks a temporary.
    pub fn add_local(&mut self, name: impl Into<String>, ty: Type) -> LocalId {
        self.locals.push(Local { name: name.into(), ty });
        LocalId::from(self.locals.len() - 1)
    }
}

/// A variable of one call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Local {
    /// Its name; empty for a temporary.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

impl Program {
    /// The type of a variable of `function`, or `None` if there is no such variable.
    pub fn type_of_variable<'a>(&'a self, function: &'a Function, variable: Variable) -> Option<&'a Type> {
        match variable {
            Variable::Local(local) => function.locals.get(local.index()).map(|local| &local.ty),
            Variable::Global(field) => self.type_of_field(function.receiver?, field),
            Variable::Static(id) => self.statics.get(id.index()).map(|variable| &variable.ty),
        }
    }

    /// The type of a field, or `None` if there is no such field.
    pub fn type_of_field(&self, record: RecordId, field: u32) -> Option<&Type> {
        self.records.get(record.index())?.fields.get(field as usize).map(|field| &field.ty)
    }

    /// The type of an expression in `function`. It is `None` only if the program does not verify.
    pub fn type_of(&self, function: &Function, expr: &Expr) -> Option<Type> {
        Some(match expr {
            Expr::Constant(_, ty) | Expr::Zero(ty) | Expr::Blank(ty) | Expr::InitList(ty, _) => ty.clone(),
            Expr::Convert(ty, _) => ty.clone(),
            Expr::Read(variable) => self.type_of_variable(function, *variable)?.clone(),
            Expr::At(array, _) => match self.type_of(function, array)? {
                Type::Array(element, _) => Type::clone(&element),
                _ => return None,
            },
            Expr::Member(_, record, field) => self.type_of_field(*record, *field)?.clone(),
            Expr::Not(_) | Expr::And(..) | Expr::Or(..) => Type::Bool,
            Expr::Binary(binary) if binary.op.compares() => Type::Bool,
            Expr::Binary(binary) => binary.ty.clone(),
            Expr::Math(_, ty, _) => Type::Float(*ty),
            Expr::This | Expr::Ref(_) | Expr::RefField(..) | Expr::RefElement(..) => Type::Pointer,
            Expr::Enclosing(..) | Expr::Offset(..) => Type::Pointer,
            Expr::Difference(..) | Expr::Length(..) => Type::I64,
            Expr::InitLambda(..) => Type::Lambda,
            Expr::Label(_) => Type::Label,
        })
    }

    /// The value of `ty` whose scalars are all zero, false or null.
    pub fn zero(&self, ty: &Type) -> Value {
        self.filled(ty, &|scalar| match scalar {
            Type::Bool => Value::Boolean(false),
            Type::Int(_) => Value::Number(0),
            Type::Float(_) => Value::float(0.0),
            _ => Value::Null,
        })
    }

    /// The value of `ty` whose scalars are all uninitialised.
    pub fn blank(&self, ty: &Type) -> Value {
        self.filled(ty, &|_| Value::Uninitialised)
    }

    fn filled(&self, ty: &Type, scalar: &dyn Fn(&Type) -> Value) -> Value {
        match ty {
            Type::Void => Value::VoidType,
            Type::Record(id) => Value::Record(self[*id].fields.iter().map(|f| self.filled(&f.ty, scalar)).collect()),
            Type::Array(element, length) => Value::OrderedSet(vec![self.filled(element, scalar); *length as usize]),
            _ => scalar(ty),
        }
    }
}

macro_rules! index {
    ($owner:ty, $table:ident, $id:ty, $item:ty) => {
        impl Index<$id> for $owner {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    };
}
index!(Program, records, RecordId, Record);
index!(Program, enums, EnumId, Enum);
index!(Program, statics, StaticId, Static);
index!(Program, functions, FunctionId, Function);
index!(Function, locals, LocalId, Local);
