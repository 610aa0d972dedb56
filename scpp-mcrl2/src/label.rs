//! Actions as `lps2lts` prints them, and the way back.

use std::iter::Peekable;

use scpp_core::Action;
use scpp_core::ir::{Fault, Value};

use crate::names::{spell, unspell};
use crate::token::{Token, tokens};

/// How deep the values in a label may nest.
const DEEPEST: usize = 200;

/// The label that `lps2lts` prints for an action of a rendered specification.
///
/// ```
/// use scpp_core::{Action, ir::Value};
///
/// let call = Action::Call { object: "locks[0]".into(), method: "block".into(), arguments: vec![Value::Number(-1)] };
/// assert_eq!(scpp_mcrl2::spell_action(&call), "call_func(locks'0', block', [Number(-1)])");
/// assert_eq!(scpp_mcrl2::parse_action("call_func(locks'0', block', [Number(-1)])"), Some(call));
/// ```
///
/// No specification holds a float. It is spelt `Float(BITS)`.
pub fn spell_action(action: &Action) -> String {
    let one = |value| spell_value(value, spell);
    let many = |values| spell_values(values, spell);
    let act = |name, object, member, rest| format!("{name}({}, {}, {rest})", spell(object), spell(member));
    match action {
        Action::Call { object, method, arguments } => act("call_func", object, method, many(arguments)),
        Action::Return { object, method, value, outputs } => {
            act("return_func", object, method, format!("{}, {}", one(value), many(outputs)))
        }
        Action::Throw { object, method, exception } => act("throw_func", object, method, spell(exception)),
        Action::Load { object, field, value } => act("load_comm", object, field, one(value)),
        Action::Store { object, field, value } => act("store_comm", object, field, one(value)),
        Action::Tick(step) => format!("tick({})", one(step)),
        _ => action.to_string(),
    }
}

/// A value of a label, with names as `name` spells them.
pub(crate) fn spell_value(value: &Value, name: fn(&str) -> String) -> String {
    match value {
        Value::Number(number) => format!("Number({number})"),
        Value::Boolean(truth) => format!("Boolean({truth})"),
        Value::OrderedSet(items) => format!("OrderedSet({})", spell_values(items, name)),
        Value::Record(fields) => format!("Record({})", spell_values(fields, name)),
        Value::PType(object) => format!("PType({})", name(object)),
        Value::EnumType(enumerator) => format!("EnumType({})", name(enumerator)),
        Value::StringType(bytes) => format!("StringType({bytes:?})"),
        Value::Float(bits) => format!("Float({bits})"),
        Value::Null => "Null".into(),
        Value::Uninitialised => "Uninitialised".into(),
        _ => "VoidType".into(),
    }
}

fn spell_values(values: &[Value], name: fn(&str) -> String) -> String {
    list(values.iter().map(|value| spell_value(value, name)))
}

/// An mCRL2 list.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// The action that [`spell_action`] gives this label for, if there is one. Spaces do not matter.
pub fn parse_action(label: &str) -> Option<Action> {
    let mut parser = Parser { tokens: tokens(label).filter(|token| *token != Token::Other(" ")).peekable() };
    let action = parser.action()?;
    parser.tokens.next().is_none().then_some(action)
}

struct Parser<'a, I: Iterator<Item = Token<'a>>> {
    tokens: Peekable<I>,
}

impl<'a, I: Iterator<Item = Token<'a>>> Parser<'a, I> {
    fn action(&mut self) -> Option<Action> {
        let head = self.identifier()?;
        if head == "tau" {
            return Some(Action::Tau);
        }
        self.eat("(")?;
        let action = match head {
            "tick" => Action::Tick(self.value(0)?),
            "violation" => Action::Violation(self.number()?),
            "fault" => {
                let kind = self.identifier()?;
                Action::Fault(*Fault::ALL.iter().find(|fault| fault.name() == kind)?)
            }
            _ => self.between_objects(head)?,
        };
        self.eat(")").map(|()| action)
    }

    fn between_objects(&mut self, head: &str) -> Option<Action> {
        let object = self.name()?;
        self.eat(",")?;
        let member = self.name()?;
        self.eat(",")?;
        Some(match head {
            "call_func" => Action::Call { object, method: member, arguments: self.values(0)? },
            "return_func" => {
                let value = self.value(0)?;
                self.eat(",")?;
                Action::Return { object, method: member, value, outputs: self.values(0)? }
            }
            "throw_func" => Action::Throw { object, method: member, exception: self.name()? },
            "load_comm" => Action::Load { object, field: member, value: self.value(0)? },
            "store_comm" => Action::Store { object, field: member, value: self.value(0)? },
            _ => return None,
        })
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        let head = self.identifier().filter(|_| depth < DEEPEST)?;
        match head {
            "VoidType" => return Some(Value::VoidType),
            "Null" => return Some(Value::Null),
            "Uninitialised" => return Some(Value::Uninitialised),
            _ => self.eat("(")?,
        }
        let value = match head {
            "Number" if self.eat("-").is_some() => Value::Number(-self.number::<i128>()?),
            "Number" => Value::Number(self.number()?),
            "Boolean" => Value::Boolean(self.identifier()?.parse().ok()?),
            "OrderedSet" => Value::OrderedSet(self.values(depth)?),
            "Record" => Value::Record(self.values(depth)?),
            "PType" => Value::PType(self.name()?),
            "EnumType" => Value::EnumType(self.name()?),
            "StringType" => Value::StringType(self.list(Self::number)?),
            "Float" => Value::Float(self.number()?),
            _ => return None,
        };
        self.eat(")").map(|()| value)
    }

    fn values(&mut self, depth: usize) -> Option<Vec<Value>> {
        self.list(|parser| parser.value(depth + 1))
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.eat("[")?;
        let mut items = Vec::new();
        while self.eat("]").is_none() {
            if !items.is_empty() {
                self.eat(",")?;
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    fn name(&mut self) -> Option<String> {
        unspell(self.identifier()?)
    }

    fn identifier(&mut self) -> Option<&'a str> {
        let Token::Identifier(name) = self.tokens.next()? else { return None };
        Some(name)
    }

    fn number<T: std::str::FromStr>(&mut self) -> Option<T> {
        let Token::Other(digits) = self.tokens.next()? else { return None };
        digits.parse().ok()
    }

    fn eat(&mut self, sign: &'static str) -> Option<()> {
        self.tokens.next_if_eq(&Token::Other(sign)).map(drop)
    }
}
