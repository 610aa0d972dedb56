//! What a machine finds: runs from one packed state to the next.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use scpp_core::source::Span;

/// Where an action happened, and the variables just after it as a packed stable state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Note {
    pub(crate) span: Span,
    pub(crate) variables: Box<[u8]>,
}

/// Some actions, with nothing to choose between them, and the state that they lead to.
pub(crate) struct Run<'a> {
    /// Numbers among the [`Actions`](super::Actions). Never empty.
    pub(crate) actions: &'a [u32],
    /// One for each action, if notes are taken.
    pub(crate) notes: &'a [Note],
    pub(crate) target: &'a [u8],
    pub(crate) hash: u32,
}

#[derive(Clone, Copy, Default)]
struct End {
    actions: u32,
    bytes: u32,
    hash: u32,
}

/// A list of runs in three allocations. What lies after the last end is the run in the making.
#[derive(Default)]
pub(crate) struct Runs {
    pub(super) actions: Vec<u32>,
    pub(super) notes: Option<Vec<Note>>,
    pub(super) bytes: Vec<u8>,
    ends: Vec<End>,
}

impl Runs {
    pub(crate) fn with_notes() -> Self {
        Self { notes: Some(Vec::new()), ..Self::default() }
    }

    pub(crate) fn hash(state: &[u8]) -> u32 {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write(state);
        (hasher.finish().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The bytes in use.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.actions[..]) + size_of_val(&self.ends[..])
    }

    fn start(&self, run: usize) -> End {
        run.checked_sub(1).map_or(End::default(), |before| self.ends[before])
    }

    #[inline]
    pub(crate) fn get(&self, run: usize) -> Run<'_> {
        let (start, end) = (self.start(run), self.ends[run]);
        let actions = start.actions as usize..end.actions as usize;
        Run {
            notes: self.notes.as_ref().map_or(&[], |notes| &notes[actions.clone()]),
            actions: &self.actions[actions],
            target: &self.bytes[start.bytes as usize..end.bytes as usize],
            hash: end.hash,
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Run<'_>> {
        (0..self.len()).map(|run| self.get(run))
    }

    pub(crate) fn hashes(&self) -> impl Iterator<Item = u32> {
        self.ends.iter().map(|end| end.hash)
    }

    /// Keeps the first `count` runs.
    pub(crate) fn truncate(&mut self, count: usize) {
        let start = self.start(count);
        self.ends.truncate(count);
        self.actions.truncate(start.actions as usize);
        self.notes.iter_mut().for_each(|notes| notes.truncate(start.actions as usize));
        self.bytes.truncate(start.bytes as usize);
    }

    /// How many actions the run in the making has.
    pub(super) fn pending_actions(&self) -> usize {
        self.actions.len() - self.start(self.len()).actions as usize
    }

    /// Ends the run in the making, whose target has been appended to the bytes.
    #[inline]
    pub(super) fn end(&mut self) {
        let hash = Self::hash(&self.bytes[self.start(self.len()).bytes as usize..]);
        self.ends.push(End { actions: self.actions.len() as u32, bytes: self.bytes.len() as u32, hash });
    }
}
