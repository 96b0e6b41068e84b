//! Pricing: of the values that are out of range, the one to correct next.
//!
//! With `eⱼ` for the excess of value `j`, Dantzig's rule takes the largest `wⱼeⱼ`. Steepest edge
//! (Forrest and Goldfarb, Math. Prog. 57, 1992) takes the largest `eⱼ²/|dⱼ|`, where `dⱼ` is the
//! squared length of the edge that corrects it.

use super::best::Best;
use super::ranges::{Ranges, excess};
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut, cut, vectorized};

impl Ranges<'_> {
    /// Dantzig's choice among the elements that exceed their allowance.
    #[inline]
    pub fn worst_excess(&self) -> Option<usize> {
        vectorized!(|isa| {
            let (value, mut best) = (blocks(self.value), Best::new(isa));
            let [lower, upper, allowance, weight] =
                cut([self.lower, self.upper, self.allowance, self.weight], value.len());
            for (i, value) in value.iter().enumerate() {
                let excess = excess(isa, [value, &lower[i], &upper[i]]);
                let score = excess * isa.load(&weight[i]);
                best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
            }
            best.winner().map(|(index, _)| index)
        })
    }

    /// Writes each `wⱼeⱼ`, and returns the largest, or zero.
    #[inline]
    pub fn distances(&self, distances: &mut [f64]) -> f64 {
        vectorized!(|isa| {
            let (value, mut most) = (blocks(self.value), isa.zero());
            let [lower, upper, weight] = cut([self.lower, self.upper, self.weight], value.len());
            for (i, distance) in blocks_mut(distances)[..value.len()].iter_mut().enumerate() {
                let excess = excess(isa, [&value[i], &lower[i], &upper[i]]);
                *distance = (excess * isa.load(&weight[i])).block();
                most = most.max(isa.load(distance));
            }
            most.largest()
        })
    }

    /// The steepest edge among the elements that exceed their allowance, and its score. Each of the
    /// `squares` counts as at least this `share` of its `typical` size.
    #[inline(always)]
    pub fn steepest<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        squares: &[f64],
        (share, typical): (f64, &[f64]),
    ) -> Option<(usize, f64)> {
        let (value, mut best) = (blocks(self.value), Best::new(isa));
        let [lower, upper, allowance, squares, typical] =
            cut([self.lower, self.upper, self.allowance, squares, typical], value.len());
        for (i, value) in value.iter().enumerate() {
            let excess = excess(isa, [value, &lower[i], &upper[i]]);
            let square = isa.load(&squares[i]).abs().max(isa.splat(share) * isa.load(&typical[i]));
            let score = excess * excess / square;
            best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
        }
        best.winner()
    }
}
