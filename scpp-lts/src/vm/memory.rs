//! Statics and cells in one row of words, and what pointers into them can do.

use std::cmp::Ordering;
use std::ops::Range;

use scpp_core::ir::{BinaryOp, Fault};

use super::arithmetic::holds;
use super::layout::{Layout, Parts};
use super::trap::Trap;
use super::word::{BLANK, MAX_OBJECT_SIZE, MAX_OBJECTS, Pointer, Word};

/// The most words in one state, garbage included.
pub(super) const MAX_WORDS: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A static, a local or a temporary: one value of its shape.
    Variable,
    /// A heap cell: any number of them.
    Cell,
    Dead,
}

/// What a pointer can point into.
#[derive(Clone, Copy)]
pub(super) struct Object {
    pub(super) base: u32,
    pub(super) size: u32,
    pub(super) shape: u32,
    pub(super) kind: Kind,
}

impl Object {
    pub(super) const DEAD: Self = Self { base: 0, size: 0, shape: 0, kind: Kind::Dead };

    pub(super) fn range(self) -> Range<usize> {
        self.base as usize..(self.base + self.size) as usize
    }
}

/// The constants, then the variable statics, then the cells. Numbers of objects are not used again until a state is
/// packed, so a pointer to a dead object stays dangling.
#[derive(Clone, Default)]
pub(super) struct Memory {
    pub(super) words: Vec<Word>,
    pub(super) objects: Vec<Object>,
    /// The words of the variable statics.
    pub(super) statics: Range<usize>,
    /// The number of the first object that is no static.
    pub(super) first_cell: usize,
}

/// The array that a pointer is in.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Array {
    start: u32,
    count: u32,
    stride: u32,
    /// Whether it is a heap cell, whose end can move and so is not marked in a pointer.
    is_cell: bool,
}

impl Memory {
    /// The address of the word that lies `offset` after the place of `pointer`.
    #[inline]
    pub(super) fn address(&self, pointer: Word, offset: u32) -> Result<usize, Trap> {
        let offset = Pointer(pointer).reach() + offset;
        match self.objects.get(Pointer(pointer).object()) {
            Some(object) if offset < object.size => Ok((object.base + offset) as usize),
            _ => Err(self.why_not(Pointer(pointer))),
        }
    }

    #[inline]
    pub(super) fn writable(&self, pointer: Word, offset: u32) -> Result<usize, Trap> {
        let address = self.address(pointer, offset)?;
        if address < self.statics.start { Err(Trap::ConstantWritten) } else { Ok(address) }
    }

    #[cold]
    fn why_not(&self, pointer: Pointer) -> Trap {
        self.living(pointer).err().unwrap_or(Fault::OutOfBounds.into())
    }

    fn living(&self, pointer: Pointer) -> Result<Object, Trap> {
        match self.objects.get(pointer.object()) {
            _ if pointer.object() == 0 => Err(Fault::Null.into()),
            Some(&object) if object.kind != Kind::Dead => Ok(object),
            _ => Err(Fault::Dangling.into()),
        }
    }

    pub(super) fn copy(&mut self, target: Word, source: Word, size: u32) -> Result<(), Trap> {
        let source = self.address(source, size - 1)? + 1;
        let target = self.writable(target, size - 1)? + 1;
        self.words.copy_within(source - size as usize..source, target - size as usize);
        Ok(())
    }

    pub(super) fn fill(&mut self, target: Word, size: u32, value: Word) -> Result<(), Trap> {
        let end = self.writable(target, size - 1)? + 1;
        self.words[end - size as usize..end].fill(value);
        Ok(())
    }

    /// The words that `count` values of `shape` take.
    pub(super) fn size(layout: &Layout, shape: u32, count: i128) -> Result<u32, Trap> {
        match count * i128::from(layout[shape].size) {
            ..0 => Err(Fault::OutOfBounds.into()),
            size if size > MAX_OBJECT_SIZE.into() => Err(Trap::ObjectSize),
            size => Ok(size as u32),
        }
    }

    pub(super) fn allocate(&mut self, kind: Kind, shape: u32, size: u32) -> Result<Word, Trap> {
        if self.objects.len() == MAX_OBJECTS {
            return Err(Trap::HeapSize);
        }
        self.objects.push(Object { base: self.words.len() as u32, size, shape, kind });
        self.grow(size)?;
        Ok(Pointer::to(self.objects.len() - 1).0)
    }

    fn grow(&mut self, size: u32) -> Result<(), Trap> {
        let length = self.words.len() + size as usize;
        if length > MAX_WORDS {
            return Err(Trap::HeapSize);
        }
        self.words.resize(length, BLANK);
        Ok(())
    }

    /// Ends the object of a pointer, if it is not null.
    pub(super) fn release(&mut self, pointer: Word) {
        if pointer != 0 {
            self.objects[Pointer(pointer).object()] = Object::DEAD;
        }
    }

    /// The heap cell whose first element `pointer` names.
    fn whole_cell(&self, pointer: Pointer) -> Result<Object, Trap> {
        let object = self.living(pointer)?;
        let is_whole = object.kind == Kind::Cell && pointer == Pointer::to(pointer.object());
        if is_whole { Ok(object) } else { Err(Fault::Dangling.into()) }
    }

    pub(super) fn free(&mut self, pointer: Word) -> Result<(), Trap> {
        if pointer != 0 {
            let is_at_start: bool = Pointer(pointer).reach() == 0;
            self.whole_cell(if is_at_start { Pointer::to(Pointer(pointer).object()) } else { Pointer(pointer) })?;
        }
        self.release(pointer);
        Ok(())
    }

