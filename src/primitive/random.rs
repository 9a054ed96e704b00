//! Pseudo-random words, and a hash that is the same on every machine.

use std::hash::{BuildHasher, RandomState};

/// A bijection of words in which every input bit affects every output bit (SplitMix64).
pub(crate) const fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// The source of a query's random choices.
#[derive(Clone, Debug)]
pub(crate) struct Random {
    state: [u64; 4],
    drawn: u64,
}

impl Random {
    /// Seeded by `seed`, and by the operating system if it has any randomness to give.
    pub(crate) fn fresh(seed: [u8; 32]) -> Self {
        let (keys, words) = (RandomState::new(), seed.as_chunks().0);
        let lane = |index: usize| keys.hash_one(index) ^ u64::from_le_bytes(words[index]);
        Self { state: std::array::from_fn(lane), drawn: 0 }
    }

    /// Seeded by these words alone.
    pub(crate) fn derived(words: impl IntoIterator<Item = u64>) -> Self {
        let absorb = |state: [u64; 4], word: u64| state.map(|lane| mix(lane ^ word));
        Self { state: words.into_iter().fold([1, 2, 3, 4].map(mix), absorb), drawn: 0 }
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.drawn += 1;
        self.state.iter().fold(self.drawn, |word, lane| mix(word ^ lane))
    }
}
