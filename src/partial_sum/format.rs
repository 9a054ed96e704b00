//! A partial sum as text, in formats 1 and 2. `docs/long-runs.md` defines it.

use std::fmt::{self, Write};
use std::str::FromStr;

use num_bigint::BigUint;

use super::{Identity, Ledger, PartialSum, Shards};
use crate::control::limits;
use crate::error::{Error, Result};
use crate::main_theorem::{ErrorTerms, PassSum, TermSet};
use crate::primitive::{digits_for, encoding};
use crate::residues::{
    CHECK_BITS, CHECK_PRIME_BITS, Family, Layout, MAX_DIVISOR_BITS, Pass, Probe,
};

const HEADER: &str = "digitscope partial sum, format";

/// The newest format. It adds the `fingerprint` line to format 1.
const VERSION: u64 = 2;

/// The word for a family of moduli in a `pass` line.
fn family_name(family: Family) -> &'static str {
    match family {
        Family::Consecutive => "consecutive",
        Family::Rational => "rational",
    }
}

/// The inverse of [`family_name`].
fn family_named(name: &str) -> Option<Family> {
    [Family::Consecutive, Family::Rational].into_iter().find(|&family| family_name(family) == name)
}

/// 64-bit FNV-1a of the lines, each with one line feed after it.
fn checksum(lines: &mut dyn Iterator<Item = &str>) -> u64 {
    let absorb = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for line in lines {
        hash = absorb(line.bytes().fold(hash, absorb), b'\n');
    }
    hash
}

/// The set as text such as `1-4,9-9`, or `none`. Ranges count from 1, with both ends included.
fn ranges_text(set: &TermSet) -> String {
    let mut text = String::new();
    for range in set.ranges() {
        let separator = if text.is_empty() { "" } else { "," };
        text += &format!("{separator}{}-{}", range.start + 1, range.end);
    }
    if text.is_empty() { "none".into() } else { text }
}

impl fmt::Display for PartialSum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Identity { number, base, questions }, Ledger { shards, prime, fingerprint, passes }) =
            (&self.identity, &self.ledger);
        let version = if prime.is_some() && fingerprint.is_none() { 1 } else { VERSION };
        let mut text = format!(
            "{HEADER} {version}\nname {}\nnumber {number:x}\nbase {base}\nask {questions}\n",
            self.name
        );
        if let Some(Shards { included, count }) = shards {
            writeln!(text, "shards {} {count}", ranges_text(included))?;
        }
        if let Some(prime) = prime {
            writeln!(text, "prime {prime:x}")?;
        }
        if let Some(fingerprint) = fingerprint {
            writeln!(text, "fingerprint {fingerprint:x}")?;
        }
        for PassSum { pass, terms, sums } in passes {
            let Layout { radix, block_digits, node_count, family, coprime_to } = &pass.layout;
            let family = family_name(*family);
            writeln!(text, "pass {radix} {block_digits} {node_count} {family} {coprime_to:x}")?;
            writeln!(text, "terms {}", ranges_text(terms))?;
            for (Probe { position, precision }, sum) in pass.probes.iter().zip(sums) {
                writeln!(text, "probe {position} {precision} {sum:x}")?;
            }
            writeln!(text, "check {} {:x}", pass.check_precision, sums[pass.probes.len()])?;
        }
        writeln!(f, "{text}checksum {:016x}", checksum(&mut text.lines()))
    }
}

impl PartialSum {
    /// Reads a saved file. A byte-order mark, UTF-16 or other line ends from copying it between
    /// systems change nothing.
    ///
    /// # Errors
    ///
    /// [`Error::PartialSum`] if the bytes are not a partial sum, are cut short or edited, or are
    /// in the format of a later release.
    ///
    /// ```
    /// use digitscope::{DigitQuery, PartialSum};
    ///
    /// let sum = DigitQuery::parse("3^(10^7)")?.middle(20).job()?.run_shard(1, 4)?;
    /// let saved = sum.to_string().replace('\n', "\r\n").into_bytes();
    /// assert_eq!(PartialSum::from_bytes(&saved)?, sum);
    /// assert!(PartialSum::from_bytes(&saved[..200]).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        encoding::decode(bytes).parse()
    }
}

impl FromStr for PartialSum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut lines = Vec::new();
        for line in text.trim_start_matches('\u{feff}').split(['\r', '\n']) {
            let line = line.trim();
            if !line.is_empty() {
                lines.push(line);
            }
        }
        let refuse = |cause: &str| Err(Error::partial_sum(cause));
        let Some(first_line) = lines.first() else { return refuse("it is empty") };
        match first_line.strip_prefix(HEADER).and_then(|version| version.trim().parse().ok()) {
            Some(1..=VERSION) => {}
            Some(version) if version > VERSION => {
                let supported = format!("this one reads up to format {VERSION}");
                return refuse(&format!(
                    "it is in format {version}, from a newer release; {supported}"
                ));
            }
            _ => return refuse(&format!("it does not start with `{HEADER}`")),
        }
        let Some(stated) = lines.pop().and_then(|line| line.strip_prefix("checksum ")) else {
            return refuse("it is truncated, or has more after its checksum line");
        };
        if stated != format!("{:016x}", checksum(&mut lines.iter().copied())) {
            return refuse("its checksum is wrong, so it is truncated, damaged or edited");
        }
        let mut unread = SavedLines(&lines);
        match unread.partial_sum() {
            Some(sum) if unread.0.is_empty() => Ok(sum),
            _ => refuse("a line is missing, out of place or out of range"),
        }
    }
}