    /// Gives a cell `count` elements, and tells how many words that wrote.
    pub(super) fn resize(&mut self, layout: &Layout, pointer: Word, count: i128) -> Result<usize, Trap> {
        let mut object = self.whole_cell(Pointer(pointer))?;
        let (size, before) = (Self::size(layout, object.shape, count)?, self.words.len());
        if size > object.size {
            if object.range().end != before {
                self.words.extend_from_within(object.range());
                object.base = before as u32;
            }
            self.grow(size - object.size)?;
        }
        self.objects[Pointer(pointer).object()] = Object { size, ..object };
        Ok(self.words.len() - before)
    }

    /// The offset and the shape of the value that lies `depth` steps into `object` on the way to `offset`.
    fn descend(layout: &Layout, object: Object, offset: u32, depth: u32) -> Option<(u32, u32)> {
        let start = if object.kind == Kind::Cell { offset - offset % layout[object.shape].size } else { 0 };
        (0..depth).try_fold((start, object.shape), |(start, shape), _| {
            layout.part_at(shape, offset - start).map(|(inner, part)| (start + inner, part))
        })
    }

    /// The array of a pointer, and its index there. A place that is no element is an array of one.
    fn array(&self, layout: &Layout, pointer: Pointer) -> Result<(Array, u32), Trap> {
        let object = self.living(pointer)?;
        let inside = pointer.offset().saturating_sub(pointer.is_past().into());
        let array = |start, count, shape: u32| Array { start, count, stride: layout[shape].size, is_cell: false };
        let array = match pointer.depth().checked_sub(1) {
            None => {
                let count = object.size / layout[object.shape].size;
                Array { is_cell: object.kind == Kind::Cell, ..array(0, count, object.shape) }
            }
            Some(depth) => {
                let (start, parent) = Self::descend(layout, object, inside, depth).ok_or(Fault::OutOfBounds)?;
                if let Parts::Elements { shape, count } = layout[parent].parts {
                    array(start, count, shape)
                } else {
                    let (offset, shape) = layout.part_at(parent, inside - start).ok_or(Fault::OutOfBounds)?;
                    array(start + offset, 1, shape)
                }
            }
        };
        Ok((array, if pointer.is_past() { array.count } else { (inside - array.start) / array.stride }))
    }

    pub(super) fn offset(&self, layout: &Layout, pointer: Word, by: i128) -> Result<Word, Trap> {
        if pointer == 0 && by == 0 {
            return Ok(0);
        }
        let (array, index) = self.array(layout, Pointer(pointer))?;
        let index = u32::try_from(i128::from(index) + by).ok().filter(|&index| index <= array.count);
        let index = index.ok_or(Fault::OutOfBounds)?;
        let past = index == array.count && !array.is_cell;
        Ok(Pointer(pointer).with_offset(array.start + (index * array.stride).max(past.into()), past).0)
    }

    pub(super) fn difference(&self, layout: &Layout, a: Word, b: Word) -> Result<Word, Trap> {
        let find = |pointer| (pointer != 0).then(|| self.array(layout, Pointer(pointer))).transpose();
        let root = |pointer| Pointer(pointer).with_offset(0, false);
        match (find(a)?, find(b)?) {
            (None, None) => Ok(0),
            (Some((first, i)), Some((second, j))) if first == second && root(a) == root(b) => {
                Ok(Word::from(i).wrapping_sub(j.into()))
            }
            _ => Err(Fault::OutOfBounds.into()),
        }
    }

    pub(super) fn length(&self, layout: &Layout, pointer: Word) -> Result<Word, Trap> {
        if pointer == 0 {
            return Ok(0);
        }
        let (array, index) = self.array(layout, Pointer(pointer))?;
        Ok(array.count.saturating_sub(index).into())
    }

    /// From a pointer to the field at `offset` in a record of `shape`, a pointer to that record.
    pub(super) fn enclosing(&self, layout: &Layout, pointer: Word, shape: u32, offset: u32) -> Result<Word, Trap> {
        self.address(pointer, 0)?;
        let pointer = Pointer(pointer);
        let object = self.living(pointer)?;
        match pointer.depth().checked_sub(1).and_then(|depth| Self::descend(layout, object, pointer.offset(), depth)) {
            Some((start, parent)) if parent == shape && start + offset == pointer.offset() => {
                Ok(pointer.with_offset(start, false).0 - Pointer::DEEPER)
            }
            _ => Err(Fault::OutOfBounds.into()),
        }
    }

    /// The one form of a pointer or lambda: all that dangle are alike.
    pub(super) fn normal(&self, pointer: Pointer) -> Pointer {
        match self.living(pointer) {
            Err(Trap::Fault(Fault::Dangling)) => Pointer::DANGLING.with_function(pointer.function()),
            _ => pointer,
        }
    }

    pub(super) fn compare(&self, op: BinaryOp, a: Word, b: Word) -> Result<bool, Trap> {
        let (a, b) = (self.normal(Pointer(a)), self.normal(Pointer(b)));
        // An end comes before the place that follows it, and a value before its parts.
        let rank = |p: Pointer| (p.offset(), if p.is_past() { -1 - p.depth() as i32 } else { p.depth() as i32 });
        let order: Option<Ordering> = match op {
            BinaryOp::Equals | BinaryOp::NotEquals => (a == b).then_some(Ordering::Equal),
            _ if a.0 == 0 || b.0 == 0 => Some(a.0.cmp(&b.0)),
            _ if a.object() == b.object() => Some(rank(a).cmp(&rank(b))),
            _ => return Err(Trap::PointerOrder),
        };
        Ok(holds(op, order))
    }
}
