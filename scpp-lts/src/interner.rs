//! Numbers for slices, so that equal slices get equal numbers.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::graph::Rows;

/// Gives slices numbers from 0, in the order of their first appearance.
#[derive(Default)]
pub(crate) struct Interner<T> {
    rows: Rows<T>,
    table: HashTable<u32>,
}

/// The slices are short, so one item at a time is quicker than all bytes at once.
#[inline]
fn hash<T: Hash>(slice: &[T]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    slice.iter().for_each(|item| item.hash(&mut hasher));
    hasher.finish()
}

impl<T: Copy + Default + Eq + Hash> Interner<T> {
    #[inline]
    pub(crate) fn intern(&mut self, slice: &[T]) -> u32 {
        let Self { rows, table } = self;
        let code = hash(slice);
        if let Some(&number) = table.find(code, |&number| rows.row(number).iter().eq(slice)) {
            return number;
        }
        let number = rows.len();
        rows.push_row(slice.iter().copied());
        table.insert_unique(code, number, |&number| hash(rows.row(number)));
        number
    }

    pub(crate) fn get(&self, number: u32) -> &[T] {
        self.rows.row(number)
    }

    pub(crate) fn len(&self) -> u32 {
        self.rows.len()
    }

    /// The total length of the slices.
    pub(crate) fn size(&self) -> usize {
        self.rows.items().len()
    }

    /// Forgets every slice, in a time that depends on their number and not on earlier, larger contents.
    pub(crate) fn clear(&mut self) {
        if self.table.capacity() > 64.max(8 * self.table.len()) {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.rows.clear();
    }
}
