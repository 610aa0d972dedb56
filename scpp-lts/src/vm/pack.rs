//! States as canonical bytes: only live registers, only reachable cells, and those in the order of discovery.
//!
//! Before compression a state is its [`Phase`], the variable statics, for a suspended run its calls, and the cells.

use super::code::{Code, Op};
use super::memory::{Kind, Memory, Object};
use super::processor::{Frame, Processor};
use super::word::{BLANK, Pointer, Word, compress, decompress};

/// What a packed state is waiting for. Only the first three kinds have contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// For the user.
    Stable,
    /// For a stub's answer or a free choice.
    Choosing,
    /// For nothing: a long run was interrupted.
    Running,
    /// The objects are still to be built.
    Start,
    /// The run has ended, on purpose or by a fault.
    Ended,
    /// A custom process refuses a call.
    Blocked,
    /// Hidden steps go on forever.
    Diverging,
}

impl Phase {
    const ALL: [Self; 7] =
        [Self::Stable, Self::Choosing, Self::Running, Self::Start, Self::Ended, Self::Blocked, Self::Diverging];

    pub(crate) fn of(state: &[u8]) -> Self {
        Self::ALL[usize::from(state[0])]
    }

    pub(crate) fn has_contents(self) -> bool {
        matches!(self, Self::Stable | Self::Choosing | Self::Running)
    }
}

/// Packs and unpacks states.
#[derive(Default)]
pub(super) struct Packer {
    words: Vec<Word>,
    /// The new number of each cell, or 0.
    numbers: Vec<u32>,
    /// The cells that were found, in order.
    found: Vec<u32>,
    /// Where the registers of dead cells stand in `words`. They matter only if something else points to the cell.
    weak: Vec<usize>,
    /// The state that was last opened.
    opened: Vec<Word>,
}

impl Packer {
    /// Appends the state of `processor`. `pending` is what the choice of a [`Phase::Choosing`] depends on.
    pub(super) fn pack(
        &mut self,
        code: &Code,
        processor: &Processor,
        phase: Phase,
        pending: [Word; 2],
        out: &mut Vec<u8>,
    ) {
        let memory = &processor.memory;
        let statics = &memory.words[memory.statics.clone()];
        out.push(phase as u8);
        if phase == Phase::Stable && code.static_pointers.is_empty() {
            return compress(statics, out);
        }
        self.words.clear();
        self.words.extend_from_slice(statics);
        self.numbers.clear();
        self.numbers.resize(memory.objects.len() - memory.first_cell, 0);
        self.found.clear();
        self.weak.clear();
        code.static_pointers.iter().for_each(|&offset| self.relocate(memory, offset as usize));
        if phase != Phase::Stable {
            self.words.extend([pending[0], pending[1], processor.frames.len() as Word]);
            let waiting = processor.frames.iter().map(|frame| (frame.next, frame.base));
            for (next, base) in waiting.chain([(processor.next, processor.base)]) {
                self.pack_call(code, memory, next, &processor.registers[base as usize..]);
            }
        }
        let mut done = 0;
        while let Some(&number) = self.found.get(done) {
            done += 1;
            let object = memory.objects[number as usize];
            self.words
                .extend([Word::from(object.shape) << 1 | Word::from(object.kind == Kind::Cell), object.size.into()]);
            let (start, shape) = (self.words.len(), &code.layout[object.shape]);
            self.words.extend_from_slice(&memory.words[object.range()]);
            if !shape.pointers.is_empty() {
                for element in (start..self.words.len()).step_by(shape.size as usize) {
                    shape.pointers.iter().for_each(|&offset| self.relocate(memory, element + offset as usize));
                }
            }
        }
        for &at in &self.weak {
            let cell = Pointer(self.words[at]).object().checked_sub(memory.first_cell);
            self.words[at] = Pointer::to(cell.map_or(0, |cell| self.numbers[cell] as usize)).0;
        }
        compress(&self.words, out);
    }

    fn pack_call(&mut self, code: &Code, memory: &Memory, next: u32, registers: &[Word]) {
        let stop = code.stop_before(next);
        self.words.push(code.stop_at[next as usize - 1].into());
        for &cell in &code.routines[stop.function as usize].cells {
            self.weak.push(self.words.len());
            self.words.push(registers[usize::from(cell)]);
        }
        for &(register, is_pointer) in &stop.live {
            self.words.push(registers[usize::from(register)]);
            if is_pointer {
                self.relocate(memory, self.words.len() - 1);
            }
        }
    }

    /// Gives the pointer at `at` the new number of its cell.
    fn relocate(&mut self, memory: &Memory, at: usize) {
        if self.words[at] == BLANK {
            return;
        }
        let mut pointer = memory.normal(Pointer(self.words[at]));
        if let Some(cell) = pointer.object().checked_sub(memory.first_cell) {
            if self.numbers[cell] == 0 {
                self.numbers[cell] = (memory.first_cell + self.found.len()) as u32;
                self.found.push(pointer.object() as u32);
            }
            pointer = pointer.with_object(self.numbers[cell] as usize);
        }
        self.words[at] = pointer.0;
    }

    /// Gets ready to [`restore`](Self::restore) a state, as often as needed.
    pub(super) fn open(&mut self, state: &[u8]) {
        self.opened.clear();
        self.opened.push(state[0].into());
        decompress(&state[1..], &mut self.opened);
    }

    /// The number of words in the opened state.
    pub(super) fn opened_size(&self) -> usize {
        self.opened.len()
    }

    /// Puts `processor` in the opened state, and gives what was pending.
    pub(super) fn restore(&self, code: &Code, processor: &mut Processor) -> [Word; 2] {
        let memory = &mut processor.memory;
        let (statics, mut rest) = self.opened[1..].split_at(memory.statics.len());
        memory.words.truncate(memory.statics.start);
        memory.words.extend_from_slice(statics);
        memory.objects.truncate(memory.first_cell);
        processor.frames.clear();
        (processor.base, processor.next) = (0, 0);
        let mut take = || *rest.split_off_first().expect("a packed state is whole");
        let mut pending = [0; 2];
        if self.opened[0] != Phase::Stable as Word {
            pending = [take(), take()];
            for waiting in (0..=take()).rev() {
                let stop = &code.stops[take() as usize];
                let (cells, registers) = (&code.routines[stop.function as usize].cells, processor.window());
                let kept = cells.iter().chain(stop.live.iter().map(|(register, _)| register));
                kept.for_each(|&register| registers[usize::from(register)] = take());
                processor.next = stop.next;
                if let (1.., Op::Call { dst, base, .. } | Op::CallLambda { dst, base }) =
                    (waiting, code.ops[stop.next as usize - 1])
                {
                    processor.frames.push(Frame { next: stop.next, base: processor.base, dst });
                    processor.base += u32::from(base);
                }
            }
        }
        let memory = &mut processor.memory;
        while let &[header, size, ref tail @ ..] = rest {
            let kind = if header & 1 == 1 { Kind::Cell } else { Kind::Variable };
            let base = memory.words.len() as u32;
            memory.objects.push(Object { base, size: size as u32, shape: (header >> 1) as u32, kind });
            memory.words.extend_from_slice(&tail[..size as usize]);
            rest = &tail[size as usize..];
        }
        pending
    }
}
