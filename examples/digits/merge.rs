//! `--merge`: the files of all the shards as one partial sum.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use digitscope::{DigitQuery, PartialSum};

use crate::failure::Failure;
use crate::{input, shard};

/// The file that each shard came from.
type Sources<'a> = BTreeMap<u64, &'a Path>;

/// The sum of the files, which must hold every shard once and in full. `None` for no files.
pub(crate) fn shards(query: &DigitQuery, paths: &[PathBuf]) -> Result<Option<PartialSum>, Failure> {
    let Some((first, others)) = paths.split_first() else { return Ok(None) };
    let mut total = read_shard(first, query)?;
    let mut sources: Sources = total.shards().into_iter().map(|index| (index, &**first)).collect();
    for path in others {
        let part = read_shard(path, query)?;
        if part.shard_count() == total.shard_count() {
            for index in part.shards() {
                if let Some(other) = sources.insert(index, path) {
                    let cause = format!("it overlaps {}: both hold shard {index}", other.display());
                    return Err(Failure::in_file(path, cause));
                }
            }
        }
        // Either file may be the wrong one, so the message names both.
        total.merge(&part).map_err(|error| {
            Failure::in_file(path, format!("it does not go with {}: {error}", first.display()))
        })?;
    }
    check_complete(&total, &sources)?;
    Ok(Some(total))
}

fn read_shard(path: &Path, query: &DigitQuery) -> Result<PartialSum, Failure> {
    let file = File::open(path).map_err(|error| Failure::in_file(path, error))?;
    let part = input::partial_sum(path, &file, query)?;
    if part.shard_count().is_none() {
        return Err(Failure::in_file(
            path,
            "it is a checkpoint that holds no shard; resume it with --checkpoint",
        ));
    }
    Ok(part)
}

fn check_complete(total: &PartialSum, sources: &Sources) -> Result<(), Failure> {
    let count = total.shard_count().unwrap_or(1);
    let (unfinished, absent): (Vec<u64>, Vec<u64>) =
        total.missing_shards().into_iter().partition(|index| sources.contains_key(index));
    let mut faults = Vec::new();
    if !absent.is_empty() {
        faults.push(format!("missing {}", shard::describe(&absent, count)));
    }
    if !unfinished.is_empty() {
        let mut files: Vec<_> =
            unfinished.iter().map(|index| sources[index].to_string_lossy()).collect();
        files.dedup();
        faults.push(format!(
            "unfinished {}, in {}",
            shard::describe(&unfinished, count),
            files.join(", ")
        ));
    }
    if faults.is_empty() {
        Ok(())
    } else {
        Err(Failure::Message(format!("cannot merge: {}", faults.join("; "))))
    }
}
