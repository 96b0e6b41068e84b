//! Random numbers that are the same everywhere and for ever, so that a seed names a problem.

use super::dense::{Rows, from_fn};

pub struct Random {
    state: u64,
    /// Whether values are small integers, so that planted ties and dependences hold exactly.
    /// Otherwise they hold to rounding, and no others arise.
    pub exact: bool,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        let mut random = Self { state: seed, exact: false };
        random.exact = random.chance(0.5);
        random
    }

    /// Uniform on [0, 1), by SplitMix64.
    pub fn unit(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.unit() * limit as f64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// From -3 to 3.
    pub fn value(&mut self) -> f64 {
        let value = 6.0 * self.unit() - 3.0;
        if self.exact { value.round() } else { value }
    }

    /// From 1 to 4.
    pub fn positive(&mut self) -> f64 {
        1.0 + self.value().abs()
    }

    pub fn nonzero(&mut self) -> f64 {
        self.pick(&[-1.0, 1.0]) * self.positive()
    }

    /// From `2^-range` to `2^range`.
    pub fn power_of_two(&mut self, range: usize) -> f64 {
        2f64.powi(self.below(2 * range + 1) as i32 - range as i32)
    }

    pub fn vector(&mut self, n: usize) -> Vec<f64> {
        (0..n).map(|_| self.value()).collect()
    }

    pub fn matrix(&mut self, rows: usize, columns: usize) -> Rows {
        from_fn(rows, columns, |_, _| self.value())
    }

    pub fn symmetric(&mut self, n: usize) -> Rows {
        let square = self.matrix(n, n);
        from_fn(n, n, |i, j| square[i.min(j)][i.max(j)])
    }

    pub fn permutation(&mut self, n: usize) -> Vec<usize> {
        let mut order: Vec<_> = (0..n).collect();
        (1..n).for_each(|i| order.swap(i, self.below(i + 1)));
        order
    }
}
