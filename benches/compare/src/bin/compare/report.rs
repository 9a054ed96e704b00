//! The figures as a Markdown table and as tab-separated values.

use std::io::Write;

use digitscope_compare::Number;

use crate::Result;
use crate::measure::{Comparison, Measurement};
use crate::process::Usage;

pub const MARKDOWN_HEADER: &str = "\
| case | program | threads | runs | wall (s) | CPU (s) | peak RSS (MB) | time ratio | memory ratio |
|---|---|--:|--:|--:|--:|--:|--:|--:|";

pub const MARKDOWN_LEGEND: &str = "\
Figures are medians; 1 MB is 10^6 bytes. A ratio is the row's wall time or peak RSS divided by
that in the first row of its case, digitscope's. All runs of a case gave the same digits.";

pub const TSV_HEADER: &str = "case\texpression\tbase\tat\tdigits\tprogram\tthreads\truns\t\
wall_seconds\tcpu_seconds\tpeak_rss_bytes\tanswer";

pub fn write_markdown(out: &mut impl Write, comparison: &Comparison) -> Result<()> {
    let Comparison { case, measurements, .. } = comparison;
    let baseline = &measurements[0].usage;
    for Measurement { program, runs, usage } in measurements {
        let figures = [
            usage.wall_seconds,
            usage.cpu_seconds,
            usage.peak_rss_bytes / 1e6,
            usage.wall_seconds / baseline.wall_seconds,
            usage.peak_rss_bytes / baseline.peak_rss_bytes,
        ];
        writeln!(
            out,
            "| {}, base {} | {} | {} | {runs} | {} |",
            case.expression,
            case.window.base,
            program.name(),
            program.threads(),
            figures.map(three_digits).join(" | "),
        )?;
    }
    Ok(())
}

pub fn write_tsv(out: &mut impl Write, comparison: &Comparison) -> Result<()> {
    let Comparison { case, answer, measurements } = comparison;
    let (base, at) = (case.window.base, case.window.at);
    let digits = case.expression.parse::<Number>()?.estimated_length(base);
    for Measurement { program, runs, usage } in measurements {
        let Usage { wall_seconds, cpu_seconds, peak_rss_bytes } = usage;
        writeln!(
            out,
            "{}\t{}\t{base}\t{at}\t{digits}\t{}\t{}\t{runs}\t\
             {wall_seconds:.6}\t{cpu_seconds:.6}\t{peak_rss_bytes:.0}\t{answer}",
            case.name,
            case.expression,
            program.name(),
            program.threads(),
        )?;
    }
    Ok(())
}

/// At least three significant digits, and never an exponent.
fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 5.0) as usize;
    format!("{value:.decimals$}")
}
