//! What an exploration may use, and how it reports.

use std::fmt;
use std::num::NonZero;
use std::sync::Arc;

use crate::vm::Limits;

/// How far an exploration has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The states found so far.
    pub states: usize,
    /// The transitions found so far.
    pub transitions: usize,
    /// The states whose transitions are still to be found.
    pub waiting: usize,
    /// The bytes that count towards [`Options::with_max_memory`].
    pub memory: usize,
}

/// The limits and callbacks of [`explore`](crate::explore).
///
/// ```
/// let options = scpp_lts::Options::default().with_max_states(500_000).with_threads(1);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(super) max_states: usize,
    pub(super) max_memory: usize,
    pub(super) max_depth: Option<u32>,
    pub(crate) limits: Limits,
    threads: usize,
    pub(super) coverage: bool,
    pub(super) on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    cancel_when: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_states: 20_000_000,
            max_memory: 2 << 30,
            max_depth: None,
            limits: Limits { call_depth: 10_000, hidden_steps: 500_000_000 },
            threads: 0,
            coverage: false,
            on_progress: None,
            cancel_when: None,
        }
    }
}

impl Options {
    /// The model is cut once it has more states than this, before reduction. The default is 20 million.
    pub fn with_max_states(self, max_states: usize) -> Self {
        Self { max_states, ..self }
    }

    /// The model is cut once it and its stored states take more bytes than this. The default is 2 GiB.
    pub fn with_max_memory(self, max_memory: usize) -> Self {
        Self { max_memory, ..self }
    }

    /// The model is cut where the user has done this many things in a row. By default there is no such limit.
    pub fn with_max_depth(self, operations: u32) -> Self {
        Self { max_depth: Some(operations), ..self }
    }

    /// A run whose calls nest deeper is refused. The default is 10,000.
    pub fn with_max_call_depth(self, call_depth: usize) -> Self {
        Self { limits: Limits { call_depth, ..self.limits }, ..self }
    }

    /// A run is refused after about this many instructions without a choice or a repeated state. The default is 500
    /// million.
    pub fn with_max_hidden_steps(self, hidden_steps: u64) -> Self {
        Self { limits: Limits { hidden_steps, ..self.limits }, ..self }
    }

    /// How many threads explore, up to 256; 0, the default, is one for each core. The result does not depend on it.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to find the statements that no run reaches; see [`Exploration::unreached`](crate::Exploration::unreached).
    pub fn with_coverage(self, coverage: bool) -> Self {
        Self { coverage, ..self }
    }

    /// Calls `report` on the calling thread, every few thousand states and at the end.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(report)), ..self }
    }

    /// Asks `is_cancelled` often and from any thread. Once it says yes, the model is cut where it stands.
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancel_when: Some(Arc::new(is_cancelled)), ..self }
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel_when.as_ref().is_some_and(|is_cancelled| is_cancelled())
    }

    pub(super) fn thread_count(&self) -> usize {
        NonZero::new(self.threads)
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZero::get)
            .min(256)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("max_states", &self.max_states)
            .field("max_memory", &self.max_memory)
            .field("max_depth", &self.max_depth)
            .field("limits", &self.limits)
            .field("threads", &self.threads)
            .field("coverage", &self.coverage)
            .finish_non_exhaustive()
    }
}
