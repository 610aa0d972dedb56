//! The machine's variables and heap cells, and what can be done with pointers into them.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::{Run, Stop, confusion};
use crate::Diagnostic;
use crate::ir::{Fault, Place, Program, Type, Value};
use crate::source::Span;

/// Everything that is alive, by root. Statics come first; a heap cell is an array. No root is used twice.
pub(super) struct Memory {
    roots: HashMap<u32, (Type, Value)>,
    next: u32,
}

impl Memory {
    pub(super) fn new(program: &Program) -> Self {
        let mut memory = Self { roots: HashMap::new(), next: 0 };
        for variable in &program.statics {
            memory.add(variable.ty.clone(), variable.constant.clone().unwrap_or_else(|| program.zero(&variable.ty)));
        }
        memory
    }

    pub(super) fn add(&mut self, ty: Type, value: Value) -> u32 {
        self.roots.insert(self.next, (ty, value));
        self.next = self.next.wrapping_add(1);
        self.next.wrapping_sub(1)
    }

    pub(super) fn remove(&mut self, root: u32) {
        self.roots.remove(&root);
    }

    /// The place of a pointer that is neither null nor dangling.
    pub(super) fn place<'v>(&self, pointer: &'v Value) -> Run<&'v Place> {
        match pointer {
            Value::Null => Err(Fault::Null.into()),
            Value::FieldRef(place) | Value::LocalRef(place) | Value::HeapRef(place) => {
                if self.roots.contains_key(&place.root) { Ok(place) } else { Err(Fault::Dangling.into()) }
            }
            _ => Err(confusion()),
        }
    }

    pub(super) fn get(&self, pointer: &Value) -> Run<&Value> {
        let place = self.place(pointer)?;
        self.at(place.root, &place.path).filter(|_| !place.past).ok_or(Fault::OutOfBounds.into())
    }

    fn at(&self, root: u32, path: &[u32]) -> Option<&Value> {
        path.iter().try_fold(&self.roots.get(&root)?.1, |whole, &step| match whole {
            Value::Record(parts) | Value::OrderedSet(parts) => parts.get(step as usize),
            _ => None,
        })
    }

    pub(super) fn set(&mut self, pointer: &Value, value: Value) -> Run<()> {
        let place = self.get(pointer).and(self.place(pointer))?;
        let root = self.roots.get_mut(&place.root).map(|(_, whole)| whole);
        let slot = place.path.iter().fold(root, |whole, &step| match whole? {
            Value::Record(parts) | Value::OrderedSet(parts) => parts.get_mut(step as usize),
            _ => None,
        });
        slot.map(|slot| *slot = value).ok_or_else(confusion)
    }

    /// The type of what a pointer names.
    pub(super) fn type_at<'m>(&'m self, program: &'m Program, pointer: &Value) -> Run<&'m Type> {
        let place = self.get(pointer).and(self.place(pointer))?;
        let root = self.roots.get(&place.root).map(|(ty, _)| ty);
        let ty = place.path.iter().fold(root, |whole, &step| match whole? {
            Type::Record(record) => program.type_of_field(*record, step),
            Type::Array(element, _) => Some(element),
            _ => None,
        });
        ty.ok_or_else(confusion)
    }

    /// The elements of the heap cell that `pointer` is the start of, and its root.
    pub(super) fn cell(&mut self, pointer: &Value) -> Run<(u32, &mut Vec<Value>)> {
        let place = self.place(pointer)?;
        match (pointer, &place.path[..], self.roots.get_mut(&place.root)) {
            (Value::HeapRef(_), [0], Some((_, Value::OrderedSet(elements)))) => Ok((place.root, elements)),
            _ => Err(Fault::Dangling.into()),
        }
    }

    /// The position of a pointer in its row, and the length of that row if it is an array.
    fn position(&self, place: &Place) -> (i128, Option<usize>) {
        match place.path.split_last().map(|(&last, parent)| (last, self.at(place.root, parent))) {
            Some((last, Some(Value::OrderedSet(elements)))) => (last.into(), Some(elements.len())),
            _ => (place.past.into(), None),
        }
    }

    pub(super) fn offset(&self, pointer: Value, count: i128) -> Run<Value> {
        if pointer == Value::Null && count == 0 {
            return Ok(pointer);
        }
        let (position, length) = self.position(self.place(&pointer)?);
        let moved = u32::try_from(position + count).ok().filter(|&moved| moved as usize <= length.unwrap_or(1));
        let moved = moved.ok_or(Fault::OutOfBounds)?;
        Ok(changed(pointer, |place| match place.path.last_mut().filter(|_| length.is_some()) {
            Some(last) => *last = moved,
            None => place.past = moved == 1,
        }))
    }

    pub(super) fn difference(&self, left: &Value, right: &Value) -> Run<i128> {
        match (left, right) {
            (Value::Null, Value::Null) => return Ok(0),
            (Value::Null, _) | (_, Value::Null) => return Err(Fault::OutOfBounds.into()),
            _ => {}
        }
        let [left, right] = [self.place(left)?, self.place(right)?].map(|place| {
            let (position, length) = self.position(place);
            (position, (place.root, length, &place.path[..place.path.len() - usize::from(length.is_some())]))
        });
        if left.1 == right.1 { Ok(left.0 - right.0) } else { Err(Fault::OutOfBounds.into()) }
    }

    pub(super) fn length(&self, pointer: &Value) -> Run<i128> {
        if *pointer == Value::Null {
            return Ok(0);
        }
        let (position, length) = self.position(self.place(pointer)?);
        Ok((length.unwrap_or(1) as i128 - position).max(0))
    }

    pub(super) fn equal(&self, left: &Value, right: &Value) -> bool {
        let dangles = |pointer| matches!(self.place(pointer), Err(Stop::Fault(Fault::Dangling)));
        match (left, right) {
            (Value::LambdaType(f, left), Value::LambdaType(g, right)) => f == g && self.equal(left, right),
            _ => left == right || (dangles(left) && dangles(right)),
        }
    }

    pub(super) fn order(&self, left: &Value, right: &Value) -> Run<Ordering> {
        match (self.place(left), self.place(right)) {
            _ if self.equal(left, right) => Ok(Ordering::Equal),
            _ if *left == Value::Null => Ok(Ordering::Less),
            _ if *right == Value::Null => Ok(Ordering::Greater),
            (Ok(left), Ok(right)) if left.root == right.root => Ok(left.cmp(right)),
            _ => Err(Stop::Error(Diagnostic::unsupported(Span::NONE, "the order of unrelated pointers").into())),
        }
    }
}

/// A pointer into the same variable or cell.
pub(super) fn changed(mut pointer: Value, change: impl FnOnce(&mut Place)) -> Value {
    if let Value::FieldRef(place) | Value::LocalRef(place) | Value::HeapRef(place) = &mut pointer {
        change(place);
    }
    pointer
}
