//! Measures every program on one case, and confirms that all runs give the same digits.

use std::num::NonZeroUsize;

use crate::Result;
use crate::cases::Case;
use crate::process::{self, Usage};
use crate::programs::{Executables, Program};

/// Without a fixed number of runs, a program is repeated until it reaches one of these limits.
const ENOUGH_SECONDS: f64 = 3.0;
const ENOUGH_RUNS: usize = 31;

/// The medians of one program on one case.
pub struct Measurement {
    pub program: Program,
    pub runs: usize,
    pub usage: Usage,
}

/// The measurements of one case, and the digits on which they agree.
pub struct Comparison {
    pub case: &'static Case,
    pub answer: String,
    pub measurements: Vec<Measurement>,
}

impl Comparison {
    /// Runs the programs one after another. Fails as soon as a run fails or disagrees.
    pub fn run(
        case: &'static Case,
        programs: impl Iterator<Item = Program>,
        executables: &Executables,
        runs: Option<NonZeroUsize>,
    ) -> Result<Self> {
        let mut first = None;
        let mut measurements = Vec::new();
        for program in programs {
            let mut samples = Vec::new();
            while !is_enough(&samples, runs) {
                let mut command = executables.command(program, case);
                let (output, usage) = process::run(&mut command)
                    .map_err(|error| format!("{command:?} failed: {error}"))?;
                let (name, answer) = (program.name(), output.trim());
                let (witness, expected) = first.get_or_insert_with(|| (name, answer.to_owned()));
                if answer != expected {
                    let case = case.name;
                    let answers = format!("{witness} gave `{expected}`, {name} gave `{answer}`");
                    return Err(format!("the answers to {case} differ: {answers}").into());
                }
                samples.push(usage);
            }
            measurements.push(Measurement {
                program,
                runs: samples.len(),
                usage: medians(&samples),
            });
        }
        let (_, answer) = first.ok_or("there is no program to run")?;
        Ok(Self { case, answer, measurements })
    }
}

fn is_enough(samples: &[Usage], runs: Option<NonZeroUsize>) -> bool {
    let seconds: f64 = samples.iter().map(|usage| usage.wall_seconds).sum();
    match runs {
        Some(runs) => samples.len() >= runs.get(),
        None => samples.len() >= ENOUGH_RUNS || seconds >= ENOUGH_SECONDS,
    }
}

fn medians(samples: &[Usage]) -> Usage {
    let median = |figure: fn(&Usage) -> f64| {
        let mut values: Vec<f64> = samples.iter().map(figure).collect();
        values.sort_by(f64::total_cmp);
        values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
    };
    Usage {
        wall_seconds: median(|usage| usage.wall_seconds),
        cpu_seconds: median(|usage| usage.cpu_seconds),
        peak_rss_bytes: median(|usage| usage.peak_rss_bytes),
    }
}
