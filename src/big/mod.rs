//! Near-linear arithmetic on num-bigint's types, whose own methods serve only the small sizes.
//!
//! Long products run on the threads that [`threads::allowing`](crate::control::threads::allowing)
//! has given to the calling thread. Costs state the time on one thread, and the memory on any number.

mod bit_limbs;
mod difference;
mod digits;
mod divide;
mod inverse;
mod logarithm;
mod multiply;
mod near_power;
mod prime;
mod radix;
mod values;

pub(crate) use digits::{DigitSlice, DigitSliceMut, MAX_LETTER_BASE, digit_bytes};
pub use digits::{DigitValues, Digits};
pub(crate) use divide::{
    Divisor, div_cost, div_floor, div_mod_floor, div_rem, div_rem_until, mod_floor, reduction_cost,
    try_div_floor,
};
pub(crate) use inverse::{euclid_time, gcd, inverse, inverse_cost};
pub(crate) use logarithm::log2;
pub(crate) use multiply::{mul, mul_cost, mul_signed, pow, pow_cost, threads_within};
pub(crate) use prime::{MIN_FINGERPRINT_BITS, fingerprint_bits, fingerprint_prime, random_prime};
pub(crate) use radix::{
    from_digits, from_limbs, from_limbs_cost, short_to_digits, to_digits, to_digits_cost,
};

#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
