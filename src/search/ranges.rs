//! What is searched.

use crate::linalg::lanes::{Block, Isa, Lanes, Simd};

/// Values that must stay between limits, which may be infinite, give or take an allowance.
#[derive(Clone, Copy)]
pub struct Ranges<'a> {
    pub value: &'a [f64],
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    pub allowance: &'a [f64],
    /// Makes the elements comparable: a rate or an excess counts as its product with this.
    pub weight: &'a [f64],
}

impl Ranges<'_> {
    /// The distance from element `j` to the limit that it moves towards at this `rate`.
    #[inline(always)]
    pub fn room(&self, j: usize, rate: f64) -> f64 {
        if rate < 0.0 { self.value[j] - self.lower[j] } else { self.upper[j] - self.value[j] }
    }
}

/// How far each value is out of range; negative inside.
#[inline(always)]
pub(super) fn excess<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    [value, lower, upper]: [&Block; 3],
) -> Lanes<S, K> {
    (isa.load(lower) - isa.load(value)).max(isa.load(value) - isa.load(upper))
}
