//! Arithmetic on scales, which are powers of two.

/// Keeps every scale, and its reciprocal, a normal number.
const EXTREME_EXPONENT: i32 = 1000;

pub fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) & 0x7ff) as i32 - 1023
}

pub fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-EXTREME_EXPONENT, EXTREME_EXPONENT) + 1023) as u64) << 52)
}

/// A power of two near `1 / size`; one if the size is zero.
pub fn normalizer(size: f64) -> f64 {
    if size == 0.0 { 1.0 } else { power_of_two(-exponent(size)) }
}

/// The power of two nearest to `factor` by which `scale` may change and stay in range.
pub fn change_of(scale: f64, factor: f64) -> f64 {
    let old = exponent(scale);
    power_of_two(exponent(power_of_two(old + exponent(factor))) - old)
}

/// `value` times two scales, with no overflow on the way.
#[inline(always)]
pub fn rescaled(value: f64, a: f64, b: f64) -> f64 {
    if (a > 1.0) == (b > 1.0) { value * a * b } else { value * (a * b) }
}
