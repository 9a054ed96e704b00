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
        Self { state: [lane(0), lane(1), lane(2), lane(3)], drawn: 0 }
    }

    /// Seeded by these words alone.
    pub(crate) fn derived(words: impl IntoIterator<Item = u64>) -> Self {
        let mut random = Self { state: [mix(1), mix(2), mix(3), mix(4)], drawn: 0 };
        words.into_iter().for_each(|word| random.absorb(word));
        random
    }

    /// Mixes `word` into the state.
    fn absorb(&mut self, word: u64) {
        for lane in &mut self.state {
            *lane = mix(*lane ^ word);
        }
    }

    /// The next pseudo-random word.
    pub(crate) fn word(&mut self) -> u64 {
        self.drawn += 1;
        self.state.iter().fold(self.drawn, |word, lane| mix(word ^ lane))
    }
}
