//! Which slot holds each value that the evaluator still needs.
//!
//! A slot is an index into the evaluator's list of values. Slots are reused, so their number follows
//! the values that are live at once, and not the length of the program.

use super::step::StepId;
use crate::primitive::{cast, mix};

pub(super) type Slot = u32;

/// Ends a chain of slots.
const END: Slot = Slot::MAX;

const MIN_BUCKETS: usize = 8;

/// A hash table from live steps to their slots, with a chain of slots for each bucket.
pub(super) struct SlotMap {
    /// The first slot of each bucket's chain. There are at least as many buckets as slots.
    buckets: Vec<Slot>,
    /// One for each slot.
    links: Vec<SlotLink>,
    /// The first of the chain of slots that were released.
    free: Slot,
}

#[derive(Clone, Copy)]
struct SlotLink {
    /// The step whose value is in the slot, unless the slot is free.
    id: StepId,
    /// The next slot of the same chain.
    next: Slot,
}

impl SlotMap {
    pub(super) fn new() -> Self {
        Self { buckets: vec![END; MIN_BUCKETS], links: Vec::new(), free: END }
    }

    /// The slot of a step, if it has one.
    pub(super) fn find(&self, id: StepId) -> Option<Slot> {
        let mut slot = self.buckets[self.bucket(id)];
        while slot != END {
            let link = self.links[slot as usize];
            if link.id == id {
                return Some(slot);
            }
            slot = link.next;
        }
        None
    }

    /// Gives a slot to a step that has none: one that was released, or else the next new one.
    pub(super) fn assign(&mut self, id: StepId) -> Slot {
        if self.free == END {
            self.add_free_slot();
        }
        let slot = self.free;
        self.free = self.links[slot as usize].next;
        self.link(id, slot);
        slot
    }

    /// Frees the slot of a step, if it has one, and returns it.
    pub(super) fn release(&mut self, id: StepId) -> Option<Slot> {
        let bucket = self.bucket(id);
        let (mut previous, mut slot) = (END, self.buckets[bucket]);
        while slot != END && self.links[slot as usize].id != id {
            (previous, slot) = (slot, self.links[slot as usize].next);
        }
        if slot == END {
            return None;
        }
        let next = std::mem::replace(&mut self.links[slot as usize].next, self.free);
        self.free = slot;
        match previous {
            END => self.buckets[bucket] = next,
            _ => self.links[previous as usize].next = next,
        }
        Some(slot)
    }

    /// Adds a slot, when all the others are in use.
    fn add_free_slot(&mut self) {
        let count: Slot = cast::saturate(self.links.len());
        if self.links.len() == self.buckets.len() {
            self.buckets = vec![END; 2 * self.buckets.len()];
            for slot in 0..count {
                self.link(self.links[slot as usize].id, slot);
            }
        }
        self.links.push(SlotLink { id: 0, next: END });
        self.free = count;
    }

    /// Puts `slot` at the front of the chain that step `id` belongs to.
    fn link(&mut self, id: StepId, slot: Slot) {
        let bucket = self.bucket(id);
        let next = std::mem::replace(&mut self.buckets[bucket], slot);
        self.links[slot as usize] = SlotLink { id, next };
    }

    /// The bucket of step `id`. The ids of the live steps of a series are evenly spaced. For some
    /// spacings, a hash that only multiplies would put them all in one bucket, so this hash mixes every
    /// bit.
    fn bucket(&self, id: StepId) -> usize {
        // The number of buckets is a power of 2.
        cast::index(mix(id.into()) & (self.buckets.len() as u64 - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn live_steps_keep_distinct_slots_and_released_slots_are_reused() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (count, stride) in [(3, 1), (40, 4096), (500, 1), (500, 6765)] {
            let (mut map, mut expected) = (SlotMap::new(), vec![None; count as usize]);
            let mut most_live = 0;
            for _ in 0..5000 {
                let index = rng.u32(..count);
                let (id, known) = (index * stride, expected[index as usize]);
                assert_eq!(map.find(id), known);
                if known.is_some() || rng.u8(..4) == 0 {
                    assert_eq!(map.release(id), known);
                    expected[index as usize] = None;
                } else {
                    let slot = map.assign(id);
                    assert!(!expected.contains(&Some(slot)));
                    expected[index as usize] = Some(slot);
                    most_live = expected.iter().flatten().count().max(most_live);
                    assert!((slot as usize) < most_live);
                }
            }
        }
    }

    #[test]
    fn steps_at_equal_distances_have_short_chains() {
        for stride in [1, 2, 144, 4096, 10_946, 17_711, 28_657] {
            let (mut map, mut lengths) = (SlotMap::new(), [0; 128]);
            for index in 0..128 {
                map.assign(index * stride);
            }
            for index in 0..128 {
                lengths[map.bucket(index * stride)] += 1;
            }
            assert!(lengths.iter().all(|&length| length <= 8), "{stride}: {lengths:?}");
        }
    }
}
