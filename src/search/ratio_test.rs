//! The two-pass ratio test of Harris (Math. Prog. 5, 1973), which every method uses.
//!
//! Values `v` move at rates `r`, and may pass their limits by allowances `δ`. The first pass finds
//!
//! ```text
//! t = min (roomⱼ + δⱼ) / |rⱼ|
//! ```
//!
//! and the second takes, of those with `roomⱼ ≤ t |rⱼ|`, the fastest, which is the largest pivot.
//! Invariant: the step to that element's limit is at most `t`, so no value leaves its allowance.

use super::best::Best;
use super::ranges::Ranges;
use crate::linalg::lanes::{Isa, Simd, blocks, cut, inlined, vectorized};

/// A move of the values along `sign * rate`.
#[derive(Clone, Copy)]
pub struct Move<'a> {
    pub rate: &'a [f64],
    pub sign: f64,
    /// A weighted rate up to this is taken for zero.
    pub negligible_rate: f64,
    /// The share of its allowance that a value may use.
    pub share: f64,
    /// The share of its allowance that any value may move on, even if it is out of range already.
    pub least_share: f64,
}

impl<'a> Move<'a> {
    /// A move on which each value may use all of its allowance, and need not get anywhere.
    #[inline(always)]
    pub fn new(rate: &'a [f64], sign: f64, negligible_rate: f64) -> Self {
        Self { rate, sign, negligible_rate, share: 1.0, least_share: 0.0 }
    }
}

impl Ranges<'_> {
    /// The element that blocks a step of length `wanted`, if any does, and `t`.
    #[inline]
    pub fn ratio_test(&self, along: Move, wanted: f64) -> Option<(usize, f64)> {
        vectorized!(|isa| self.ratio_test_on(isa, along, wanted))
    }

    /// The same, within a kernel.
    #[inline(always)]
    pub fn ratio_test_on<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        along: Move,
        wanted: f64,
    ) -> Option<(usize, f64)> {
        let value = blocks(self.value);
        let [rate, lower, upper, allowance, weight] =
            cut([along.rate, self.lower, self.upper, self.allowance, self.weight], value.len());
        let (zero, never) = (isa.zero(), isa.splat(f64::INFINITY));
        let negligible = isa.splat(along.negligible_rate);
        let speed_and_room = inlined(
            #[inline(always)]
            |i: usize| {
                let (rate, at) = (isa.load(&rate[i]) * isa.splat(along.sign), isa.load(&value[i]));
                (rate.abs(), rate.if_less(zero, at - isa.load(&lower[i]), isa.load(&upper[i]) - at))
            },
        );
        let mut steps = never;
        for i in 0..value.len() {
            let ((speed, room), allowance) = (speed_and_room(i), isa.load(&allowance[i]));
            let room = allowance.mul_add(isa.splat(along.share), room);
            let step = room.max(allowance * isa.splat(along.least_share)) / speed;
            steps = steps.min(negligible.if_less(speed * isa.load(&weight[i]), step, never));
        }
        let longest = steps.smallest();
        if longest >= wanted {
            return None;
        }
        // The margin keeps the element that set the step among the candidates.
        let (reach, mut best) = (longest * (1.0 + 4.0 * f64::EPSILON), Best::new(isa));
        for (i, weight) in weight.iter().enumerate() {
            let (speed, room) = speed_and_room(i);
            let score = speed * isa.load(weight);
            best.offer(isa, (isa.splat(reach) * speed).if_less(room, zero, score));
        }
        let (j, _) = best.winner()?;
        let is_too_far = || self.room(j, along.sign * along.rate[j]) > reach * along.rate[j].abs();
        debug_assert!(!is_too_far(), "the blocker is met within the longest step");
        Some((j, longest))
    }
}
