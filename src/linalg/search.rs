//! Searches over padded vectors: which element stops a move, and which is furthest out of range.

use pulp::Simd;

use super::lanes::{Isa, LANES, Lanes, blocks, inlined, vectorized};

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

/// The running maximum of positive scores, with where it was seen.
struct Best<S: Simd, const K: usize> {
    score: Lanes<S, K>,
    position: Lanes<S, K>,
    next: Lanes<S, K>,
}

impl<S: Simd, const K: usize> Best<S, K> {
    #[inline(always)]
    fn new(isa: Isa<S, K>) -> Self {
        Self { score: isa.zero(), position: isa.zero(), next: isa.positions() }
    }

    #[inline(always)]
    fn offer(&mut self, isa: Isa<S, K>, score: Lanes<S, K>) {
        self.position = self.score.if_less(score, self.next, self.position);
        self.score = self.score.if_less(score, score, self.score);
        self.next = self.next + isa.splat(LANES as f64);
    }

    #[inline(always)]
    fn winner(self, isa: Isa<S, K>) -> Option<usize> {
        let best = self.score.largest();
        let losers = isa.splat(f64::INFINITY);
        (best > 0.0)
            .then_some(self.score.if_less(isa.splat(best), losers, self.position).smallest() as u32
                as usize)
    }
}

impl Ranges<'_> {
    /// The two-pass ratio test of Harris (Math. Prog. 5, 1973). Finds the longest step that keeps
    /// every value within its allowance and, unless that reaches `wanted`, returns it together with
    /// the fastest of the elements that meet a limit on the way.
    pub fn first_limit(&self, along: Move<'_>, wanted: f64) -> Option<(usize, f64)> {
        let value = blocks(self.value);
        let [rate, lower, upper, allowance, weight] =
            [along.rate, self.lower, self.upper, self.allowance, self.weight]
                .map(|vector| &blocks(vector)[..value.len()]);
        vectorized!(|isa| {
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
            best.winner(isa).map(|index| (index, longest))
        })
    }

    /// The element that is out of range by more than its allowance and, weighted, by the most.
    pub fn worst_excess(&self) -> Option<usize> {
        let value = blocks(self.value);
        let [lower, upper, allowance, weight] =
            [self.lower, self.upper, self.allowance, self.weight]
                .map(|vector| &blocks(vector)[..value.len()]);
        vectorized!(|isa| {
            let mut best = Best::new(isa);
            for (i, value) in value.iter().enumerate() {
                let value = isa.load(value);
                let excess = (isa.load(&lower[i]) - value).max(value - isa.load(&upper[i]));
                let score = excess * isa.load(&weight[i]);
                best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
            }
            best.winner(isa)
        })
    }
}
