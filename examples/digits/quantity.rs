//! The values of numeric flags.

use digitscope::slp::Slp;
use digitscope::{Error, Sign};

const TOO_LARGE: &str = "it is too large: the limit is 2^64 - 1";

/// Room for the values on the way to a 64-bit result, as in `2^64 - 1`.
const WORKING_BITS: u64 = 1024;

/// A bare letter is a power of 1024, as in Slurm. `b` is last because the others end with it.
const UNITS: [(&str, u64); 13] = [
    ("kib", 1 << 10),
    ("mib", 1 << 20),
    ("gib", 1 << 30),
    ("tib", 1 << 40),
    ("kb", 1_000),
    ("mb", 1_000_000),
    ("gb", 1_000_000_000),
    ("tb", 1_000_000_000_000),
    ("k", 1 << 10),
    ("m", 1 << 20),
    ("g", 1 << 30),
    ("t", 1 << 40),
    ("b", 1),
];

/// A whole number, in any notation that an expression allows.
pub(crate) fn integer(text: &str) -> Result<u64, String> {
    match Slp::parse(text).and_then(|number| number.evaluate(WORKING_BITS)) {
        Ok(value) if value.sign() == Sign::Minus => Err("it must not be negative".into()),
        Ok(value) => value.try_into().map_err(|_| TOO_LARGE.into()),
        Err(Error::LimitExceeded { .. }) => Err(TOO_LARGE.into()),
        Err(error) => Err(error.to_string()),
    }
}

/// A size such as `64MiB`, `1.5 gb` or `2^26`, rounded down to whole bytes.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let with_unit = UNITS.iter().find_map(|&(name, unit)| Some((text.strip_suffix(name)?, unit)));
    // The last b of a hexadecimal number is a digit.
    let (amount, unit) =
        with_unit.filter(|&(_, unit)| unit > 1 || !text.starts_with("0x")).unwrap_or((&text, 1));
    let amount = amount.trim_end();
    let size = match amount.parse::<f64>() {
        Ok(decimal) if amount.contains('.') && decimal >= 0.0 => (decimal * unit as f64) as u128,
        _ => {
            let hint = |cause| {
                format!("{cause}\nA size is a number and a unit, such as 64MiB, 500 kB or 1.5G.")
            };
            u128::from(integer(amount).map_err(hint)?) * u128::from(unit)
        }
    };
    size.try_into().map_err(|_| TOO_LARGE.into())
}
