//! The interpreter's inner loop.

use scpp_core::ir::{Fault, Program};

use super::arithmetic::{self, number};
use super::code::{Code, Op, Reg};
use super::labels::Labels;
use super::memory::{Kind, MAX_WORDS, Memory};
use super::trap::Trap;
use super::word::{self, BLANK, Pointer, Word};

/// As many registers as a [`Reg`] can name, so that none needs a bounds check.
const WINDOW: usize = 1 << Reg::BITS;

/// A call that waits for another.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) next: u32,
    pub(super) base: u32,
    /// The register that takes the result.
    pub(super) dst: Reg,
}

/// Why the inner loop stops. The instruction in question is the one before [`Processor::next`].
#[derive(Clone, Copy)]
pub(super) enum Exit {
    /// The outermost call returned this.
    Returned(Word),
    /// An instruction that acts, chooses, throws or halts.
    Event,
    /// The fuel ran out at a [`Op::Repeat`] that is still to be taken, or on entering a function.
    Tired,
}

/// The state of a running program.
pub(super) struct Processor {
    pub(super) memory: Memory,
    pub(super) registers: Vec<Word>,
    pub(super) frames: Vec<Frame>,
    /// Where the registers of the running call start.
    pub(super) base: u32,
    /// The position of the next instruction; 0 if nothing runs.
    pub(super) next: u32,
    /// About how many more instructions may run.
    pub(super) fuel: i64,
    pub(super) max_call_depth: usize,
    /// For each statement, whether it was reached.
    pub(super) visited: Vec<bool>,
    pub(super) last_visited: Option<u32>,
}

fn window(registers: &mut Vec<Word>, base: usize) -> &mut [Word; WINDOW] {
    if registers.len() < base + WINDOW {
        registers.resize(2 * base + WINDOW, 0);
    }
    registers[base..].first_chunk_mut().expect("the registers were just extended")
}

impl Processor {
    pub(super) fn new(code: &Code, max_call_depth: usize) -> Self {
        Self {
            memory: code.memory.clone(),
            registers: vec![0; WINDOW + 1024],
            frames: Vec::new(),
            base: 0,
            next: 0,
            fuel: 0,
            max_call_depth,
            visited: vec![false; code.statements.len()],
            last_visited: None,
        }
    }

    /// The registers of the running call.
    pub(super) fn window(&mut self) -> &mut [Word; WINDOW] {
        window(&mut self.registers, self.base as usize)
    }

    /// Makes `function` the outermost call. Its arguments go in the registers from 1.
    pub(super) fn enter(&mut self, code: &Code, function: u32) {
        let routine = &code.routines[function as usize];
        self.frames.clear();
        (self.base, self.next, self.registers[0]) = (0, routine.start, 0);
        routine.presets.iter().for_each(|&(register, value)| self.registers[usize::from(register)] = value);
    }

    /// Whether a live register holds a label, whose number means nothing to another thread.
    pub(super) fn holds_label(&self, code: &Code) -> bool {
        self.frames.iter().map(|frame| frame.next).chain([self.next]).any(|next| code.stop_before(next).holds_label)
    }

    /// Leaves calls until one has a handler, and tells whether one has.
    pub(super) fn unwind(&mut self, code: &Code) -> bool {
        let mut function = code.stop_before(self.next).function;
        for depth in (0..self.frames.len()).rev() {
            for &cell in &code.routines[function as usize].cells {
                self.memory.release(self.registers[self.base as usize + usize::from(cell)]);
            }
            let frame = self.frames[depth];
            let stop = code.stop_before(frame.next);
            (function, self.base) = (stop.function, frame.base);
            if let Some(handler) = stop.handler {
                self.frames.truncate(depth);
                self.next = handler;
                return true;
            }
        }
        false
    }

