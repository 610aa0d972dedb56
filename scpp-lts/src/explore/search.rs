//! The breadth-first search. Threads only compute runs; one numbers them, in the order that a single thread would.

use std::collections::VecDeque;

use scpp_core::Diagnostic;

use super::options::{Options, Progress};
use super::pool::{Batch, Closer, Pool};
use super::store::{Store, Stored};
use crate::graph::TAU;
use crate::lts::{Cut, Lts};
use crate::vm::{Halt, Image, Machine, Phase, Runs};

/// How many bytes of runs a batch should give, and the most states that it takes for that.
const BATCH_BYTES: usize = 1 << 16;
const MAX_BATCH: usize = 512;
/// Fewer states than this are not worth another thread's while.
const MIN_BATCH: usize = 8;
const BATCHES_PER_THREAD: usize = 8;
const STATES_PER_REPORT: usize = 1 << 13;

/// The model, its stored states, and for each statement whether it was reached.
pub(super) fn search(image: &Image, options: &Options) -> Result<(Lts, Stored, Vec<bool>), Diagnostic> {
    let pool = Pool::default();
    let is_interrupted = || pool.is_closed() || options.is_cancelled();
    let work = || {
        let mut machine = Machine::interruptible(image, &is_interrupted);
        pool.work(&mut machine);
        machine.visited().to_vec()
    };
    std::thread::scope(|scope| {
        let closer = Closer(&pool);
        // A thread that cannot be had only costs time.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let workers: Vec<_> = (1..options.thread_count()).filter_map(spawn).collect();
        let mut search = Search::new(image, options, Machine::interruptible(image, &is_interrupted));
        let outcome = search.run(&pool, 1 + workers.len());
        drop(closer);
        let mut visited = search.machine.visited().to_vec();
        for worker in workers {
            let theirs = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            visited.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours |= theirs);
        }
        let cause = match outcome {
            Ok(()) => Cut::Constraint,
            Err(Halt::Cut(cause)) => cause,
            Err(Halt::Refused(diagnostic)) => return Err(*diagnostic),
        };
        search.report();
        let (lts, stored) = search.store.finish(cause, search.constrained);
        Ok((lts, stored, visited))
    })
}

struct Search<'a> {
    image: &'a Image,
    options: &'a Options,
    machine: Machine<'a>,
    store: Store,
    /// The stored states that are in no batch yet.
    queue: VecDeque<u32>,
    /// Under a depth limit, the stable states of the next depth.
    deferred: VecDeque<u32>,
    /// How many stored states have been put in one of those two.
    queued: u32,
    /// The states of the model in which the constraint is false.
    constrained: Vec<u32>,
    batch_size: usize,
    next_report: usize,
}

impl<'a> Search<'a> {
    fn new(image: &'a Image, options: &'a Options, machine: Machine<'a>) -> Self {
        Self {
            image,
            options,
            machine,
            store: Store::new(&[Phase::Start as u8]),
            queue: VecDeque::new(),
            deferred: VecDeque::new(),
            queued: 0,
            constrained: Vec::new(),
            batch_size: 1,
            next_report: STATES_PER_REPORT,
        }
    }

    fn run(&mut self, pool: &Pool, threads: usize) -> Result<(), Halt> {
        // A start that shows nothing needs no state of its own.
        let mut start = Runs::default();
        self.machine.expand(self.store.packed(0), &mut start)?;
        if start.get(0).actions == [TAU] {
            self.store = Store::new(start.get(0).target);
        }
        self.enqueue();
        let (mut spare, mut outstanding, mut depth) = (Vec::<Batch>::new(), 0, 0);
        let most = if threads == 1 { 1 } else { threads * BATCHES_PER_THREAD };
        loop {
            while outstanding < most
                && self.queue.len() >= if outstanding == 0 { 1 } else { MIN_BATCH.min(self.batch_size) }
            {
                pool.add(self.fill(spare.pop().unwrap_or_default(), threads));
                outstanding += 1;
            }
            if let Some(mut batch) = pool.collect(&mut self.machine) {
                outstanding -= 1;
                self.merge(&mut batch)?;
                spare.push(batch);
            } else if self.deferred.is_empty() || pool.is_closed() {
                return Ok(());
            } else if Some(depth) == self.options.max_depth {
                return Err(Halt::Cut(Cut::Depth));
            } else {
                depth += 1;
                std::mem::swap(&mut self.queue, &mut self.deferred);
            }
        }
    }

    fn enqueue(&mut self) {
        for stored in self.queued..self.store.stored_count() {
            let defer = self.options.max_depth.is_some() && Phase::of(self.store.packed(stored)) == Phase::Stable;
            if defer { &mut self.deferred } else { &mut self.queue }.push_back(stored);
        }
        self.queued = self.store.stored_count();
    }

    fn fill(&mut self, mut batch: Batch, threads: usize) -> Batch {
        let share = (self.queue.len() / threads).max(MIN_BATCH);
        batch.stored.clear();
        batch.packed.clear();
        batch.stored.extend(self.queue.drain(..self.batch_size.min(share).min(self.queue.len())));
        batch.stored.iter().for_each(|&stored| batch.packed.push_slice(self.store.packed(stored)));
        batch
    }

    fn merge(&mut self, batch: &mut Batch) -> Result<(), Halt> {
        let mut done = 0;
        loop {
            self.batch_size = (BATCH_BYTES * batch.outcomes.len() / batch.runs.size().max(1)).clamp(1, MAX_BATCH);
            self.store.prepare(&batch.runs);
            let mut start = 0;
            for (end, outcome) in batch.outcomes.drain(..) {
                self.check_limits()?;
                let is_constrained = matches!(outcome, Err(Halt::Cut(Cut::Constraint)));
                if !is_constrained {
                    outcome?;
                }
                let state = self.store.add(batch.stored[done], &batch.runs, start..end, &self.image.actions);
                self.constrained.extend(is_constrained.then_some(state));
                (start, done) = (end, done + 1);
            }
            if done == batch.stored.len() {
                break;
            }
            batch.expand(done, &mut self.machine);
        }
        self.enqueue();
        if self.store.state_count() >= self.next_report {
            self.report();
        }
        if self.options.is_cancelled() { Err(Halt::Cut(Cut::Cancelled)) } else { Ok(()) }
    }

    fn check_limits(&self) -> Result<(), Halt> {
        if self.store.state_count() > self.options.max_states {
            Err(Halt::Cut(Cut::States))
        } else if self.store.bytes() > self.options.max_memory || self.store.is_full() {
            Err(Halt::Cut(Cut::Memory))
        } else {
            Ok(())
        }
    }

    fn report(&mut self) {
        let store = &self.store;
        self.next_report = store.state_count() + STATES_PER_REPORT;
        if let Some(report) = &self.options.on_progress {
            let (states, transitions) = (store.state_count(), store.transition_count());
            report(Progress { states, transitions, waiting: store.waiting(), memory: store.bytes() });
        }
    }
}