/// The lines of a saved file that have not been read yet.
struct SavedLines<'a>(&'a [&'a str]);

impl<'a> SavedLines<'a> {
    /// The rest of the next line, if it starts with `key`.
    fn line(&mut self, key: &str) -> Option<&'a str> {
        let (line, later) = self.0.split_first()?;
        let rest = line.strip_prefix(key)?.strip_prefix(' ')?;
        self.0 = later;
        Some(rest)
    }

    /// Parses the lines from the header on, without the checksum. Returns `None` if a line is missing or
    /// invalid.
    fn partial_sum(&mut self) -> Option<PartialSum> {
        let version: u64 = self.line(HEADER)?.trim().parse().ok()?;
        let name = self.line("name")?.into();
        let (number, base) = (hex(self.line("number")?)?, self.line("base")?.parse().ok()?);
        let identity = Identity { number, base, questions: self.line("ask")?.into() };
        let mut ledger = Ledger::default();
        if let Some(line) = self.line("shards") {
            let [included, count] = words(line)?;
            let count = count.parse().ok().filter(|count| (1..=limits::NODES).contains(count))?;
            ledger.shards = Some(Shards { included: ranges(included, count)?, count });
        }
        if let Some(line) = self.line("prime") {
            let sizes = CHECK_PRIME_BITS..=CHECK_PRIME_BITS + limits::FINGERPRINT_SIZE_BITS;
            ledger.prime = Some(hex(line).filter(|prime| sizes.contains(&prime.bits()))?);
            if version > 1 {
                ledger.fingerprint = Some(hex(self.line("fingerprint")?)?);
            }
            while let Some(line) = self.line("pass") {
                ledger.passes.push(self.pass(line)?);
            }
        }
        Some(PartialSum { name, identity, ledger })
    }

    /// Parses one pass. `first_line` is the rest of its `pass` line, and its other lines are read from
    /// `self`.
    fn pass(&mut self, first_line: &str) -> Option<PassSum> {
        let [radix, block_digits, node_count, family, coprime_to] = words(first_line)?;
        let layout = Layout {
            radix: radix.parse().ok()?,
            block_digits: block_digits.parse().ok()?,
            node_count: node_count.parse().ok()?,
            family: family_named(family)?,
            coprime_to: hex(coprime_to)?,
        };
        let terms = ranges(self.line("terms")?, layout.node_count)?;
        let (mut probes, mut sums) = (Vec::new(), Vec::new());
        while let Some(line) = self.line("probe") {
            let [position, precision, sum] = words(line)?;
            let (position, precision) = (position.parse().ok()?, precision.parse().ok()?);
            probes.push(Probe { position, precision });
            sums.push(hex(sum)?);
        }
        let [check_precision, sum] = words(self.line("check")?)?;
        sums.push(hex(sum)?);
        let pass = Pass { layout, probes, check_precision: check_precision.parse().ok()? };
        is_well_formed(&pass).then_some(PassSum { pass, terms, sums })
    }
}

/// Whether a pass is one that could have been planned.
fn is_well_formed(pass: &Pass) -> bool {
    let Layout { radix, node_count, coprime_to, .. } = &pass.layout;
    let mut previous = Probe { position: 0, precision: 0 };
    for &probe in &pass.probes {
        if probe < previous || probe.precision > 128 * limits::DIGITS {
            return false;
        }
        previous = probe;
    }
    *radix >= 2
        && (1..=limits::NODES).contains(node_count)
        && (1..=MAX_DIVISOR_BITS).contains(&coprime_to.bits())
        && pass.layout.block_bits() <= limits::SUM_BITS as f64
        && pass.check_precision <= digits_for(2.0 * CHECK_BITS, *radix)
        && !pass.probes.is_empty()
        && ErrorTerms::of(&pass.layout).is_some()
}

/// The words of a line, if it has exactly `COUNT`.
fn words<const COUNT: usize>(line: &str) -> Option<[&str; COUNT]> {
    let (mut words, mut rest) = ([""; COUNT], line.split(' '));
    for word in &mut words {
        *word = rest.next()?;
    }
    rest.next().is_none().then_some(words)
}

fn hex(word: &str) -> Option<BigUint> {
    BigUint::parse_bytes(word.as_bytes(), 16)
}

/// The inverse of [`ranges_text`], for ranges that end at or before `total`.
fn ranges(word: &str, total: u64) -> Option<TermSet> {
    let mut set = TermSet::default();
    if word == "none" {
        return Some(set);
    }
    for range in word.split(',') {
        let (first, last) = range.split_once('-')?;
        let start = first.parse::<u64>().ok()?.checked_sub(1)?;
        let end = last.parse().ok().filter(|&last| last <= total)?;
        set.insert(start..end);
    }
    Some(set)
}
