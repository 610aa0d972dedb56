//! Labels as numbers while a program runs, and as values when they are first seen.

use std::sync::{Mutex, PoisonError};

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use scpp_core::Action;
use scpp_core::ir::{Float, Program, Value};

use super::arithmetic::{number, wrap};
use super::code::{Code, Scalar, Template, Verb};
use super::word::{BLANK, Word};
use crate::interner::Interner;

const RECENT_BITS: u32 = 10;

/// The actions that any thread has met. Their numbers depend on timing, apart from 0, which is `tau`.
pub(crate) struct Actions(Mutex<IndexSet<Action, FixedState>>);

impl Actions {
    pub(super) fn new() -> Self {
        Self(Mutex::new([Action::Tau].into_iter().collect()))
    }

    pub(super) fn number(&self, action: Action) -> u32 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert_full(action).0 as u32
    }

    pub(crate) fn get(&self, number: u32) -> Action {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)[number as usize].clone()
    }
}

/// One thread's labels: each is a template and the words in its holes.
pub(super) struct Labels {
    made: Interner<Word>,
    key: Vec<Word>,
    /// For a label that is an action, its number among the [`Actions`]; otherwise 0.
    actions: Vec<u32>,
    /// A cache of the actions with at most two holes.
    recent: Vec<(u32, [Word; 2], u32)>,
}

impl Default for Labels {
    fn default() -> Self {
        let (made, key, actions) = Default::default();
        Self { made, key, actions, recent: vec![Default::default(); 1 << RECENT_BITS] }
    }
}

impl Labels {
    pub(super) fn make(&mut self, template: u32, holes: &[Word]) -> u32 {
        self.key.clear();
        self.key.push(template.into());
        self.key.extend(holes.iter().copied());
        self.made.intern(&self.key)
    }

    /// The number of the action that a template and its holes stand for. `describe` is asked only the first time.
    #[inline]
    pub(super) fn action(
        &mut self,
        template: u32,
        holes: &[Word],
        actions: &Actions,
        describe: impl FnOnce(&Self, u32) -> Action,
    ) -> u32 {
        let short = match *holes {
            [] => Some([0, 0]),
            [first] => Some([first, 0]),
            [first, second] => Some([first, second]),
            _ => None,
        };
        let slot = short.map_or(0, |[first, second]| {
            (first ^ second.rotate_left(21) ^ Word::from(template) << 42).wrapping_mul(0x9E37_79B9_7F4A_7C15)
                >> (64 - RECENT_BITS)
        });
        match self.recent[slot as usize] {
            (known, words, action @ 1..) if known == template && Some(words) == short => action,
            _ => {
                let key = self.make(template, holes) as usize;
                self.actions.resize(self.actions.len().max(key + 1), 0);
                if self.actions[key] == 0 {
                    self.actions[key] = actions.number(describe(self, key as u32));
                }
                short.into_iter().for_each(|words| self.recent[slot as usize] = (template, words, self.actions[key]));
                self.actions[key]
            }
        }
    }

    /// Forgets everything if there is much. No register may hold a label.
    pub(super) fn trim(&mut self) {
        if self.made.size() > 1 << 22 {
            *self = Self::default();
        }
    }

    pub(super) fn reader<'a>(&'a self, program: &'a Program, code: &'a Code) -> Reader<'a> {
        Reader { labels: self, program, code }
    }
}

/// Turns labels into values.
pub(super) struct Reader<'a> {
    labels: &'a Labels,
    program: &'a Program,
    code: &'a Code,
}

impl Reader<'_> {
    fn open(&self, label: Word) -> Option<(&Template, &[Word])> {
        let key = (label < self.labels.made.len().into()).then(|| self.labels.made.get(label as u32))?;
        Some((self.code.templates.get(key[0] as usize)?, &key[1..]))
    }

    pub(super) fn action(&self, label: u32) -> Action {
        let Some((Template::Action(verb, parts), mut holes)) = self.open(label.into()) else { return Action::Tau };
        let mut values = parts.iter().map(|part| self.fill(part, &mut holes));
        let mut next = || values.next().unwrap_or(Value::VoidType);
        match verb {
            Verb::Call(method) => {
                Action::Call { object: next().to_string(), method: method.clone(), arguments: values.collect() }
            }
            Verb::Return(method) => {
                let (object, value) = (next().to_string(), next());
                Action::Return { object, method: method.clone(), value, outputs: values.collect() }
            }
            Verb::Throw(method) => {
                Action::Throw { object: next().to_string(), method: method.clone(), exception: next().to_string() }
            }
            Verb::Load(field) => Action::Load { object: next().to_string(), field: field.clone(), value: next() },
            Verb::Store(field) => Action::Store { object: next().to_string(), field: field.clone(), value: next() },
            Verb::Tick => Action::Tick(next()),
            Verb::Violation(property) => Action::Violation(*property),
        }
    }

    /// A long sequence is a long chain of appends, which is followed without recursion.
    pub(super) fn value(&self, mut label: Word) -> Value {
        let mut appended = Vec::new();
        let start = loop {
            match self.open(label) {
                Some((Template::Append(parts), &[before, ref holes @ ..])) if matches!(parts[0], Template::Made) => {
                    appended.push(self.fill(&parts[1], &mut { holes }));
                    label = before;
                }
                Some((template, mut holes)) => break self.fill(template, &mut holes),
                None => break Value::Uninitialised,
            }
        };
        appended.into_iter().rev().fold(start, append)
    }

    fn fill(&self, template: &Template, holes: &mut &[Word]) -> Value {
        let mut all = |parts: &[Template]| parts.iter().map(|part| self.fill(part, holes)).collect();
        match template {
            Template::Constant(value) => value.clone(),
            Template::Sequence(parts) | Template::Action(_, parts) => Value::OrderedSet(all(parts)),
            Template::Record(parts) => Value::Record(all(parts)),
            Template::Append(parts) => append(self.fill(&parts[0], holes), self.fill(&parts[1], holes)),
            Template::Text(sequence) => {
                let byte = |item| if let Value::Number(number) = item { number as u8 } else { 0 };
                Value::StringType(items(self.fill(sequence, holes)).into_iter().map(byte).collect())
            }
            Template::Scalar(_) | Template::Enum(..) | Template::Made => {
                self.hole(template, holes.split_off_first().copied().unwrap_or(BLANK))
            }
        }
    }

    fn hole(&self, template: &Template, word: Word) -> Value {
        match *template {
            _ if word == BLANK => Value::Uninitialised,
            Template::Scalar(Scalar::Bool) => Value::Boolean(word != 0),
            Template::Scalar(Scalar::Int(ty)) => Value::Number(number(wrap(ty, word), ty.signed)),
            Template::Scalar(Scalar::Float(Float::Single)) => Value::single(f64::from_bits(word) as f32),
            Template::Scalar(Scalar::Float(_)) => Value::Float(word),
            Template::Enum(id, ty) => self.program[id].label(number(wrap(ty, word), ty.signed)),
            _ => self.value(word),
        }
    }
}

fn items(sequence: Value) -> Vec<Value> {
    if let Value::OrderedSet(items) = sequence { items } else { Vec::new() }
}

fn append(sequence: Value, item: Value) -> Value {
    let mut items = items(sequence);
    items.push(item);
    Value::OrderedSet(items)
}
