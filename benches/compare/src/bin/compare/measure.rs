//! Measures the programs of one case in turns, and confirms that they give the same digits.

use std::io::Write;

use crate::Result;
use crate::case::{Case, Program, Question};
use crate::executables::Executables;
use crate::output::Output;
use crate::process::{self, Usage};

/// A program is run once, and then repeated until it reaches one of these limits.
#[derive(Clone, Copy)]
pub struct Effort {
    pub runs: usize,
    pub seconds: f64,
}

impl Effort {
    fn is_spent_on(self, samples: &[Usage]) -> bool {
        let seconds: f64 = samples.iter().map(|usage| usage.wall_seconds).sum();
        !samples.is_empty() && (samples.len() >= self.runs || seconds >= self.seconds)
    }
}

/// The medians of one program on one case.
pub struct Measurement {
    pub program: Program,
    pub runs: usize,
    pub usage: Usage,
}

/// The measurements of one case.
pub struct Comparison {
    pub case: &'static Case,
    /// What all the programs printed. `None` if it is long, and had nothing to be compared with.
    pub answer: Option<String>,
    pub measurements: Vec<Measurement>,
}

impl Comparison {
    /// Alternates the programs, so that a busy spell of the machine falls on all of them. Fails as
    /// soon as a run fails or disagrees.
    pub fn run(
        case: &'static Case,
        programs: &[Program],
        executables: &Executables,
        effort: Effort,
    ) -> Result<Self> {
        let mut runner = Runner { case, executables, first: None };
        // Reading every digit from a pipe would be timed too, so that takes a run of its own.
        let is_long = matches!(case.question, Question::All);
        if is_long && programs.len() > 1 {
            programs.iter().try_for_each(|&program| runner.compared(program).map(drop))?;
        }
        let mut samples: Vec<Vec<Usage>> = programs.iter().map(|_| Vec::new()).collect();
        while !samples.iter().all(|own| effort.is_spent_on(own)) {
            for (&program, own) in programs.iter().zip(&mut samples) {
                if !effort.is_spent_on(own) {
                    own.push(if is_long {
                        runner.run(program, None)?
                    } else {
                        runner.compared(program)?
                    });
                }
            }
        }
        let measurements = (programs.iter().zip(&samples))
            .map(|(&program, own)| Measurement { program, runs: own.len(), usage: medians(own) })
            .collect();
        Ok(Self { case, answer: runner.first.map(|(_, answer)| answer), measurements })
    }
}

struct Runner<'a> {
    case: &'a Case,
    executables: &'a Executables,
    /// The first answer, and who gave it.
    first: Option<(Program, String)>,
}

impl Runner<'_> {
    fn run(&self, program: Program, output: Option<&mut dyn Write>) -> Result<Usage> {
        let mut command = self.executables.command(program, self.case)?;
        Ok(process::run(&mut command, output)
            .map_err(|error| format!("{command:?} failed: {error}"))?)
    }

    fn compared(&mut self, program: Program) -> Result<Usage> {
        let mut output = Output::default();
        let usage = self.run(program, Some(&mut output))?;
        let answer = output.to_string();
        let (witness, expected) = self.first.get_or_insert_with(|| (program, answer.clone()));
        if answer != *expected {
            let (witness, name) = (witness.title(), program.title());
            return Err(format!("{witness} gave `{expected}`, and {name} gave `{answer}`").into());
        }
        Ok(usage)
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
