//! The figures as a Markdown table and as tab-separated values.

use std::io::Write;

use digitscope_compare::Number;

use crate::Result;
use crate::case::{Case, Question};
use crate::measure::{Comparison, Measurement};
use crate::process::Usage;

pub const MARKDOWN_HEADER: &str = "\
| case | program | threads | runs | wall (s) | CPU (s) | peak RSS (MB) | time ratio | memory ratio |
|---|---|--:|--:|--:|--:|--:|--:|--:|";

pub const MARKDOWN_LEGEND: &str = "\
Figures are medians of alternating runs; 1 MB is 10^6 bytes. A ratio is the row's wall time or peak
RSS divided by that in the first row of its case. The programs of a case gave the same digits.";

pub const TSV_HEADER: &str = "case\texpression\tquestion\tdigits\tprogram\tthreads\truns\t\
wall_seconds\tcpu_seconds\tpeak_rss_bytes\tanswer";

pub fn write_markdown(out: &mut impl Write, comparison: &Comparison) -> Result<()> {
    let Comparison { case, measurements, .. } = comparison;
    let baseline = &measurements[0].usage;
    for (row, Measurement { program, runs, usage }) in measurements.iter().enumerate() {
        let figures = [
            usage.wall_seconds,
            usage.cpu_seconds,
            usage.peak_rss_bytes / 1e6,
            usage.wall_seconds / baseline.wall_seconds,
            usage.peak_rss_bytes / baseline.peak_rss_bytes,
        ];
        writeln!(
            out,
            "| {} | {} | {} | {runs} | {} |",
            if row == 0 { title(case) } else { String::new() },
            program.title(),
            case.threads_of(*program),
            figures.map(three_digits).join(" | "),
        )?;
    }
    Ok(())
}

pub fn write_tsv(out: &mut impl Write, comparison: &Comparison) -> Result<()> {
    let Comparison { case, answer, measurements } = comparison;
    let Case { name, expression, question, .. } = case;
    let length = |number: Number| number.estimated_length(question.base()).to_string();
    let digits = expression.parse().map(length).unwrap_or_default();
    for Measurement { program, runs, usage } in measurements {
        let Usage { wall_seconds, cpu_seconds, peak_rss_bytes } = usage;
        writeln!(
            out,
            "{name}\t{expression}\t{}\t{digits}\t{}\t{}\t{runs}\t\
             {wall_seconds:.6}\t{cpu_seconds:.6}\t{peak_rss_bytes:.0}\t{}",
            question.flags(),
            program.title(),
            case.threads_of(*program),
            answer.as_deref().unwrap_or_default(),
        )?;
    }
    Ok(())
}

fn title(Case { expression, question, .. }: &Case) -> String {
    match question {
        Question::Window(window) if window.base == 10 => format!("{expression}, middle"),
        Question::Window(window) => format!("{expression}, middle in base {}", window.base),
        Question::All => format!("{expression}, every digit"),
        Question::Flags(flags) => format!("{expression}, `{flags}`"),
    }
}

/// At least three significant digits, and never an exponent.
fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 5.0) as usize;
    format!("{value:.decimals$}")
}
