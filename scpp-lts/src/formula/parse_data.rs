//! The grammar of values and of expressions over them.

use super::cursor::Parsed;
use super::parse::Parser;
use super::syntax::{Data, DataKind};
use crate::term::Term;

/// mCRL2's infix operators, from the weakest. Those of a level marked `true` group to the right.
const LEVELS: [(&[&str], bool); 11] = [
    (&["=>"], true),
    (&["||"], true),
    (&["&&"], true),
    (&["==", "!="], false),
    (&["<=", ">=", "<", ">", "in"], false),
    (&["|>"], true),
    (&["<|"], false),
    (&["++"], false),
    (&["+", "-"], false),
    (&["div", "mod"], false),
    (&["*", "."], false),
];

impl Parser<'_> {
    fn since(&self, start: usize, kind: DataKind) -> Data {
        Data { kind, span: self.cursor.since(start) }
    }

    /// An argument of an action: an expression, or a name that is none, such as `locks[0].motor` or `operator==`.
    pub(super) fn argument(&mut self) -> Parsed<Data> {
        let (rest, start) = (self.cursor.rest(), self.cursor.at);
        let (word, after) = rest.split_at(self.cursor.word().len());
        let is_name = match word {
            "" => after.starts_with(['~', '*', '\\']),
            "operator" => true,
            _ => !self.variables.contains(&word) && after.starts_with(['[', '.', '\\', '*', ':', '#']),
        };
        if !is_name {
            return self.data();
        }
        let mut in_index = false;
        let length = rest.find(|c| match c {
            '[' | ']' => !std::mem::replace(&mut in_index, c == '[') && c == ']',
            _ => ",)}\n".contains(c),
        });
        let name = self.cursor.take(length.unwrap_or(rest.len())).trim_end();
        Ok(self.since(start, DataKind::Constant(Term::Atom(name.into()))))
    }

    pub(super) fn data(&mut self) -> Parsed<Data> {
        self.infix(0)
    }

    /// The longest operator that comes next, with its level.
    fn operator(&self) -> Option<(&'static str, usize)> {
        let all =
            LEVELS.iter().enumerate().flat_map(|(level, (signs, _))| signs.iter().map(move |&sign| (sign, level)));
        all.filter(|(sign, _)| self.cursor.sees(sign)).max_by_key(|(sign, _)| sign.len())
    }

    fn infix(&mut self, weakest: usize) -> Parsed<Data> {
        self.nested(|parser| {
            let start = parser.cursor.at;
            let mut left = parser.data_operand()?;
            while let Some((sign, level)) = parser.operator().filter(|&(_, level)| level >= weakest) {
                parser.cursor.descend()?;
                parser.cursor.eat(sign);
                let right = parser.infix(level + usize::from(!LEVELS[level].1))?;
                left = parser.since(start, DataKind::Apply(sign.into(), vec![left, right]));
            }
            Ok(left)
        })
    }

    /// `-1`, `0.5`, `'go'`, `Auto`, `_`, `[1, n]`, `{1, true}`, `#items`, `max(n, 0)`
    pub(super) fn data_operand(&mut self) -> Parsed<Data> {
        let (rest, start) = (self.cursor.rest(), self.cursor.at);
        let literal = number_length(rest).or_else(|| Some(rest.strip_prefix('\'')?.find('\'')? + 2));
        let kind = if let Some(length) = literal {
            DataKind::Constant(Term::Atom(self.cursor.take(length).into()))
        } else if let Some(sign) = ["!", "-", "#"].into_iter().find(|sign| self.cursor.eat(sign)) {
            DataKind::Apply(sign.into(), vec![self.nested(Self::data_operand)?])
        } else if let Some(brackets) = ["[]", "{}"].into_iter().find(|brackets| self.cursor.eat(&brackets[..1])) {
            DataKind::Apply(brackets[..1].into(), self.list(&brackets[1..], Self::argument)?)
        } else if self.cursor.eat("(") {
            let inner = self.data()?;
            return self.cursor.expect(")").map(|()| inner);
        } else {
            let name = self.cursor.name("a value")?;
            match self.variables.iter().rposition(|&bound| bound == name) {
                Some(variable) => DataKind::Variable(variable),
                None if self.cursor.sees("(") => DataKind::Apply(name.into(), self.parenthesised(Self::data)?),
                None => DataKind::Constant(Term::Atom(name.into())),
            }
        };
        Ok(self.since(start, kind))
    }
}

/// The length of the integer or float that `text` starts with.
fn number_length(text: &str) -> Option<usize> {
    let digits =
        |text| Some(str::trim_start_matches(text, |c: char| c.is_ascii_digit())).filter(|rest| rest.len() < text.len());
    let mut rest = digits(text.strip_prefix('-').unwrap_or(text))?;
    for sign in [".", "e+", "e-"] {
        rest = rest.strip_prefix(sign).and_then(digits).unwrap_or(rest);
    }
    Some(text.len() - rest.len())
}
