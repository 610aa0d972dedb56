//! Batches of states, and the threads that expand them in any order and hand them back in the first.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::graph::Rows;
use crate::lts::Cut;
use crate::vm::{Halt, Machine, Runs};

/// A batch stops early once its runs take this many bytes.
const MAX_BATCH_BYTES: usize = 1 << 22;

/// Some stored states, and the runs of the first few of them.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) stored: Vec<u32>,
    pub(super) packed: Rows<u8>,
    pub(super) runs: Runs,
    /// For each state that is done, where its runs end and whether it failed.
    pub(super) outcomes: Vec<(usize, Result<(), Halt>)>,
}

impl Batch {
    /// Expands states from the one at `first`, in place of all earlier results.
    pub(super) fn expand(&mut self, first: usize, machine: &mut Machine) {
        self.runs.truncate(0);
        self.outcomes.clear();
        for state in first..self.stored.len() {
            let outcome = machine.expand(self.packed.row(state as u32), &mut self.runs);
            let goes_on = matches!(outcome, Ok(()) | Err(Halt::Cut(Cut::Constraint)));
            self.outcomes.push((self.runs.len(), outcome));
            if !goes_on || self.runs.size() > MAX_BATCH_BYTES {
                break;
            }
        }
    }
}

#[derive(Default)]
struct Queues {
    /// The batches that no thread has taken. The first has the number `taken`.
    open: VecDeque<Batch>,
    taken: usize,
    /// A place for each batch that was not handed back. The first has the number `returned`.
    done: VecDeque<Option<Batch>>,
    returned: usize,
    idle_workers: usize,
    leader_waits: bool,
}

/// Shared by one leader, which adds and collects batches, and any number of workers.
#[derive(Default)]
pub(super) struct Pool {
    queues: Mutex<Queues>,
    opened: Condvar,
    finished: Condvar,
    closed: AtomicBool,
}

/// Closes a pool when a thread leaves it, even by a panic, so that no other waits forever.
pub(super) struct Closer<'a>(pub(super) &'a Pool);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        let _queues = self.0.lock();
        self.0.closed.store(true, Ordering::Relaxed);
        self.0.opened.notify_all();
        self.0.finished.notify_all();
    }
}

impl Pool {
    fn lock(&self) -> MutexGuard<'_, Queues> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    pub(super) fn add(&self, batch: Batch) {
        let mut queues = self.lock();
        queues.open.push_back(batch);
        queues.done.push_back(None);
        // The leader takes a lone batch itself, which is quicker than to wake a worker.
        if queues.idle_workers > 0 && queues.open.len() > 1 {
            self.opened.notify_one();
        }
    }

    /// Expands the first open batch, if there is one.
    fn help<'a>(&'a self, mut queues: MutexGuard<'a, Queues>, machine: &mut Machine) -> MutexGuard<'a, Queues> {
        let Some(mut batch) = queues.open.pop_front() else { return queues };
        let number = queues.taken;
        queues.taken += 1;
        drop(queues);
        batch.expand(0, machine);
        let mut queues = self.lock();
        let place = number - queues.returned;
        queues.done[place] = Some(batch);
        if place == 0 && queues.leader_waits {
            self.finished.notify_one();
        }
        queues
    }

    /// The oldest batch, expanded, or `None` if there is none. The leader works while it waits.
    pub(super) fn collect(&self, machine: &mut Machine) -> Option<Batch> {
        let mut queues = self.lock();
        while queues.done.front()?.is_none() && !self.is_closed() {
            if queues.open.is_empty() {
                queues.leader_waits = true;
                queues = self.finished.wait(queues).unwrap_or_else(PoisonError::into_inner);
                queues.leader_waits = false;
            } else {
                queues = self.help(queues, machine);
            }
        }
        queues.returned += 1;
        queues.done.pop_front()?
    }

    /// Expands batches until the pool is closed.
    pub(super) fn work(&self, machine: &mut Machine) {
        let _closer = Closer(self);
        let mut queues = self.lock();
        while !self.is_closed() {
            if queues.open.is_empty() {
                queues.idle_workers += 1;
                queues = self.opened.wait(queues).unwrap_or_else(PoisonError::into_inner);
                queues.idle_workers -= 1;
            } else {
                queues = self.help(queues, machine);
            }
        }
    }
}
