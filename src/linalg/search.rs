//! Searches over padded vectors: which element stops a move, and which is furthest out of range.

use pulp::Simd;

use super::lanes::{Isa, LANES, Lanes, blocks, blocks_mut, cut, inlined, vectorized};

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

impl Ranges<'_> {
    /// The two-pass ratio test of Harris (Math. Prog. 5, 1973). Finds the longest step that keeps
    /// every value within its allowance and, unless that reaches `wanted`, returns it together with
    /// the fastest of the elements that meet a limit on the way.
    #[inline]
    pub fn first_limit(&self, along: Move<'_>, wanted: f64) -> Option<(usize, f64)> {
        vectorized!(|isa| {
            let value = blocks(self.value);
            let [rate, lower, upper, allowance, weight] =
                cut([along.rate, self.lower, self.upper, self.allowance, self.weight], value.len());
            let (zero, never) = (isa.zero(), isa.splat(f64::INFINITY));
            let negligible = isa.splat(along.negligible_rate);
            let speed_and_room = inlined(
                #[inline(always)]
                |i: usize| {
                    let (rate, value) =
                        (isa.load(&rate[i]) * isa.splat(along.sign), isa.load(&value[i]));
                    let room = rate.if_less(
                        zero,
                        value - isa.load(&lower[i]),
                        isa.load(&upper[i]) - value,
                    );
                    (rate.abs(), room)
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
            let reach = isa.splat(longest * (1.0 + 4.0 * f64::EPSILON));
            let mut best = Best::new(isa);
            for (i, weight) in weight.iter().enumerate() {
                let (speed, room) = speed_and_room(i);
                best.offer(isa, (reach * speed).if_less(room, zero, speed * isa.load(weight)));
            }
            best.winner().map(|(index, _)| (index, longest))
        })
    }

    /// The element that is out of range by more than its allowance and, weighted, by the most.
    #[inline]
    pub fn worst_excess(&self) -> Option<usize> {
        vectorized!(|isa| {
            let value = blocks(self.value);
            let [lower, upper, allowance, weight] =
                cut([self.lower, self.upper, self.allowance, self.weight], value.len());
            let mut best = Best::new(isa);
            for (i, value) in value.iter().enumerate() {
                let value = isa.load(value);
                let excess = (isa.load(&lower[i]) - value).max(value - isa.load(&upper[i]));
                let score = excess * isa.load(&weight[i]);
                best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
            }
            best.winner().map(|(index, _)| index)
        })
    }

    /// Writes how far each element is out of range, weighted, and returns the most, or zero.
    #[inline]
    pub fn distances(&self, distances: &mut [f64]) -> f64 {
        vectorized!(|isa| {
            let value = blocks(self.value);
            let [lower, upper, weight] = cut([self.lower, self.upper, self.weight], value.len());
            let mut most = isa.zero();
            for (i, distance) in blocks_mut(distances)[..value.len()].iter_mut().enumerate() {
                let value = isa.load(&value[i]);
                let excess = (isa.load(&lower[i]) - value).max(value - isa.load(&upper[i]));
                *distance = (excess * isa.load(&weight[i])).block();
                most = most.max(isa.load(distance));
            }
            most.largest()
        })
    }

    /// Of the elements that are out of range by more than their allowance, the one with the largest
    /// ratio of its squared excess to the magnitude of its `cost`, or to `least_cost` if that is
    /// more. Returns the ratio too.
    #[inline]
    pub fn steepest(&self, cost: &[f64], least_cost: &[f64]) -> Option<(usize, f64)> {
        vectorized!(|isa| {
            let value = blocks(self.value);
            let [lower, upper, allowance, cost, least_cost] =
                cut([self.lower, self.upper, self.allowance, cost, least_cost], value.len());
            let mut best = Best::new(isa);
            for (i, value) in value.iter().enumerate() {
                let value = isa.load(value);
                let excess = (isa.load(&lower[i]) - value).max(value - isa.load(&upper[i]));
                let gain = isa.splat(1.0) / isa.load(&cost[i]).abs().max(isa.load(&least_cost[i]));
                let score = excess * excess * gain;
                best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
            }
            best.winner()
        })
    }
}
