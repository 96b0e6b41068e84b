//! The position of the largest score, in one pass.

use crate::linalg::lanes::{Isa, LANES, Lanes, Simd};

/// The running maximum of positive scores. Each carries its position in the lower half of its bits,
/// so that one reduction finds both; scores within a millionth count as equal, and the first wins.
pub struct Best<S: Simd, const K: usize> {
    tagged: Lanes<S, K>,
    /// Integers from 2⁵² on, whose lower bits count down from all ones.
    tags: Lanes<S, K>,
}

impl<S: Simd, const K: usize> Best<S, K> {
    const TAG_BITS: u64 = u32::MAX as u64;

    #[inline(always)]
    pub fn new(isa: Isa<S, K>) -> Self {
        let first = ((1 << (f64::MANTISSA_DIGITS - 1)) + Self::TAG_BITS) as f64;
        Self { tagged: isa.zero(), tags: isa.splat(first) - isa.positions() }
    }

    #[inline(always)]
    pub fn offer(&mut self, isa: Isa<S, K>, score: Lanes<S, K>) {
        let tag = self.tags.and_bits(isa.splat(f64::from_bits(Self::TAG_BITS)));
        // The mask is a NaN's pattern, which bitwise operations pass through unchanged.
        let score = score.min(isa.splat(f64::MAX));
        let score = score.and_bits(isa.splat(f64::from_bits(!Self::TAG_BITS)));
        self.tagged = self.tagged.max(score.or_bits(tag));
        self.tags = self.tags - isa.splat(LANES as f64);
    }

    #[inline(always)]
    pub fn winner(self) -> Option<(usize, f64)> {
        let best = self.tagged.largest();
        (best >= f64::MIN_POSITIVE).then_some((!best.to_bits() as u32 as usize, best))
    }
}
