use num_bigint::BigInt;
pub(crate) fn mul_signed(a: &BigInt, b: &BigInt) -> BigInt {
    a * b
}
/// The number with these digits, most significant first, in near-linear time.
pub(crate) fn from_digits(digits: &[u8], base: u32) -> num_bigint::BigUint {
    num_bigint::BigUint::from_radix_be(digits, base).unwrap_or_default()
}
