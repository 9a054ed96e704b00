//! `digits`: exact digits from any position of a huge integer. `docs/command-line.md` is its manual.

#![forbid(unsafe_code)]

mod args;
mod atomic_file;
mod checkpoint;
mod failure;
mod input;
mod json;
mod merge;
mod output;
mod progress;
mod quantity;
mod shard;
mod signals;
mod ticker;
mod window;

use std::process::ExitCode;

use digitscope::{Answer, CancelHandle, DigitQuery, Job, PartialSum};

use args::Args;
use checkpoint::Checkpoint;
use failure::Failure;
use progress::Bar;

/// What a job ends with.
enum Outcome {
    Answer(Answer),
    Shard(PartialSum),
}

fn main() -> ExitCode {
    Args::from_command_line()
        .and_then(|args| run(&args))
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(args: &Args) -> Result<(), Failure> {
    let query = args.query()?;
    if args.plan {
        let plan = query.plan()?;
        return if args.json { output::line(json::plan(&plan)) } else { output::line(plan) };
    }
    let bar = Bar::new();
    let query = bar.attach(query);
    if args.checkpoint.is_some() || args.shard.is_some() || !args.merge.is_empty() {
        return run_job(args, query, &bar);
    }
    print(args, Outcome::Answer(bar.show_during(|| query.run())??))
}

/// Runs a query whose finished terms are read from files, or written to one.
fn run_job(args: &Args, query: DigitQuery, bar: &Bar) -> Result<(), Failure> {
    let cancel = CancelHandle::new();
    let query = query.cancel_with(&cancel);
    let blank = query.job()?.partial_sum();
    let merged = merge::shards(&query, &args.merge)?;
    let work = |job: &Job| {
        let outcome = bar.show_during(|| match args.shard {
            Some(shard) => job.run_shard(shard.index, shard.count).map(Outcome::Shard),
            None => job.run().map(Outcome::Answer),
        });
        outcome?.map_err(|error| Failure::blaming(args.merge.iter().chain(&args.checkpoint), error))
    };
    let Some(path) = &args.checkpoint else {
        return print(args, work(&query.resume(merged.unwrap_or(blank))?)?);
    };

    let mut checkpoint = Checkpoint::open(path, &query, blank, args.shard)?;
    let job = query.resume(checkpoint.starting_point(merged))?;
    let (outcome, kept) = checkpoint.keep_during(&job, &cancel, || work(&job));
    match outcome {
        // An answer is worth printing even if the last save failed.
        Ok(outcome) => print(args, outcome).and(kept),
        Err(failure) => {
            kept?;
            checkpoint.remove_if_unused();
            Err(failure)
        }
    }
}

fn print(args: &Args, outcome: Outcome) -> Result<(), Failure> {
    match outcome {
        Outcome::Answer(answer) if args.json => {
            output::line(json::answer(&answer, args.base, &args.windows))
        }
        Outcome::Answer(answer) => output::line(answer),
        Outcome::Shard(sum) => output::text(sum),
    }
}
