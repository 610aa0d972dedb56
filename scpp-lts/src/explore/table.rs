//! A hash table of numbers whose slots can be fetched ahead, since to wait for memory is most of what a search does.

use crate::graph::NONE;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const EMPTY: Slot = Slot { hash: 0, number: NONE };

/// Open addressing, at most half full. The numbers count up from 0.
pub(super) struct Table {
    slots: Vec<Slot>,
    count: u32,
}

impl Table {
    pub(super) fn new() -> Self {
        Self { slots: vec![EMPTY; 64], count: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// The high bits of a hash pick the slot, so that growing walks through memory in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Reads the slots of some hashes. No read waits for another, so they all arrive in the cache together.
    pub(super) fn fetch(&self, hashes: impl Iterator<Item = u32>) {
        std::hint::black_box(hashes.fold(0, |sum, hash| sum ^ self.slots[self.home(hash)].number));
    }

    /// The first slot for `hash` that is empty or whose number `is_it`.
    #[inline]
    fn probe(&self, hash: u32, is_it: impl Fn(u32) -> bool) -> usize {
        let mut at = self.home(hash);
        loop {
            let slot: Slot = self.slots[at];
            if slot.number == NONE || (slot.hash == hash && is_it(slot.number)) {
                break;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    /// The number with this hash that `is_it`, or else the next new one.
    #[inline]
    pub(super) fn number(&mut self, hash: u32, is_it: impl Fn(u32) -> bool) -> u32 {
        let at = self.probe(hash, is_it);
        if self.slots[at].number != NONE {
            return self.slots[at].number;
        }
        self.slots[at] = Slot { hash, number: self.count };
        self.count += 1;
        if self.count as usize * 2 > self.slots.len() {
            self.grow();
        }
        self.count - 1
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.number != NONE) {
            let at = self.probe(slot.hash, |_| false);
            self.slots[at] = slot;
        }
    }
}
