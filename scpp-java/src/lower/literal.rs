//! Literals.

use scpp_core::gli::Expression;
use scpp_core::ir::{self, Int};

use super::{Lower, Value};
use crate::code::{Expr, Type};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{CHAR, INT, Primitive, Ty};

impl Lower<'_> {
    pub(super) fn literal(&mut self, syntax: &Syntax) -> Result<Value> {
        let text = syntax.text();
        let value = match syntax.kind() {
            "string_literal" => return self.string(&string(text).ok_or_else(|| syntax.malformed())?),
            "character_literal" => match text.get(1..text.len() - 1).and_then(unescape).as_deref() {
                Some(&[unit]) => Some(Value::constant(Expr::number(unit.into(), &CHAR), CHAR)),
                _ => None,
            },
            "hex_floating_point_literal" => return unsupported(syntax.span(), "a hexadecimal floating-point literal"),
            "decimal_floating_point_literal" => float(&text.replace('_', "")),
            _ => integer(&text.replace('_', "").to_lowercase()),
        };
        value.ok_or_else(|| syntax.malformed())
    }

    pub(super) fn text(&mut self, text: &str) -> Result<Value> {
        self.string(&text.encode_utf16().collect::<Vec<_>>())
    }

    /// A string whose characters are a constant of the program, and so no part of any state.
    fn string(&mut self, units: &[u16]) -> Result<Value> {
        let characters = ir::Value::OrderedSet(units.iter().map(|&unit| ir::Value::Number(unit.into())).collect());
        let constant = Expression::Literal(characters, Type::Characters(units.len() as u32));
        let first = Expr::from(Expression::Index(constant.into(), Expr::int(0))).address();
        let array = self.array_around(if units.is_empty() { Expr::null() } else { first }, &CHAR);
        Ok(Value { constant: true, ..self.runtime("literal", vec![array])? })
    }
}

fn integer(text: &str) -> Option<Value> {
    let (digits, ty, bits) =
        text.strip_suffix('l').map_or((text, INT, 32), |digits| (digits, Ty::Primitive(Primitive::Long), 64));
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    let (number, int) = (i128::from_str_radix(digits, radix).ok()?, Int { bits, signed: true });
    (number < int.modulus()).then(|| Value::constant(Expr::number(int.wrap(number), &ty), ty))
}

fn float(text: &str) -> Option<Value> {
    let (number, primitive) = match text.strip_suffix(['f', 'F']) {
        Some(digits) => (digits.parse::<f32>().ok()?.into(), Primitive::Float),
        None => (text.trim_end_matches(['d', 'D']).parse().ok()?, Primitive::Double),
    };
    let ty = Ty::Primitive(primitive);
    Some(Value::constant(Expression::Constant(ir::Value::float(number), (&ty).into()).into(), ty))
}

fn string(text: &str) -> Option<Vec<u16>> {
    let Some(block) = text.strip_prefix("\"\"\"") else { return unescape(text.strip_prefix('"')?.strip_suffix('"')?) };
    let block = block.strip_suffix("\"\"\"")?.replace("\r\n", "\n");
    let lines: Vec<&str> = block.split('\n').skip(1).collect();
    let counts = lines.iter().enumerate().filter(|(number, line)| !line.trim().is_empty() || number + 1 == lines.len());
    let margin = counts.map(|(_, line)| line.len() - line.trim_ascii_start().len()).min()?;
    unescape(&lines.iter().map(|line| line.get(margin..).unwrap_or("").trim_end()).collect::<Vec<_>>().join("\n"))
}

fn unescape(text: &str) -> Option<Vec<u16>> {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let first = escape.chars().next()?;
        let (unit, after) = match first {
            'u' => {
                let (digits, after) = escape.trim_start_matches('u').split_at_checked(4)?;
                // A backslash that is spelt in this way would start an escape of its own.
                (Some(u16::from_str_radix(digits, 16).ok().filter(|&unit| unit != 0x5c)?), after)
            }
            '0'..='7' => {
                let length = escape
                    .bytes()
                    .take(if first < '4' { 3 } else { 2 })
                    .take_while(|digit| (b'0'..=b'7').contains(digit))
                    .count();
                (Some(u16::from_str_radix(&escape[..length], 8).ok()?), &escape[length..])
            }
            '\n' => (None, &escape[1..]),
            _ => (Some(b"\x08\t\n\x0c\r \"'\\"["btnfrs\"'\\".find(first)?].into()), &escape[1..]),
        };
        units.extend(unit);
        rest = after;
    }
    units.extend(rest.encode_utf16());
    Some(units)
}
