//! How values of each type lie in a row of words.

use std::collections::HashMap;

use scpp_core::ir::{Program, RecordId, Type};

use super::word::{MAX_DEPTH, MAX_OBJECT_SIZE};

/// The layout of a type. Each takes at least one word, so that an offset and a depth name one place.
pub(super) struct Shape {
    /// In words; above [`MAX_OBJECT_SIZE`] if the type is too large or too deep to hold.
    pub(super) size: u32,
    depth: u32,
    pub(super) parts: Parts,
    /// The offsets of its pointers and lambdas.
    pub(super) pointers: Vec<u32>,
}

pub(super) enum Parts {
    None,
    /// The offset and the shape of each field.
    Fields(Vec<(u32, u32)>),
    Elements {
        shape: u32,
        count: u32,
    },
}

/// The shapes of the types that a program uses.
#[derive(Default)]
pub(super) struct Layout {
    shapes: Vec<Shape>,
    numbers: HashMap<Type, u32>,
}

impl std::ops::Index<u32> for Layout {
    type Output = Shape;

    fn index(&self, shape: u32) -> &Shape {
        &self.shapes[shape as usize]
    }
}

impl Layout {
    pub(super) fn shape(&mut self, program: &Program, ty: &Type) -> u32 {
        if let Some(&number) = self.numbers.get(ty) {
            return number;
        }
        let mut shape = Shape { size: 0, depth: 0, parts: Parts::None, pointers: Vec::new() };
        match ty {
            Type::Pointer | Type::Lambda => shape.pointers.push(0),
            Type::Record(id) => {
                let fields = program[*id].fields.iter().map(|field| {
                    let (offset, part) = (shape.size, self.shape(program, &field.ty));
                    shape.append(&self[part], 1);
                    (offset, part)
                });
                shape.parts = Parts::Fields(fields.collect());
            }
            Type::Array(element, count) => {
                let element = self.shape(program, element);
                shape.append(&self[element], *count);
                shape.parts = Parts::Elements { shape: element, count: *count };
            }
            _ => {}
        }
        shape.size = shape.size.max(1);
        self.shapes.push(shape);
        *self.numbers.entry(ty.clone()).or_insert(self.shapes.len() as u32 - 1)
    }

    pub(super) fn size(&mut self, program: &Program, ty: &Type) -> u32 {
        let shape = self.shape(program, ty);
        self[shape].size
    }

    pub(super) fn field_offset(&mut self, program: &Program, record: RecordId, field: u32) -> u32 {
        let shape = self.shape(program, &Type::Record(record));
        match &self[shape].parts {
            Parts::Fields(fields) => fields[field as usize].0,
            _ => 0,
        }
    }

    /// The offset and the shape of the part of `shape` that holds the word at `offset`.
    pub(super) fn part_at(&self, shape: u32, offset: u32) -> Option<(u32, u32)> {
        match &self[shape].parts {
            Parts::None => None,
            Parts::Fields(fields) => fields[..fields.partition_point(|field| field.0 <= offset)].last().copied(),
            &Parts::Elements { shape, .. } => Some((offset - offset % self[shape].size, shape)),
        }
    }
}

impl Shape {
    fn append(&mut self, part: &Shape, count: u32) {
        let size = self.size.saturating_add(part.size.saturating_mul(count));
        self.depth = self.depth.max(part.depth + 1);
        if size > MAX_OBJECT_SIZE || self.depth > MAX_DEPTH {
            self.size = MAX_OBJECT_SIZE + 1;
            return;
        }
        let starts = (0..if part.pointers.is_empty() { 0 } else { count }).map(|index| self.size + index * part.size);
        self.pointers.extend(starts.flat_map(|start| part.pointers.iter().map(move |offset| start + offset)));
        self.size = size;
    }
}
