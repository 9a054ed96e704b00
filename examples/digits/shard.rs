//! How shards are named, on the command line and in messages.

use std::str::FromStr;

use crate::quantity::integer;

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, count) = text.split_once('/').ok_or("write it as I/N, such as 3/8")?;
        Ok(Self { index: integer(index)?, count: integer(count)? })
    }
}

/// Ascending shards as `shard 2 of 8` or `shards 2,5-7 of 8`. Slurm's `--array` takes such a list.
pub(crate) fn describe(indices: &[u64], count: u64) -> String {
    let ranges = indices.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let noun = if indices.len() == 1 { "shard" } else { "shards" };
    format!("{noun} {} of {count}", ranges.collect::<Vec<_>>().join(","))
}
