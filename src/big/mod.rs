//! Near-linear arithmetic on num-bigint's types, whose own methods serve only the small sizes.

mod divide;
mod inverse;
mod multiply;
mod prime;
mod radix;

pub(crate) use divide::{Divisor, div_floor, div_rem, mod_floor};
pub(crate) use inverse::inverse;
pub(crate) use multiply::{mul, mul_bytes, mul_nanos, mul_signed, pow};
pub(crate) use prime::random_prime;
pub(crate) use radix::{from_digits, from_limbs, to_digits};

#[cfg(test)]
mod tests;