    /// Runs until something happens that is not the processor's own business.
    pub(super) fn run(&mut self, program: &Program, code: &Code, labels: &mut Labels) -> Result<Exit, Trap> {
        let (ops, layout, memory) = (&code.ops[..], &code.layout, &mut self.memory);
        let (mut next, mut base, mut fuel) = (self.next as usize, self.base as usize, self.fuel);
        let mut registers = window(&mut self.registers, base);
        let result = 'run: loop {
            macro_rules! r {
                ($register:expr) => {
                    registers[usize::from($register)]
                };
            }
            macro_rules! check {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(trap) => break 'run Err(Trap::from(trap)),
                    }
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $to:expr) => {
                    if $condition {
                        next = $to as usize;
                    } else {
                        // Keeps this a branch: as a conditional move, the next instruction would wait for it.
                        std::hint::black_box(());
                    }
                };
            }
            macro_rules! call {
                ($dst:expr, $base:expr, $function:expr) => {{
                    if self.frames.len() >= self.max_call_depth || base > MAX_WORDS {
                        break Err(Trap::CallDepth);
                    }
                    let routine = &code.routines[$function as usize];
                    self.frames.push(Frame { next: next as u32, base: base as u32, dst: $dst });
                    (next, base) = (routine.start as usize, base + usize::from($base));
                    registers = window(&mut self.registers, base);
                    routine.presets.iter().for_each(|&(register, value)| r!(register) = value);
                    fuel -= i64::from(routine.length);
                    if fuel < 0 {
                        break Ok(Exit::Tired);
                    }
                }};
            }
            macro_rules! allocate {
                ($kind:expr, $shape:expr, $count:expr) => {{
                    let size = check!(Memory::size(layout, $shape, $count));
                    fuel -= i64::from(size) + 8;
                    check!(memory.allocate($kind, $shape, size))
                }};
            }
            let initialised = |word| if word == BLANK { Err(Fault::Uninitialised) } else { Ok(word) };
            let fits = |sum: Option<i32>| sum.map(|sum| i64::from(sum) as Word).ok_or(Fault::Overflow);
            let op = &ops[next];
            next += 1;
            match *op {
                Op::Nop | Op::Entry => {}
                Op::Const { dst, value } => r!(dst) = value,
                Op::Move { dst, src } => r!(dst) = r!(src),
                Op::Check { src } => _ = check!(initialised(r!(src))),
                Op::Add32 { dst, a, b } => r!(dst) = check!(fits((r!(a) as i32).checked_add(r!(b) as i32))),
                Op::Sub32 { dst, a, b } => r!(dst) = check!(fits((r!(a) as i32).checked_sub(r!(b) as i32))),
                Op::AddConst32 { dst, a, b } => r!(dst) = check!(fits((r!(a) as i32).checked_add(b))),
                Op::Int { op, ty, wrapping, dst, a, b } => {
                    r!(dst) = check!(arithmetic::integer(op, ty, wrapping, r!(a), r!(b)));
                }
                Op::Float { op, ty, dst, a, b } => r!(dst) = arithmetic::floating(op, ty, r!(a), r!(b)),
                Op::Math { op, ty, dst, a, b } => {
                    r!(dst) = word::float(op.apply(ty, f64::from_bits(r!(a)), f64::from_bits(r!(b))));
                }
                Op::ComparePointers { op, dst, a, b } => r!(dst) = check!(memory.compare(op, r!(a), r!(b))).into(),
                Op::SameLabel { equal, dst, a, b } => {
                    let reader = labels.reader(program, code);
                    r!(dst) = ((r!(a) == r!(b) || reader.value(r!(a)) == reader.value(r!(b))) == equal).into();
                }
                Op::Wrap { ty, dst, src } => r!(dst) = arithmetic::wrap(ty, r!(src)),
                Op::Convert { from, into, dst, src } => r!(dst) = check!(arithmetic::convert(from, into, r!(src))),

                Op::Jump { to } => next = to as usize,
                Op::Repeat { to, cost } => {
                    fuel -= i64::from(cost);
                    if fuel < 0 {
                        break Ok(Exit::Tired);
                    }
                    next = to as usize;
                }
                Op::IfEqual { a, b, to } => jump_if!(r!(a) == r!(b), to),
                Op::IfUnequal { a, b, to } => jump_if!(r!(a) != r!(b), to),
                Op::IfLess { a, b, to } => jump_if!((r!(a) as i64) < r!(b) as i64, to),
                Op::IfAtMost { a, b, to } => jump_if!(r!(a) as i64 <= r!(b) as i64, to),
                Op::IfLessUnsigned { a, b, to } => jump_if!(r!(a) < r!(b), to),
                Op::IfAtMostUnsigned { a, b, to } => jump_if!(r!(a) <= r!(b), to),
                Op::IfEqualConst { a, b, to } => jump_if!(r!(a) as i64 == i64::from(b), to),
                Op::IfUnequalConst { a, b, to } => jump_if!(r!(a) as i64 != i64::from(b), to),
                Op::IfLessConst { a, b, to } => jump_if!((r!(a) as i64) < i64::from(b), to),
                Op::IfGreaterConst { a, b, to } => jump_if!(r!(a) as i64 > i64::from(b), to),

                Op::Load { dst, pointer, offset } => {
                    r!(dst) = check!(initialised(memory.words[check!(memory.address(r!(pointer), offset))]));
                }
                Op::Peek { dst, pointer } => r!(dst) = memory.words[check!(memory.address(r!(pointer), 0))],
                Op::Store { pointer, offset, src } => {
                    let address = check!(memory.writable(r!(pointer), offset));
                    memory.words[address] = r!(src);
                }
                Op::LoadStatic { dst, address } => r!(dst) = check!(initialised(memory.words[address as usize])),
                Op::StoreStatic { address, src } => memory.words[address as usize] = r!(src),
                Op::Copy { target, source, size } => {
                    fuel -= i64::from(size);
                    check!(memory.copy(r!(target), r!(source), size));
                }
                Op::Fill { target, size, value } => {
                    fuel -= i64::from(size);
                    check!(memory.fill(r!(target), size, value));
                }
                Op::Derive { dst, pointer, delta } => {
                    check!(memory.address(r!(pointer), 0));
                    r!(dst) = r!(pointer).wrapping_add(delta);
                }
                Op::Index { dst, pointer, index, count, size } => {
                    if r!(index) >= count.into() {
                        break Err(Fault::OutOfBounds.into());
                    }
                    r!(dst) = r!(pointer).wrapping_add(r!(index) * Word::from(size));
                }
                Op::Enclosing { dst, pointer, shape, offset } => {
                    r!(dst) = check!(memory.enclosing(layout, r!(pointer), shape, offset));
                }
                Op::Offset { dst, pointer, by, signed } => {
                    r!(dst) = check!(memory.offset(layout, r!(pointer), number(r!(by), signed)));
                }
                Op::Difference { dst, a, b } => r!(dst) = check!(memory.difference(layout, r!(a), r!(b))),
                Op::Length { dst, pointer } => r!(dst) = check!(memory.length(layout, r!(pointer))),
                Op::Lambda { dst, environment, function } => {
                    r!(dst) = Pointer(r!(environment)).with_function(function as usize).0;
                }

                Op::Reserve { dst, shape } => r!(dst) = allocate!(Kind::Variable, shape, 1),
                Op::Ensure { cell, shape } => {
                    if r!(cell) == 0 {
                        r!(cell) = allocate!(Kind::Variable, shape, 1);
                    }
                }
                Op::Release { cell } => memory.release(std::mem::take(&mut r!(cell))),
                Op::ReleaseAll { function } => {
                    code.routines[function as usize].cells.iter().for_each(|&cell| memory.release(r!(cell)));
                }
                Op::Allocate { dst, shape, count, signed } => {
                    r!(dst) = allocate!(Kind::Cell, shape, number(r!(count), signed));
                }
                Op::Resize { pointer, count, signed } => {
                    fuel -= check!(memory.resize(layout, r!(pointer), number(r!(count), signed))) as i64;
                }
                Op::Free { pointer } => check!(memory.free(r!(pointer))),

                Op::Call { dst, base: first, function } => call!(dst, first, function),
                Op::CallLambda { dst, base: first } => {
                    let lambda = Pointer(r!(first));
                    let function = *check!(code.lambdas.get(lambda.function().wrapping_sub(1)).ok_or(Fault::Null));
                    r!(first) = lambda.with_function(0).0;
                    call!(dst, first, function);
                }
                Op::Return { src } => {
                    let value = r!(src);
                    let Some(frame) = self.frames.pop() else { break Ok(Exit::Returned(value)) };
                    (next, base) = (frame.next as usize, frame.base as usize);
                    registers = window(&mut self.registers, base);
                    r!(frame.dst) = value;
                }

                Op::Label { dst, template, first, count } => {
                    fuel -= 32;
                    r!(dst) = labels.make(template, &registers[first.into()..][..count.into()]).into();
                }
                Op::Visit { statement } => {
                    self.visited[statement as usize] = true;
                    self.last_visited = Some(statement);
                }
                Op::Fault(fault) => break Err(fault.into()),
                Op::Refuse { refusal } => break Err(Trap::Refusal(refusal)),
                Op::Throw | Op::Emit { .. } | Op::Ask { .. } | Op::Choose { .. } | Op::Halt => break Ok(Exit::Event),
            }
        };
        (self.next, self.base, self.fuel) = (next as u32, base as u32, fuel);
        result
    }
}
